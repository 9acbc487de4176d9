"""Ctrl-C as a request to stop, so that it never lands in the middle of a write."""

import contextlib
import signal
import threading
from collections.abc import Iterator


class Interruption:
    requested = False


@contextlib.contextmanager
def deferred_interruption() -> Iterator[Interruption]:
    """Also for SIGTERM, with which a batch system ends a job. A second signal acts at once."""
    interruption = Interruption()
    in_main_thread = threading.current_thread() is threading.main_thread()
    signals = (signal.SIGINT, signal.SIGTERM) if in_main_thread else ()
    before = {number: signal.getsignal(number) or signal.SIG_DFL for number in signals}

    def restore() -> None:
        for number, handler in before.items():
            signal.signal(number, handler)

    def request(*_: object) -> None:
        interruption.requested = True
        restore()

    for number in signals:
        signal.signal(number, request)
    try:
        yield interruption
    finally:
        restore()

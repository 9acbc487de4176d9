"""Cores differ in speed, as their other halves are busy or not. Rivals are best timed on one."""

import contextlib
import ctypes
import os
import sys
from collections.abc import Iterator


def present_core() -> int | None:
    """That of this thread, which is free while the thread waits; None where it cannot be chosen."""
    return int(ctypes.CDLL(None).sched_getcpu()) if sys.platform == "linux" else None


@contextlib.contextmanager
def on_core(core: int | None) -> Iterator[None]:
    with contextlib.ExitStack() as undo:
        if sys.platform == "linux" and core in (allowed := os.sched_getaffinity(0)):
            with contextlib.suppress(OSError):
                os.sched_setaffinity(0, {core})
                undo.callback(os.sched_setaffinity, 0, allowed)
        yield

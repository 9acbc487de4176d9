"""Cores differ in speed, as their other halves are busy or not. Rivals are best timed on one."""

import contextlib
import ctypes
import os
import sys
from collections.abc import Iterator, Sequence

from compare.runs.records import Outcome

# The processor's clock is read outside the wall's, so it shows a little more even for one thread.
_ONE_CORE, _READING_SECONDS = 1.1, 50e-6


def used_several_cores(outcomes: Sequence[Outcome]) -> bool:
    """Such a solver would be slowed by having one."""
    used = sum(one.cpu_seconds or 0 for one in outcomes)
    return used > sum(_ONE_CORE * (one.seconds or 0) + _READING_SECONDS for one in outcomes)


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

"""The processes below one process. Any of them may be gone by the time it is asked."""

import contextlib
import time
from collections.abc import Iterable

import psutil

_KILL_PATIENCE_SECONDS = 5.0


def is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


def descendants(root: psutil.Process) -> list[psutil.Process]:
    try:
        return [process for process in root.children(recursive=True) if is_alive(process)]
    except psutil.Error:
        return []


def kill_descendants(root: psutil.Process) -> None:
    """Kill until none is left, since one may start another in the meantime."""
    give_up = time.monotonic() + _KILL_PATIENCE_SECONDS
    while (processes := descendants(root)) and time.monotonic() < give_up:
        for process in processes:
            with contextlib.suppress(psutil.Error):
                process.kill()
        time.sleep(0.005)


def resident_bytes(processes: Iterable[psutil.Process]) -> int:
    total = 0
    for process in processes:
        with contextlib.suppress(psutil.Error):
            total += process.memory_info().rss
    return total


def cpu_seconds(processes: Iterable[psutil.Process]) -> float:
    total = 0.0
    for process in processes:
        with contextlib.suppress(psutil.Error):
            times = process.cpu_times()
            total += times.user + times.system + times.children_user + times.children_system
    return total

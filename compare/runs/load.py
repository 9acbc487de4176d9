"""How busy other programs keep the cores that we may use."""

import os
import time

import psutil

from compare.runs.isolation import tree

# Processor time is counted in ticks, which say little about a shorter while.
_SHORTEST_SECONDS = 0.5


class LoadMeter:
    def __init__(self) -> None:
        self._started, self._busy = time.monotonic(), _others_seconds()

    def cores(self) -> float | None:
        """The mean number since it was made; None where that cannot be seen."""
        seconds, busy = time.monotonic() - self._started, _others_seconds()
        if busy is None or self._busy is None or seconds < _SHORTEST_SECONDS:
            return None
        return max(0.0, (busy - self._busy) / seconds)


def _others_seconds() -> float | None:
    if not tree.is_visible() or not (own := tree.find(os.getpid())):
        return None
    try:
        cores = psutil.cpu_times(percpu=True)
    except (OSError, psutil.Error):
        return None
    usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else range(len(cores))
    kinds = ("user", "nice", "system")
    busy = sum(getattr(cores[at], kind, 0.0) for at in usable if at < len(cores) for kind in kinds)
    return float(busy) - tree.cpu_seconds([own, *tree.descendants(own)])

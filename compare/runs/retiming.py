"""Short runs are timed again, because one call of a few microseconds measures mostly the machine.

A cold cache, a busy core or a slow spell only ever adds time, so the quickest call counts. Solvers
take short turns in changing order, so that a slow spell falls on all of them.
"""

import random
import statistics
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from compare.runs.isolation.messages import Lap
from compare.runs.records import Ending, Outcome, Timing

SHORT_SECONDS = 0.008
TURNS = 5
# Below this, a call is made twice in a turn: the first of them warms the caches.
_TINY_SECONDS = 0.001
# The calls that start a turn, when the process has just woken up.
_AFTER_SLEEP = 4
# One run of a solver whose others are all short may have been held up for this long.
_HELD_UP_SECONDS = 0.04

Key = TypeVar("Key")
Turn = Callable[[Key, Sequence[int], Sequence[int]], Sequence[Lap | None]]


def retimed(
    outcomes: Mapping[Key, Sequence[Outcome]], turn: Turn[Key]
) -> dict[tuple[Key, int], Timing]:
    """By solver and position. `turn` calls a solver on those positions, so many times each."""
    watched = {
        solver: {at: _Laps(runs[at].seconds or 0) for at in _short(runs)}
        for solver, runs in outcomes.items()
    }
    shuffled = random.Random().sample
    for _ in range(TURNS):
        for solver in shuffled(list(watched), len(watched)):
            if not (runs := watched[solver]):
                continue
            positions = shuffled(list(runs), len(runs))
            times = [2 if runs[at].quickest < _TINY_SECONDS else 1 for at in positions]
            times[0] = _AFTER_SLEEP if times[0] > 1 else 1
            for at, lap, calls in zip(
                positions, turn(solver, positions, times), times, strict=True
            ):
                if lap is None:
                    del runs[at]
                else:
                    runs[at].add(lap, calls)
    return {(key, at): laps.timing() for key, runs in watched.items() for at, laps in runs.items()}


class _Laps:
    def __init__(self, first_seconds: float) -> None:
        self.quickest, self._calls = first_seconds, 1
        self._laps: list[Lap] = []

    def add(self, lap: Lap, calls: int) -> None:
        self._laps.append(lap)
        self.quickest, self._calls = min(self.quickest, lap.seconds), self._calls + calls

    def timing(self) -> Timing:
        best, second = sorted(self._laps)[:2]
        spread = second.seconds / best.seconds - 1 if best.seconds else 0.0
        return Timing(best.seconds, best.cpu_seconds, self._calls, spread)


def _short(runs: Sequence[Outcome]) -> list[int]:
    answered = {at: run for at, run in enumerate(runs) if run.ending is Ending.RETURNED}
    seconds = {at: run.seconds for at, run in answered.items() if run.seconds}
    is_usually_short = bool(seconds) and statistics.median(seconds.values()) < SHORT_SECONDS / 2
    limit = _HELD_UP_SECONDS if is_usually_short else SHORT_SECONDS
    return [
        at
        for at, first in seconds.items()
        if first < SHORT_SECONDS or (first < limit and (runs[at].cpu_seconds or 0) < SHORT_SECONDS)
    ]

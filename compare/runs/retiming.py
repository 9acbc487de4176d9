"""Short runs are timed again, because one call of a few microseconds measures mostly the machine.

A cold cache, a busy core or a slow spell only ever adds time, so the quickest call counts. Solvers
take short turns in changing order, so that a slow spell falls on all of them.
"""

import functools
import math
import random
import statistics
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import TypeVar

from compare.runs.isolation.messages import Finished, Lap
from compare.runs.records import Outcome, Timing

SHORT_SECONDS = 0.008
_HELD_UP_SECONDS = 0.03
# Turns, and the seconds of each. In a large comparison the errors of single runs even out.
_AT_FIRST, _LATER, FIRST_RUNS = (14, 0.002), (2, 0.02), 400
# Below this, a call is made twice in a turn: the first of them warms the caches.
_TINY_SECONDS = 0.001
# The calls that start a turn, when the process has just woken up.
_AFTER_SLEEP = 3

Key = TypeVar("Key")
Turn = Callable[[Key, Sequence[int], Sequence[int]], Sequence[Lap | None]]


def retimed(
    outcomes: Mapping[Key, Sequence[Outcome]], turn: Turn[Key], runs_before: int
) -> dict[tuple[Key, int], Timing]:
    """By solver and position. `turn` calls a solver on those positions, so many times each."""
    watched = {
        solver: {at: _Laps(run.seconds or 0) for at, run in enumerate(runs) if run.is_short}
        for solver, runs in outcomes.items()
    }
    turns, seconds = _AT_FIRST if runs_before < FIRST_RUNS else _LATER
    shuffled = random.Random().sample
    for group in _groups(watched.values(), seconds) * turns:
        for solver in shuffled(list(watched), len(watched)):
            runs = watched[solver]
            if positions := [
                at for at in shuffled(group, len(group)) if at in runs and runs[at].is_open
            ]:
                _take_turn(runs, positions, functools.partial(turn, solver))
    return {(key, at): laps.timing() for key, runs in watched.items() for at, laps in runs.items()}


def _groups(solvers: Collection[Mapping[int, "_Laps"]], turn_seconds: float) -> list[list[int]]:
    """Positions that make a short turn together."""
    groups: list[list[int]] = []
    seconds = math.inf
    for position in sorted({at for runs in solvers for at in runs}):
        if seconds > turn_seconds:
            groups.append([])
            seconds = 0
        groups[-1].append(position)
        seconds += statistics.median(
            runs[position].quickest for runs in solvers if position in runs
        )
    return groups


def _take_turn(
    runs: dict[int, "_Laps"],
    positions: list[int],
    call: Callable[[Sequence[int], Sequence[int]], Sequence[Lap | None]],
) -> None:
    times = [2 if runs[at].quickest < _TINY_SECONDS else 1 for at in positions]
    times[0] = _AFTER_SLEEP if times[0] > 1 else 1
    for at, lap, calls in zip(positions, call(positions, times), times, strict=True):
        if lap is None:
            del runs[at]
        else:
            runs[at].add(lap, calls)


class _Laps:
    def __init__(self, first_seconds: float) -> None:
        self.quickest, self._calls = first_seconds, 1
        self._laps: list[Lap] = []

    @property
    def is_open(self) -> bool:
        return not self._laps or self.quickest < SHORT_SECONDS

    def add(self, lap: Lap, calls: int) -> None:
        self._laps.append(lap)
        self.quickest, self._calls = min(self.quickest, lap.seconds), self._calls + calls

    def timing(self) -> Timing:
        best, *others = sorted(self._laps)
        spread = others[0].seconds / best.seconds - 1 if others and best.seconds else 0.0
        return Timing(best.seconds, best.cpu_seconds, self._calls, spread)


def is_short(run: Finished, earlier: Sequence[float]) -> bool:
    """Also if it may only seem long because it was held up. `earlier` has its last times."""
    if run.seconds < SHORT_SECONDS or run.slept:
        return run.seconds < SHORT_SECONDS
    is_unusual = bool(earlier) and statistics.median(earlier) < SHORT_SECONDS / 8
    # On a virtual machine, what its neighbours take counts as our processor time.
    return (run.cpu_seconds or 0) < (_HELD_UP_SECONDS if is_unusual else SHORT_SECONDS)

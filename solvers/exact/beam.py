"""A beam keeps only the most promising states. It proves nothing, but finds good covers fast."""

from solvers.compiled.jit import Ints, step
from solvers.exact.bounds import write_bounds
from solvers.exact.tables import Items, Progress, States


@step
def narrow(
    states: States, count: int, width: int, items: Items, progress: Progress, scratch: Ints
) -> int:
    """Keep the `width` states with the least bounds, spread evenly among ties."""
    bounds, pool = scratch[:count], scratch[count : 2 * count]
    write_bounds(states, count, items, progress, bounds)
    for at in range(count):
        pool[at] = bounds[at]
    cutoff, below, ties = _select(pool, width - 1)
    kept = credit = 0
    for at in range(count):
        credit += width - below if bounds[at] == cutoff else 0
        lucky = credit >= ties
        credit -= ties if lucky else 0
        states[kept] = states[at]
        kept += (bounds[at] < cutoff) | lucky
    return kept


@step
def _select(pool: Ints, rank: int) -> tuple[int, int, int]:
    """The value of this rank, how many are below it, and how many equal it. Spoils `pool`."""
    count, below = len(pool), 0
    while True:
        first, middle, last = pool[count >> 2], pool[count >> 1], pool[3 * count >> 2]
        pivot = max(min(first, middle), min(max(first, middle), last))
        less = equal = 0
        for at in range(count):
            less += pool[at] < pivot
            equal += pool[at] == pivot
        if below + less <= rank < below + less + equal:
            return pivot, below + less, equal
        downwards, kept = rank < below + less, 0
        for at in range(count):
            pool[kept] = value = pool[at]
            kept += value < pivot if downwards else value > pivot
        count, below = kept, below if downwards else below + less + equal

"""A beam keeps only a few of the states. It proves nothing, but finds good covers fast."""

from solvers.compiled.jit import Ints, step
from solvers.exact.bounds import write_bounds
from solvers.exact.tables import Items, Progress, States


@step
def narrow(
    states: States, count: int, width: int, items: Items, progress: Progress, scratch: Ints
) -> int:
    """Cut the states at the widest gaps in residual, and keep the least bound of each part.

    Keeping just the least bounds overall would crowd out every residual but the one that the LP
    likes best, which is often one that no whole items can fill.
    """
    bounds, gaps = scratch[:count], scratch[count : 2 * count - 1]
    write_bounds(states, count, items, progress, bounds)
    for at in range(count - 1):
        gaps[at] = states[at + 1].residual - states[at].residual
    cutoff, below, ties = _select(gaps, count - width)
    cuts_among_ties = below + ties - (count - width)
    kept = credit = best = 0
    for at in range(1, count):
        gap = states[at].residual - states[at - 1].residual
        credit += cuts_among_ties if gap == cutoff else 0
        if gap > cutoff or credit >= ties:
            credit -= ties if gap == cutoff else 0
            states[kept] = states[best]
            kept, best = kept + 1, at
        elif bounds[at] < bounds[best]:
            best = at
    states[kept] = states[best]
    return kept + 1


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

"""LP bounds: the least cost of completing a state if undecided items may be split.

As a function of the residual that cost is convex, with one linear piece for each undecided item.
The states are sorted by residual, so one pass along both gives every state its bound.
"""

from solvers.compiled.arithmetic import product_less
from solvers.compiled.jit import INFINITY, Ints, step
from solvers.exact.tables import Items, Progress, States
from solvers.exact.trails import note_cover
from solvers.exact.undecided import flip_of

# A product and a quotient of three converted integers is off by under 6 parts in 2^53.
_ROUND_DOWN = 1 - 2.0**-50


@step
def flip_is_hopeless(items: Items, index: int, progress: Progress) -> bool:
    """The reduced-cost test: at the split item's ratio, the flip alone passes the target."""
    cost, size = flip_of(items, index, progress)
    split = items[progress.split]
    slack = progress.target - (progress.split_cost + cost)
    return bool(product_less(slack, split.size, progress.split_residual - size, split.cost))


@step
def _first_piece(items: Items, residual: int, progress: Progress) -> tuple[int, int, int]:
    """A piece at or left of `residual`: its item, and the residual and cost at its left end."""
    sentinel = len(items) - 1
    index, left, cost = items[progress.last_inside].next, 0, 0
    while residual <= left and items[index].previous != sentinel:
        index = items[index].previous
        left -= items[index].size
        cost -= items[index].cost
        progress.work += 1
    return index, left, cost


@step
def prune(states: States, count: int, items: Items, progress: Progress) -> tuple[int, int]:
    """Drop the states whose bound passes the target; return the count and all trails or-ed.

    Taking the split item of a bound whole gives a cover, which may lower the target.
    """
    sentinel = len(items) - 1
    index, left, left_cost = _first_piece(items, states[0].residual, progress)
    at = kept = trails = pieces = 0
    # These cover with no undecided item at all. The last of them is the cheapest.
    while at < count and states[at].residual <= left:
        at += 1
    if at and states[at - 1].cost + left_cost <= progress.target:
        note_cover(progress, states[at - 1].cost + left_cost, states[at - 1].trail, 0)
    # Those beyond the last piece cannot be completed.
    while at < count and index != sentinel:
        cost, size = items[index].cost, items[index].size
        allowed, right = progress.target - left_cost, left + size
        while at < count and states[at].residual <= right:
            residual, spent, trail = states[at].residual, states[at].cost, states[at].trail
            if cost <= allowed - spent:
                note_cover(progress, spent + left_cost + cost, trail, index + 1)
                allowed = progress.target - left_cost
            alive = not product_less(allowed - spent, size, residual - left, cost)
            states[kept].residual, states[kept].cost, states[kept].trail = residual, spent, trail
            kept += alive
            trails |= trail if alive else 0
            at += 1
        index, left, left_cost = items[index].next, right, left_cost + cost
        pieces += 1
    progress.work += pieces
    return kept, trails


@step
def write_bounds(states: States, count: int, items: Items, progress: Progress, out: Ints) -> int:
    """Write a valid, nearly exact bound for each state; return the least."""
    sentinel, least = len(items) - 1, INFINITY
    index, left, left_cost = _first_piece(items, states[0].residual, progress)
    at = 0
    while at < count and states[at].residual <= left:
        out[at] = states[at].cost + left_cost
        least = min(least, out[at])
        at += 1
    while at < count and index != sentinel:
        cost, size = items[index].cost, items[index].size
        ratio = cost / size * _ROUND_DOWN
        while at < count and states[at].residual <= left + size:
            part = (states[at].residual - left) * ratio
            out[at] = states[at].cost + left_cost + int(part) + (int(part) < part)
            least = min(least, out[at])
            at += 1
        index, left, left_cost = items[index].next, left + size, left_cost + cost
    # Items fixed since the last pruning may have left these without a completion.
    for rest in range(at, count):
        out[rest] = INFINITY
    return least

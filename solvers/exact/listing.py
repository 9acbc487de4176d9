"""Lists of all subsets of some flips whose penalties fit an allowance, and the join of three.

A list's states are sorted by size. They use the records of the dynamic program: `residual` is minus
the size, and `trail` the penalty.
"""

from solvers.compiled.jit import INFINITY, Flags, Ints, at, kernel
from solvers.exact.merging import put
from solvers.exact.tables import States

# Penalties are in units of this fraction of the allowance, rounded down.
ALLOWANCE = 2**40


@kernel
def extend(
    costs: Ints,
    sizes: Ints,
    penalties: Ints,
    flip: int,
    states: States,
    spare: States,
    count: int,
    work: int,
) -> tuple[int, int, bool, bool, int]:
    """Take in the flips from `flip` on, until the list would overflow or the work is used up.

    Returns the next flip, the count, whether the list is now in `spare`, whether it is full, and
    the work that is left.
    """
    swapped = False
    while flip < len(costs) and work > 0:
        cost, size, penalty, more = costs[flip], sizes[flip], penalties[flip], 0
        for place in range(count):
            more += at(states, place).trail + penalty <= ALLOWANCE
        if count + more > len(spare):
            return flip, count, swapped, True, work
        plain = kept = 0
        for place in range(count):
            source = at(states, place)
            if source.trail + penalty <= ALLOWANCE:
                residual = source.residual - size
                while plain < count and at(states, plain).residual < residual:
                    old = at(states, plain)
                    put(spare, kept, old.residual, old.cost, old.trail)
                    plain, kept = plain + 1, kept + 1
                put(spare, kept, residual, source.cost + cost, source.trail + penalty)
                kept += 1
        for place in range(plain, count):
            old = at(states, place)
            put(spare, kept + place - plain, old.residual, old.cost, old.trail)
        states, spare, swapped = spare, states, not swapped
        flip, count, work = flip + 1, count + more, work - count - more
    return flip, count, swapped, False, work


@kernel
def keep_undominated(states: States) -> int:
    kept, cheapest = 0, INFINITY
    for place in range(len(states)):
        state = at(states, place)
        residual, cost, penalty = state.residual, state.cost, state.trail
        put(states, kept, residual, cost, penalty)
        kept += cost < cheapest
        cheapest = min(cheapest, cost)
    return kept


@kernel
def join(first: States, second: States, residual: int) -> tuple[int, int, int]:
    """The least cost of a state from each that together cover `residual`, and their places.

    Both must be undominated, so that the best partner is the last one that covers.
    """
    best, best_left, best_right = INFINITY, 0, 0
    left, right = 0, len(second) - 1
    while left < len(first) and right >= 0:
        one, other = at(first, left), at(second, right)
        covers = one.residual + other.residual + residual <= 0
        if covers & (one.cost + other.cost < best):
            best, best_left, best_right = one.cost + other.cost, left, right
        left += covers
        right -= not covers
    return best, best_left, best_right


@kernel
def find_subset(
    costs: Ints, sizes: Ints, penalties: Ints, states: States, place: int, path: Ints, chosen: Flags
) -> None:
    """Mark flips that make this state, depth first and from the last, whose penalty is the least.

    That visits no more subsets than their list has had.
    """
    cost, size, penalty = states[place].cost, -states[place].residual, states[place].trail
    flip, depth = len(costs) - 1, 0
    while cost or size:
        if flip >= 0 and penalties[flip] <= penalty:
            path[depth], depth, sign = flip, depth + 1, 1
        else:
            flip, depth, sign = path[depth - 1], depth - 1, -1
        cost, size = cost - sign * costs[flip], size - sign * sizes[flip]
        penalty, flip = penalty - sign * penalties[flip], flip - 1
    for taken in path[:depth]:
        chosen[taken] = True

"""A bound from the number of items in a cover, after Martello, Pisinger and Toth (1999).

The LP optimum takes `split` items and a fraction, but a cover takes at most `split` or at least
one more. The LP's value is convex in the number of items, so the lesser of its values for
exactly those two numbers is a bound. Where costs follow sizes closely it is often the optimum.

Each value is bounded by Lagrangian relaxation, which holds for any multipliers. So doubles may
choose them, as long as the bound itself is worked out in integers.
"""

import numpy as np

from solvers.compiled.arithmetic import product_less
from solvers.compiled.jit import INFINITY, Floats, Ints, kernel
from solvers.exact.problem import Problem

_MOST_ROUNDS = 24


def cardinality_bound(problem: Problem, best_cost: int) -> int:
    """A bound on the covers cheaper than `best_cost`."""
    enough = problem.target(best_cost) + 1
    fewer = _bound_for(problem, problem.split, enough)
    return problem.lift_bound(
        min(fewer, _bound_for(problem, problem.split + 1, min(enough, fewer)))
    )


def _bound_for(problem: Problem, count: int, enough: int) -> int:
    """A bound on the LP with exactly `count` items; it need not be raised beyond `enough`."""
    demand = problem.demand
    if count == 0:
        return INFINITY
    _, covering = _price(problem, count, 1, 0)
    if covering[1] < demand:
        return INFINITY
    bound, short = _price(problem, count, 0, 1)
    # Each choice of items is a line in the price of size. Try where the two best lines cross.
    for _ in range(_MOST_ROUNDS):
        rise, run = covering[0] - short[0], covering[1] - short[1]
        if bound >= enough or short[1] >= demand or rise <= 0 or run <= 0:
            break
        at_crossing = short[0] - (short[1] - demand) * rise // run
        value, choice = _price(problem, count, rise, run)
        bound = max(bound, value)
        if bound >= at_crossing:
            break
        short, covering = (choice, covering) if choice[1] < demand else (short, choice)
    return bound


def _price(problem: Problem, count: int, rise: int, run: int) -> tuple[int, tuple[int, int]]:
    """With size priced at rise / run: the bound, and the cost and size of the best items."""
    costs, sizes = problem.costs, problem.sizes
    reduced = np.empty(len(costs))
    _reduce(costs, sizes, rise, run, reduced)
    pivot = int(reduced.argpartition(count - 1)[count - 1])
    cost, size, taken = _sum_below(costs, sizes, rise, run, pivot, count)
    # Items tied with the pivot make no difference; it prices those that are too many or too few.
    missing = count - taken
    cost, size = cost + missing * costs.item(pivot), size + missing * sizes.item(pivot)
    bound = cost - (size - problem.demand) * rise // run if run else 0
    if missing:
        # Not a real choice of items, so keep it within what a kernel can take.
        cost, size = (min(max(total, 0), INFINITY) for total in (cost, size))
    return bound, (cost, size)


@kernel
def _reduce(costs: Ints, sizes: Ints, rise: int, run: int, reduced: Floats) -> None:
    for item in range(len(costs)):
        reduced[item] = float(run) * costs[item] - float(rise) * sizes[item]


@kernel
def _sum_below(
    costs: Ints, sizes: Ints, rise: int, run: int, pivot: int, count: int
) -> tuple[int, int, int]:
    """Total the items whose reduced cost is below the pivot's, then ties up to `count`."""
    cost = size = taken = 0
    for item in range(len(costs)):
        below = product_less(run, costs[item] - costs[pivot], rise, sizes[item] - sizes[pivot])
        cost += costs[item] * below
        size += sizes[item] * below
        taken += below
    for item in range(len(costs)):
        if taken >= count:
            break
        more_cost, more_size = costs[item] - costs[pivot], sizes[item] - sizes[pivot]
        if not (
            product_less(run, more_cost, rise, more_size)
            | product_less(rise, more_size, run, more_cost)
        ):
            cost += costs[item]
            size += sizes[item]
            taken += 1
    return cost, size, taken

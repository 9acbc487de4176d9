"""A smaller problem: without the items that every better cover treats as the base does."""

import numpy as np

from solvers.compiled.arithmetic import product_less
from solvers.compiled.jit import Flags, Ints, kernel
from solvers.exact.problem import Problem


def reduced(problem: Problem, best_cost: int) -> Problem:
    """The problem for covers cheaper than `best_cost`. The split item always stays in it."""
    n, split = len(problem.costs), problem.split
    table = np.empty((3, n), np.int64)
    slack = problem.target(best_cost) - problem.split_cost
    count, fixed_cost, fixed_size = _keep_open_items(
        problem.costs, problem.sizes, split, slack, problem.split_residual, *table
    )
    if count == n:
        return problem
    costs, sizes, kept = table[:, :count]

    def lift(taken: Flags) -> Ints:
        whole = np.zeros(n, np.bool_)
        whole[:split] = True
        whole[kept] = taken
        return problem.lift(whole)

    return Problem(costs, sizes, problem.demand - fixed_size, problem.offset + fixed_cost, lift)


@kernel
def _keep_open_items(
    costs: Ints,
    sizes: Ints,
    split: int,
    slack: int,
    residual: int,
    kept_costs: Ints,
    kept_sizes: Ints,
    kept: Ints,
) -> tuple[int, int, int]:
    """Apply the reduced-cost test; return the count, and the totals of the fixed base items."""
    count = fixed_cost = fixed_size = 0
    for item in range(len(costs)):
        sign = -1 if item < split else 1
        cost, size = sign * costs[item], sign * sizes[item]
        if item == split or not product_less(
            slack - cost, sizes[split], residual - size, costs[split]
        ):
            kept_costs[count], kept_sizes[count], kept[count] = costs[item], sizes[item], item
            count += 1
        elif item < split:
            fixed_cost += costs[item]
            fixed_size += sizes[item]
    return count, fixed_cost, fixed_size

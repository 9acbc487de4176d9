"""Bounds from the number of items in a cover, after Martello, Pisinger and Toth (1999).

The LP optimum takes `split` items and a fraction, but a cover takes at most `split` or at least
one more. The LP's value is convex in the number of items, so the lesser of its values for
exactly those two numbers is a bound. Where costs follow sizes closely it is often the optimum.

Each value is bounded by Lagrangian relaxation, which holds at any prices. So doubles may choose
the prices, as long as the bound itself is worked out in integers.
"""

import math
from typing import NamedTuple

import numpy as np

from solvers.compiled.arithmetic import product_less
from solvers.compiled.jit import INFINITY, Flags, Floats, Ints, kernel
from solvers.exact.problem import Problem
from solvers.exact.reduction import restricted

_MOST_ROUNDS = 24
# A reduced cost takes a dozen roundings, each at most 2^-53 of the largest term.
_ROUNDING = 2.0**-48


class Relaxation(NamedTuple):
    """The best `count` items when size earns rise / run, and an item is priced as the pivot is.

    `cost` and `size` are their totals.
    """

    problem: Problem
    count_of_items: int
    rise: int
    run: int
    pivot: int
    cost: int
    size: int

    @property
    def bound(self) -> int:
        """On the covers on this side of the split, in the instance's costs."""
        surplus = self.size - self.problem.demand
        return self.problem.lift_bound(self.cost - surplus * self.rise // self.run)

    def core(self, items: int) -> Problem:
        """Only the items that the prices are least sure of, ties included: good for a guess."""
        reduced = self._reduced_costs()
        doubt = np.abs(reduced)
        rank = min(items, len(doubt) - 1)
        return restricted(self.problem, doubt <= np.partition(doubt, rank)[rank], reduced < 0)

    def settled(self, best_cost: int) -> tuple[Flags, Flags]:
        """The items that every cheaper cover on this side takes, and those that it leaves.

        For these, the reduced cost alone passes the gap to `best_cost`.
        """
        problem, pivot = self.problem, self.pivot
        price = self.run * problem.costs.item(pivot) - self.rise * problem.sizes.item(pivot)
        gap = self.run * (problem.target(best_cost) - self.cost)
        gap += self.rise * (self.size - problem.demand)
        largest = self.run * int(problem.costs.max()) + self.rise * int(problem.sizes.max())
        margin = max(gap, 0) * (1 + _ROUNDING) + largest * _ROUNDING
        # The price must make it dearer, not cheaper, to go further from the split.
        if price * (1 if self.count_of_items > problem.split else -1) < 0:
            margin = math.inf
        reduced = self._reduced_costs()
        return reduced < -margin, reduced > margin

    def _reduced_costs(self) -> Floats:
        """Each item's, times `run`."""
        net = _net_costs(self.problem, self.rise, self.run)
        net -= net[self.pivot]
        return net


def open_sides(problem: Problem, best_cost: int) -> list[Relaxation]:
    """For each side of the split that may have a cover below `best_cost`, its best relaxation."""
    counts = filter(None, (problem.split, problem.split + 1))
    sides = [_tightest(problem, count, best_cost) for count in counts]
    return [side for side in sides if side and side.bound < best_cost]


def narrowed(sides: list[Relaxation], best_cost: int) -> Problem:
    """The problem without the items that all open sides settle alike."""
    taken, left = np.logical_and.reduce([side.settled(best_cost) for side in sides])
    return restricted(sides[0].problem, ~(taken | left), taken)


def _tightest(problem: Problem, count: int, enough: int) -> Relaxation | None:
    """None if no `count` items cover the demand."""
    demand = problem.demand
    covering = _relax(problem, count, 1, 0)
    if covering.size < demand:
        return None
    best = short = _relax(problem, count, 0, 1)
    # Each choice of items is a line in the price of size. Try where the two best lines cross.
    for _ in range(_MOST_ROUNDS):
        rise, run = covering.cost - short.cost, covering.size - short.size
        if best.bound >= enough or short.size >= demand or not min(rise, run) > 0:
            break
        if max(rise, run) > INFINITY:
            break
        new = _relax(problem, count, rise, run)
        best = new if new.bound >= best.bound else best
        if (new.cost - short.cost) * run >= (new.size - short.size) * rise:
            break
        short, covering = (new, covering) if new.size < demand else (short, new)
    return best


def _relax(problem: Problem, count: int, rise: int, run: int) -> Relaxation:
    costs, sizes = problem.costs, problem.sizes
    pivot = _net_costs(problem, rise, run).argpartition(count - 1).item(count - 1)
    cost, size, taken = _sum_below(costs, sizes, rise, run, pivot, count)
    # Where doubles misjudged the pivot, copies of it make up the count. The bound stays valid.
    missing = count - taken
    cost, size = cost + missing * costs.item(pivot), size + missing * sizes.item(pivot)
    return Relaxation(problem, count, rise, run, pivot, cost, size)


def _net_costs(problem: Problem, rise: int, run: int) -> Floats:
    net = np.empty(len(problem.costs))
    _write_net_costs(problem.costs, problem.sizes, rise, run, net)
    return net


@kernel
def _write_net_costs(costs: Ints, sizes: Ints, rise: int, run: int, net: Floats) -> None:
    for item in range(len(costs)):
        net[item] = float(run) * costs[item] - float(rise) * sizes[item]


@kernel
def _sum_below(
    costs: Ints, sizes: Ints, rise: int, run: int, pivot: int, count: int
) -> tuple[int, int, int]:
    """Total the items whose net cost is below the pivot's, then ties with it up to `count`."""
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
        below = product_less(run, more_cost, rise, more_size)
        if not below | product_less(rise, more_size, run, more_cost):
            cost += costs[item]
            size += sizes[item]
            taken += 1
    return cost, size, taken

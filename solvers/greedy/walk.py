"""GR and GR+: one walk along the ratio order.

An item is *small* if it leaves some of the demand uncovered, and is then taken. Otherwise it is
*big*: with the small items before it, it makes a candidate, but the walk goes on without it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.compiled.jit import INFINITY, Flags, Ints, kernel, step
from solvers.greedy.order import OrderedItems, first_big


class GreedyCover(NamedTuple):
    cost: int
    taken: Flags


def gr_cover(costs: Ints, sizes: Ints, demand: int) -> GreedyCover:
    taken = np.zeros(len(costs), np.bool_)
    cost, big = _walk(costs, sizes, demand, taken)
    taken[big:] = False
    taken[big : big + 1] = True
    return GreedyCover(cost, taken)


def gr_plus_cover(costs: Ints, sizes: Ints, demand: int) -> GreedyCover:
    small = np.zeros(len(costs), np.bool_)
    prefix_costs, prefix_sizes = np.empty((2, len(costs) + 1), np.int64)
    cost, big, kept = _walk_and_trim(costs, sizes, demand, small, prefix_costs, prefix_sizes)
    taken = np.zeros(len(costs), np.bool_)
    taken[small.nonzero()[0][:kept]] = taken[big] = True
    return GreedyCover(cost, taken)


def past_sure_items(
    cover: Callable[[Ints, Ints, int], GreedyCover], items: OrderedItems, big_count: int
) -> Flags:
    """What `cover` takes, if it counts `big_count` big items first. It is run on the tail alone.

    The leading items that fall short even with that many of the largest are small in every walk
    and needed by every candidate.
    """
    costs, sizes, demand = items.costs, items.sizes, items.demand
    margin = min(big_count * int(sizes.max()), demand)
    sure, _, residual = first_big(costs, sizes, demand - margin)
    taken = np.ones(len(costs), np.bool_)
    taken[sure:] = cover(costs[sure:], sizes[sure:], residual + margin).taken
    return taken


def big_items(costs: Ints, sizes: Ints, demand: int) -> Ints:
    small = np.zeros(len(costs), np.bool_)
    _walk(costs, sizes, demand, small)
    return (~small).nonzero()[0]


@step
def shortest_prefix(prefix_sizes: Ints, longest: int, wanted: int) -> int:
    """The least k with `prefix_sizes[k] >= wanted`, given that `longest` is such a k.

    It is nearly always close to `longest`, so the search gallops back from there.
    """
    stride = 1
    while stride <= longest and prefix_sizes[longest - stride] >= wanted:
        longest -= stride
        stride *= 2
    while stride > 1:
        stride >>= 1
        if stride <= longest and prefix_sizes[longest - stride] >= wanted:
            longest -= stride
    return longest


@kernel
def _walk(costs: Ints, sizes: Ints, demand: int, small: Flags) -> tuple[int, int]:
    """Mark the small items; return the cheapest candidate's cost and its big item."""
    residual, small_cost = demand, 0
    best_cost, best_big = INFINITY, 0
    for item in range(len(costs)):
        if sizes[item] < residual:
            small[item] = True
            residual -= sizes[item]
            small_cost += costs[item]
        elif small_cost + costs[item] < best_cost:
            best_cost, best_big = small_cost + costs[item], item
    return best_cost, best_big


@kernel
def _walk_and_trim(
    costs: Ints, sizes: Ints, demand: int, small: Flags, prefix_costs: Ints, prefix_sizes: Ints
) -> tuple[int, int, int]:
    """As `_walk`, and also return how many small items the best candidate keeps."""
    count = prefix_costs[0] = prefix_sizes[0] = 0
    best_cost, best_big, best_kept = INFINITY, 0, 0
    for item in range(len(costs)):
        if sizes[item] < demand - prefix_sizes[count]:
            small[item] = True
            prefix_costs[count + 1] = prefix_costs[count] + costs[item]
            prefix_sizes[count + 1] = prefix_sizes[count] + sizes[item]
            count += 1
        else:
            kept = shortest_prefix(prefix_sizes, count, demand - sizes[item])
            if prefix_costs[kept] + costs[item] < best_cost:
                best_cost, best_big, best_kept = prefix_costs[kept] + costs[item], item, kept
    return best_cost, best_big, best_kept

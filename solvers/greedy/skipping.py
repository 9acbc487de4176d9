"""An index that lets a GR walk cross many items in one jump.

It is built for a threshold, and serves walks whose residual is above that. Items up to the
threshold are *light*: they are small for every such walk, so prefix sums take them in bulk. The
other items sit in a tree of range minima, which finds the next small one and the cheapest
candidate before it.
"""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from solvers.compiled.jit import INFINITY, Ints, kernel, record_array, step

COST_AND_SIZE = np.dtype([("cost", np.int64), ("size", np.int64)])
CostsAndSizes = Annotated[NDArray[Any], record_array(COST_AND_SIZE)]
# Beyond the reach of every walk, even after a sum of light items is taken off.
_NEVER = 2 * INFINITY - 1


@kernel
def build_index(
    costs: Ints, sizes: Ints, threshold: int, light: CostsAndSizes, tree: CostsAndSizes
) -> None:
    """`light[j]` sums the light items before j. Leaf `n + j` is a heavy j plus that sum."""
    n = len(costs)
    cost = size = light[0].cost = light[0].size = 0
    for item in range(n):
        leaf = tree[n + item]
        if sizes[item] <= threshold:
            cost += costs[item]
            size += sizes[item]
            leaf.cost = leaf.size = _NEVER
        else:
            leaf.cost, leaf.size = cost + costs[item], size + sizes[item]
        light[item + 1].cost, light[item + 1].size = cost, size
    for node in range(n - 1, 0, -1):
        tree[node].cost = min(tree[2 * node].cost, tree[2 * node + 1].cost)
        tree[node].size = min(tree[2 * node].size, tree[2 * node + 1].size)


@step
def light_run_end(light: CostsAndSizes, start: int, end: int, room: int) -> int:
    """Where the light items from `start` on have used up `room`; `end` if they do not by then."""
    full = light[start].size + room
    if light[end].size < full:
        return end
    while end - start > 1:
        middle = (start + end) >> 1
        if light[middle].size < full:
            start = middle
        else:
            end = middle
    return end


@step
def cross_big_items(tree: CostsAndSizes, start: int, end: int, size: int) -> tuple[int, int]:
    """The first leaf in [start, end) below `size`, else `end`; and the least cost before it."""
    node, span, cheapest = (len(tree) >> 1) + start, 1, _NEVER
    while start < end:
        if start + span <= end and tree[node].size >= size:
            cheapest = min(cheapest, tree[node].cost)
            start += span
            node += 1
            if not node & 1:
                node, span = node >> 1, span * 2
        elif span > 1:
            node, span = node * 2, span >> 1
        else:
            break
    return start, cheapest

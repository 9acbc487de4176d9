"""IGR's inner loop: the cost of GR around every big item, without walking the list each time.

First each walk jumps from one small item to the next, which soon ends most of them. The rest go
on together through thresholds that halve, each of which takes a walk three jumps at most. That
makes O(n log n log A) in the worst case, for sizes up to A.
"""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from solvers.compiled.arithmetic import common_divisor, product_less
from solvers.compiled.jit import Ints, kernel, record_array, step
from solvers.greedy.order import first_big
from solvers.greedy.skipping import (
    CostsAndSizes,
    build_index,
    cross_big_items,
    light_run_end,
)
from solvers.greedy.walk import big_items, shortest_prefix

WALK = np.dtype([(name, np.int64) for name in ("big", "item", "cost", "residual")])
Walks = Annotated[NDArray[Any], record_array(WALK)]

NO_ITEM = -1
JUMPS_ALONE = 32


def best_big_item(costs: Ints, sizes: Ints, demand: int, to_beat: int) -> int:
    """The first big item around which GR costs least; NO_ITEM unless that is below `to_beat`."""
    n, unit = len(costs), common_divisor(sizes)
    # Every sum of sizes is a multiple of the unit, so no item changes sides; bounds get tighter.
    demand += -demand % unit
    big = big_items(costs, sizes, demand)
    walks = np.empty(len(big), WALK)
    prefix_costs, prefix_sizes = np.empty((2, first_big(costs, sizes, demand)[0] + 1), np.int64)
    count = _start_walks(costs, sizes, demand, big, to_beat, prefix_costs, prefix_sizes, walks)
    best_cost, best_big = to_beat, NO_ITEM
    threshold, jumps = 0, JUMPS_ALONE
    while count:
        light, tree = build_index(costs, sizes, threshold)
        count, best_cost, best_big = _advance_walks(
            costs, sizes, threshold, light, tree, walks[:count], jumps, best_cost, best_big
        )
        threshold, jumps = int(walks["residual"][:count].max(initial=0)) // 2, n
    return best_big


@step
def _hopeless(cost: int, residual: int, next_cost: int, next_size: int, most: int) -> bool:
    """No later item has a better ratio than the next, so no candidate costs `most` or less."""
    return bool(product_less(most - cost, next_size, residual, next_cost))


@kernel
def _start_walks(
    costs: Ints,
    sizes: Ints,
    demand: int,
    big: Ints,
    to_beat: int,
    prefix_costs: Ints,
    prefix_sizes: Ints,
    walks: Walks,
) -> int:
    """Take each walk through its first run of small items, which is a prefix of GR's own."""
    run = len(prefix_sizes) - 1
    prefix_costs[0] = prefix_sizes[0] = 0
    for item in range(run):
        prefix_costs[item + 1] = prefix_costs[item] + costs[item]
        prefix_sizes[item + 1] = prefix_sizes[item] + sizes[item]
    count, previous = 0, -2
    for forced in big:
        # The big item just before it, if it is a twin, has the same walk and wins the tie.
        follows, previous = forced == previous + 1, forced
        if follows and costs[forced - 1] == costs[forced] and sizes[forced - 1] == sizes[forced]:
            continue
        rest = demand - sizes[forced]
        if rest <= 0:
            item, cost, residual = 0, costs[forced], 0
        else:
            item = run if prefix_sizes[run] < rest else shortest_prefix(prefix_sizes, run, rest) - 1
            cost, residual = costs[forced] + prefix_costs[item], rest - prefix_sizes[item]
        if not _hopeless(cost, residual, costs[item], sizes[item], to_beat - 1):
            walk = walks[count]
            walk.big, walk.item, walk.cost, walk.residual = forced, item, cost, residual
            count += 1
    return count


@kernel
def _advance_walks(
    costs: Ints,
    sizes: Ints,
    threshold: int,
    light: CostsAndSizes,
    tree: CostsAndSizes,
    walks: Walks,
    jumps: int,
    best_cost: int,
    best_big: int,
) -> tuple[int, int, int]:
    """Move each walk until its residual is down to the threshold; keep the unfinished ones."""
    n, unfinished = len(costs), 0
    for walk in walks:
        big, item, cost, residual = walk.big, walk.item, walk.cost, walk.residual
        if residual == 0:  # The big item covers alone.
            if cost <= best_cost - (big > best_big):
                best_cost, best_big = cost, big
            continue
        for jump in range(jumps + 2):
            item += item == big
            # On a tie the earlier big item wins.
            most = best_cost - (big > best_big)
            if item == n or _hopeless(cost, residual, costs[item], sizes[item], most):
                break
            if residual <= threshold or jump > jumps:
                kept = walks[unfinished]
                kept.big, kept.item, kept.cost, kept.residual = big, item, cost, residual
                unfinished += 1
                break
            end, before = big if item < big else n, light[item]
            if threshold:
                end = light_run_end(light, item, end, residual - threshold)
            item, cheapest = cross_big_items(
                costs, sizes, threshold, light, tree, item, end, residual + before.size
            )
            if cheapest - before.cost <= most - cost:
                best_cost, best_big = cost + cheapest - before.cost, big
            cost += light[item].cost - before.cost
            residual -= light[item].size - before.size
            if item < end:
                cost += costs[item]
                residual -= sizes[item]
                item += 1
    return unfinished, best_cost, best_big

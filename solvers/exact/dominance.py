"""Dominance between items: when one flip is of no use, neither is a worse one."""

from solvers.compiled.jit import step
from solvers.exact.tables import Items, Progress
from solvers.exact.undecided import decide, flip_of


@step
def fix_dominated(items: Items, useless: int, progress: Progress) -> None:
    """Leave as in the base each item whose flip costs no less and covers no more than `useless`.

    No state with `useless` flipped is alive. A cover that flips a worse item instead could swap
    the two at no loss, so it is no better than one that has already been ruled out.
    """
    sentinel, inside = len(items) - 1, useless < progress.split
    cost, size = flip_of(items, useless, progress)
    index = progress.last_inside if inside else items[progress.last_inside].next
    while index != sentinel:
        other_cost, other_size = flip_of(items, index, progress)
        if (other_cost >= cost) & (other_size <= size):
            decide(items, index, progress)
        index = items[index].previous if inside else items[index].next
        progress.work += 1

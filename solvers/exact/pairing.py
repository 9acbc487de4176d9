"""Better covers, early: pair each undecided item with the state that suits it best."""

from solvers.compiled.jit import at, kernel, step
from solvers.exact.tables import Items, ProgressCell, States
from solvers.exact.trails import note_cover
from solvers.exact.undecided import flip_of


@step
def last_within(states: States, count: int, residual: int) -> int:
    """The last state, and so the cheapest, within this residual. The first one must be."""
    place, span = 0, count
    while span > 1:
        half = span >> 1
        place += half if at(states, place + half).residual <= residual else 0
        span -= half
    return place


@kernel
def pair_with_items(
    states: States, items: Items, cell: ProgressCell, target: int, floor: int
) -> int:
    """Returns the new target. A cover that costs `floor` is optimal, and ends the look."""
    progress, sentinel = cell[0], len(items) - 1
    progress.target = target
    count, index = progress.count, items[sentinel].next
    while index != sentinel and progress.target >= floor:
        cost, size = flip_of(items, index, progress)
        if states[0].residual <= size and states[count - 1].cost + cost <= progress.target:
            place = last_within(states, count, size)
            if states[place].cost + cost <= progress.target:
                note_cover(progress, states[place].cost + cost, states[place].trail, progress.split)
                progress.found_partner = index
        index = items[index].next
    return int(progress.target)

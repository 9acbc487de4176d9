"""Better covers, early: pair each undecided item with the state that suits it best."""

from solvers.compiled.jit import at, kernel
from solvers.exact.tables import Items, ProgressCell, States
from solvers.exact.trails import note_cover
from solvers.exact.undecided import flip_of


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
            # The last state that the flip makes a cover is the cheapest.
            place, span = 0, count
            while span > 1:
                half = span >> 1
                place += half if at(states, place + half).residual <= size else 0
                span -= half
            if states[place].cost + cost <= progress.target:
                note_cover(progress, states[place].cost + cost, states[place].trail, progress.split)
                progress.found_partner = index
        index = items[index].next
    return int(progress.target)

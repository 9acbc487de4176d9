"""Better covers, early: pair each undecided item with the state that suits it best."""

from solvers.compiled.jit import kernel
from solvers.exact.tables import Items, ProgressCell, States
from solvers.exact.trails import note_cover
from solvers.exact.undecided import flip_of


@kernel
def pair_with_items(states: States, items: Items, cell: ProgressCell, floor: int) -> None:
    """Stops early at a cover that costs `floor`, which is known to be optimal."""
    progress, sentinel = cell[0], len(items) - 1
    count, index = progress.count, items[sentinel].next
    while index != sentinel and progress.target >= floor:
        cost, size = flip_of(items, index, progress)
        if states[0].residual <= size and states[count - 1].cost + cost <= progress.target:
            # The last state that the flip makes a cover is the cheapest.
            at, span = 0, count
            while span > 1:
                half = span >> 1
                at += half if states[at + half].residual <= size else 0
                span -= half
            if states[at].cost + cost <= progress.target:
                note_cover(progress, states[at].cost + cost, states[at].trail, progress.split)
                progress.found_partner = index
        index = items[index].next

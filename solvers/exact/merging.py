"""One step of the dynamic program: merge the states with their flipped copies."""

from solvers.compiled.jit import INFINITY, step
from solvers.exact.tables import States


@step
def merge_flipped(states: States, count: int, cost: int, size: int, bit: int, out: States) -> int:
    """Write the undominated states to `out`, and return how many there are.

    They come by rising residual, so one is dominated unless it is cheaper than all before it.
    On a tie the unflipped state stays.
    """
    plain = flipped = kept = 0
    cheapest = INFINITY
    while plain < count and flipped < count:
        one, other = states[plain], states[flipped]
        residual, total = other.residual - size, other.cost + cost
        # Selects, not branches: which list comes next cannot be predicted.
        flip = residual - (total < one.cost) < one.residual
        total = total if flip else one.cost
        new = out[kept]
        new.residual = residual if flip else one.residual
        new.trail = other.trail | bit if flip else one.trail
        new.cost = total
        kept += total < cheapest
        cheapest = min(cheapest, total)
        flipped += flip
        plain += not flip
    if plain < count:
        flipped, cost, size, bit = plain, 0, 0, 0
    for rest in range(flipped, count):
        old, new = states[rest], out[kept]
        new.residual, new.cost, new.trail = old.residual - size, old.cost + cost, old.trail | bit
        kept += new.cost < cheapest
    return kept

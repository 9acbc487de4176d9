"""One step of the dynamic program: merge the states with their flipped copies."""

from solvers.compiled.jit import INFINITY, at, step
from solvers.exact.tables import States


@step
def put(states: States, place: int, residual: int, cost: int, trail: int) -> None:
    state = at(states, place)
    state.residual, state.cost, state.trail = residual, cost, trail


@step
def merge_flipped(
    states: States, count: int, cost: int, size: int, bit: int, out: States
) -> tuple[int, int]:
    """Write the undominated states to `out`; return how many there are, and how many are flipped.

    They come by rising residual, so one is dominated unless it is cheaper than all before it.
    On a tie the unflipped state stays.
    """
    plain = flipped = kept = new = 0
    cheapest = INFINITY
    while flipped < count:
        source = at(states, flipped)
        residual, total = source.residual - size, source.cost + cost
        while plain < count:
            old = at(states, plain)
            if old.residual >= residual and (old.residual > residual or old.cost > total):
                break
            if old.cost < cheapest:
                cheapest = old.cost
                put(out, kept, old.residual, old.cost, old.trail)
                kept += 1
            plain += 1
        if total < cheapest:
            put(out, kept, residual, total, source.trail | bit)
            kept, new, cheapest = kept + 1, new + 1, total
        flipped += 1
        while flipped < count and at(states, flipped).cost >= cheapest - cost:
            flipped += 1
    for rest in range(plain, count):
        old = at(states, rest)
        if old.cost < cheapest:
            put(out, kept, old.residual, old.cost, old.trail)
            kept += 1
    return kept, new

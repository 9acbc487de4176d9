"""Sums that every solve needs: in one compiled pass if Numba is there anyway, else by NumPy."""

import numpy as np

from solvers.compiled.jit import FrozenInts, at, unchecked_kernel
from solvers.compiled.switch import state

_PIECE = 2**15


def or_and_sum(values: FrozenInts) -> tuple[int, int]:
    """Of contiguous int64s. The sum wraps."""
    if state.compiler:
        return _or_and_sum(values)
    return int(np.bitwise_or.reduce(values)), int(np.add.reduce(values))


def totals_at(costs: FrozenInts, sizes: FrozenInts, positions: FrozenInts) -> tuple[int, int]:
    """The cost and size at these int64 positions; a cost of -1 unless they ascend within range."""
    if state.compiler:
        return _totals_at(costs, sizes, np.ascontiguousarray(positions))
    if len(positions) and not (positions[0] >= 0 and positions[-1] < len(costs)):
        return -1, 0
    if not (positions[1:] > positions[:-1]).all():
        return -1, 0
    # In pieces that stay in the processor's cache.
    pieces = [positions[start : start + _PIECE] for start in range(0, len(positions), _PIECE)]
    cost, size = (
        sum(int(np.add.reduce(each[piece])) for piece in pieces) for each in (costs, sizes)
    )
    return cost, size


@unchecked_kernel
def _or_and_sum(values: FrozenInts) -> tuple[int, int]:
    bits = total = 0
    for place in range(len(values)):
        bits |= values[place]
        total += values[place]
    return bits, total


@unchecked_kernel
def _totals_at(costs: FrozenInts, sizes: FrozenInts, positions: FrozenInts) -> tuple[int, int]:
    cost, size, last = 0, 0, -1
    for position in positions:
        if not last < position < len(costs):
            return -1, 0
        cost, size, last = cost + at(costs, position), size + at(sizes, position), position
    return cost, size

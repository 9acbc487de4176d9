"""The time and memory that a solve may use."""

import time

# A cautious figure for one step over one state, with its page faults and the final bound.
_SECONDS_PER_STATE = 50e-9
# What the process needs besides the states: Python and Numba, and the tables of items.
_OVERHEAD_BYTES, _BYTES_PER_ITEM = 300e6, 300


class Budget:
    """`bytes` is what is left for the searches' states."""

    def __init__(self, time_limit: float, memory_mb: float, n: int) -> None:
        self._deadline = time.perf_counter() + time_limit
        self._grace = max(0.02, 0.025 * time_limit)
        cap = memory_mb * 1e6
        self.bytes = max(cap - _OVERHEAD_BYTES - _BYTES_PER_ITEM * n, cap / 4)

    def allows(self, states: int) -> bool:
        """Whether there is time for a step, which cannot be interrupted, over so many states."""
        left = self._deadline - time.perf_counter()
        return left > 0 and states * _SECONDS_PER_STATE < left + self._grace

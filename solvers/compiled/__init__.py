"""What all Numba kernels share: how they are compiled, and 128-bit arithmetic."""

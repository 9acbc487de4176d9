"""What all kernels share: when and how Numba compiles them, and 128-bit arithmetic."""

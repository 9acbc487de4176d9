"""Exact integer arithmetic for kernels."""

from solvers.compiled.jit import FrozenInts, kernel, step


@step
def product_less(a: int, b: int, c: int, d: int) -> bool:
    """The compiler gives this 128 bits."""
    return a * b < c * d


@step
def gcd(value: int, divisor: int) -> int:
    while divisor and value != divisor:
        value, divisor = divisor, value % divisor
    return value


@kernel
def common_divisor(values: FrozenInts) -> int:
    """The greatest common divisor, or 1 if all values are 0. Unlike NumPy's, it stops at 1."""
    divisor = 0
    for value in values:
        if not divisor or value % divisor:
            divisor = gcd(value, divisor)
            if divisor == 1:
                break
    return max(divisor, 1)

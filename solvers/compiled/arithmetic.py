"""Exact integer arithmetic for kernels."""

from typing import Any

from llvmlite import ir
from numba import config, types
from numba.extending import intrinsic

from solvers.compiled.jit import FrozenInts, kernel, step


def _product_less(_context: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, factors: Any) -> Any:
        a, b, c, d = (builder.sext(factor, ir.IntType(128)) for factor in factors)
        return builder.icmp_signed("<", builder.mul(a, b), builder.mul(c, d))

    return types.boolean(*[types.int64] * 4), generate


def _plain_product_less(a: int, b: int, c: int, d: int) -> bool:
    return a * b < c * d


# product_less(a, b, c, d) is a * b < c * d, in 128 bits. Only kernels can call it.
product_less = _plain_product_less if config.DISABLE_JIT else intrinsic(_product_less)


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
        divisor = gcd(value, divisor)
        if divisor == 1:
            break
    return max(divisor, 1)

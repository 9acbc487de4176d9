"""Numba's side: kernels for their annotated types, cached on disk."""

import functools
import inspect
import sys
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import event
from numba.extending import intrinsic

from solvers.compiled.cache import keep_on_disk
from solvers.compiled.switch import COMPILING_NOTICE, state

IS_ENABLED = not numba.config.DISABLE_JIT
_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Callable[..., Any], is_checked: bool) -> Any:
    signature = tuple(_type(p.annotation) for p in inspect.signature(function).parameters.values())
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    keep_on_disk(dispatcher)
    with event.install_listener("numba:compile", _Announcer()):
        entry_point = dispatcher.compile(signature)
    dispatcher.disable_compile()
    _kept.append(dispatcher)
    return dispatcher if is_checked else entry_point


def step(function: Callable[..., Any]) -> Any:
    if function.__name__ == "product_less":
        return intrinsic(_product_less)
    return numba.njit(forceinline=True, **_OPTIONS)(function)


# An entry point lives only as long as its dispatcher.
_kept: list[Any] = []


def _type(annotation: Any) -> Any:
    if annotation in _SCALARS:
        return _SCALARS[annotation]
    dtype, readonly = annotation.__metadata__[0]
    return numba.types.Array(numba.from_dtype(np.dtype(dtype)), 1, "C", readonly=readonly)


def _product_less(_context: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, factors: Any) -> Any:
        a, b, c, d = (builder.sext(factor, ir.IntType(128)) for factor in factors)
        return builder.icmp_signed("<", builder.mul(a, b), builder.mul(c, d))

    return numba.boolean(*[numba.int64] * 4), generate


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, _event: Any) -> None:
        _announce()

    def on_end(self, _event: Any) -> None:
        pass


@functools.cache
def _announce() -> None:
    if state.notice:
        state.notice(COMPILING_NOTICE)
    elif sys.stderr and sys.stderr.isatty():
        print(COMPILING_NOTICE, file=sys.stderr)

"""How kernels are compiled: at import, for their annotated types, and cached on disk.

Kernels allocate nothing. Python owns all memory, so it can be counted, and compiling is quick.
"""

import inspect
from collections.abc import Callable
from typing import Annotated, Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from solvers.compiled.cache import keep_on_disk
from solvers.compiled.interpreting import interpreted

Function = TypeVar("Function", bound=Callable[..., Any])

Ints = Annotated[NDArray[np.int64], numba.int64[::1]]
FrozenInts = Annotated[NDArray[np.int64], numba.types.Array(numba.int64, 1, "C", readonly=True)]
Floats = Annotated[NDArray[np.float64], numba.float64[::1]]
Flags = Annotated[NDArray[np.bool_], numba.boolean[::1]]

# More than any total, and still safe to add a total to.
INFINITY = 2**62

_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """A compiled function that Python calls."""
    if numba.config.DISABLE_JIT:
        return interpreted(function)
    annotations = [p.annotation for p in inspect.signature(function).parameters.values()]
    signature = tuple(_SCALARS.get(kind) or kind.__metadata__[0] for kind in annotations)
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    keep_on_disk(dispatcher)
    dispatcher.compile(signature)
    dispatcher.disable_compile()
    return cast(Function, dispatcher)


def step(function: Function) -> Function:
    """A part of a kernel, inlined where it is used."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))


@step
def at(array: NDArray[Any], index: int) -> Any:
    """`array[index]` without the test for a negative index, which slows a tight loop by a third."""
    return array[np.uint64(index)]


def record_array(record: np.dtype[Any]) -> Any:
    """The Numba type of an array of records, for use in `Annotated`."""
    return numba.from_dtype(record)[::1]

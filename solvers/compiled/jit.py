"""How kernels are written. `switch` says when they are compiled.

Kernels allocate nothing. Python owns all memory, so it can be counted, and compiling is quick.
"""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from solvers.compiled.switch import ArrayOf, Kernel, as_step

Function = TypeVar("Function", bound=Callable[..., Any])

Ints = Annotated[NDArray[np.int64], ArrayOf(np.int64)]
FrozenInts = Annotated[NDArray[np.int64], ArrayOf(np.int64, readonly=True)]
Floats = Annotated[NDArray[np.float64], ArrayOf(np.float64)]
Flags = Annotated[NDArray[np.bool_], ArrayOf(np.bool_)]

# More than any total, and still safe to add a total to.
INFINITY = 2**62


def kernel(function: Function) -> Function:
    """A function that Python calls, compiled for its annotated types."""
    return cast(Function, Kernel(function).current)


def unchecked_kernel(function: Function) -> Function:
    """One that no other kernel calls, and whose callers vouch for the types: that saves 1 µs."""
    return cast(Function, Kernel(function, is_checked=False).current)


def step(function: Function) -> Function:
    """A part of a kernel, inlined where it is used."""
    return cast(Function, as_step(function))


@step
def at(array: NDArray[Any], index: int) -> Any:
    """`array[index]` without the test for a negative index, which slows a tight loop by a third."""
    return array[np.uint64(index)]


def record_array(record: np.dtype[Any]) -> Any:
    """The type of an array of records, for use in `Annotated`."""
    return ArrayOf(record)

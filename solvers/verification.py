"""A solver only claims; this module checks, in exact integers."""

import math
import reprlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.amounts import Ints
from solvers.errors import InvalidAnswerError
from solvers.instance import Answer, Instance

# A bound of 7.0000001 from a floating-point solver means 7, not 8.
_FLOAT_BOUND_NOISE = 1e-6
_PIECE = 2**15


@dataclass(frozen=True, slots=True)
class Cover:
    """Ascending positions that cover the demand, and their cost in the instance's integers.

    `lower_bound` is still the solver's word; it may even exceed the cost.
    """

    items: Ints
    cost: int
    lower_bound: int | None


def verify(instance: Instance, returned: object) -> Cover:
    """Turn whatever a solver returned into a cover, or raise `InvalidAnswerError`."""
    items, bound = returned, None
    if isinstance(returned, Answer):
        items, bound = returned.items, returned.lower_bound
    positions = _positions(_whole_numbers(items, len(instance)), len(instance))
    covered = _total(instance.sizes, positions)
    if covered < instance.demand:
        raise InvalidAnswerError(
            f"its items cover {covered} of a demand of {instance.demand}, "
            f"{instance.demand - covered} short"
        )
    return Cover(positions, _total(instance.costs, positions), _whole_bound(bound))


def _total(values: Ints, positions: Ints) -> int:
    """In pieces that stay in the processor's cache."""
    total = 0
    for start in range(0, len(positions), _PIECE):
        total += int(np.add.reduce(values[positions[start : start + _PIECE]]))
    return total


def _whole_numbers(items: object, n: int) -> NDArray[Any]:
    if isinstance(items, np.ndarray) and items.ndim == 1 and items.dtype.kind in "iu":
        return np.asarray(items)
    not_a_list = isinstance(items, str | bytes | Mapping) or getattr(items, "ndim", 1) != 1
    if not_a_list or not isinstance(items, Iterable):
        raise InvalidAnswerError(f"it returned {reprlib.repr(items)}, not item positions")
    # One more than n is enough to show a repeat, and ends an endless generator.
    listed = [item for _, item in zip(range(n + 1), items, strict=False)]
    if not set(map(type, listed)) <= {int, np.int64}:
        for item in listed:
            if isinstance(item, bool | np.bool_):
                raise InvalidAnswerError("it returned booleans, not item positions")
            if not isinstance(item, Integral):
                raise InvalidAnswerError(f"position {reprlib.repr(item)} is not an integer")
    try:
        return np.array(listed, dtype=np.int64)
    except OverflowError:
        raise InvalidAnswerError(f"a position is far outside 0 to {n - 1}") from None


def _positions(numbers: NDArray[Any], n: int) -> Ints:
    if not (numbers[1:] > numbers[:-1]).all():
        numbers = np.sort(numbers)
        repeated = numbers[1:][numbers[1:] == numbers[:-1]]
        if len(repeated):
            raise InvalidAnswerError(f"position {repeated[0]} appears more than once")
    if len(numbers) and not 0 <= numbers[0] <= numbers[-1] < n:
        outside = numbers[0] if numbers[0] < 0 else numbers[-1]
        raise InvalidAnswerError(f"position {outside} is outside 0 to {n - 1}")
    return numbers.astype(np.int64, copy=False)


def _whole_bound(bound: Any) -> int | None:
    """Costs are whole and not negative, so a bound may be rounded up, and to 0 at least."""
    if bound is None:
        return None
    if isinstance(bound, int | np.integer) and not isinstance(bound, bool):
        return max(0, int(bound))
    if isinstance(bound, bool) or not isinstance(bound, Real | Decimal) or bound != bound:
        raise InvalidAnswerError(f"its lower bound {reprlib.repr(bound)} is not a number")
    if bound == math.inf:
        raise InvalidAnswerError("its lower bound is infinite")
    if bound <= 0:
        return 0
    if isinstance(bound, float | np.floating):
        value = float(bound)
        # From 2^53 on, a double may have been rounded up past the integer that it stands for.
        bound = value - (_FLOAT_BOUND_NOISE if value < 2**53 else math.ulp(value))
    return int(math.ceil(bound))  # noqa: RUF046

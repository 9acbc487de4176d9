"""The cells of the costs and the sizes become exact amounts."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from compare.sources.cells.notation import Notation
from compare.sources.faults import ReadError, quoted
from compare.sources.limits import check_item_count
from solvers.framework import Amounts, Exact, Ints, as_amounts

# Up to 15 digits, a decimal comes back unchanged from a double.
_SHORT_DECIMALS = re.compile(r"(?:(?=[0-9.]{1,15} )[0-9]+(?:\.[0-9]+)? )*+")
_SHORT_INTEGERS = re.compile(r"(?:[0-9]{1,18} )*+")


class Column(NamedTuple):
    """`place` says where the cell at a position is, for a message."""

    cells: Sequence[str]
    place: Callable[[int], str]


class Items(NamedTuple):
    """`least` and `most` say how many of each, if the file does."""

    costs: Amounts
    sizes: Amounts
    size_unit: str = ""
    least: Ints | None = None
    most: Ints | None = None


def read_items(costs: Column, sizes: Column, notation: Notation) -> Items:
    """Raises `ReadError` for the first bad cell, with a count of the others."""
    check_item_count(len(costs.cells))
    if clean := _clean_items(costs.cells, sizes.cells, notation):
        return clean
    faults: list[tuple[int, str]] = []
    size_numbers, size_unit = _numbers(sizes, notation, faults, signed=False)
    cost_numbers = size_numbers
    if costs.cells is not sizes.cells:
        cost_numbers, _ = _numbers(costs, notation, faults, signed=True)
    if faults:
        more = len(faults) - 1
        rest = f"; {more:,} more bad cell{' follows' if more == 1 else 's follow'}" if more else ""
        raise ReadError(min(reversed(faults), key=lambda fault: fault[0])[1] + rest)
    return Items(amounts(cost_numbers, "cost"), amounts(size_numbers, "size"), size_unit)


def amounts(numbers: Sequence[Exact] | np.ndarray, what: str) -> Amounts:
    try:
        return as_amounts(numbers, what, signed=what == "cost")[0]
    except ValueError as error:
        raise ReadError(str(error)) from None


def _clean_items(costs: Sequence[str], sizes: Sequence[str], notation: Notation) -> Items | None:
    """The common case, with no Python code for each cell."""
    joined = " ".join([*costs, *sizes, ""])
    if joined.count(" ") != len(costs) + len(sizes):
        return None
    if _SHORT_INTEGERS.fullmatch(joined):
        numbers = np.fromstring(joined, np.int64, sep=" ")
    elif _SHORT_DECIMALS.fullmatch(joined) and notation.point_is_usual and not notation.chosen:
        numbers = np.fromstring(joined, np.float64, sep=" ")
    else:
        return None
    return Items(amounts(numbers[: len(costs)], "cost"), amounts(numbers[len(costs) :], "size"))


def _numbers(
    column: Column, notation: Notation, faults: list[tuple[int, str]], *, signed: bool
) -> tuple[list[Exact], str]:
    numbers, column_unit, faults_before = [], "", len(faults)
    for position, cell in enumerate(column.cells):
        try:
            number, unit = notation.read(cell, column.cells)
            if number < 0 and not signed:
                raise ValueError(f"{cell} is negative")
            column_unit = column_unit or unit
            if not same_unit(unit, column_unit):
                raise ValueError(f"{quoted(cell)} is not in {column_unit}, as the cells above are")
            numbers.append(number)
        except ValueError as cause:
            is_first = len(faults) == faults_before
            faults.append((position, f"{column.place(position)}: {cause}" if is_first else ""))
    return numbers, column_unit


def same_unit(one: str, other: str) -> bool:
    """A number without a unit has that of the others."""
    return not one or not other or one.removesuffix("s") == other.removesuffix("s")

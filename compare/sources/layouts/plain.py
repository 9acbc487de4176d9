"""Bare numbers: a count, a capacity and `profit weight` rows, in the public sets' three orders."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from compare.sources.cells.bulk import WORTH_FROM, bulk_columns, from_line
from compare.sources.cells.columns import Column, Items, read_items
from compare.sources.cells.notation import Notation
from compare.sources.cells.numbers import readings
from compare.sources.cells.roles import cost_and_size
from compare.sources.faults import ReadError, quoted
from compare.sources.layouts.multidimensional import refuse_multidimensional
from compare.sources.layouts.number_lines import Opening, number_rows, opening_of
from compare.sources.limits import MAX_ITEMS
from compare.sources.parsed import Parsed, Statement
from compare.sources.records import ReadOptions
from compare.sources.tables.table import Row

_IF_A_TABLE = (
    "If it is a table without a header, give --cost-column, --size-column, "
    "and --demand or --capacity"
)


class _ShapeError(ReadError):
    """The rows do not have this layout."""


class _Frame(NamedTuple):
    """The rows, sorted into their parts. Items have two numbers, or three with a running number."""

    declared: int
    first_line: int
    capacity: Statement
    items: list[Row]
    solution: list[int] | None

    @property
    def width(self) -> int:
        return len(self.items[0].cells) if self.items else 2


def read_plain(text: str, options: ReadOptions, *, may_have_title: bool) -> Parsed | None:
    """None if the text is rather a table."""
    opening = opening_of(text)
    if opening is None or (opening.title_lines and (opening.delimiter or not may_have_title)):
        return None
    flags = (options.cost_column, options.size_column)
    has_requirement = options.demand is not None or options.capacity is not None
    # A table without a header starts with two numbers too, but then the flags must say it all.
    may_be_table = opening.header_first or (bool(opening.title_lines) and any(flags))
    may_be_table |= has_requirement and (any(flags) or opening.delimiter is not None)
    if opening.delimiter and any(flags) and has_requirement and opening.first_width == 2:
        return None
    try:
        return _read_long(text, opening, options) or _read(text, opening, options)
    except _ShapeError:
        refuse_multidimensional(text)
        if may_be_table or opening.first_width > 2:
            return None
        raise


def _read(text: str, opening: Opening, options: ReadOptions) -> Parsed:
    frame = _frame(number_rows(text, opening))
    rows, width = frame.items, frame.width
    for row in rows:
        if len(row.cells) != width or width not in (2, 3):
            expected = "its number, a profit" if width == 3 else "a profit"
            raise _ShapeError(
                f"line {row.line}: an item needs {expected} and a weight, "
                f"but the line is {quoted(' '.join(row.cells))}"
            )
    if len(rows) != frame.declared:
        raise _ShapeError(
            f"line {frame.first_line}: it declares {frame.declared} items, "
            f"but there are {len(rows)}. {_IF_A_TABLE}"
        )
    if width == 3 and not _counts_up([row.cells[0] for row in rows]):
        raise _ShapeError(
            f"line {rows[0].line}: the items have three numbers, and the first is no running "
            "number; several constraints and quantities are not supported"
        )

    def column(at: int) -> Column:
        cells = [row.cells[at] for row in rows]
        return Column(cells, lambda position: f"line {rows[position].line}, column {at + 1}")

    costs, sizes = map(column, _positions(frame, opening, options))
    cells = [costs.cells, sizes.cells, [frame.capacity.text]]
    notation = Notation(options.decimal, opening.delimiter != ";", cells)
    return _parsed(read_items(costs, sizes, notation), frame, opening, notation)


def _read_long(text: str, opening: Opening, options: ReadOptions) -> Parsed | None:
    """Take the frame from the first lines and the last, and leave the rest to NumPy."""
    if len(text) < WORTH_FROM or options.decimal == "comma" or opening.delimiter == ";":
        return None
    rows = number_rows(text[: text.rfind("\n", 0, WORTH_FROM // 4) + 1], opening)
    last_line = text[text.rfind("\n", 0, len(text.rstrip()) - 1) + 1 :]
    last = number_rows(last_line, opening._replace(skipped_lines=frozenset()))
    if len(rows) < 5 or not last:
        return None
    frame = _frame([*rows, Row(0, last[0].cells)])
    body = from_line(text, frame.items[0].line)
    if frame.items[-1].line:
        body = body.rpartition("\n")[0].rstrip()
    if frame.width not in (2, 3) or not frame.capacity.text.isdecimal():
        return None
    cost, size = _positions(frame, opening, options)
    found = bulk_columns(body, opening.delimiter, frame.width, cost, size, {0: "i8"})
    if not found or len(found[1]) != frame.declared:
        return None
    items, table = found
    if frame.width == 3 and (table["0"][0] not in (0, 1) or (np.diff(table["0"]) != 1).any()):
        return None
    return _parsed(items, frame, opening, Notation(options.decimal, point_is_usual=True))


def _frame(rows: list[Row]) -> _Frame:
    first, *items = rows
    count = _whole_number(first.cells[0])
    if len(first.cells) > 2 or count is None:
        raise _ShapeError(
            f"line {first.line}: {quoted(' '.join(first.cells))} is not the number of items and "
            f"the capacity. {_IF_A_TABLE}"
        )
    if count > MAX_ITEMS:
        raise _ShapeError(
            f"line {first.line}: it declares {quoted(first.cells[0])} items; "
            f"the limit is {MAX_ITEMS:,}"
        )
    if len(first.cells) == 2:
        holder = first
    elif items and len(items[0].cells) == 1:
        holder = items.pop(0)
    elif items and len(items[-1].cells) == 1:
        holder = items.pop()
    else:
        raise _ShapeError(f"line {first.line}: no capacity follows the number of items")
    solution = None
    last = items[-1].cells if items else []
    could_be_an_item = count in (2, 3) and len(items) != count + 1
    if len(items) > 1 and len(last) == count and not could_be_an_item and set(last) <= {"0", "1"}:
        solution = [position for position, taken in enumerate(items.pop().cells) if taken == "1"]
    capacity = Statement("capacity", holder.cells[-1], f"line {holder.line}")
    return _Frame(count, first.line, capacity, items, solution)


def _whole_number(cell: str) -> int | None:
    with suppress(ValueError):
        number = readings(cell).point
        if number is not None and number >= 0 and number == int(number):
            return int(number)
    return None


def _positions(frame: _Frame, opening: Opening, options: ReadOptions) -> tuple[int, int]:
    labels = opening.header if len(opening.header) == frame.width else []
    return cost_and_size(labels or ["id", "profit", "weight"][-frame.width :], options)


def _counts_up(cells: list[str]) -> bool:
    start = 0 if cells[0] == "0" else 1
    return cells == list(map(str, range(start, start + len(cells))))


def _parsed(items: Items, frame: _Frame, opening: Opening, notation: Notation) -> Parsed:
    notes = [f"Line {line} is read as a title." for line in opening.title_lines]
    return Parsed(items, [frame.capacity], notation, solution=frame.solution, notes=notes)

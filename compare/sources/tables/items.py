"""The items of a table, with all else that it states."""

import functools
import itertools
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from compare.sources.cells.columns import Column, Items, read_items
from compare.sources.cells.counts import with_counts
from compare.sources.cells.formulas import unguarded
from compare.sources.cells.notation import Notation
from compare.sources.cells.roles import ONE_COLUMN, unused_notes
from compare.sources.cells.vocabulary import rank, unit_of
from compare.sources.faults import ReadError
from compare.sources.parsed import Parsed
from compare.sources.records import ReadOptions, Sheet
from compare.sources.tables.body import Body, sort_rows
from compare.sources.tables.header import Header, doubt_about_first_row, find_header
from compare.sources.tables.long import long_table_items
from compare.sources.tables.orientation import upright
from compare.sources.tables.table import Row, Table
from compare.sources.tables.totals import without_totals

_HEAD_ROWS = 100


class _Cells:
    """The items' cells by column. A long table is split into rows only if they are asked for."""

    def __init__(self, rows: Callable[[], list[Row]], table: Table, header: Header) -> None:
        self._rows, self._table, self._header = functools.cache(rows), table, header
        self.of = functools.cache(lambda at: [row.cell(at) for row in self._rows()])

    def column(self, at: int) -> Column:
        row_word = self._table.row_word
        within = f"{self._table.column_word} {self._header.describe(at)}"
        return Column(self.of(at), lambda item: f"{row_word} {self._rows()[item].line}, {within}")


class _Names(Sequence[str]):
    def __init__(self, cells: _Cells, at: int, length: int) -> None:
        self._cells, self._at, self._length = cells, at, length

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, position: Any) -> Any:
        return unguarded(self._cells.of(self._at)[position])


def read_table(table: Table, options: ReadOptions) -> Parsed:
    table = upright(table, list(itertools.islice(table.rows(), _HEAD_ROWS)), options)
    head = list(itertools.islice(table.rows(), _HEAD_ROWS))
    header = find_header(head, options)
    body = sort_rows(head, header, table)
    if len(head) == _HEAD_ROWS:
        notation = _notation(body, header, table, options)
        if items := long_table_items(table, header, body.items, head[-1].line, notation):
            top = body.items[0].line
            cells = _Cells(lambda: [row for row in table.rows() if row.line >= top], table, header)
            return _parsed(items, cells, body, header, notation, options)
        body = sort_rows(table.rows(), header, table)
    notation = _notation(body, header, table, options)
    rows, notes = without_totals(body.items, header, notation, table.row_word)
    if not rows:
        raise ReadError(f"{table.row_word} {header.line}: no items follow the header")
    if len(rows) < len(body.items):
        body = _without_totals_rows(body, rows, table)
        notation = replace(notation, columns=[*_cells(rows, header), *notation.columns])
    body.notes += notes
    cells = _Cells(lambda: rows, table, header)
    items = read_items(cells.column(header.cost), cells.column(header.size), notation)
    return _parsed(items, cells, body, header, notation, options)


def _without_totals_rows(body: Body, kept: list[Row], table: Table) -> Body:
    """A totals row adds up the column of the demand too, and that sum is no second demand."""
    lines = {row.line for row in body.items} - {row.line for row in kept}
    places = tuple(f"{table.row_word} {line}," for line in lines)
    sums = [one for one in body.statements[1:] if one.place.startswith(places)]
    return replace(body, items=kept, statements=[one for one in body.statements if one not in sums])


def _cells(rows: Sequence[Row], header: Header) -> list[list[str]]:
    return [[row.cell(at) for row in rows] for at in (header.cost, header.size)]


def _notation(body: Body, header: Header, table: Table, options: ReadOptions) -> Notation:
    stated = [statement.text for statement in body.statements]
    return Notation(options.decimal, table.point_is_usual, [*_cells(body.items, header), stated])


def _parsed(
    items: Items,
    cells: _Cells,
    body: Body,
    header: Header,
    notation: Notation,
    options: ReadOptions,
) -> Parsed:
    used, count = {*header.roles, header.name, *header.facts}, len(items.costs.units)
    unused = [
        label or f"column {at + 1}"
        for at, label in enumerate(header.labels)
        if at not in used and (label or all(row.cell(at) for row in body.items[:_HEAD_ROWS]))
    ]
    notes = body.notes + unused_notes(unused, "columns", options)
    size_label = header.labels[header.size]
    if header.cost == header.size and None in (options.cost_column, options.size_column):
        notes.append(ONE_COLUMN)
    elif options.size_column is None and rank(size_label, "size") not in (0, 1):
        notes.append(f"The sizes are from the column {header.describe(header.size)}.")
    if not any(header.labels):
        notes += doubt_about_first_row(body.items, count, options)
    items = with_counts(items, header.roles, cells.column, notation)
    return Parsed(
        items._replace(size_unit=items.size_unit or body.size_unit or unit_of(size_label)),
        body.statements,
        notation,
        names=None if header.name is None else _Names(cells, header.name, count),
        notes=notes,
        sheet=Sheet(header.labels, cells.of, header.cost, header.size, header.name),
    )

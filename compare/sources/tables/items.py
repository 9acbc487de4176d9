"""The items of a table, with all else that it states."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace

from compare.sources.cells.columns import Column, Items, read_items
from compare.sources.cells.notation import Notation
from compare.sources.cells.roles import unused_notes
from compare.sources.cells.vocabulary import fact, rank, unit_of
from compare.sources.faults import ReadError
from compare.sources.parsed import Parsed
from compare.sources.records import ReadOptions
from compare.sources.tables.body import Body, sort_rows
from compare.sources.tables.header import Header, find_header
from compare.sources.tables.long import LazyNames, long_table_items
from compare.sources.tables.orientation import upright
from compare.sources.tables.table import Row, Table
from compare.sources.tables.totals import without_totals

_HEAD_ROWS = 100
# The apostrophe that keeps a spreadsheet from running a name as a formula.
_GUARD = re.compile(r"^'(?='*[-=+@#/%])")


def read_table(table: Table, options: ReadOptions) -> Parsed:
    table = upright(table, list(itertools.islice(table.rows(), _HEAD_ROWS)), options)
    head = list(itertools.islice(table.rows(), _HEAD_ROWS))
    header = find_header(head, options)
    body = sort_rows(head, header, table)
    if len(head) == _HEAD_ROWS:
        notation = _notation(body, header, table, options)
        if items := long_table_items(table, header, body.items, head[-1].line, notation):
            names = LazyNames(table, header, body.items[0].line, len(items.costs.units), _name)
            return _parsed(items, names, body, header, notation)
        body = sort_rows(table.rows(), header, table)
    notation = _notation(body, header, table, options)
    rows, notes = without_totals(body.items, header, notation, table.row_word)
    if not rows:
        raise ReadError(f"{table.row_word} {header.line}: no items follow the header")
    if len(rows) < len(body.items):
        body = _without_totals_rows(body, rows, table)
        notation = replace(notation, columns=[*_cells(rows, header), *notation.columns])
    body.notes += notes

    def column(cells: Sequence[str], at: int) -> Column:
        within = f"{table.column_word} {header.describe(at)}"
        return Column(cells, lambda item: f"{table.row_word} {rows[item].line}, {within}")

    costs, sizes, *_ = notation.columns
    items = read_items(column(costs, header.cost), column(sizes, header.size), notation)
    return _parsed(items, [_name(row.cell(header.name)) for row in rows], body, header, notation)


def _without_totals_rows(body: Body, kept: list[Row], table: Table) -> Body:
    """A totals row adds up the column of the demand too, and that sum is no second demand."""
    lines = {row.line for row in body.items} - {row.line for row in kept}
    places = tuple(f"{table.row_word} {line}," for line in lines)
    sums = [one for one in body.statements[1:] if one.place.startswith(places)]
    return replace(body, items=kept, statements=[one for one in body.statements if one not in sums])


def _name(cell: str) -> str:
    return _GUARD.sub("", cell) if cell.startswith("'") else str(cell)


def _cells(rows: Sequence[Row], header: Header) -> list[list[str]]:
    return [[row.cell(at) for row in rows] for at in (header.cost, header.size)]


def _notation(body: Body, header: Header, table: Table, options: ReadOptions) -> Notation:
    stated = [statement.text for statement in body.statements]
    return Notation(options.decimal, table.point_is_usual, [*_cells(body.items, header), stated])


def _parsed(
    items: Items, names: Sequence[str], body: Body, header: Header, notation: Notation
) -> Parsed:
    used = {header.cost, header.size, header.name, *header.facts}
    unused = [
        label or f"column {at + 1}"
        for at, label in enumerate(header.labels)
        if at not in used and (label or all(row.cell(at) for row in body.items[:_HEAD_ROWS]))
    ]
    notes = body.notes + unused_notes(unused, "columns")
    size_label = header.labels[header.size]
    if fact(size_label) or rank(size_label, "size") == 2:
        notes.append(f"The sizes are from the column {header.describe(header.size)}.")
    return Parsed(
        items._replace(size_unit=items.size_unit or body.size_unit or unit_of(size_label)),
        body.statements,
        notation,
        names=None if header.name is None else names,
        notes=notes,
    )

"""The chosen rows of a file with all their columns and their counts, as CSV or xlsx."""

import io
import itertools
import re
from collections.abc import Collection, Sequence
from decimal import Decimal
from pathlib import Path

from compare.common.errors import UsageError, UserError
from compare.common.files import write_file
from compare.sources.cells.formulas import guarded, unguarded
from compare.sources.cells.numbers import Typed
from compare.sources.files.walking import is_input
from compare.sources.records import NamedProblem
from compare.sources.writers.digits import digits
from compare.sources.writers.table import as_csv
from solvers import Choice
from solvers.framework import WORDS, Exact

Cell = str | Exact
# A number that a spreadsheet would show just as it is written; "007" and long ids are text.
_PLAIN_NUMBER = re.compile(r"-?(?=.{1,15}$)(0|[1-9][0-9]*)(\.[0-9]*[1-9])?")
_SIGNED = re.compile(r"-[0-9.,]+")
_XLSX_ROWS, _XLSX_TEXT = 2**20, 2**15 - 1


class ChoiceTable:
    """Making one refuses a path that cannot be used, before anything is solved."""

    def __init__(self, path: Path, inputs: Sequence[Path]) -> None:
        if path.suffix.lower() not in (".csv", ".xlsx") or path.is_dir():
            raise UsageError(f"--out {path}: name a .csv or .xlsx file.")
        if is_input(path, inputs):
            raise UsageError(f"{path} is one of the inputs; choose another --out.")
        self._path = path
        self._labels: dict[str, None] = {}
        self._results: list[tuple[str, int, list[tuple[dict[str, Cell], int]]]] = []

    def add(self, named: NamedProblem, rank: int, choice: Choice) -> None:
        columns = _columns(named, choice.items)
        self._labels.update(dict.fromkeys(columns))
        rows = [
            ({label: cells[at] for label, cells in columns.items()}, choice.counts[item])
            for at, item in enumerate(choice.items)
        ]
        self._results.append((named.name, rank, rows))

    def save(self) -> None:
        """With no result, an older file stays as it is."""
        if not self._results:
            return
        names, ranks = ({result[at] for result in self._results} for at in (0, 1))
        keys = {"instance": len(names) > 1, "rank": len(ranks) > 1}
        front = [_new(label, self._labels) for label, is_needed in keys.items() if is_needed]
        table: list[list[Cell]] = [[*front, *self._labels, _new("count", self._labels)]]
        for name, rank, rows in self._results:
            start: list[Cell] = [name] * keys["instance"]
            start += [rank] * keys["rank"]
            table += [[*start, *(row.get(key, "") for key in self._labels), n] for row, n in rows]
        is_csv = self._path.suffix.lower() == ".csv"
        write_file(self._path, _csv(table) if is_csv else _xlsx(table, self._path))


def _columns(named: NamedProblem, items: list[int]) -> dict[str, list[Cell]]:
    """The costs and sizes are numbers, however the file wrote them."""
    terms, sheet = named.problem.terms, named.sheet
    value, size, _ = WORDS[terms.sense]
    values, sizes = terms.values.exact(), terms.sizes.exact()
    if sheet is None:
        names = terms.names or range(1, len(values) + 1)
        whole: dict[str, Sequence[Cell]] = {"item": names, value: values, size: sizes}
        return {label: [cells[item] for item in items] for label, cells in whole.items()}
    columns: dict[str, list[Cell]] = {}
    for at, label in enumerate(sheet.labels):
        cells = sheet.cells(at)
        if at in (sheet.cost, sheet.size):
            label = label or (value if at == sheet.cost else size)
            chosen: list[Cell] = [(values if at == sheet.cost else sizes)[item] for item in items]
        else:
            chosen = [_cell(cells[item], is_name=at == sheet.name) for item in items]
        if label or any(cells):
            columns[_new(label or f"column {at + 1}", columns)] = chosen
    return columns


def _cell(text: str, *, is_name: bool) -> Cell:
    is_number = isinstance(text, Typed) or (not is_name and _PLAIN_NUMBER.fullmatch(text))
    return Decimal(text) if is_number else unguarded(text)


def _new(label: str, taken: Collection[str]) -> str:
    folded = {other.casefold() for other in taken}
    candidates = itertools.chain([label], (f"{label} ({number})" for number in itertools.count(2)))
    return next(candidate for candidate in candidates if candidate.casefold() not in folded)


def _csv(table: list[list[Cell]]) -> bytes:
    def text(cell: Cell) -> str:
        if isinstance(cell, str):
            return cell if _SIGNED.fullmatch(cell) else guarded(cell)
        return digits(cell)

    content = as_csv(list(map(text, row)) for row in table)
    # Without the mark, Excel takes the text for its own code page.
    return content.encode("utf-8" if content.isascii() else "utf-8-sig", "backslashreplace")


def _xlsx(table: list[list[Cell]], path: Path) -> bytes:
    import xlsxwriter

    longest = max(len(cell) for row in table for cell in row if isinstance(cell, str))
    if len(table) > _XLSX_ROWS or longest > _XLSX_TEXT:
        raise UserError(f"cannot write {path}: a sheet is too small for it; name a .csv file")
    with xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True}) as workbook:
        sheet, bold = workbook.add_worksheet("choice"), workbook.add_format({"bold": True})
        for number, row in enumerate(table):
            for at, cell in enumerate(row):
                # A sheet keeps 15 digits of a number, so a longer one goes in as text.
                if not isinstance(cell, str) and Decimal(f"{Decimal(cell):.14e}") == cell:
                    sheet.write_number(number, at, float(cell))
                elif text := cell if isinstance(cell, str) else digits(cell):
                    storable = text.encode(errors="backslashreplace").decode()
                    sheet.write_string(number, at, storable, None if number else bold)
        sheet.freeze_panes(1, 0)
        sheet.autofit()
    return content.getvalue()

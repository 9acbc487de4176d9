"""The MPS format, free or in fixed columns."""

import math
import re

from compare.sources.faults import ReadError, quoted, several_constraints
from compare.sources.layouts.models.model import (
    Constraint,
    Model,
    Relation,
    bound,
    knapsack_of,
    negated,
    number,
)
from compare.sources.limits import check_item_count
from compare.sources.parsed import Parsed
from solvers.framework import Exact

_START = re.compile(r"(?:\s++|\*.*+)*+(?:NAME|OBJSENSE|ROWS)\b")
_ROWS = re.compile(r"^[ \t]*+ROWS[ \t]*+\n(?:\s++|\*.*+)*+[NLGEnlge][ \t]", re.M)
_SECTIONS = ("NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA")
_RELATIONS: dict[str, Relation] = {"L": "<", "G": ">", "E": "="}
_FIXED_FIELDS = [slice(*ends) for ends in ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))]
# PuLP 3 gives the sense in this comment alone. PuLP 4 writes it too, but negates the objective;
# its files are known by their bare exponents.
_PULP_MAXIMISES = re.compile(r"^\*SENSE:MAX", re.M | re.I)
_PULP_4_NUMBER = re.compile(r"\.\d{12}e(?:\d+|-\d)$", re.M)
_NO_BOUND = "Whole variables without a bound are read as 0 or 1; --unlimited lifts that."


def is_mps(text: str) -> bool:
    return bool(_START.match(text) and _ROWS.search(text))


def read_mps(text: str) -> Parsed:
    try:
        model = _Reader(fixed=False).read(text)
    except ReadError as fault:
        # Only in fixed columns can a name have a space in it.
        try:
            model = _Reader(fixed=True).read(text)
        except ReadError:
            raise fault from None
    return knapsack_of(model, text)


class _Reader:
    def __init__(self, *, fixed: bool) -> None:
        self._fixed, self._model = fixed, Model()
        self._rows: dict[str, Constraint] = {}
        self._objective: Constraint | None = None
        self._among_whole = False
        self._bounded: set[str] = set()

    def read(self, text: str) -> Model:
        if _PULP_MAXIMISES.search(text) and not _PULP_4_NUMBER.search(text):
            self._model.sense = "max"
        section = ""
        for line_number, line in enumerate(text.split("\n"), 1):
            words = line.split()
            if not words or words[0].startswith("*"):
                continue
            is_flush = not line[0].isspace()
            if words[0] in _SECTIONS and (len(words) == 1 or words[0] in _SECTIONS[:3]):
                if is_flush or len(words) == 1 or not section:
                    section, words = words[0], words[1:]
            elif is_flush and len(words) == 1 and section not in _SECTIONS[:3]:
                section, words = words[0], []
            if section == "ENDATA":
                return self._finished()
            if self._fixed and not is_flush and section in _SECTIONS[3:] and "MARKER'" not in line:
                words = [cell for at in _FIXED_FIELDS if (cell := line[at].strip())]
            try:
                if words:
                    self._take(section, words, line_number)
            except ReadError as cause:
                raise ReadError(f"line {line_number}: {cause}") from None
        raise ReadError("it has no line ENDATA, and may have been cut short")

    def _take(self, section: str, words: list[str], line: int) -> None:
        if section == "OBJSENSE":
            if words[0].upper()[:3] not in ("MIN", "MAX"):
                raise ReadError(f"{quoted(words[0])} is neither MIN nor MAX")
            self._model.sense = "max" if words[0].upper().startswith("MAX") else "min"
        elif section == "ROWS":
            self._add_row(words, line)
        elif section == "COLUMNS":
            self._add_column(words)
        elif section == "RHS":
            for row, value in self._pairs(words[len(words) % 2 :]):
                row.limit = value
        elif section == "BOUNDS":
            self._add_bound(words)
        elif section != "NAME":
            raise several_constraints(f"the section {quoted(section)}")

    def _add_row(self, words: list[str], line: int) -> None:
        kind = words[0].upper()
        if len(words) != 2 or kind not in ("N", *_RELATIONS) or words[1] in self._rows:
            raise ReadError(f"{quoted(' '.join(words))} is not N, L, G or E and a new row's name")
        row = self._rows[words[1]] = Constraint(words[1], line, _RELATIONS.get(kind, "="))
        if kind != "N":
            self._model.constraints.append(row)
        elif self._objective is None:
            self._objective = row

    def _add_column(self, words: list[str]) -> None:
        if len(words) > 2 and words[-2].strip("'") == "MARKER":
            self._among_whole = "INTORG" in words[-1]
            return
        self._model.variables[words[0]].is_whole |= self._among_whole
        check_item_count(len(self._model.variables))
        for row, value in self._pairs(words[1:]):
            if words[0] in row.terms:
                raise ReadError(f"{quoted(words[0])} is in the row {quoted(row.name)} twice")
            row.terms[words[0]] = value

    def _pairs(self, words: list[str]) -> list[tuple[Constraint, Exact]]:
        names = words[::2]
        if not words or len(words) % 2 or not all(name in self._rows for name in names):
            raise ReadError(f"{quoted(' '.join(words))} is not a known row's name and a number")
        return [(self._rows[name], number(n)) for name, n in zip(names, words[1::2], strict=True)]

    def _add_bound(self, words: list[str]) -> None:
        kind, variables = words[0].upper(), self._model.variables
        if kind not in ("UP", "LO", "FX", "UI", "LI", "BV", "PL", "MI", "FR"):
            raise ReadError(f"the bound {quoted(' '.join(words))} is not one on a whole number")
        has_number = kind in ("UP", "LO", "FX", "UI", "LI") or len(words) > 3
        name = words[-2 if has_number and len(words) > 2 else -1]
        if name not in variables and len(words) == 3 and not has_number:
            name = words[1]
        if name not in variables:
            raise ReadError(f"{quoted(name)} is no column")
        variable = variables[name]
        variable.is_whole |= kind in ("UI", "LI", "BV")
        self._bounded.add(name)
        if kind in ("LO", "LI", "FX"):
            variable.least = bound(words[-1])
        if kind in ("UP", "UI", "FX"):
            variable.most = bound(words[-1])
        if kind in ("MI", "FR"):
            variable.least = -math.inf
        if kind == "BV":
            variable.least, variable.most = 0, 1

    def _finished(self) -> Model:
        model = self._model
        if self._objective:
            model.objective, model.constant = self._objective.terms, negated(self._objective.limit)
        for name in model.variables.keys() - self._bounded:
            model.variables[name].most, model.notes = 1, [_NO_BOUND]
        return model

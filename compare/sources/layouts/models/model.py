"""A linear model as it is read, and the knapsack that it is."""

import json
import math
import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

import numpy as np

from compare.sources.cells.columns import Items, amounts
from compare.sources.cells.notation import Notation
from compare.sources.cells.numbers import Typed, readings
from compare.sources.cells.vocabulary import Fact
from compare.sources.faults import ReadError, listed, quoted, several_constraints
from compare.sources.limits import check_item_count
from compare.sources.parsed import Parsed, Statement
from solvers.framework import EXACT, UNLIMITED, Exact, Sense

Relation = Literal["<", ">", "="]
Bound = Exact | float
_NUMBER = re.compile(r"[-+]?(\d++\.?\d*+|\.\d++)([eE][-+]?\d++)?")
_NAME_COMMENT = re.compile(r'^[\\*] (x\d++) is (".*)$', re.M)
# By custom, a bound from here on means none.
_INFINITE = 10**20
OWN_ROW = "knapsack"
NEGATED = "The profits are negated: the best profit is minus the objective."


@dataclass
class Variable:
    least: Bound = 0
    most: Bound = math.inf
    is_whole: bool = False


@dataclass
class Constraint:
    name: str
    line: int
    relation: Relation = "<"
    limit: Exact = 0
    terms: dict[str, Exact] = field(default_factory=dict)


@dataclass
class Model:
    """The variables are in the order in which the file first has them."""

    sense: Sense = "min"
    objective: dict[str, Exact] = field(default_factory=dict)
    constant: Exact = 0
    constraints: list[Constraint] = field(default_factory=list)
    variables: defaultdict[str, Variable] = field(default_factory=lambda: defaultdict(Variable))
    notes: list[str] = field(default_factory=list)


def number(text: str) -> Exact:
    if text.isdecimal() and len(text) < 19:
        return int(text)
    try:
        value = readings(text).point if _NUMBER.fullmatch(text) else None
    except ValueError as cause:
        raise ReadError(f"{quoted(text)} {cause}") from None
    if value is None:
        raise ReadError(f"{quoted(text)} is not a number")
    return value


def bound(text: str) -> Bound:
    is_word = text.lstrip("+-").lower() in ("inf", "infinity")
    if not is_word and -_INFINITE < (value := number(text)) < _INFINITE:
        return value
    return -math.inf if text.startswith("-") else math.inf


def negated(value: Exact) -> Exact:
    return -value if isinstance(value, int) else EXACT.minus(value)


def knapsack_of(model: Model, text: str) -> Parsed:
    """`text` is for the comments in which `convert` keeps the items' names."""
    check_item_count(len(model.variables))
    row = _the_constraint(model)
    sizes = [row.terms.get(name, 0) for name in model.variables]
    values = [model.objective.get(name, 0) for name in model.variables]
    limit = row.limit
    sense: Sense = "max" if row.relation == "<" else "min"
    if max(sizes, default=0) <= 0 and any(sizes):
        sizes, limit = list(map(negated, sizes)), negated(limit)
        sense = "min" if sense == "max" else "max"
    if negative := [name for name, size in zip(model.variables, sizes, strict=True) if size < 0]:
        raise ReadError(
            f"line {row.line}: {quoted(negative[0])} has a negative size, beside positive ones"
        )
    counts = [_counts(name, variable) for name, variable in model.variables.items()]
    names = _names(list(model.variables), row, text)
    if model.constant:
        values, sizes, counts = [*values, model.constant], [*sizes, 0], [*counts, (1, 1)]
        names = names and [*names, "constant"]
        model.notes.append("The objective's constant is read as a required item without size.")
    if sense != model.sense:
        values = list(map(negated, values))
        if NEGATED not in text[:2000]:
            goal = "the most value" if sense == "max" else "the least cost"
            model.notes.append(
                f"Its objective is negated, to be {goal}: the model's is minus ours."
            )
    least, most = np.array(counts, np.int64).reshape(-1, 2).T
    items = Items(amounts(values, "cost"), amounts(sizes, "size"), "", least, most)
    fact: Fact = "capacity" if sense == "max" else "demand"
    stated = Statement(fact, Typed(limit), f"line {row.line}")
    return Parsed(items, [stated], Notation("point", True), names, notes=model.notes)


def _the_constraint(model: Model) -> Constraint:
    """One on a single variable is a bound, unless there is no other."""
    rows = [row for row in model.constraints if len(row.terms) > 1] or model.constraints[:1]
    if not rows:
        raise ReadError("it has no constraint")
    if len(rows) > 1:
        names = listed((f"{quoted(row.name)} on line {row.line}" for row in rows), 3)
        raise several_constraints(f"{'two' if len(rows) == 2 else len(rows)} constraints: {names}")
    if rows[0].relation == "=":
        raise several_constraints(f"line {rows[0].line}: an equation is a demand and a capacity")
    for row in model.constraints:
        if row is not rows[0]:
            _apply_as_bound(row, model)
    return rows[0]


def _apply_as_bound(row: Constraint, model: Model) -> None:
    name, factor = next(iter(row.terms.items()), ("", 0))
    if not factor:
        if {"<": row.limit < 0, ">": row.limit > 0, "=": row.limit != 0}[row.relation]:
            raise ReadError(f"line {row.line}: {quoted(row.name)} can never hold")
        return
    variable, limit = model.variables[name], Fraction(row.limit) / Fraction(factor)
    if row.relation != ("<" if factor < 0 else ">"):
        variable.most = min(variable.most, math.floor(limit))
    if row.relation != (">" if factor < 0 else "<"):
        variable.least = max(variable.least, math.ceil(limit))


def _counts(name: str, variable: Variable) -> tuple[int, int]:
    least, most = variable.least, variable.most
    if not variable.is_whole and not (least == most < _INFINITE and least % 1 == 0):
        raise ReadError(
            f"the variable {quoted(name)} is continuous; an item is taken a whole number of times"
        )
    if least <= -1 or least >= UNLIMITED or most < math.ceil(least):
        raise ReadError(f"the variable {quoted(name)} may be negative, or has no whole value")
    return math.ceil(least), math.floor(min(most, UNLIMITED))


def _names(variables: list[str], row: Constraint, text: str) -> list[str] | None:
    is_ours = row.name.lower() == OWN_ROW and variables == [f"x{i}" for i in range(len(variables))]
    if not is_ours:
        return variables
    parts = defaultdict(list)
    for variable, literal in _NAME_COMMENT.findall(text):
        with suppress(ValueError):  # Version 0.1 cut long names short, quote and all.
            literal = f" {json.loads(literal)}"
        parts[variable].append(literal[1:].encode(errors="backslashreplace").decode())
    return ["".join(parts[variable]) for variable in variables] if parts else None

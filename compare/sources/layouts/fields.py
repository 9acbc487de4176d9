"""An instance as keys with lists and numbers: what JSON, MiniZinc and AMPL data have in common."""

import functools
import json
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from compare.sources.cells.columns import Column, Items, amounts, read_items
from compare.sources.cells.counts import with_counts
from compare.sources.cells.notation import Notation
from compare.sources.cells.numbers import Typed, is_number
from compare.sources.cells.roles import (
    ONE_COLUMN,
    OWN_COUNTS,
    Roles,
    find_roles,
    surest,
    unused_notes,
)
from compare.sources.cells.vocabulary import REQUIREMENTS, Fact, fact, is_group, unit_of, words
from compare.sources.faults import ReadError, quoted, several_constraints
from compare.sources.limits import check_item_count
from compare.sources.parsed import Parsed, Statement
from compare.sources.records import ReadOptions, Sheet

_ABOUT = {"name", "id", "title", "description", "comment", "source", "seed", "family", "complement"}
_SHORT_FACTS: dict[str, Fact] = {
    **dict.fromkeys(["c", "w", "cap", "wmax", "maxw", "cmax"], "capacity"),
    **dict.fromkeys(["limit", "w_max", "max_w", "c_max"], "capacity"),
}
_BAGS = re.compile("((n|nb|num|number of) ?)?(bins|bags|knapsacks)")
_MAX_DISTANCE = "Its max_distance constraint is not modelled: a cover may break it."


def read_fields(fields: Mapping[str, Any], options: ReadOptions) -> Parsed:
    """Lists are columns. A number with a point is `Typed` text, so that no digit is lost."""
    _refuse_bags_and_groups(fields)
    columns = {key: _flat(key, value) for key, value in fields.items() if isinstance(value, list)}
    if not columns:
        raise ReadError('it has no lists of items; expected "costs", "sizes" and "demand"')
    labels = list(columns)
    roles = _roles(columns, options)
    count = len(columns[labels[roles.cost]])
    check_item_count(count)
    used = [labels[at] for at in roles if at is not None]
    others = [key for key in labels if key not in used]
    name = next((others[at] for at in surest(others, "name")), None)
    used += [name] if name else []
    for key in used:
        if len(columns[key]) != count:
            raise ReadError(
                f"{quoted(used[0])} has {count} entries, but {quoted(key)} has {len(columns[key])}"
            )

    @functools.cache
    def column(at: int) -> Column:
        cells = list(map(_cell, columns[labels[at]]))
        return Column(cells, lambda position: f"{quoted(labels[at])}, entry {position + 1}")

    items = _whole_items(columns[used[0]], columns[used[1]])
    shown = [] if items else [column(roles.cost).cells, column(roles.size).cells]
    notation = Notation(options.decimal, True, shown)
    items = items or read_items(column(roles.cost), column(roles.size), notation)
    items = with_counts(items, roles, column, notation)
    rest = {key: columns.get(key, value) for key, value in fields.items() if key not in used}
    statements, unused = _statements(rest, count)
    notes = unused_notes(unused, "keys", options) + [_MAX_DISTANCE] * ("max_distance" in fields)
    is_one_column = roles.cost == roles.size and None in (options.cost_column, options.size_column)
    whole = [key for key in labels if len(columns[key]) == count and not fact(key)]
    whole = list(dict.fromkeys([*whole, *used]))
    family = fields.get("family")
    return Parsed(
        items._replace(size_unit=items.size_unit or unit_of(used[1])),
        statements,
        notation,
        names=[_encodable(_cell(one)) for one in columns[name]] if name else None,
        family=_encodable(family) if isinstance(family, str) else "",
        complement=fields.get("complement") is True,
        notes=notes + [ONE_COLUMN] * is_one_column,
        sheet=Sheet(
            whole, lambda at: column(labels.index(whole[at])).cells, *map(whole.index, used[:2])
        ),
    )


def _roles(columns: Mapping[str, list[Any]], options: ReadOptions) -> Roles:
    labels = list(columns)
    per_item = [at for at, key in enumerate(labels) if len(columns[key]) > 1]
    numeric = [at for at in per_item if is_number(_cell(columns[labels[at]][0]))]
    roles = find_roles(labels, options, per_item, numeric)
    own = [labels.index(key) if key in labels else None for key in OWN_COUNTS]
    counts = [own_one if at is None else at for at, own_one in zip(roles[2:], own, strict=True)]
    return Roles(roles.cost, roles.size, *counts)


def _statements(fields: Mapping[str, Any], count: int) -> tuple[list[Statement], list[str]]:
    """What the keys say about the whole instance, and those that say nothing."""
    statements, unused = [], []
    for key, value in fields.items():
        if value is None or words(key) in _ABOUT or key == "max_distance":
            continue
        is_list = isinstance(value, list)
        is_column = is_list and len(value) == count
        found = fact(key) or (None if is_column else _SHORT_FACTS.get(key.lower()))
        if not found or (key.lower() == "limit" and any(fact(k) in REQUIREMENTS for k in fields)):
            unused.append(key)
            continue
        texts = [_cell(one) for one in (value if is_list else [value]) if one is not None]
        # Each item may repeat the capacity; but a list of capacities is one for each bag.
        if is_column and not key.lower().endswith("s"):
            texts = list(dict.fromkeys(texts))
        statements += [Statement(found, text, quoted(key), unit_of(key), key) for text in texts[:9]]
    return statements, unused


def _refuse_bags_and_groups(fields: Mapping[str, Any]) -> None:
    for key, value in fields.items():
        number = len(value) if isinstance(value, list | dict) else _cell(value)
        if _BAGS.fullmatch(words(key)) and str(number).isdecimal() and number not in (1, "1"):
            raise several_constraints(f"{quoted(key)} gives {number} bags")
        is_nested = isinstance(value, list) and value and isinstance(value[0], list | dict)
        if is_nested and is_group(key):
            raise several_constraints(f"{quoted(key)} puts the items into groups")


def _flat(key: str, values: list[Any]) -> list[Any]:
    """A matrix of one row is that row, as in OR-Tools' `weights`."""
    if (
        not values
        or not isinstance(values[0], list)
        or not (surest([key], "size") or surest([key], "cost"))
    ):
        return values
    if len(values) > 1:
        raise several_constraints(f"{quoted(key)} is a matrix")
    return values[0]


def _whole_items(costs: list[Any], sizes: list[Any]) -> Items | None:
    both = costs + sizes
    if set(map(type, both)) != {int} or (numbers := np.array(both)).dtype != np.int64:
        return None
    if numbers[len(costs) :].min() < 0:
        return None
    return Items(amounts(numbers[: len(costs)], "cost"), amounts(numbers[len(costs) :], "size"))


def entry(text: str) -> int | str:
    """Text from a format whose numbers have a decimal point, as `read_fields` takes it."""
    if text.isdecimal() and len(text) < 19:
        return int(text)
    return Typed(text) if "," not in text and is_number(text) else text


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value if isinstance(value, Typed) else value.strip()
    if type(value) is int:
        return Typed(value)
    return "" if value is None else json.dumps(value)


def _encodable(text: str) -> str:
    """JSON can spell half of a surrogate pair, which no file or terminal takes."""
    return text.encode(errors="backslashreplace").decode()

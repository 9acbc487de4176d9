"""An instance as keys with lists and numbers: what JSON and MiniZinc data have in common."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from compare.sources.cells.columns import Column, Items, amounts, read_items
from compare.sources.cells.notation import Notation
from compare.sources.cells.numbers import Typed
from compare.sources.cells.roles import cost_and_size, surest, unused_notes
from compare.sources.cells.vocabulary import Fact, fact, unit_of, words
from compare.sources.faults import ReadError, quoted, several_constraints
from compare.sources.limits import check_item_count
from compare.sources.parsed import Parsed, Statement
from compare.sources.records import ReadOptions

_ABOUT = {"name", "id", "title", "description", "comment", "source", "seed", "family", "complement"}
_SHORT_FACTS: dict[str, Fact] = {"c": "capacity", "w": "capacity", "cap": "capacity"}
_MAX_DISTANCE = "Its max_distance constraint is not modelled: a cover may break it."


def read_fields(fields: Mapping[str, Any], options: ReadOptions) -> Parsed:
    """Lists are columns. A number with a point is `Typed` text, so that no digit is lost."""
    columns = {key: _flat(key, value) for key, value in fields.items() if isinstance(value, list)}
    if not columns:
        raise ReadError('it has no lists of items; expected "costs", "sizes" and "demand"')
    labels = list(columns)
    per_item = [at for at, key in enumerate(labels) if len(columns[key]) > 1]
    cost, size = (labels[at] for at in cost_and_size(labels, options, per_item))
    count = len(columns[cost])
    check_item_count(count)
    others = [key for key in labels if key not in (cost, size)]
    name = next((others[at] for at in surest(others, "name")), None)
    for key in filter(None, (size, name)):
        if len(columns[key]) != count:
            raise ReadError(
                f"{quoted(cost)} has {count} entries, but {quoted(key)} has {len(columns[key])}"
            )
    statements, unused = [], []
    for key, value in fields.items():
        if key in (cost, size, name) or value is None or words(key) in _ABOUT:
            continue
        if found := fact(key) or (None if key in columns else _SHORT_FACTS.get(key.lower())):
            stated = (_cell(one) for one in columns.get(key, [value]) if one is not None)
            texts = dict.fromkeys(stated)
            statements += [Statement(found, text, quoted(key), unit_of(key)) for text in texts]
        elif key != "max_distance":
            unused.append(key)
    items, notation = _items(cost, size, columns, options)
    family = fields.get("family")
    return Parsed(
        items._replace(size_unit=items.size_unit or unit_of(size)),
        statements,
        notation,
        names=[_encodable(_cell(entry)) for entry in columns[name]] if name else None,
        family=_encodable(family) if isinstance(family, str) else "",
        complement=fields.get("complement") is True,
        notes=unused_notes(unused, "keys") + [_MAX_DISTANCE] * ("max_distance" in fields),
    )


def _flat(key: str, values: list[Any]) -> list[Any]:
    """A matrix of one row is that row, as in OR-Tools' `weights`."""
    if not values or not isinstance(values[0], list) or not surest([key], "size"):
        return values
    if len(values) > 1:
        raise several_constraints(f"{quoted(key)} is a matrix")
    return values[0]


def _items(
    cost: str, size: str, columns: Mapping[str, list[Any]], options: ReadOptions
) -> tuple[Items, Notation]:
    both = columns[cost] + columns[size]
    if set(map(type, both)) == {int} and (numbers := np.array(both)).dtype == np.int64:
        count = len(columns[cost])
        if numbers.min() >= 0:
            items = Items(amounts(numbers[:count], "cost"), amounts(numbers[count:], "size"))
            return items, Notation(options.decimal, point_is_usual=True)

    def column(key: str) -> Column:
        cells = list(map(_cell, columns[key]))
        return Column(cells, lambda position: f"{quoted(key)}, entry {position + 1}")

    costs, sizes = column(cost), column(size)
    notation = Notation(options.decimal, True, [costs.cells, sizes.cells])
    return read_items(costs, sizes, notation), notation


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value if isinstance(value, Typed) else value.strip()
    if type(value) is int:
        return Typed(value)
    return "" if value is None else json.dumps(value)


def _encodable(text: str) -> str:
    """JSON can spell half of a surrogate pair, which no file or terminal takes."""
    return text.encode(errors="backslashreplace").decode()

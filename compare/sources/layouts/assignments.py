"""MiniZinc data, and other text made of `name = [1, 2, 3]` and `name = 4`."""

import re
from typing import Any

from compare.sources.cells.numbers import Typed, is_number
from compare.sources.faults import ReadError, quoted
from compare.sources.layouts.fields import read_fields
from compare.sources.parsed import Parsed
from compare.sources.records import ReadOptions

_LIST_ASSIGNMENT = re.compile(r"(?:^|;)[ \t]*+\w++[ \t]*+[=:]\s*+(\[|array\dd)", re.M)
_COMMENT = re.compile(r'("[^"\n]*+")|(?:%|#|//)[^\n]*|/\*.*?(?:\*/|\Z)', re.S)
_ASSIGNMENT = re.compile(
    r"(?P<key>\w++)\s*+[=:]\s*+"
    r"(?:(?P<call>array[12]d\([^\[]*+)?\[(?P<list>(?:\"[^\"\n]*+\"|[^\]])*+)\](?(call)\s*\))"
    r"|\{(?P<set>[^}]*+)\}|(?P<scalar>[^;\n]*+))[\s;]*+"
)
_ENTRY = re.compile(r'\s*+("[^"]*+"|[^,]*+)\s*+(?:,|\Z)')


def has_assignments(text: str) -> bool:
    return "[" in text[:20_000] and bool(_LIST_ASSIGNMENT.search(text, 0, 20_000))


def read_assignments(text: str, options: ReadOptions) -> Parsed:
    text = _COMMENT.sub(lambda match: match[1] or "\n" * match[0].count("\n"), text)
    fields: dict[str, Any] = {}
    at = len(text) - len(text.lstrip())
    while at < len(text):
        found = _ASSIGNMENT.match(text, at)
        if not found or found["key"] in fields or "[" in (found["scalar"] or ""):
            line = text.count("\n", 0, at) + 1
            start = quoted(text[at : at + 50].partition("\n")[0])
            raise ReadError(f"line {line}: {start} is not a new name = value, or lacks its ]")
        if found["scalar"] is not None:
            fields[found["key"]] = _value(found["scalar"])
        elif found["set"] is not None:  # An enum names the items.
            fields["names" if "names" not in fields else found["key"]] = _entries(found["set"])
        else:
            rows = [_entries(row) for row in _rows(found["list"])]
            fields[found["key"]] = rows[0] if len(rows) == 1 else rows
        at = found.end()
    return read_fields(fields, options)


def _rows(inside: str) -> list[str]:
    """MiniZinc writes a matrix as [| 1, 2 | 3, 4 |]."""
    inside = inside.strip()
    return inside.strip("|").split("|") if inside.startswith("|") else [inside]


def _entries(row: str) -> list[str]:
    row = row.strip().removesuffix(",")
    if "," not in row and '"' not in row:
        return [_value(word) for word in row.split()]
    return [_value(entry) for entry in _ENTRY.findall(row)[:-1]]


def _value(text: str) -> str:
    text = text.strip()
    return Typed(text) if "," not in text and is_number(text) else text.strip("\"'")

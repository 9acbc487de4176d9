"""The data files of AMPL, GLPK and Pyomo: `set` and `param` statements."""

import re
from typing import Any

from compare.sources.cells.vocabulary import fact
from compare.sources.faults import ReadError, quoted, several_constraints
from compare.sources.layouts.fields import entry, read_fields
from compare.sources.limits import check_item_count
from compare.sources.parsed import Parsed
from compare.sources.records import ReadOptions

_START = re.compile(r"(?:^|;)[ \t]*+param\b[^;=]{0,500}(?<=:)=", re.M)
_QUOTED = r"""'[^'\n]*+'|"[^"\n]*+\""""
_COMMENT = re.compile(rf"({_QUOTED})|#[^\n]*|/\*.*?(?:\*/|\Z)", re.S)
_STATEMENT = re.compile(rf"\s*+((?:{_QUOTED}|[^;])*+)(?:;|\Z)")
_TOKEN = re.compile(rf"{_QUOTED}|:=|:|[^\s:,\[\]]++")
_MISSING = "."


def is_ampl(text: str) -> bool:
    # The items' names come first, and may be many.
    start = text[: 2**24] if "set " in text[:20_000] else text[:20_000]
    return "param" in start and bool(_START.search(start))


def read_ampl(text: str, options: ReadOptions) -> Parsed:
    text = _COMMENT.sub(lambda match: match[1] or " " + "\n" * match[0].count("\n"), text)
    data = _Data()
    for statement in _STATEMENT.finditer(text):
        try:
            data.add(_TOKEN.findall(statement[1]))
        except ReadError as cause:
            line = text.count("\n", 0, statement.start(1)) + 1
            raise ReadError(f"line {line}: {cause}") from None
    return read_fields(data.fields(), options)


class _Data:
    def __init__(self) -> None:
        self._scalars: dict[str, str] = {}
        self._indexed: dict[str, dict[str, str]] = {}
        self._defaults: dict[str, str] = {}
        self._sets: list[list[str]] = []

    def add(self, words: list[str]) -> None:
        if not words or words in (["data"], ["end"]):
            return
        if words[0] not in ("set", "param") or ":=" not in words or words.index(":=") < 2:
            if words[0] == "param" and words[2:3] == ["default"] and len(words) == 4:
                return
            start = quoted(" ".join(words[:9]))
            raise ReadError(f"{start} is not data; give the set and param statements alone")
        split = words.index(":=")
        head, body = words[1:split], [word.strip("'\"") for word in words[split + 1 :]]
        default = None
        if "default" in head[:-1]:
            at = head.index("default")
            default, head = head[at + 1], head[:at] + head[at + 2 :]
        if words[0] == "set":
            self._sets.append(body)
        elif not head or ":=" in body:
            raise ReadError("a statement lacks its name, or the ; at its end")
        elif head[0] == ":":
            self._add_table(head[len(head) - head[::-1].index(":") :], body, default)
        elif len(head) > 1:
            self._add_matrix(head[0], head[head.index(":") + 1 :] if ":" in head else [], body)
        elif len(body) == 1:
            self._check_new(head[0])
            self._scalars[head[0]] = body[0]
        else:
            self._add_table(head, body, default)

    def _add_table(self, labels: list[str], body: list[str], default: str | None) -> None:
        width = len(labels) + 1
        if not labels or len(body) % width:
            shown = quoted(" ".join(labels))
            raise ReadError(f"{shown} has {len(body)} entries, which make no rows of {width}")
        names = body[::width]
        check_item_count(len(names))
        if len(set(names)) < len(names):
            raise ReadError(f"{quoted(labels[0])} has an item twice, or has two indices")
        for at, label in enumerate(labels, 1):
            self._check_new(label)
            self._indexed[label] = dict(zip(names, body[at::width], strict=True))
            if default is not None:
                self._defaults[label] = default

    def _add_matrix(self, label: str, columns: list[str], body: list[str]) -> None:
        """With one row or one column, it is a list."""
        if len(columns) == 1:
            self._add_table([label], body, None)
        elif len(body) == len(columns) + 1:
            pairs = zip(columns, body[1:], strict=True)
            self._add_table([label], [word for pair in pairs for word in pair], None)
        else:
            raise several_constraints(f"{quoted(label)} is a matrix")

    def _check_new(self, label: str) -> None:
        if label in self._scalars or label in self._indexed:
            raise ReadError(f"{quoted(label)} is given twice")

    def fields(self) -> dict[str, Any]:
        """The items are those of the longest list; other lists are indexed by something else."""
        fields: dict[str, Any] = {key: entry(text) for key, text in self._scalars.items()}
        longest = max(self._indexed.values(), key=len, default={})
        members = (members for members in self._sets if longest.keys() <= set(members))
        names = list(dict.fromkeys(next(members, longest)))
        known = set(names)
        for label, entries in self._indexed.items():
            is_of_items = entries.keys() <= known and not fact(label)
            cells = [entries.get(name, _MISSING) for name in (names if is_of_items else entries)]
            default = self._defaults.get(label, "")
            fields[label] = [entry(default if cell == _MISSING else cell) for cell in cells]
        return {"names": names, **fields}

"""The lines of a file of bare numbers, without its title, header and comments."""

import re
from typing import NamedTuple

from compare.sources.cells.numbers import is_number
from compare.sources.cells.roles import surest
from compare.sources.cells.vocabulary import fact
from compare.sources.tables.table import Row

_COMMENT = re.compile(r"(#|//|^[ \t]*%).*", re.M)
_SEPARATORS = re.compile(r"[\s,;]+")
# A no-break space stands between thousands, not between numbers.
_WORD = re.compile(r'(?:[^\s"]|(?<=\d)[\u00a0\u202f](?=\d{3}\b))+')
_PROSE = frozenset(("and", "of", "the", "with", "for"))
_OPENING_ROWS = 3
_OPENING_CHARACTERS = 2**14


class Opening(NamedTuple):
    """What the first lines show. A `delimiter` of None means white space.

    `header_first` says that a comment above every number names the columns.
    """

    delimiter: str | None
    first_width: int
    header: list[str]
    header_first: bool
    title_lines: list[int]
    skipped_lines: frozenset[int]


def opening_of(text: str) -> Opening | None:
    """None unless the text starts with lines of bare numbers."""
    numeric: list[str] = []
    header: list[str] = []
    header_first = False
    titles, skipped = [], set()
    for line_number, line in enumerate(text[:_OPENING_CHARACTERS].split("\n", 200)[:200], 1):
        code = _COMMENT.sub("", line).strip()
        words = [word for word in _SEPARATORS.split((code or line).strip("#%/ \t")) if word]
        if code and words and is_number(words[0]) and (numeric or all(map(is_number, words[:9]))):
            numeric.append(code)
            if len(numeric) == _OPENING_ROWS:
                break
        elif len(words) in (2, 3) and surest(words, "cost") and surest(words, "size"):
            if code and not numeric:
                return None
            header, header_first = words, not numeric
            skipped.add(line_number)
        elif code and words and not numeric:
            if _belongs_to_a_table(words):
                return None
            titles.append(line_number)
    if not numeric:
        return None
    delimiter = _delimiter(numeric)
    width = len(_cells(numeric[0], delimiter))
    return Opening(delimiter, width, header, header_first, titles, frozenset([*skipped, *titles]))


def number_rows(text: str, opening: Opening) -> list[Row]:
    if "#" in text or "/" in text or "%" in text:
        text = _COMMENT.sub("", text)
    lines = text.split("\n")
    if opening.delimiter is None and text.isascii() and '"' not in text:
        split = map(str.split, lines)
    else:
        split = map(_cells, lines, [opening.delimiter] * len(lines))
    skipped = opening.skipped_lines
    return [Row(at, cells) for at, cells in enumerate(split, 1) if cells and at not in skipped]


def _belongs_to_a_table(words: list[str]) -> bool:
    """A header, an item with a name, or a labelled demand."""
    words = [word.strip('":=') for word in words[:50]]
    numbers = sum(map(is_number, words))
    names_columns = bool(surest(words, "cost") and surest(words, "size"))
    is_prose = not _PROSE.isdisjoint(words)
    return (
        (names_columns and not is_prose) or numbers > 1 or (numbers == 1 and any(map(fact, words)))
    )


def _delimiter(lines: list[str]) -> str | None:
    if ";" in lines[-1]:
        return ";"
    # Between numbers that white space separates already, a comma is a decimal mark.
    return "," if "," in lines[-1] and not re.search(r"\d\s+\d", lines[-1]) else None


def _cells(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None or delimiter not in line:
        return _WORD.findall(line)
    trimmed = line.rstrip(f"{delimiter} \t")
    # A delimiter with an odd number of quotes after it is inside a cell.
    outside_quotes = rf'{delimiter}(?=(?:[^"]*+"[^"]*+")*+[^"]*+$)'
    is_quoted = '"' in line and len(line) < _OPENING_CHARACTERS
    cells = re.split(outside_quotes, trimmed) if is_quoted else trimmed.split(delimiter)
    return [cell.strip(' \t"') for cell in cells] if trimmed else []

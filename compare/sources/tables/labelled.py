"""A demand or a capacity that stands in a table with its label: "Capacity: 50"."""

import re
from collections.abc import Iterator, Sequence

from compare.sources.cells.numbers import is_number
from compare.sources.cells.vocabulary import fact, unit_of
from compare.sources.draft import Statement
from compare.sources.tables.table import Row

_LABEL_AND_NUMBER = re.compile(
    r"(?P<label>[^\d:=]{1,60}?)\s*(?:[:=]\s*|\s)(?P<number>\S?\d.{0,60})"
)
_LONGEST_LABEL_IN_CELLS = 3


def statements_in(
    cells: Sequence[str], place: str, below: Sequence[str] = (), delimiter: str = ""
) -> Iterator[Statement]:
    """A label's number is in the same cell, in the next filled one, or in the one `below`."""
    filled = [(at, cell) for at, cell in enumerate(cells[:200]) if cell not in ("", ":", "=")]
    for index, (at, cell) in enumerate(filled):
        following = cells[at + 1] if at + 1 < len(cells) else ""
        if joined := _LABEL_AND_NUMBER.fullmatch(cell):
            label, number = joined["label"], joined["number"]
            if delimiter == "," and following[:1].isdecimal():  # The comma was part of the number.
                number = ",".join([number, *filter(None, cells[at + 1 :])])
            candidates = [number]
        else:
            words = [
                text for _, text in filled[max(0, index + 1 - _LONGEST_LABEL_IN_CELLS) : index]
            ]
            labels = [" ".join([*words[start:], cell]) for start in range(len(words))]
            label = next(filter(fact, labels if delimiter == " " else []), cell)
            right = [text for _, text in filled[index + 1 : index + 3]]
            if len(right) == 2 and delimiter == "," and all(map(is_number, right)):
                right = [",".join(right)]
            elif len(right) == 2 and is_number(f"{right[0]} {right[1]}") and right[1].isalpha():
                right = [f"{right[0]} {right[1]}"]
            candidates = [*right[:1], *below[at : at + 1]]
        found = fact(label)
        if found and (number_text := next(filter(_is_amount, candidates), None)):
            yield Statement(found, number_text, place, unit_of(label))


def states_a_requirement(row: Row) -> bool:
    stated = statements_in(row.cells, "")
    return any(statement.fact in ("demand", "capacity") for statement in stated)


def _is_amount(text: str) -> bool:
    return is_number(text[:-1] if text.endswith("%") else text)

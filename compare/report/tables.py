"""A table of plain text, for any format."""

from collections.abc import Sequence
from dataclasses import dataclass

from compare.report.formats import MARKS


@dataclass(frozen=True)
class Table:
    """`align` has "l" for each column of text and "r" for each column of numbers.

    `name` is part of file names and anchors. A `folded` table shows its title alone until opened.
    """

    name: str
    title: str
    headings: Sequence[str]
    align: str
    rows: Sequence[Sequence[str]]
    folded: bool = False

    @property
    def legend(self) -> list[str]:
        """What the marks beside its numbers mean."""
        numeric = [column for column, side in enumerate(self.align) if side == "r"]
        numbers = "".join(row[column] for row in self.rows for column in numeric)
        return [f"{mark} {meaning}." for mark, meaning in MARKS.items() if mark in numbers]

"""What the sources stage takes and gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from solvers import Instance, Problem
from solvers.framework import Exact, Sense

DecimalMark = Literal["point", "comma"]


@dataclass(frozen=True)
class ReadOptions:
    """What the user said about the files. Numbers are as typed: "12.5", "50%" or "10%/500"."""

    sense: Sense | None = None
    demand: str | None = None
    capacity: str | None = None
    cost_column: str | None = None
    size_column: str | None = None
    quantity_column: str | None = None
    required_column: str | None = None
    unlimited: bool = False
    layout: str | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None

    @property
    def has_requirement(self) -> bool:
        return self.demand is not None or self.capacity is not None

    @property
    def chooses_columns(self) -> bool:
        return self.cost_column is not None or self.size_column is not None


@dataclass(frozen=True)
class PublishedOptimum:
    """A file's word on the least cost of its problem's instance, in the user's units.

    `tolerance` is 0 unless it was printed with fewer decimals than the costs have.
    """

    cost: Exact
    tolerance: Exact = 0


class Sheet(NamedTuple):
    """All columns of the items, as text. `cost`, `size` and `name` are positions of `labels`."""

    labels: Sequence[str]
    cells: Callable[[int], Sequence[str]]
    cost: int
    size: int
    name: int | None = None


@dataclass(frozen=True)
class NamedProblem:
    """`assumption` is a note that all files of a set share, and so is shown once."""

    name: str
    source: str
    problem: Problem
    family: str = ""
    published: PublishedOptimum | None = None
    notes: tuple[str, ...] = ()
    assumption: str = ""
    sheet: Sheet | None = field(default=None, compare=False)

    @property
    def instance(self) -> Instance:
        return self.problem.instance


@dataclass(frozen=True)
class Unread:
    """A file that gave no instance. If it was not `skipped` on purpose, that is a fault."""

    source: str
    reason: str
    skipped: bool = False

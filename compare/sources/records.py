"""What the sources stage takes and gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from solvers import Instance
from solvers.framework import Exact

Sense = Literal["min", "max"]
DecimalMark = Literal["point", "comma"]


@dataclass(frozen=True)
class ReadOptions:
    """What the user said about the files. Numbers are as typed: "12.5", or "50%"."""

    sense: Sense | None = None
    demand: str | None = None
    capacity: str | None = None
    cost_column: str | None = None
    size_column: str | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None


@dataclass(frozen=True)
class PublishedOptimum:
    """A file's word on the least cost, in the user's units.

    `tolerance` is 0 unless it was printed with fewer decimals than the costs have.
    """

    cost: Exact
    tolerance: Exact = 0


@dataclass(frozen=True)
class NamedInstance:
    """A min-knapsack instance. If `sense` is "max", it is the complement of the file's."""

    name: str
    source: str
    instance: Instance
    sense: Sense = "min"
    family: str = ""
    item_names: Sequence[str] | None = None
    published: PublishedOptimum | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Unread:
    """A file that gave no instance. If it was not `skipped` on purpose, that is a fault."""

    source: str
    reason: str
    skipped: bool = False

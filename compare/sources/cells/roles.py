"""Which columns hold the costs, the sizes, the counts and the names."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from compare.common.shell import shell_words
from compare.sources.cells import vocabulary
from compare.sources.cells.vocabulary import fact, rank, words
from compare.sources.faults import ReadError, listed, quoted
from compare.sources.records import ReadOptions

# The labels under which `convert` writes counts. They need no flag.
OWN_COUNTS = ("at_least", "at_most")
ONE_COLUMN = "It has one column of numbers, which is read as both the cost and the size."


class Roles(NamedTuple):
    """Positions. `least` and `most` are the columns that say how many of each item."""

    cost: int
    size: int
    least: int | None = None
    most: int | None = None


def find_roles(
    labels: Sequence[str],
    options: ReadOptions,
    varying: Collection[int] = (),
    numeric: Collection[int] = (),
) -> Roles:
    """A "capacity" that is `varying` from item to item can stand for the size.

    If only one of the `numeric` columns measures anything, it is both cost and size.
    """
    least, most = count_columns(labels, options)
    cost = _flagged(labels, options.cost_column, "--cost-column")
    size = _flagged(labels, options.size_column, "--size-column")
    costs = [cost] if cost is not None else surest(labels, "cost", {size, least, most})
    sizes = [size] if size is not None else surest(labels, "size", {cost, least, most})
    limits = [at for at in varying if fact(labels[at]) in ("capacity", "budget")]
    sizes = sizes or [at for at in limits if at not in (cost, least, most)]
    if len(costs) == len(sizes) == 1 and (costs != sizes or cost == size is not None):
        return Roles(costs[0], sizes[0], least, most)
    measures = {
        at
        for at in numeric
        if at not in (least, most)
        and not (fact(labels[at]) or vocabulary.is_identifier(labels[at]))
    }
    if len(measures) == 1 and measures.issuperset([*costs, *sizes]):
        (both,) = measures
        return Roles(both, both, least, most)
    raise ReadError(
        f"cannot tell which column has the costs and which the sizes; {_described(labels)}. "
        "Choose with --cost-column and --size-column, by name or by number"
    )


def count_columns(labels: Sequence[str], options: ReadOptions) -> tuple[int | None, int | None]:
    least = _flagged(labels, options.required_column, "--required-column")
    most = _flagged(labels, options.quantity_column, "--quantity-column")
    if all(label in labels for label in OWN_COUNTS):
        own_least, own_most = map(labels.index, OWN_COUNTS)
        return own_least if least is None else least, own_most if most is None else most
    return least, most


def surest(labels: Sequence[str], role: str, taken: Collection[int | None] = ()) -> list[int]:
    """The positions of the labels that name the role best."""
    ranks = {at: rank(label, role) for at, label in enumerate(labels) if at not in taken}
    best = min((found for found in ranks.values() if found is not None), default=-1)
    return [at for at, found in ranks.items() if found == best]


def named(labels: Sequence[str], typed: str) -> list[int]:
    """The positions of the labels that match a flag's value most closely."""
    for form in (str.strip, str.casefold, lambda text: words(text).removesuffix("s")):
        wanted = form(typed)
        if found := [at for at, label in enumerate(labels) if wanted and form(label) == wanted]:
            return found
    return []


def unused_notes(labels: Sequence[str], kind: str, options: ReadOptions) -> list[str]:
    notes = [f"Unused {kind}: {listed(map(quoted, labels))}."] if labels else []
    has_quantities = options.unlimited or options.quantity_column is not None
    for label in labels:
        if vocabulary.is_quantity(label) and not has_quantities:
            notes.append(
                f"{quoted(label)} looks like a quantity, but each item is taken once or not at "
                f"all. To use it, give {shell_words(['--quantity-column', label])}"
            )
        elif vocabulary.is_required(label) and options.required_column is None:
            flag = shell_words(["--required-column", label])
            notes.append(f"No item is forced in. To use {quoted(label)} for that, give {flag}")
        elif vocabulary.is_group(label):
            notes.append(
                f"{quoted(label)} is not used: any number of a group's items may be chosen. "
                "For a one-of-a-group rule, write a model in PuLP or CP-SAT."
            )
    return notes


def _flagged(labels: Sequence[str], typed: str | None, flag: str) -> int | None:
    if typed is None:
        return None
    if typed.isdecimal() and len(typed) < 9 and 1 <= int(typed) <= len(labels):
        return int(typed) - 1
    found = named(labels, typed)
    if len(found) != 1:
        matches = "several columns" if found else "no column"
        raise ReadError(f"{flag} {quoted(typed)} matches {matches}; {_described(labels)}")
    return found[0]


def _described(labels: Sequence[str]) -> str:
    if not any(labels):
        return f"there are {len(labels)} columns and no header"
    numbered = (f"{at} {quoted(label)}" for at, label in enumerate(labels, 1) if label)
    return f"the columns are {listed(numbered)}"

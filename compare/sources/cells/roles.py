"""Which columns hold the costs, the sizes and the names."""

from collections.abc import Collection, Sequence

from compare.sources.cells.vocabulary import fact, is_quantity, rank, words
from compare.sources.faults import ReadError, listed, quoted
from compare.sources.records import ReadOptions


def cost_and_size(
    labels: Sequence[str], options: ReadOptions, varying: Collection[int] = ()
) -> tuple[int, int]:
    """Their positions. A "capacity" that is `varying` from item to item can stand for the size."""
    cost = _flagged(labels, options.cost_column, "--cost-column")
    size = _flagged(labels, options.size_column, "--size-column")
    costs = [cost] if cost is not None else surest(labels, "cost", {size})
    sizes = [size] if size is not None else surest(labels, "size", {cost})
    sizes = sizes or [at for at in varying if at != cost and fact(labels[at]) == "capacity"]
    if len(costs) == len(sizes) == 1 and costs != sizes:
        return costs[0], sizes[0]
    if cost is not None and cost == size:  # Asked for: a subset-sum problem.
        return cost, cost
    raise ReadError(
        f"cannot tell which column has the costs and which the sizes; {_described(labels)}. "
        "Choose with --cost-column and --size-column, by name or by number"
    )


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


def unused_notes(labels: Sequence[str], kind: str) -> list[str]:
    notes = [f"Unused {kind}: {listed(map(quoted, labels))}."] if labels else []
    return notes + [
        f"{quoted(label)} looks like a quantity, but each item is taken once or not at all."
        for label in labels
        if is_quantity(label)
    ]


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

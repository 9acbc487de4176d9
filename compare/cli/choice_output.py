"""How `solve` shows the chosen items."""

import json

from rich.cells import cell_len

from compare.common.terminal import printable
from compare.scoring.arithmetic import difference, digits
from compare.scoring.verdicts import Status
from compare.sources.records import NamedInstance
from compare.workflows.solving import Pick
from solvers.framework import Exact, given


def as_json(named: NamedInstance, label: str, pick: Pick) -> str:
    """Numbers bypass `json`, which would write decimals by way of doubles."""
    fields = {
        "instance": json.dumps(named.name),
        "solver": json.dumps(label),
        "sense": json.dumps(named.sense),
        "status": json.dumps(pick.verdict.status),
        "objective": "null" if pick.objective is None else digits(pick.objective),
        "bound": "null" if pick.bound is None else digits(pick.bound),
        "items": json.dumps(pick.items),
    }
    if (names := named.item_names) is not None:
        chosen = None if pick.items is None else [names[item] for item in pick.items]
        fields["names"] = json.dumps(chosen)
    if pick.verdict.evidence:
        fields["detail"] = json.dumps(pick.verdict.evidence)
    return "{" + ", ".join(f'"{key}": {text}' for key, text in fields.items()) + "}"


def as_text(named: NamedInstance, label: str, pick: Pick) -> str:
    numbers, packs = given(named.instance), named.sense == "max"
    goal: Exact = difference(numbers.sizes.total, numbers.demand) if packs else numbers.demand
    task = f"pack a capacity of {digits(goal)}" if packs else f"cover a demand of {digits(goal)}"
    heading = f"{named.name}: {task}, with {label}"
    if pick.items is None or pick.objective is None:
        return f"{heading}\n{_why_none(named, pick)}"
    costs, sizes, names = numbers.costs.exact(), numbers.sizes.exact(), named.item_names
    rows = [
        ("item", "value" if packs else "cost", "size"),
        *(
            (names[item] if names else f"#{item + 1}", digits(costs[item]), digits(sizes[item]))
            for item in pick.items
        ),
        ("total", digits(pick.objective), digits(numbers.sizes.sum_of(pick.items))),
    ]
    count = f"{len(pick.items):,} of {len(costs):,} items"
    total = f"{'a value' if packs else 'a cost'} of {digits(pick.objective)}"
    return f"{heading}\n\n{_aligned(rows)}\n\n{count}, for {total}. {_standing(named, pick)}"


def _aligned(rows: list[tuple[str, str, str]]) -> str:
    """Not a Rich table, which would take minutes over a million rows."""
    names = [printable(name).replace("\n", " ") for name, _, _ in rows]
    name_width = max(map(cell_len, names))
    cost_width, size_width = (max(len(row[column]) for row in rows) for column in (1, 2))
    lines = [
        f"{name}{' ' * (name_width - cell_len(name))}  {cost:>{cost_width}}  {size:>{size_width}}"
        for name, (_, cost, size) in zip(names, rows, strict=True)
    ]
    lines.insert(-1, "-" * (name_width + cost_width + size_width + 4))
    return "\n".join(lines)


def _why_none(named: NamedInstance, pick: Pick) -> str:
    if pick.verdict.status is not Status.INFEASIBLE:
        return f"No answer ({pick.verdict.status}): {pick.verdict.evidence}"
    if named.sense == "max":
        return "Infeasible: the capacity is negative."
    total = digits(given(named.instance).sizes.total)
    return f"No cover exists: all sizes together make only {total}."


def _standing(named: NamedInstance, pick: Pick) -> str:
    numbers = " for the rounded numbers" if named.instance.rounded else ""
    if pick.verdict.status is Status.OPTIMAL:
        return f"Proved optimal{numbers}."
    if pick.verdict.status is Status.REFUTED:
        return f"Not optimal, and the solver is refuted: {pick.verdict.evidence}."
    if pick.bound is None:
        return "Not proved optimal."
    limit = "at most" if named.sense == "max" else "at least"
    return f"Not proved optimal: the optimum{numbers} is {limit} {digits(pick.bound)}."

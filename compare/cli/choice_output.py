"""How `solve` shows the chosen items."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
from rich.cells import cell_len

from compare.common.terminal import printable
from compare.scoring.arithmetic import digits
from compare.scoring.verdicts import Status
from compare.sources.records import NamedProblem
from compare.workflows.solving import Result
from solvers import Choice, Problem
from solvers.framework import EXACT, UNLIMITED, WORDS, Terms


def as_json(named: NamedProblem, label: str, result: Result, rank: int | None) -> str:
    """Numbers bypass `json`, which would write decimals by way of doubles."""
    (verdict, choice), names = result, named.problem.terms.names
    fields = {
        "instance": json.dumps(named.name),
        "solver": json.dumps(label),
        "sense": json.dumps(named.problem.sense),
        **({"rank": str(rank)} if rank else {}),
        "status": json.dumps(verdict.status),
        "objective": _number(choice and choice.objective),
        "bound": _number(choice and choice.bound),
        "items": json.dumps(choice and choice.items),
        "counts": json.dumps(choice and choice.counts),
    }
    if names is not None:
        fields["names"] = json.dumps(choice and [names[item] for item in choice.items])
    if verdict.evidence:
        fields["detail"] = json.dumps(verdict.evidence)
    return "{" + ", ".join(f'"{key}": {text}' for key, text in fields.items()) + "}"


def _number(number: Any) -> str:
    return "null" if number is None else digits(number)


def as_text(named: NamedProblem, label: str, result: Result, rank: int | None) -> str:
    problem, choice = named.problem, result.choice
    value, _, limit = WORDS[problem.sense]
    task = f"{'pack' if problem.sense == 'max' else 'cover'} a {limit}"
    name = f"{named.name}, choice {rank}" if rank else named.name
    heading = f"{name}: {task} of {digits(problem.terms.limit)}, with {label}"
    if choice is None:
        return f"{heading}\n{_why_none(problem, result)}"
    count = f"{len(choice.items):,} of {len(problem):,} items"
    total = f"a {value} of {_number(choice.objective)}"
    table = _aligned(_rows(problem.terms, choice))
    return f"{heading}\n\n{table}\n\n{count}, for {total}. {_standing(problem, result, rank)}"


def _rows(terms: Terms, choice: Choice) -> list[Sequence[str]]:
    """An item's cost and size are those of all that is taken of it."""
    values, sizes, counts = terms.values.exact(), terms.sizes.exact(), choice.counts
    rows = [
        ["item", "count", WORDS[terms.sense][0], "size"],
        *(
            [
                terms.names[item] if terms.names else f"#{item + 1}",
                str(counts[item]),
                *(digits(EXACT.multiply(each[item], counts[item])) for each in (values, sizes)),
            ]
            for item in choice.items
        ),
        [
            "total",
            str(sum(counts)),
            _number(choice.objective),
            digits(terms.sizes.total_for(np.array(counts, np.int64))),
        ],
    ]
    return [[row[0], *row[1 + terms.is_zero_one :]] for row in rows]


def _aligned(rows: Sequence[Sequence[str]]) -> str:
    """Not a Rich table, which would take minutes over a million rows."""
    names, *columns = zip(*rows, strict=True)
    shown = [printable(name).replace("\n", " ") for name in names]
    name_width, widths = max(map(cell_len, shown)), [max(map(len, cells)) for cells in columns]
    lines = [
        "  ".join([name + " " * (name_width - cell_len(name)), *map(str.rjust, row[1:], widths)])
        for name, row in zip(shown, rows, strict=True)
    ]
    lines.insert(-1, "-" * (name_width + sum(widths) + 2 * len(widths)))
    return "\n".join(lines)


def _why_none(problem: Problem, result: Result) -> str:
    terms, verdict = problem.terms, result.verdict
    if verdict.status is not Status.INFEASIBLE:
        return f"No answer ({verdict.status}): {verdict.evidence}"
    if problem.sense == "max":
        return f"Infeasible: {verdict.evidence}."
    total = terms.sizes.total_for(np.where(terms.most < UNLIMITED, terms.most, 0))
    return f"No cover exists: all sizes together make only {digits(total)}."


def _standing(problem: Problem, result: Result, rank: int | None) -> str:
    verdict, bound = result.verdict, result.choice and result.choice.bound
    numbers = " for the rounded numbers" if problem.instance.rounded else ""
    if verdict.status is Status.OPTIMAL:
        return f"Proved optimal{numbers}."
    if verdict.status is Status.REFUTED:
        return f"Not optimal, and the solver is refuted: {verdict.evidence}."
    if bound is None:
        return "Not proved optimal."
    limit = f"is {'at most' if problem.sense == 'max' else 'at least'} {_number(bound)}"
    if rank and rank > 1:
        return f"The optimum{numbers} {limit}."
    return f"Not proved optimal: the optimum{numbers} {limit}."

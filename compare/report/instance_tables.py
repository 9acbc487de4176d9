"""Cost, gap and time: a row for each instance, a column for each solver."""

from collections.abc import Callable, Sequence

from compare.report import formats
from compare.report.tables import Table
from compare.scoring.results import Result, ScoredInstance
from compare.scoring.scores import Scores
from compare.scoring.summaries import instance_gap
from compare.scoring.verdicts import Status

_ORDINARY = (Status.OPTIMAL, Status.FEASIBLE)


def per_instance(scores: Scores) -> list[Table]:
    solvers = [summary.solver for summary in scores.ranking] or scores.solvers

    def table(
        name: str,
        headings: Sequence[str],
        lead: Callable[[ScoredInstance], Sequence[str]],
        cell: Callable[[ScoredInstance, Result], str],
    ) -> Table:
        rows = [
            (
                instance.facts.name,
                *lead(instance),
                *(
                    cell(instance, result) if (result := instance.results.get(s)) else "not run"
                    for s in solvers
                ),
            )
            for instance in scores.instances
        ]
        align = "l" + "r" * (len(headings) + len(solvers))
        return Table(name, name.capitalize(), ("Instance", *headings, *solvers), align, rows)

    return [
        table("cost", ("n", "Reference"), lambda i: (f"{i.facts.n:,}", _reference(i)), _cost),
        table("gap", (), lambda _: (), _gap),
        table("time", (), lambda _: (), _time),
    ]


def _reference(instance: ScoredInstance) -> str:
    reference = instance.known.reference
    if reference is None:
        return formats.NOTHING
    return f"{'≥ ' * (not reference.is_optimum)}{'≈ ' * instance.facts.rounded}" + formats.amount(
        reference.cost
    )


def _cost(_: ScoredInstance, result: Result) -> str:
    if not result.answers:
        return _trouble(result)
    least, most = min(result.answers), max(result.answers)
    span = formats.amount(least) + (f"–{formats.amount(most)}" if most > least else "")
    return _with_trouble(span, result)


def _gap(instance: ScoredInstance, result: Result) -> str:
    if not result.answers:
        return _trouble(result)
    gap = instance_gap(instance, result.cost, result.failures > 0)
    return _with_trouble(formats.gap(gap), result)


def _time(_: ScoredInstance, result: Result) -> str:
    if not result.answers:
        return _trouble(result)
    return _with_trouble(formats.duration(result.seconds), result)


def _trouble(result: Result) -> str:
    statuses = dict.fromkeys(run.verdict.status for run in result.runs)
    return ", ".join(status for status in statuses if status not in _ORDINARY)


def _with_trouble(text: str, result: Result) -> str:
    trouble = _trouble(result)
    return f"{text} ({trouble})" if trouble else text

"""Cost, gap and time: a row for each instance, a column for each solver."""

from compare.report import formats
from compare.report.tables import Table
from compare.scoring.results import Result, ScoredInstance
from compare.scoring.scores import Scores
from compare.scoring.verdicts import Status

_ORDINARY = (Status.OPTIMAL, Status.FEASIBLE)
_NOT_RUN = "not run"


def per_instance(scores: Scores) -> list[Table]:
    solvers = [summary.solver for summary in scores.ranking] or scores.solvers
    costs, gaps, times = [], [], []
    for instance in scores.instances:
        name, n = instance.facts.name, f"{instance.facts.n:,}"
        cells = [_cells(instance.results.get(solver)) for solver in solvers]
        costs.append((name, n, _reference(instance), *(cost for cost, _, _ in cells)))
        gaps.append((name, *(gap for _, gap, _ in cells)))
        times.append((name, *(time for _, _, time in cells)))
    numbers = "r" * len(solvers)
    return [
        Table("cost", "Cost", ("Instance", "n", "Reference", *solvers), f"lrr{numbers}", costs),
        Table("gap", "Gap", ("Instance", *solvers), f"l{numbers}", gaps),
        Table("time", "Time", ("Instance", *solvers), f"l{numbers}", times),
    ]


def _reference(instance: ScoredInstance) -> str:
    reference = instance.known.reference
    if reference is None:
        return formats.NOTHING
    at_least = "" if reference.is_optimum else "≥ "
    return at_least + formats.amount(reference.cost) + "‡" * instance.facts.rounded


def _cells(result: Result | None) -> tuple[str, str, str]:
    """Cost, gap and time, each with any status that is out of the ordinary."""
    if result is None:
        return _NOT_RUN, _NOT_RUN, _NOT_RUN
    statuses = dict.fromkeys(run.verdict.status for run in result.runs)
    trouble = ", ".join(status for status in statuses if status not in _ORDINARY)
    if not result.answers:
        return trouble, trouble, trouble
    least, most = min(result.answers), max(result.answers)
    cost = formats.amount(least) + (f"–{formats.amount(most)}" if most > least else "")
    remark = f" ({trouble})" if trouble else ""
    return (
        cost + remark,
        formats.gap(result.gap) + remark,
        formats.duration(result.seconds) + remark,
    )

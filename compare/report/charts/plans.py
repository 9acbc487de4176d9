"""Which charts have something to show, and what goes on their axes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from compare.report import formats
from compare.scoring import curves
from compare.scoring.curves import SHORTEST_SECONDS, Curve, Curves
from compare.scoring.findings import pareto_front
from compare.scoring.groups import Group
from compare.scoring.scores import Scores

NAMES = ("gap-against-time", "performance-profile", "gap-distribution", "time-by-size", "progress")
# A distribution of fewer values than this says less than the table does.
_FEWEST_INSTANCES = 3

Quantity = Literal["seconds", "gap", "share", "factor", "items"]


@dataclass(frozen=True)
class Plan:
    """Each axis is a quantity and its label."""

    name: str
    kind: Literal["points", "steps", "lines"]
    x: tuple[Quantity, str]
    y: tuple[Quantity, str]
    curves: Curves
    front: Curve | None = None


def plan_charts(scores: Scores, sizes: Sequence[Group]) -> list[Plan]:
    if not any(summary.answered for summary in scores.ranking):
        return []
    bounded = any(summary.mean_gap and summary.mean_gap.from_bound for summary in scores.ranking)
    gap = "gap (upper limit)" if bounded else "gap"
    plans = (
        _gap_against_time(scores, gap),
        _performance_profile(scores),
        _gap_distribution(scores, gap),
        _time_by_size(sizes),
        _progress(scores, gap),
    )
    return [plan for plan in plans if plan]


def _gap_against_time(scores: Scores, gap: str) -> Plan | None:
    places = {
        summary.solver: (max(summary.shifted_seconds, SHORTEST_SECONDS), summary.mean_gap.value)
        for summary in scores.ranking
        if summary.mean_gap and summary.mean_gap.value < math.inf
    }
    if len(places) < 2 or not any(y for _, y in places.values()):
        return None
    front = [places[s.solver] for s in pareto_front(scores.ranking) if s.solver in places]
    charged = any(summary.mean_gap and summary.mean_gap.charged for summary in scores.ranking)
    return Plan(
        "gap-against-time",
        "points",
        ("seconds", "Time (shifted geometric mean)"),
        ("gap", f"Mean {gap}{', failures charged' * charged}"),
        {solver: Curve([x], [y]) for solver, (x, y) in places.items()},
        Curve([x for x, _ in front], [y for _, y in front]),
    )


def _performance_profile(scores: Scores) -> Plan | None:
    if len(scores.ranking) < 2 or len(scores.compared) < _FEWEST_INSTANCES:
        return None
    profile = curves.performance_profile(scores)
    if not any(curve.y[-1] for curve in profile.values()):
        return None
    x = "Time as a multiple of the fastest to find the best known cover"
    return Plan(
        "performance-profile", "steps", ("factor", x), _share(len(scores.compared)), profile
    )


def _gap_distribution(scores: Scores, gap: str) -> Plan | None:
    measured = sum(instance.known.reference is not None for instance in scores.compared)
    distribution = curves.gap_distribution(scores)
    if measured < _FEWEST_INSTANCES or not any(curve.x[-1] for curve in distribution.values()):
        return None
    x = f"{gap.capitalize()} of at most"
    return Plan("gap-distribution", "steps", ("gap", x), _share(measured), distribution)


def _share(instances: int) -> tuple[Quantity, str]:
    return "share", f"Share of {formats.counted(instances, 'instance')}"


def _time_by_size(sizes: Sequence[Group]) -> Plan | None:
    times = curves.time_by_size(sizes)
    if not any(len(curve.x) > 1 for curve in times.values()):
        return None
    return Plan("time-by-size", "lines", ("items", "Items, n"), ("seconds", "Median time"), times)


def _progress(scores: Scores, gap: str) -> Plan | None:
    progress = curves.gap_over_time(scores)
    if not progress or not all(math.isfinite(y) for curve in progress.values() for y in curve.y):
        return None
    return Plan("progress", "steps", ("seconds", "Time"), ("gap", f"Mean {gap}"), progress)

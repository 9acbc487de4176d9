"""How much a solver's repeats differ from each other."""

import statistics
from dataclasses import dataclass

from compare.scoring.scores import Scores
from compare.scoring.summaries import Gap, instance_gap, mean_gap


@dataclass(frozen=True)
class Spread:
    """`varying` counts the instances on which the cost differs between repeats.

    `best` and `worst` are the mean gap of each instance's cheapest and dearest repeat; `time` is
    the median over instances of (slowest - fastest) / median.
    """

    solver: str
    varying: int
    best: Gap | None
    worst: Gap | None
    time: float


def spreads(scores: Scores) -> list[Spread]:
    if scores.comparison.setup.repeats < 2:
        return []
    return [_spread(summary.solver, scores) for summary in scores.ranking]


def _spread(solver: str, scores: Scores) -> Spread:
    pairs = [(instance, instance.results[solver]) for instance in scores.compared]
    best = [instance_gap(i, min(r.costs), r.failures == len(r.runs)) for i, r in pairs]
    worst = [instance_gap(i, max(r.costs), r.failures > 0) for i, r in pairs]
    return Spread(
        solver,
        varying=sum(min(result.costs) != max(result.costs) for _, result in pairs),
        best=mean_gap(best),
        worst=mean_gap(worst),
        time=statistics.median(
            (max(result.times) - min(result.times)) / result.seconds if result.seconds else 0.0
            for _, result in pairs
        ),
    )

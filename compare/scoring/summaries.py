"""A solver's statistics over a set of instances."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from compare.scoring.arithmetic import relative_gap
from compare.scoring.results import ScoredInstance

# Times far below the shift count as nearly equal, so that the clock's noise decides no ranking.
SHIFT_SECONDS = 0.001


@dataclass(frozen=True, slots=True)
class Gap:
    """A gap, or a statistic of gaps, with what qualifies it."""

    value: float
    from_bound: bool = False
    charged: bool = False
    rounded: bool = False


@dataclass(frozen=True)
class Summary:
    """`hits` is out of `known_optima`; `answered` and `proved` are out of `instances`.

    `worst_answer` leaves failures out, since a guarantee is about answers.
    """

    solver: str
    instances: int
    answered: int
    known_optima: int
    hits: int
    proved: int
    mean_gap: Gap | None
    worst_gap: Gap | None
    worst_answer: Gap | None
    median_seconds: float
    shifted_seconds: float

    @property
    def quality(self) -> tuple[float, int, int]:
        """Lower is better."""
        return self.mean_gap.value if self.mean_gap else 0.0, -self.answered, -self.hits


def summarise(solver: str, instances: Sequence[ScoredInstance]) -> Summary:
    """The solver must have a result on each instance, and there must be at least one."""
    results = [instance.results[solver] for instance in instances]
    means, worst, answers = [], [], []
    known_optima = hits = 0
    for instance, result in zip(instances, results, strict=True):
        reference, rounded = instance.known.reference, instance.facts.rounded
        if reference is None or result.gap is None:
            continue
        from_bound, charged = not reference.is_optimum, result.failures > 0
        dearest = relative_gap(max(result.costs), reference.cost)
        means.append(Gap(result.gap, from_bound, charged, rounded))
        worst.append(Gap(dearest, from_bound, charged, rounded))
        answers += [
            Gap(r.gap, from_bound, False, rounded) for r in result.runs if r.gap is not None
        ]
        known_optima += reference.is_optimum
        hits += reference.is_optimum and not charged and max(result.costs) == reference.cost
    times = [result.seconds for result in results]
    return Summary(
        solver,
        instances=len(results),
        answered=sum(not result.failures for result in results),
        known_optima=known_optima,
        hits=hits,
        proved=sum(result.proved for result in results),
        mean_gap=_mean(means),
        worst_gap=_largest(worst),
        worst_answer=_largest(answers),
        median_seconds=statistics.median(times),
        shifted_seconds=shifted_geometric_mean(times),
    )


def shifted_geometric_mean(times: Sequence[float]) -> float:
    logarithm = statistics.fmean(math.log1p(seconds / SHIFT_SECONDS) for seconds in times)
    return SHIFT_SECONDS * math.expm1(logarithm)


def _mean(gaps: Sequence[Gap]) -> Gap | None:
    if not gaps:
        return None
    return Gap(
        math.fsum(gap.value / len(gaps) for gap in gaps),
        from_bound=any(gap.from_bound for gap in gaps),
        charged=any(gap.charged for gap in gaps),
        rounded=any(gap.rounded for gap in gaps),
    )


def _largest(gaps: Sequence[Gap]) -> Gap | None:
    """A true gap that no upper limit exceeds is the true worst, and needs no mark."""
    return max(gaps, key=lambda gap: (gap.value, not gap.from_bound), default=None)

"""A solver's statistics over a set of instances."""

import math
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from compare.scoring.arithmetic import relative_gap
from compare.scoring.results import ScoredInstance
from solvers.amounts import Exact

# Times far below the shift count as nearly equal, so that the clock's noise decides no ranking.
SHIFT_SECONDS = 0.001


class Gap(NamedTuple):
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
    pairs = [(instance, instance.results[solver]) for instance in instances]
    means = [instance_gap(i, result.cost, result.failures > 0) for i, result in pairs]
    worst = [instance_gap(i, max(result.costs), result.failures > 0) for i, result in pairs]
    answers = [instance_gap(i, max(r.answers), False) for i, r in pairs if r.answers]
    against_optimum = [gap for gap in worst if gap and not gap.from_bound]
    times = [result.seconds for _, result in pairs]
    return Summary(
        solver,
        instances=len(pairs),
        answered=sum(not result.failures for _, result in pairs),
        known_optima=len(against_optimum),
        hits=sum(gap.value == 0 and not gap.charged for gap in against_optimum),
        proved=sum(result.proved for _, result in pairs),
        mean_gap=mean_gap(means),
        worst_gap=_largest(worst),
        worst_answer=_largest(answers),
        median_seconds=statistics.median(times),
        shifted_seconds=shifted_geometric_mean(times),
    )


def instance_gap(instance: ScoredInstance, cost: Exact | Fraction, charged: bool) -> Gap | None:
    """None if the instance has no reference, in which case it is left out for every solver."""
    reference = instance.known.reference
    if reference is None:
        return None
    value = relative_gap(cost, reference.cost)
    return Gap(value, not reference.is_optimum, charged, instance.facts.rounded)


def mean_gap(gaps: Iterable[Gap | None]) -> Gap | None:
    known = [gap for gap in gaps if gap]
    if not known:
        return None
    return Gap(
        math.fsum(gap.value / len(known) for gap in known),
        from_bound=any(gap.from_bound for gap in known),
        charged=any(gap.charged for gap in known),
        rounded=any(gap.rounded for gap in known),
    )


def shifted_geometric_mean(times: Sequence[float]) -> float:
    logarithm = statistics.fmean(math.log1p(seconds / SHIFT_SECONDS) for seconds in times)
    return SHIFT_SECONDS * math.expm1(logarithm)


def _largest(gaps: Iterable[Gap | None]) -> Gap | None:
    """A true gap that no upper limit exceeds is the true worst, and needs no mark."""
    return max(filter(None, gaps), key=lambda gap: (gap.value, not gap.from_bound), default=None)

"""Each pair of solvers, instance by instance, on cost and on time."""

import itertools
import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace

from compare.scoring.results import Result
from compare.scoring.scores import Scores
from compare.scoring.significance import LEVEL, holm, signed_rank_test
from compare.scoring.views import View


@dataclass(frozen=True)
class Tally:
    """From the first solver's side. `p` is None where too few instances differ for a test.

    A difference that is `within_noise` is never significant.
    """

    wins: int
    ties: int
    losses: int
    p: float | None = None
    leans_first: bool = False
    within_noise: bool = False

    @property
    def significant(self) -> bool:
        return self.p is not None and self.p < LEVEL and not self.within_noise

    def reversed(self) -> "Tally":
        return replace(self, wins=self.losses, losses=self.wins, leans_first=not self.leans_first)


@dataclass(frozen=True)
class Duel:
    first: str
    second: str
    cost: Tally
    time: Tally


def head_to_head(scores: Scores) -> list[Duel]:
    """The better ranked solver comes first. Cost and time are Holm-corrected separately."""
    results = {
        summary.solver: [instance.results[summary.solver] for instance in scores.compared]
        for summary in scores.ranking
    }
    pairs = list(itertools.combinations(results, 2))
    views, noise = [instance.view for instance in scores.compared], scores.conditions.noise
    costs = _corrected([_by_cost(results[a], results[b], views) for a, b in pairs])
    times = _corrected([_by_time(results[a], results[b], noise) for a, b in pairs])
    return [Duel(*pair, cost, time) for pair, cost, time in zip(pairs, costs, times, strict=True)]


def duel_between(duels: Sequence[Duel], first: str, second: str) -> Duel:
    duel = next(duel for duel in duels if {duel.first, duel.second} == {first, second})
    if duel.first == first:
        return duel
    return Duel(first, second, duel.cost.reversed(), duel.time.reversed())


def _by_cost(first: Sequence[Result], second: Sequence[Result], views: Sequence[View]) -> Tally:
    differences = []
    for a, b, view in zip(first, second, views, strict=True):
        if a.cost != b.cost:
            both = [view.mean_objective(a.cost), view.mean_objective(b.cost)]
            differences.append(float((a.cost - b.cost) / max(*both, -min(both))))
        else:
            # Where all items are needed, an answer still beats a failure, by the least margin.
            differences.append((a.failures - b.failures) * 5e-324)
    return _tally(differences)


def _by_time(first: Sequence[Result], second: Sequence[Result], noise: float) -> Tally:
    times = [(a.seconds, b.seconds) for a, b in zip(first, second, strict=True)]
    tally = _tally([(a - b) / max(a, b) if a != b else 0.0 for a, b in times])
    excess = statistics.fmean([math.log(a / b) for a, b in times if a and b] or [0.0])
    if tally.p is None:
        return replace(tally, leans_first=excess < 0, within_noise=abs(excess) <= math.log1p(noise))
    lead = -excess if tally.leans_first else excess
    return replace(tally, within_noise=lead <= math.log1p(noise))


def _tally(differences: Sequence[float]) -> Tally:
    """The differences are relative, so that instances with large numbers weigh no more."""
    wins, ties = sum(value < 0 for value in differences), differences.count(0.0)
    losses = len(differences) - wins - ties
    if test := signed_rank_test(differences):
        return Tally(wins, ties, losses, test.p, test.leans_negative)
    return Tally(wins, ties, losses)


def _corrected(tallies: Sequence[Tally]) -> list[Tally]:
    corrected = iter(holm([tally.p for tally in tallies if tally.p is not None]))
    return [tally if tally.p is None else replace(tally, p=next(corrected)) for tally in tallies]

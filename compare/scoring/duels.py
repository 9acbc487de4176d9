"""Each pair of solvers, instance by instance, on cost and on time."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

from compare.scoring.results import Result
from compare.scoring.scores import Scores
from compare.scoring.significance import LEVEL, holm, signed_rank_test


@dataclass(frozen=True)
class Tally:
    """From the first solver's side. `p` is None where too few instances differ for a test."""

    wins: int
    ties: int
    losses: int
    p: float | None = None
    leans_first: bool = False

    @property
    def significant(self) -> bool:
        return self.p is not None and self.p < LEVEL

    def reversed(self) -> "Tally":
        return Tally(self.losses, self.ties, self.wins, self.p, not self.leans_first)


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
    costs = _corrected([_by_cost(results[first], results[second]) for first, second in pairs])
    times = _corrected([_by_time(results[first], results[second]) for first, second in pairs])
    return [Duel(*pair, cost, time) for pair, cost, time in zip(pairs, costs, times, strict=True)]


def duel_between(duels: Sequence[Duel], first: str, second: str) -> Duel:
    duel = next(duel for duel in duels if {duel.first, duel.second} == {first, second})
    if duel.first == first:
        return duel
    return Duel(first, second, duel.cost.reversed(), duel.time.reversed())


def _by_cost(first: Sequence[Result], second: Sequence[Result]) -> Tally:
    differences = []
    for a, b in zip(first, second, strict=True):
        if a.cost != b.cost:
            differences.append(float((a.cost - b.cost) / max(a.cost, b.cost)))
        else:
            # Where all items are needed, an answer still beats a failure, by the least margin.
            differences.append((a.failures - b.failures) * 5e-324)
    return _tally(differences)


def _by_time(first: Sequence[Result], second: Sequence[Result]) -> Tally:
    times = [(a.seconds, b.seconds) for a, b in zip(first, second, strict=True)]
    return _tally([(a - b) / max(a, b) if a != b else 0.0 for a, b in times])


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

"""What a reader should take away: who is best, who is fastest, and how sure that is."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from compare.scoring.duels import Duel, duel_between
from compare.scoring.scores import Scores
from compare.scoring.summaries import Summary


@dataclass(frozen=True)
class Findings:
    """`best` are the solvers that share the best quality, the fastest first.

    `best_duel` sets the first of them against the next best solver, `tie_duel` against the second
    of them, and `fastest_duel` sets the fastest solver against the next fastest.
    """

    best: Sequence[Summary]
    best_duel: Duel | None
    tie_duel: Duel | None
    fastest: Summary
    fastest_duel: Duel | None
    front: Sequence[Summary]
    dominated: Sequence[Summary]


def find(scores: Scores, duels: Sequence[Duel]) -> Findings | None:
    """None if no solver answered on an instance that they all ran."""
    ranking = scores.ranking
    if not any(result.answers for i in scores.compared for result in i.results.values()):
        return None

    def duel(first: Summary, others: Sequence[Summary]) -> Duel | None:
        return duel_between(duels, first.solver, others[0].solver) if others else None

    best = [summary for summary in ranking if summary.quality == ranking[0].quality]
    by_time = sorted(ranking, key=lambda summary: summary.shifted_seconds)
    front = pareto_front(ranking, scores.conditions.noise)
    return Findings(
        best,
        best_duel=duel(best[0], ranking[len(best) :]),
        tie_duel=duel(best[0], best[1:]),
        fastest=by_time[0],
        fastest_duel=duel(by_time[0], by_time[1:]),
        front=front,
        dominated=[summary for summary in ranking if summary not in front],
    )


def pareto_front(summaries: Sequence[Summary], noise: float = 0) -> list[Summary]:
    """Those that no other matches in both time and quality and beats in one; the fastest first.

    Of solvers with the same quality, none beats another by a time within the noise.
    """
    front: list[Summary] = []
    leader = None
    for summary in sorted(summaries, key=_place):
        if leader is None or summary.quality < leader.quality:
            leader = summary
        is_as_fast = summary.shifted_seconds <= leader.shifted_seconds * (1 + noise)
        if summary.quality == leader.quality and is_as_fast:
            front.append(summary)
    return front


def _place(summary: Summary) -> tuple[float, tuple[float, int, int]]:
    return summary.shifted_seconds, summary.quality


@dataclass(frozen=True)
class Census:
    """Counts of instances, but for `runs` and `missing_runs`."""

    instances: int
    runs: int
    missing_runs: int
    references: Counter[str]
    uncoverable: int
    incomplete: int
    complements: int
    packings: int
    rounded: int
    wrong_optima: int


def take_census(scores: Scores) -> Census:
    setup, instances = scores.comparison.setup, scores.instances
    runs = sum(len(instance.runs) for instance in scores.comparison.instances)
    coverable = [instance.known for instance in instances if instance.known.has_cover]
    return Census(
        instances=len(instances),
        runs=runs,
        missing_runs=len(instances) * len(setup.guarantees) * setup.repeats - runs,
        references=Counter(k.reference.basis if k.reference else "none" for k in coverable),
        uncoverable=len(instances) - len(coverable),
        incomplete=len(coverable) - len(scores.compared),
        complements=sum(one.facts.sense != one.view.sense for one in instances),
        packings=sum(instance.view.packs for instance in instances),
        rounded=sum(instance.facts.rounded for instance in instances),
        wrong_optima=sum(bool(instance.known.published_fault) for instance in instances),
    )

"""Each run with its status and its gap, in the user's units."""

from dataclasses import dataclass
from fractions import Fraction

from compare.runs.records import InstanceFacts, Run
from compare.scoring.arithmetic import digits
from compare.scoring.references import Knowledge
from compare.scoring.verdicts import Status, Verdict, broken_guarantee, judge, standing_answer
from compare.scoring.views import View
from solvers.framework import Exact, unscale


@dataclass(frozen=True, slots=True)
class ScoredRun:
    """The numbers are None where the run has no answer, or the instance no reference.

    `cost` and `lower_bound` are the instance's, and `gap` is in the terms of the view.
    """

    run: Run
    verdict: Verdict
    seconds: float | None
    cpu_seconds: float | None
    cost: Exact | None = None
    lower_bound: Exact | None = None
    gap: float | None = None


def score_run(
    run: Run,
    times: tuple[float | None, float | None],
    guarantee: Fraction | None,
    facts: InstanceFacts,
    known: Knowledge,
    view: View,
) -> ScoredRun:
    verdict = judge(run.outcome, guarantee, known.best_cost, view)
    answer = standing_answer(run.outcome)
    if answer is None:
        return ScoredRun(run, verdict, *times)
    if verdict.status is not Status.REFUTED:
        verdict = _against_published(run, guarantee, facts, known, view) or verdict
    cost = answer.user_cost
    bound = None if answer.lower_bound is None else unscale(answer.lower_bound, facts.cost_decimals)
    return ScoredRun(
        run,
        verdict,
        *times,
        cost,
        lower_bound=cost if answer.lower_bound == answer.cost else bound,
        gap=view.gap(cost, known.reference.cost) if known.reference else None,
    )


def _against_published(
    run: Run, guarantee: Fraction | None, facts: InstanceFacts, known: Knowledge, view: View
) -> Verdict | None:
    """A published optimum is no verified cover: it voids a claim, but cannot refute it."""
    answer, ceiling = run.outcome.answer, known.published_ceiling
    if answer is None or ceiling is None or facts.published is None:
        return None
    if answer.lower_bound is not None and answer.lower_bound > ceiling:
        claim = "claim of optimality" if answer.lower_bound == answer.cost else view.bound
    elif not facts.rounded and broken_guarantee(run.outcome, guarantee, ceiling, view):
        claim = f"guarantee of {guarantee}"
    else:
        return None
    optimum = digits(view.objective(facts.published.cost))
    return Verdict(Status.FEASIBLE, f"its {claim} is at odds with the published optimum {optimum}")

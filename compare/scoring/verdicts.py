"""The status of one run: its claims, held against the cheapest verified cover."""

import math
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from compare.runs.records import Ending, Outcome, VerifiedAnswer
from compare.scoring.views import COSTS, View
from solvers.framework import scale


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    REFUTED = "refuted"
    INVALID = "invalid"
    TIMEOUT = "timeout"
    MEMORY = "memory"
    ERROR = "error"
    SKIPPED = "skipped"


@dataclass(frozen=True, slots=True)
class Verdict:
    """`evidence` is empty where there is nothing to explain."""

    status: Status
    evidence: str = ""


_WITHOUT_ANSWER = {
    Ending.NO_COVER_EXISTS: (Status.INFEASIBLE, "the sizes add up to less than the demand"),
    Ending.INVALID: (Status.INVALID, "what it returned is no cover"),
    Ending.TIMEOUT: (Status.TIMEOUT, "no answer within the time limit"),
    Ending.MEMORY: (Status.MEMORY, "no answer within the memory limit"),
    Ending.ERROR: (Status.ERROR, "it failed"),
    Ending.DECLINED: (Status.SKIPPED, "it declined the instance"),
    Ending.RETURNED: (Status.INVALID, "it returned nothing"),
}
_STOPPED = {
    Ending.TIMEOUT: "stopped at the time limit",
    Ending.MEMORY: "stopped at the memory limit",
    Ending.ERROR: "stopped by an error",
}


def standing_answer(outcome: Outcome) -> VerifiedAnswer | None:
    """A run that was stopped keeps what it streamed. One that took it back does not."""
    stands = outcome.ending is Ending.RETURNED or outcome.ending in _STOPPED
    return outcome.answer if stands else None


def judge(
    outcome: Outcome, guarantee: Fraction | None, best_cost: int | None, view: View = COSTS
) -> Verdict:
    """`best_cost` is that of the cheapest verified cover known, in the instance's integers."""
    if outcome.ending is Ending.CLAIMED_NO_COVER:
        # A solver is only ever called with a demand that can be covered.
        proof = f"taking {'no' if view.packs else 'all'} items is one"
        if best_cost is not None:
            proof = f"one {view.has} {view.shown(best_cost)}"
        return Verdict(Status.REFUTED, f"it says there is no {view.answer}, but {proof}")
    answer = standing_answer(outcome)
    if answer is None:
        status, reason = _WITHOUT_ANSWER[outcome.ending]
        return Verdict(status, outcome.detail or reason)

    cost, bound = answer.cost, answer.lower_bound
    best = cost if best_cost is None else min(cost, best_cost)
    if bound is not None and bound > best:
        article = "an" if view.packs else "a"
        claim = "calls {} optimal" if bound == cost else f"gives {article} {view.bound} of {{}}"
        better = f"a verified {view.answer} {view.has} {view.shown(best)}"
        return Verdict(Status.REFUTED, f"it {claim.format(view.shown(bound))}, but {better}")
    if broken := broken_guarantee(outcome, guarantee, best, view):
        return Verdict(Status.REFUTED, broken)
    return Verdict(Status.OPTIMAL if bound == cost else Status.FEASIBLE, _why_stopped(outcome))


def broken_guarantee(outcome: Outcome, guarantee: Fraction | None, best: int, view: View) -> str:
    """The evidence, if any, in the solver's own sense: below 1, a guarantee is a share of profit.

    It is about the final answer, so a run that was stopped is not held to it.
    """
    if guarantee is None or outcome.answer is None or outcome.ending is not Ending.RETURNED:
        return ""
    cost = outcome.answer.cost
    if guarantee >= 1:
        own = View("min", 0, view.decimals)
        holds = cost * guarantee.denominator <= guarantee.numerator * best
    else:
        own, total = (
            View("max", view.total, view.decimals),
            math.ceil(scale(view.total, view.decimals)),
        )
        holds = total - cost >= guarantee * (total - best)
    if holds:
        return ""
    return (
        f"it guarantees a {'share' if own.packs else 'ratio'} of {guarantee}, but its {own.answer} "
        f"{own.has} {own.shown(cost)} and a verified {own.answer} {own.has} {own.shown(best)}"
    )


def _why_stopped(outcome: Outcome) -> str:
    if outcome.ending not in _STOPPED:
        return ""
    cause = f": {outcome.detail}" if outcome.detail else ""
    return f"its last answer stands; {_STOPPED[outcome.ending]}{cause}"

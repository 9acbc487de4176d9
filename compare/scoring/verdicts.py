"""The status of one run: its claims, held against the cheapest verified cover."""

from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from compare.runs.records import Ending, Outcome, VerifiedAnswer
from compare.scoring.arithmetic import digits
from solvers.framework import unscale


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
    outcome: Outcome, guarantee: Fraction | None, best_cost: int | None, cost_decimals: int = 0
) -> Verdict:
    """`best_cost` is that of the cheapest verified cover known, in the instance's integers.

    With `cost_decimals`, the evidence is worded in the user's units.
    """

    def shown(cost: int) -> str:
        return digits(unscale(cost, cost_decimals))

    if outcome.ending is Ending.CLAIMED_NO_COVER:
        # A solver is only ever called with a demand that can be covered.
        proof = "taking all items is one" if best_cost is None else f"one costs {shown(best_cost)}"
        return Verdict(Status.REFUTED, f"it says there is no cover, but {proof}")
    answer = standing_answer(outcome)
    if answer is None:
        status, reason = _WITHOUT_ANSWER[outcome.ending]
        return Verdict(status, outcome.detail or reason)

    cost, bound = answer.cost, answer.lower_bound
    best = cost if best_cost is None else min(cost, best_cost)
    if bound is not None and bound > best:
        claim = "calls {} optimal" if bound == cost else "gives a lower bound of {}"
        return Verdict(
            Status.REFUTED,
            f"it {claim.format(shown(bound))}, but a verified cover costs {shown(best)}",
        )
    if breaks_guarantee(outcome, guarantee, best):
        return Verdict(
            Status.REFUTED,
            f"it guarantees a ratio of {guarantee}, but its cover costs {shown(cost)} "
            f"and a verified cover costs {shown(best)}",
        )
    return Verdict(Status.OPTIMAL if bound == cost else Status.FEASIBLE, _why_stopped(outcome))


def breaks_guarantee(outcome: Outcome, guarantee: Fraction | None, optimum: int) -> bool:
    """A guarantee is about the final answer, so a run that was stopped is not held to it."""
    if guarantee is None or outcome.answer is None or outcome.ending is not Ending.RETURNED:
        return False
    return outcome.answer.cost * guarantee.denominator > guarantee.numerator * optimum


def _why_stopped(outcome: Outcome) -> str:
    if outcome.ending not in _STOPPED:
        return ""
    cause = f": {outcome.detail}" if outcome.detail else ""
    return f"its last answer stands; {_STOPPED[outcome.ending]}{cause}"

"""What a host says about a run becomes an outcome.

Its claims are verified once more in the driver, where no plugin can have interfered.
"""

import numpy as np

from compare.runs.isolation.messages import Claim, Finished, Streamed
from compare.runs.records import Ending, Outcome, VerifiedAnswer
from solvers import Answer, Instance, InvalidAnswerError
from solvers.framework import Cover, given, has_cover, unscale, verify


def trivial_outcome(instance: Instance) -> Outcome | None:
    """The outcome of an instance that no solver is asked about."""
    if not has_cover(instance):
        numbers = given(instance)
        detail = (
            f"the sizes add up to {numbers.sizes.total}, less than the demand of {numbers.demand}"
        )
        return Outcome(Ending.NO_COVER_EXISTS, detail=detail)
    if instance.demand <= 0:
        empty = VerifiedAnswer(0, 0, 0, np.empty(0, np.int64))
        return Outcome(Ending.RETURNED, empty, seconds=0.0, cpu_seconds=0.0)
    return None


def verified_answer(instance: Instance, cover: Cover) -> VerifiedAnswer:
    costs = given(instance).costs
    user_cost = (
        costs.sum_of(cover.items) if costs.originals else unscale(cover.cost, costs.decimals)
    )
    return VerifiedAnswer(cover.cost, user_cost, cover.lower_bound, cover.items)


class Answers:
    """Those of one run. A single one that is no cover makes the run invalid."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._best_streamed: VerifiedAnswer | None = None
        self._trace: list[tuple[float, int]] = []
        self._fault = self._provisional_fault = ""

    def outcome(self, finished: Finished, is_short: bool) -> Outcome:
        ending, claim, detail, seconds, cpu_seconds, peak, *_ = finished
        answer = claim and self._verified(claim)
        if fault := self._fault or (self._provisional_fault if ending is Ending.TIMEOUT else ""):
            ending, detail, answer = Ending.INVALID, fault, None
        elif ending in (Ending.TIMEOUT, Ending.MEMORY, Ending.ERROR):
            answer = self._best_streamed
        trace = tuple(self._trace)
        return Outcome(
            ending,
            answer,
            detail,
            seconds,
            cpu_seconds,
            peak or None,
            trace,
            is_short=is_short and ending is Ending.RETURNED,
        )

    def _verified(self, claim: Claim) -> VerifiedAnswer | None:
        try:
            items = np.frombuffer(claim.items, np.int64)
            cover = verify(self._instance, Answer(items, claim.lower_bound))
        except InvalidAnswerError as fault:
            self._fault = self._fault or str(fault)
            return None
        return verified_answer(self._instance, cover)

    def add(self, streamed: Streamed) -> None:
        """Keep the cheapest cover, with the highest bound."""
        if streamed.is_provisional:
            self._replace(streamed)
        elif streamed.claim is None:
            self._fault = self._fault or f"in an answer given to on_answer, {streamed.fault}"
        elif answer := self._verified(streamed.claim):
            best = self._best_streamed or answer
            bounds = [b for b in (best.lower_bound, answer.lower_bound) if b is not None]
            if best is answer or answer.cost < best.cost:
                best = answer
                self._trace.append((streamed.seconds, answer.cost))
            bound = max(bounds, default=None)
            self._best_streamed = VerifiedAnswer(best.cost, best.user_cost, bound, best.items)

    def _replace(self, streamed: Streamed) -> None:
        self._provisional_fault = streamed.fault and f"in its last whole answer, {streamed.fault}"
        answer = self._best_streamed = streamed.claim and self._verified(streamed.claim)
        if answer and (not self._trace or answer.cost < self._trace[-1][1]):
            self._trace.append((streamed.seconds, answer.cost))

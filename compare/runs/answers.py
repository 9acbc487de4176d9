"""A host's claims, verified once more in the driver, where no plugin can have interfered."""

import numpy as np

from compare.runs.isolation.messages import Claim, Streamed
from compare.runs.records import Ending, Outcome, VerifiedAnswer
from solvers import Answer, Instance, InvalidAnswerError
from solvers.amounts import unscale
from solvers.problem import given, has_cover
from solvers.verification import verify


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


class Answers:
    """Those of one run. `fault` says what was wrong with the first that was no cover."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.best_streamed: VerifiedAnswer | None = None
        self.trace: list[tuple[float, int]] = []
        self.fault = ""

    def verified(self, claim: Claim) -> VerifiedAnswer | None:
        try:
            items = np.frombuffer(claim.items, np.int64)
            cover = verify(self._instance, Answer(items, claim.lower_bound))
        except InvalidAnswerError as fault:
            self.fault = self.fault or str(fault)
            return None
        costs = given(self._instance).costs
        user_cost = (
            costs.sum_of(cover.items) if costs.originals else unscale(cover.cost, costs.decimals)
        )
        return VerifiedAnswer(cover.cost, user_cost, cover.lower_bound, cover.items)

    def add(self, streamed: Streamed) -> None:
        """Keep the cheapest cover, with the highest bound."""
        if streamed.claim is None:
            self.fault = self.fault or f"in an answer given to on_answer, {streamed.fault}"
        elif answer := self.verified(streamed.claim):
            best = self.best_streamed or answer
            bounds = [b for b in (best.lower_bound, answer.lower_bound) if b is not None]
            if best is answer or answer.cost < best.cost:
                best = answer
                self.trace.append((streamed.seconds, answer.cost))
            bound = max(bounds, default=None)
            self.best_streamed = VerifiedAnswer(best.cost, best.user_cost, bound, best.items)

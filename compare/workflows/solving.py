"""One instance, one solver: the chosen items, in the file's own sense and units."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from compare.runs.catalog import Choice
from compare.runs.records import REFEREE, Limits, Outcome
from compare.runs.referee import Referee
from compare.runs.worker import Worker
from compare.scoring.arithmetic import difference
from compare.scoring.verdicts import Status, Verdict, judge, standing_answer
from compare.sources.records import NamedInstance
from solvers import Instance
from solvers.framework import Exact, given, unscale


@dataclass(frozen=True)
class Pick:
    """For a capacity, `items` are the packed ones, `objective` their value, and `bound` a cap."""

    verdict: Verdict
    items: list[int] | None = None
    objective: Exact | None = None
    bound: Exact | None = None


@dataclass(frozen=True)
class Picker:
    solver: Choice
    worker: Worker
    limits: Limits
    seed: int
    notice: Callable[[str], None]

    def pick(self, named: NamedInstance) -> Pick:
        instance, costs = named.instance, given(named.instance).costs
        outcome = self.worker.run(instance, self.seed)
        best_cost = self._second_opinion(instance, outcome)
        verdict = judge(outcome, self.solver.guarantee, best_cost, costs.decimals)
        answer = standing_answer(outcome)
        if answer is None or answer.items is None:
            return Pick(verdict)
        bound = None
        if verdict.status is Status.OPTIMAL:
            bound = answer.user_cost
        elif verdict.status is Status.FEASIBLE and answer.lower_bound is not None:
            bound = unscale(answer.lower_bound, costs.decimals)
        cover = Pick(verdict, answer.items.tolist(), answer.user_cost, bound)
        if named.sense == "min":
            return cover
        return dataclasses.replace(
            cover,
            items=np.delete(np.arange(len(instance)), answer.items).tolist(),
            objective=difference(costs.total, answer.user_cost),
            bound=None if bound is None else difference(costs.total, bound),
        )

    def _second_opinion(self, instance: Instance, outcome: Outcome) -> int | None:
        """The cost of the exact solver's cover, if another solver made a claim to hold to it."""
        answer = standing_answer(outcome)
        if answer is None or self.solver.name == REFEREE or instance.demand <= 0:
            return None
        if answer.lower_bound is None and self.solver.guarantee is None:
            return None
        return Referee(self.notice, self.limits.seconds).best_cover(instance).cost

"""One problem, one solver in its worker: the best choices, each with its status."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from compare.runs.catalog import Entrant
from compare.runs.records import REFEREE, Limits, Outcome
from compare.runs.referee import Referee
from compare.runs.worker import Worker
from compare.scoring.verdicts import Status, Verdict, judge, standing_answer
from compare.scoring.views import View
from solvers import Choice, Instance, Problem
from solvers.framework import ranked

_UNPROVED_ORDER = "It is not proved that no better alternative is missing from these."


class Result(NamedTuple):
    verdict: Verdict
    choice: Choice | None = None


@dataclass(frozen=True)
class Solving:
    solver: Entrant
    worker: Worker | Referee
    limits: Limits
    seed: int
    notice: Callable[[str], None]

    def best(self, problem: Problem, count: int = 1) -> list[Result]:
        """The best `count`. Past the time limit, others are found but not proved to be next."""
        first = self._solve(problem)
        if count == 1 or first.choice is None:
            return [first]
        deadline = time.monotonic() + self.limits.seconds
        choices, is_proved = ranked(
            problem,
            first.choice,
            count,
            solve=lambda part: self._solve(part).choice,
            in_time=lambda: time.monotonic() < deadline,
        )
        if not is_proved:
            self.notice(_UNPROVED_ORDER)
        return [
            first
            if choice.counts == first.choice.counts
            else Result(Verdict(Status.OPTIMAL if choice.optimal else Status.FEASIBLE), choice)
            for choice in choices
        ]

    def _solve(self, problem: Problem) -> Result:
        instance = problem.instance
        outcome = self.worker.run(instance, self.seed)
        best_cost = self._second_opinion(instance, outcome)
        verdict = judge(outcome, self.solver.guarantee, best_cost, View.of_problem(problem))
        if verdict.status is Status.INFEASIBLE:
            return Result(replace(verdict, evidence=problem.why_infeasible()))
        answer = standing_answer(outcome)
        if answer is None or answer.items is None:
            return Result(verdict)
        bound = None if verdict.status is Status.REFUTED else answer.lower_bound
        return Result(verdict, problem.choice(answer.items, bound))

    def _second_opinion(self, instance: Instance, outcome: Outcome) -> int | None:
        """The cost of the exact solver's cover, if another solver made a claim to hold to it."""
        answer = standing_answer(outcome)
        if answer is None or self.solver.name == REFEREE or instance.demand <= 0:
            return None
        if answer.lower_bound is None and self.solver.guarantee is None:
            return None
        return Referee(self.notice, self.limits.seconds).best_cover(instance).cost

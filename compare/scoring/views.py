"""The terms in which the cost of a cover is shown: the user's own, or those of the instance."""

import math
from fractions import Fraction
from typing import NamedTuple

from compare.runs.records import InstanceFacts
from compare.scoring.arithmetic import Rational, digits, rational
from solvers import Problem
from solvers.framework import Exact, Sense, given, objective_of, unscale


class View(NamedTuple):
    """`offset` is the problem's. `total` is the cost of all items, in the user's units."""

    sense: Sense = "min"
    offset: Exact = 0
    decimals: int = 0
    total: Exact = 0

    @classmethod
    def of(cls, facts: InstanceFacts, *, complement: bool = False) -> "View":
        if complement and facts.sense == "max":
            return cls("min", 0, facts.cost_decimals, facts.total_cost)
        return cls(facts.sense, facts.offset, facts.cost_decimals, facts.total_cost)

    @classmethod
    def of_problem(cls, problem: Problem) -> "View":
        costs = given(problem.instance).costs
        return cls(problem.sense, problem.offset, costs.decimals, costs.total)

    @property
    def packs(self) -> bool:
        return self.sense == "max"

    @property
    def answer(self) -> str:
        return "packing" if self.packs else "cover"

    @property
    def has(self) -> str:
        return "is worth" if self.packs else "costs"

    @property
    def bound(self) -> str:
        return "upper bound" if self.packs else "lower bound"

    def objective(self, cost: Exact) -> Exact:
        return objective_of(cost, self.sense, self.offset)

    def mean_objective(self, cost: Rational) -> Rational:
        return rational(self.offset) + (-cost if self.packs else cost)

    def shown(self, units: int) -> str:
        """The objective for a cost in the instance's integers."""
        return digits(self.objective(unscale(units, self.decimals)))

    def gap(self, cost: Exact | Fraction, reference: Exact) -> float:
        """How much worse the objective is, as a share of the reference's; infinite if that is 0."""
        excess, base = rational(cost) - rational(reference), rational(self.objective(reference))
        try:
            return float(excess / (base if base > 0 else -base)) if excess else 0.0
        except (ZeroDivisionError, OverflowError):
            return math.inf


COSTS = View()

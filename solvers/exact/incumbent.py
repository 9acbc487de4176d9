"""What is known so far: the best cover, and a cost that no cover can go below."""

from collections.abc import Callable

from solvers.compiled.jit import INFINITY, Flags
from solvers.exact.problem import Problem
from solvers.instance import Answer


class Incumbent:
    _problem: Problem
    _taken: Flags

    def __init__(self, on_answer: Callable[[Answer], None] | None = None) -> None:
        self.cost, self.bound = INFINITY, 0
        self._on_answer = on_answer

    @property
    def proved(self) -> bool:
        return self.bound >= self.cost

    def improve(self, cost: int, problem: Problem, taken: Flags) -> None:
        self.cost, self._problem, self._taken = problem.offset + cost, problem, taken
        if self._on_answer:
            self._on_answer(self.answer())

    def raise_bound(self, bound: int) -> None:
        """`bound` need only hold for the covers that are cheaper than this one."""
        self.bound = max(self.bound, min(bound, self.cost))

    def answer(self) -> Answer:
        return Answer(self._problem.lift(self._taken), self.bound)

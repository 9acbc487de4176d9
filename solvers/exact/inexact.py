"""Searches that give up exactness for speed, each in its own direction."""

from solvers.compiled.jit import INFINITY, Flags
from solvers.exact.search import Search


class Guess(Search):
    """Finds true covers, and proves nothing: a beam, or a search over some of the items."""

    def _conclude(self) -> None:
        pass


class FusedSearch(Search):
    """Fuses clusters of states, so its optimum is a lower bound, and at times a true cover.

    It is one whenever the demand falls between clusters of sums, not inside one. That proves in
    milliseconds what takes a plain search minutes.
    """

    _fuses = True
    _least_cost = INFINITY

    def _cost_to_beat(self) -> int:
        return min(self._best.cost, self._least_cost)

    def _hand_in(self, cost: int, taken: Flags) -> None:
        self._least_cost = self.problem.offset + cost
        if self.problem.sizes[taken].sum() >= self.problem.demand:
            super()._hand_in(cost, taken)

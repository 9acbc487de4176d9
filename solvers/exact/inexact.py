"""Searches that give up exactness for speed, each in its own direction."""

from solvers.compiled.jit import Flags
from solvers.exact.search import Search


class Guess(Search):
    """Finds true covers, and proves nothing: a beam, or a search over some of the items."""

    _proves = False


class FusedSearch(Search):
    """Fuses clusters of states, so its optimum is a lower bound, and at times a true cover.

    It is one whenever the demand falls between clusters of sums, not inside one. That proves in
    milliseconds what takes a plain search minutes.
    """

    _fuses = True

    def _hand_in(self, cost: int, taken: Flags) -> None:
        self.aim = self.problem.offset + cost
        if self.problem.sizes[taken].sum() >= self.problem.demand:
            super()._hand_in(cost, taken)

"""For hard instances: several searches take turns until the best cover meets the bound.

Either order can be thousands of times quicker than the other, and nothing tells which in
advance. The one that is exploding shows it by its number of states, and gets little time.
Beside them run ever wider fused searches, for bounds, and ever wider beams, for covers.
"""

from collections.abc import Callable
from functools import partial

from solvers.exact.budget import Budget
from solvers.exact.incumbent import Incumbent
from solvers.exact.inexact import FusedSearch, Guess
from solvers.exact.orders import largest_first
from solvers.exact.problem import Problem
from solvers.exact.search import Search

FIRST_WIDTH = 128
# Short enough to look at the clock, and to let Ctrl-C in, every few milliseconds.
SHORTEST_TURN, LONGEST_TURN = 15_000, 400_000
# The work that the leading search does for each unit of the other's.
_LEAD = 16


class _Ladder:
    """Searches of growing width, which get a `share` of the work that the exact ones do."""

    def __init__(self, start: Callable[[int], Search], growth: int, share: float) -> None:
        self._start, self._growth, self._share = start, growth, share
        self._width, self._work = FIRST_WIDTH, 0
        self._search: Search | None = None

    def is_due(self, exact_work: int, exact_states: int) -> bool:
        # One that is nearly as wide as an exact search would only repeat it.
        worthwhile = self._search is not None or 2 * self._width < exact_states
        return worthwhile and self._work < self._share * exact_work

    def take_turn(self) -> bool:
        """False if it ran out of memory."""
        search = self._search = self._search or self._start(self._width)
        before = search.work
        fits = search.run(_turn(search))
        self._work += search.work - before
        if search.finished or not fits:
            self._search, self._width = None, self._width * self._growth
        return fits


def race(core: Search, problem: Problem, best: Incumbent, budget: Budget) -> None:
    order = largest_first(problem)
    searches = [core, Search(problem, order, best, budget)]
    beam = partial(Guess, problem, order, best, budget)
    ladders = [
        _Ladder(partial(FusedSearch, problem, order, best, budget), growth=4, share=1),
        _Ladder(beam, growth=8, share=1 / 8),
    ]
    work = 0
    while searches and not best.proved:
        if not budget.allows(max(search.count for search in searches) + len(order) // 4):
            break
        leader = min(searches, key=_outlook)
        if due := [ladder for ladder in ladders if ladder.is_due(work, leader.count)]:
            due[0].take_turn()
            continue
        search = min(searches, key=lambda search: search.work * (1 if search is leader else _LEAD))
        before = search.work
        fits = search.run(_turn(search))
        work += search.work - before
        if search.work.bit_length() > before.bit_length():
            search.pair()
        if not fits:
            # Make room for the more promising one; stop if that is all there is.
            worst = max(searches, key=_outlook)
            worst.give_up()
            searches.remove(worst)
    for search in searches:
        search.give_up()
    # If the time is too short for their next step, beams can still use it.
    beams = _Ladder(beam, growth=2, share=1)
    while searches and not best.proved and budget.allows(len(order) // 4):
        if not beams.take_turn():
            break


def _turn(search: Search) -> int:
    return min(max(SHORTEST_TURN, search.work // 8), LONGEST_TURN)


def _outlook(search: Search) -> int:
    return search.count * search.undecided

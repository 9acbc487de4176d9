"""For hard instances: two orders take turns until one has a proof, and beams supply covers.

Either order can be thousands of times quicker than the other, and nothing tells which in
advance. The one that is exploding shows it by its number of states, and gets little time.
"""

from collections.abc import Iterator

from solvers.exact.budget import Budget
from solvers.exact.incumbent import Incumbent
from solvers.exact.orders import largest_first
from solvers.exact.problem import Problem
from solvers.exact.search import Search

FIRST_WIDTH, WIDTH_GROWTH, MOST_WIDTH = 64, 8, 2**18
# Small enough to look at the clock, and let Ctrl-C in, every few milliseconds.
SHORTEST_TURN, LONGEST_TURN = 20_000, 400_000
# The work that the leading search does for each unit of the other's, and of the beams'.
_LEAD_OVER_OTHER, _LEAD_OVER_BEAMS = 16, 6


def race(core: Search, problem: Problem, best: Incumbent, budget: Budget) -> None:
    order = largest_first(problem)
    searches = [core, Search(problem, order, best)]
    beams = (Search(problem, order, best, width, proves=False) for width in _widths())
    beam, work, beam_work = next(beams, None), 0, 0
    while searches and not best.proved:
        search = beam if beam and beam_work * _LEAD_OVER_BEAMS <= work else _next_up(searches)
        if not budget.allows(max(search.count, len(order) // 4)):
            break
        others = sum(other.bytes for other in (*searches, beam) if other and other is not search)
        before, turn = search.work, min(max(SHORTEST_TURN, search.work // 8), LONGEST_TURN)
        fits = search.run(turn, budget.bytes - others)
        if search is beam:
            beam_work += search.work - before
            if search.finished or not fits:
                beam = next(beams, None) if fits else None
            continue
        work += search.work - before
        if search.work.bit_length() > before.bit_length():
            search.pair()
        if not fits:
            # Make room for the more promising one; give up if that is all there is.
            worst = max(searches, key=_outlook)
            worst.give_up()
            searches.remove(worst)
    for search in searches:
        search.give_up()


def _widths() -> Iterator[int]:
    width = FIRST_WIDTH
    while width <= MOST_WIDTH:
        yield width
        width *= WIDTH_GROWTH


def _outlook(search: Search) -> int:
    return search.count * search.undecided


def _next_up(searches: list[Search]) -> Search:
    leader, least_served = min(searches, key=_outlook), min(searches, key=lambda s: s.work)
    return least_served if least_served.work * _LEAD_OVER_OTHER < leader.work else leader

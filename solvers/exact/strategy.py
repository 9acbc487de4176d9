"""What is tried when: cheap things first, each only if the ones before left a gap."""

from collections.abc import Callable

from solvers.exact.budget import Budget
from solvers.exact.bundling import bundled
from solvers.exact.cardinality import narrowed, open_sides
from solvers.exact.congruence import congruence_bound
from solvers.exact.incumbent import Incumbent
from solvers.exact.inexact import Guess
from solvers.exact.orders import core_first
from solvers.exact.problem import Problem
from solvers.exact.race import race
from solvers.exact.reduction import reduced
from solvers.exact.search import Search
from solvers.greedy.order import by_ratio
from solvers.greedy.walk import gr_cover
from solvers.instance import Answer, Instance

# Work is counted in states and items visited, so one instance always gets the same answer.
FIRST_WORK = 4000
WORK_BEFORE_COUNTING = 8000
WORK_ON_A_GUESS = 20_000
WORK_BEFORE_RACE = 30_000
GUESSED_ITEMS = (20, 40, 80)
MANY_ITEMS = 600


def solve_exactly(
    instance: Instance,
    time_limit: float,
    memory_mb: float,
    on_answer: Callable[[Answer], None] | None = None,
) -> Answer:
    budget = Budget(time_limit, memory_mb, len(instance))
    items = by_ratio(instance)
    problem = Problem(items.costs, items.sizes, items.demand, 0, items.chosen)
    best = Incumbent(on_answer)
    best.raise_bound(congruence_bound(problem))
    if len(problem.costs) > MANY_ITEMS:
        # Even GR's cover settles most of many items, for less than a search's tables cost.
        cost, taken = gr_cover(problem.costs, problem.sizes, problem.demand)
        best.improve(cost, problem, taken)
        problem = problem if best.proved else reduced(problem, best.cost)
    if not best.proved:
        _close_gap(problem, best, budget)
    return best.answer()


def _close_gap(problem: Problem, best: Incumbent, budget: Budget) -> None:
    core = Search(problem, core_first(problem), best, budget)
    _go_on(core, FIRST_WORK, best, budget)
    if best.proved or not budget.allows(len(problem.costs)):
        return

    problem = reduced(problem, best.cost)
    best.raise_bound(congruence_bound(problem))
    if (smallest := bundled(problem)) is not problem:
        core = Search(smallest, core_first(smallest), best, budget)
    _go_on(core, WORK_BEFORE_COUNTING, best, budget)
    if best.proved or not budget.allows(4 * len(problem.costs)):
        return

    # Not on bundles, which hide how many items a cover has.
    problem = _count_items(reduced(problem, best.cost), best, budget)
    if best.proved:
        return
    if len(problem.costs) < 0.9 * core.undecided:
        smallest = bundled(problem)
        core = Search(smallest, core_first(smallest), best, budget)
    _go_on(core, WORK_BEFORE_RACE, best, budget)
    if not best.proved:
        race(core, reduced(smallest, best.cost), best, budget)


def _count_items(problem: Problem, best: Incumbent, budget: Budget) -> Problem:
    """Apply the cardinality bound, and narrow the problem by its prices."""
    sides = open_sides(problem, best.cost)
    best.raise_bound(min((side.bound for side in sides), default=best.cost))
    smaller = problem
    for items in GUESSED_ITEMS:
        if best.proved:
            break
        # The better the cover, the more items the prices settle.
        guess = min(sides, key=lambda side: side.bound).core(items)
        _go_on(Guess(guess, core_first(guess), best, budget), WORK_ON_A_GUESS, best, budget)
        if sides := [side for side in sides if side.bound < best.cost]:
            smaller = narrowed(sides, best.cost)
        if not 2 * items < len(smaller.costs) < 0.9 * len(problem.costs):
            break
    return smaller


def _go_on(search: Search, work: int, best: Incumbent, budget: Budget) -> None:
    """Run up to `work` in all, pairing each time that the work has doubled."""
    fits = True
    while fits and search.work < work and not search.finished:
        fits = search.run(min(max(search.work, FIRST_WORK), work - search.work))
        search.pair()
        if best.proved or not budget.allows(0):
            return

"""What is tried when: cheap things first, each only if the ones before left a gap."""

from collections.abc import Callable

from solvers.exact.budget import Budget
from solvers.exact.bundling import bundled
from solvers.exact.cardinality import open_sides
from solvers.exact.congruence import congruence_bound
from solvers.exact.incumbent import Incumbent
from solvers.exact.orders import core_first
from solvers.exact.problem import Problem
from solvers.exact.race import race
from solvers.exact.reduction import reduced
from solvers.exact.search import Search
from solvers.greedy.order import by_ratio
from solvers.problem import Answer, Instance

# Work is counted in states and items visited, so one instance always gets the same answer.
FIRST_WORK = 4000
WORK_BEFORE_COUNTING = 16_000
WORK_ON_A_GUESS = 30_000
WORK_BEFORE_RACE = 60_000
GUESSED_ITEMS = 24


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
    _close_gap(problem, best, budget)
    return best.answer()


def _close_gap(problem: Problem, best: Incumbent, budget: Budget) -> None:
    core = Search(problem, core_first(problem), best)
    _go_on(core, FIRST_WORK, best, budget)
    if best.proved or not budget.allows(len(problem.costs)):
        return

    problem = reduced(problem, best.cost)
    best.raise_bound(congruence_bound(problem))
    if (smallest := bundled(problem)) is not problem:
        core = Search(smallest, core_first(smallest), best)
    _go_on(core, WORK_BEFORE_COUNTING, best, budget)
    if best.proved or not budget.allows(4 * len(problem.costs)):
        return

    # Not on bundles, which hide how many items a cover has.
    narrowed = _count_items(reduced(problem, best.cost), best, budget)
    if best.proved:
        return
    if narrowed and len(narrowed.costs) < 0.9 * core.undecided:
        smallest = bundled(narrowed)
        core = Search(smallest, core_first(smallest), best)
    _go_on(core, WORK_BEFORE_RACE, best, budget)
    if not best.proved:
        race(core, reduced(smallest, best.cost), best, budget)


def _count_items(problem: Problem, best: Incumbent, budget: Budget) -> Problem | None:
    """Apply the cardinality bound. If it leaves one side of the split, narrow the problem to it."""
    sides = open_sides(problem, best.cost)
    best.raise_bound(min((side.bound for side in sides), default=best.cost))
    if best.proved:
        return None
    guess = min(sides, key=lambda side: side.bound).core(GUESSED_ITEMS)
    _go_on(Search(guess, core_first(guess), best, proves=False), WORK_ON_A_GUESS, best, budget)
    sides = [side for side in sides if side.bound < best.cost]
    return sides[0].narrowed(best.cost) if len(sides) == 1 else None


def _go_on(search: Search, work: int, best: Incumbent, budget: Budget) -> None:
    """Run up to `work` in all, pairing each time that the work has doubled."""
    fits = True
    while fits and search.work < work and not search.finished:
        fits = search.run(max(search.work, FIRST_WORK), budget.bytes)
        search.pair()
        if best.proved:
            return

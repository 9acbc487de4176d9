"""What is tried when."""

import time
from collections.abc import Callable

from solvers.exact.bundling import bundled
from solvers.exact.cardinality import cardinality_bound
from solvers.exact.incumbent import Incumbent
from solvers.exact.orders import core_first, largest_first
from solvers.exact.problem import Problem
from solvers.exact.reduction import reduced
from solvers.exact.search import Search
from solvers.greedy.order import by_ratio
from solvers.problem import Answer, Instance


def solve_exactly(
    instance: Instance,
    time_limit: float,
    memory_mb: float,
    on_answer: Callable[[Answer], None] | None = None,
) -> Answer:
    deadline, room = time.perf_counter() + time_limit, memory_mb * 4e5
    items = by_ratio(instance)
    problem = Problem(items.costs, items.sizes, items.demand, 0, items.chosen)
    best = Incumbent(on_answer)
    best.raise_bound(problem.lp_bound())
    core = Search(problem, core_first(problem), best)
    core.run(4000, room)
    if not best.proved:
        core.pair()
        problem = reduced(problem, best.cost)
        best.raise_bound(cardinality_bound(problem, best.cost))
        problem = bundled(problem)
        order = largest_first(problem)
        searches = [Search(problem, core_first(problem), best), Search(problem, order, best)]
        searches += [Search(problem, order, best, width) for width in (64, 2048)]
        while searches and not best.proved and time.perf_counter() < deadline:
            search = min(searches, key=lambda s: s.work)
            if not search.run(search.work // 8 + 4000, room) or search.finished:
                searches.remove(search)
            search.pair()
    return best.answer()

"""One compiled call settles most instances; `closing` takes on the items that it leaves open."""

from collections.abc import Callable

from solvers.compiled.switch import clock, compile_with_the_rest, expect
from solvers.exact.budget import Budget
from solvers.exact.incumbent import Incumbent
from solvers.exact.problem import problem_among
from solvers.exact.quick import solve_quickly, what_is_open
from solvers.instance import Answer, Instance

# A first small solve should not wait for its import, nor one with a time limit for its kernels.
compile_with_the_rest("solvers.exact.closing")


def solve_exactly(
    instance: Instance,
    time_limit: float,
    memory_mb: float,
    on_answer: Callable[[Answer], None] | None = None,
) -> Answer:
    expect(len(instance.costs))
    started = clock()
    cost, bound, items, table, still_open = solve_quickly(instance)
    if cost == bound:
        answer = Answer(items, bound)
        if on_answer:
            on_answer(answer)
        return answer
    best = Incumbent(on_answer)
    best.raise_bound(bound)
    best.take(cost, items.copy)
    if problem := problem_among(instance, *what_is_open(table, still_open)):
        from solvers.exact.closing import close_gap

        close_gap(problem, instance, best, Budget(started + time_limit, memory_mb, len(instance)))
    else:
        best.raise_bound(best.cost)
    return best.answer()

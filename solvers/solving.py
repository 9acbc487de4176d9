"""Look a solver up by name, run it in this process, and verify what it returns."""

import functools
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from solvers.amounts import unscale
from solvers.discovery import installed_plugins
from solvers.errors import InfeasibleError, InvalidAnswerError
from solvers.instance import Instance, Number, Solution, given, has_cover
from solvers.registry import Solver, registered, suggestion
from solvers.verification import Cover, verify


def available() -> list[str]:
    """The names of all registered solvers, sorted."""
    _load_installed_plugins()
    return sorted(registered)


def solve(
    instance: Instance,
    solver: str = "exact",
    *,
    time_limit: float | None = None,
    seed: int | None = None,
    on_answer: Callable[[Solution], object] | None = None,
    **options: Any,
) -> Solution:
    """Run a solver and return its verified cover.

    `time_limit` (seconds), `seed` and `on_answer` (called with each improved solution) reach the
    solvers that declare them. Raises `InfeasibleError` if there is no cover, `InvalidAnswerError`
    if the solver's answer is wrong on its face, and `TimeoutError` if it found none in time.
    """
    chosen = _lookup(solver)
    chosen.check_options(options)
    if time_limit is not None and not time_limit >= 0:
        raise ValueError(f"time_limit is {time_limit}; it must be 0 seconds or more")
    if not has_cover(instance):
        numbers = given(instance)
        raise InfeasibleError(
            f"no cover: the sizes add up to {numbers.sizes.total}, "
            f"less than the demand of {numbers.demand}"
        )
    if instance.demand <= 0:
        return _solution(instance, Cover(np.empty(0, np.int64), 0, 0))

    def report(answer: object) -> None:
        if on_answer:
            on_answer(_solution(instance, verify(instance, answer)))

    try:
        returned = chosen.call(
            instance,
            options,
            time_limit=time_limit,
            seed=seed,
            on_answer=report if on_answer else None,
        )
        return _solution(instance, verify(instance, returned))
    except InfeasibleError as claim:
        raise InvalidAnswerError(f"{solver}: it says there is no cover, but there is") from claim
    except InvalidAnswerError as fault:
        raise InvalidAnswerError(f"{solver}: {fault}") from None


def _solution(instance: Instance, cover: Cover) -> Solution:
    if cover.lower_bound is not None and cover.lower_bound > cover.cost:
        raise InvalidAnswerError(
            f"its lower bound {cover.lower_bound} exceeds the cost {cover.cost} of its own cover"
        )
    numbers = given(instance)
    costs = numbers.costs
    cost: Number = (
        costs.sum_of(cover.items) if costs.originals else unscale(cover.cost, costs.decimals)
    )
    optimal = cover.lower_bound == cover.cost
    bound: Number | None = None
    if cover.lower_bound is not None:
        bound = cost if optimal else unscale(cover.lower_bound, costs.decimals)
    if numbers.costs_are_floats:
        cost, bound = float(cost), None if bound is None else float(bound)
    return Solution(cover.items.tolist(), cost, bound, optimal)


def _lookup(name: str) -> Solver:
    _load_installed_plugins()
    if name not in registered:
        raise ValueError(f"There is no solver {name!r}. {suggestion(name, registered)}")
    return registered[name]


@functools.cache
def _load_installed_plugins() -> None:
    for plugin in installed_plugins():
        try:
            plugin.load()
        except (Exception, SystemExit) as error:
            warnings.warn(f"the plugin {plugin} did not load: {error!r}", stacklevel=4)

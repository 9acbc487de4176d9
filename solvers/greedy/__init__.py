"""The heuristics of Csirik, Frenk, Labbé and Zhang (1991), and two approximation schemes.

Each function imports its kernels when it is called, so that listing solvers does not load Numba.
"""

import math
from fractions import Fraction
from functools import partial

from solvers.instance import Answer, Instance
from solvers.registry import register


@register("gr", guarantee=2)
def gr(instance: Instance) -> Answer:
    """Greedy by cost per size: the cheapest of the covers met on the way."""
    from solvers.greedy.order import by_ratio
    from solvers.greedy.walk import gr_cover

    items = by_ratio(instance)
    return items.answer(gr_cover(items.costs, items.sizes, items.demand).taken)


@register("gr+", guarantee=2)
def gr_plus(instance: Instance) -> Answer:
    """GR, with needless items dropped from each candidate."""
    from solvers.greedy.order import by_ratio
    from solvers.greedy.walk import gr_plus_cover, past_sure_items

    items = by_ratio(instance)
    return items.answer(past_sure_items(gr_plus_cover, items, 1))


@register("igr", guarantee=1.5)
def igr(instance: Instance) -> Answer:
    """Improved GR: GR once more around each big item."""
    return ptas(instance, depth=1)


def _ptas_guarantee(depth: int) -> Fraction:
    if not isinstance(depth, int) or isinstance(depth, bool) or depth < 0:
        raise ValueError(f"depth is {depth!r}; it must be a whole number, 0 or more")
    return Fraction(depth + 2, depth + 1)


@register("ptas", guarantee=_ptas_guarantee)
def ptas(instance: Instance, depth: int = 2) -> Answer:
    """IGR's idea, nested: within (depth + 2) / (depth + 1) of the optimum."""
    from solvers.greedy.order import by_ratio
    from solvers.greedy.scheme import scheme_cover
    from solvers.greedy.walk import past_sure_items

    _ptas_guarantee(depth)
    items = by_ratio(instance)
    return items.answer(past_sure_items(partial(scheme_cover, depth=depth), items, depth))


def _fptas_guarantee(epsilon: float) -> Fraction:
    if not isinstance(epsilon, int | float | Fraction) or not 0 < epsilon < math.inf:
        raise ValueError(f"epsilon is {epsilon!r}; it must be a number above 0")
    return 1 + Fraction(str(epsilon))


@register("fptas", guarantee=_fptas_guarantee)
def fptas(instance: Instance, epsilon: float = 0.01, time_limit: float = math.inf) -> Answer:
    """Within 1 + epsilon of the optimum, in time polynomial in n and 1 / epsilon."""
    from solvers.greedy.rounding import cover_within

    return cover_within(instance, _fptas_guarantee(epsilon), time_limit)

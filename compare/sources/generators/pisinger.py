"""The families of Pisinger, "Where are the hard knapsack problems?" (2005).

His profits are costs here and his weights sizes. `top` is his data range R.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.random import RandomState

from solvers.framework import Ints

Items = tuple[Ints, Ints]
Family = Callable[[RandomState, int, int], Items]


def uniform(rng: RandomState, n: int, low: int | Ints, high: int | Ints) -> Ints:
    return rng.randint(low, high + 1, n, dtype=np.int64)


def uncorrelated(rng: RandomState, n: int, top: int) -> Items:
    return uniform(rng, n, 1, top), uniform(rng, n, 1, top)


def weakly_correlated(rng: RandomState, n: int, top: int) -> Items:
    sizes = uniform(rng, n, 1, top)
    return uniform(rng, n, np.maximum(1, sizes - top // 10), sizes + top // 10), sizes


def strongly_correlated(rng: RandomState, n: int, top: int) -> Items:
    sizes = uniform(rng, n, 1, top)
    return sizes + top // 10, sizes


def inverse_strongly_correlated(rng: RandomState, n: int, top: int) -> Items:
    costs = uniform(rng, n, 1, top)
    return costs, costs + top // 10


def almost_strongly_correlated(rng: RandomState, n: int, top: int) -> Items:
    costs, sizes = strongly_correlated(rng, n, top)
    return costs + uniform(rng, n, -(top // 500), top // 500), sizes


def subset_sum(rng: RandomState, n: int, top: int) -> Items:
    sizes = uniform(rng, n, 1, top)
    return sizes, sizes


def similar_weights(rng: RandomState, n: int, top: int) -> Items:
    return uniform(rng, n, 1, top), uniform(rng, n, 100 * top, 100 * top + top // 10)


def spanner(base: Family) -> Family:
    """span(2, 10): each item is 1 to 10 times one of two items from `base`, scaled by 2/10."""

    def multiples(rng: RandomState, n: int, top: int) -> Items:
        costs, sizes = (_divided_up(column, 5) for column in base(rng, 2, top))
        chosen, factors = uniform(rng, n, 0, 1), uniform(rng, n, 1, 10)
        return costs[chosen] * factors, sizes[chosen] * factors

    return multiples


def multiple_strongly_correlated(rng: RandomState, n: int, top: int) -> Items:
    """mstr(3R/10, 2R/10, 6)."""
    sizes = uniform(rng, n, 1, top)
    return sizes + np.where(sizes % 6 == 0, 3 * top // 10, 2 * top // 10), sizes


def profit_ceiling(rng: RandomState, n: int, top: int) -> Items:
    """pceil(3)."""
    sizes = uniform(rng, n, 1, top)
    return 3 * _divided_up(sizes, 3), sizes


def circle(rng: RandomState, n: int, top: int) -> Items:
    """circle(2/3): cost = 2/3 sqrt(4R^2 - (size - 2R)^2), rounded down."""
    sizes = uniform(rng, n, 1, top)
    costs = [math.isqrt(4 * size * (4 * top - size)) // 3 for size in sizes.tolist()]
    return np.array(costs, dtype=np.int64), sizes


def _divided_up(numbers: Ints, divisor: int) -> Ints:
    return (numbers + divisor - 1) // divisor


FAMILIES: dict[str, Family] = {
    "uncorrelated": uncorrelated,
    "weakly-correlated": weakly_correlated,
    "strongly-correlated": strongly_correlated,
    "inverse-strongly-correlated": inverse_strongly_correlated,
    "almost-strongly-correlated": almost_strongly_correlated,
    "subset-sum": subset_sum,
    "similar-weights": similar_weights,
    "spanner-uncorrelated": spanner(uncorrelated),
    "spanner-weakly-correlated": spanner(weakly_correlated),
    "spanner-strongly-correlated": spanner(strongly_correlated),
    "multiple-strongly-correlated": multiple_strongly_correlated,
    "profit-ceiling": profit_ceiling,
    "circle": circle,
}

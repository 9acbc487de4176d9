import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers import Instance, solve
from tests.solvers import oracles


@settings(max_examples=400)
@given(oracles.instances(), st.sampled_from(["3", "0.5", "0.1", "0.001", "1e-12"]))
def test_it_is_within_epsilon_of_the_optimum(instance, epsilon):
    solution, optimum = (
        solve(instance, "fptas", epsilon=float(epsilon)),
        oracles.brute_force(instance),
    )
    assert solution.lower_bound <= optimum <= solution.cost <= (1 + Fraction(epsilon)) * optimum


def test_the_error_is_relative_to_the_cover_not_to_what_is_left_out():
    instance = Instance([998, 999, 1, *[10**12] * 5], [998, 999, 1, *[1000] * 5], 999)
    assert solve(instance, "fptas", epsilon=0.1).cost == 999


def test_it_finishes_where_the_exact_solver_could_not():
    rng = random.Random(0)
    sizes = [rng.randint(10**15, 2 * 10**15) for _ in range(200)]
    instance = Instance(sizes, sizes, sum(sizes[-20:]))
    assert solve(instance, "fptas", epsilon=1e-5).cost <= instance.demand * (1 + Fraction(1, 10**5))
    with pytest.raises(TimeoutError, match="larger epsilon"):
        solve(instance, "fptas", epsilon=1e-17, time_limit=0.05)


@pytest.mark.parametrize("epsilon", [0, -0.1, float("nan"), "small"])
def test_epsilon_must_be_above_zero(epsilon):
    with pytest.raises(ValueError, match="epsilon"):
        solve(Instance([1], [1], 1), "fptas", epsilon=epsilon)

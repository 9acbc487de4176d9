from hypothesis import given, settings

from solvers import solve
from tests.solvers import oracles


@settings(max_examples=500)
@given(oracles.instances(max_items=12))
def test_it_proves_what_brute_force_finds(instance):
    solution = solve(instance, "exact")
    assert solution.optimal
    assert solution.cost == oracles.brute_force(instance)

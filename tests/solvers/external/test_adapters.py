import random
import tempfile
from types import SimpleNamespace

import pytest

from solvers import DeclinedError, Instance, solve
from solvers.external import mip
from tests.solvers import oracles

EXTERNAL = ["pulp", "cp-sat", "ortools-knapsack"]
EASY = Instance([1, 998, 999], [1, 998, 999], 1000)


@pytest.mark.parametrize("solver", EXTERNAL)
def test_they_prove_the_optimum_of_modest_numbers(solver):
    corners = [oracles.instance_of(c) for c in oracles.COVERABLE_CASES if c["demand"] < 10**4]
    free = Instance([0, 0], [2, 3], 4)
    for instance in [*corners, free, *oracles.structured_instances(3, count=15, max_items=14)]:
        solution = solve(instance, solver, time_limit=60, seed=5)
        assert (solution.cost, solution.optimal) == (oracles.brute_force(instance), True)


@pytest.mark.parametrize("solver", EXTERNAL)
def test_stopped_by_the_clock_they_claim_no_proof(solver):
    rng = random.Random(1)
    sizes = [rng.randint(10**9, 10**10) for _ in range(60)]
    instance = Instance(sizes, sizes, sum(sizes[::2]))
    solution = solve(instance, solver, time_limit=1)
    assert not solution.optimal
    if solver != "ortools-knapsack":
        assert 0.99 * instance.demand < solution.lower_bound <= instance.demand


def test_cp_sat_streams_its_answers():
    streamed = []
    solution = solve(EASY, "cp-sat", on_answer=streamed.append)
    assert streamed[-1].cost == solution.cost == 1000


def test_cbc_works_where_the_temporary_folder_has_a_space(tmp_path, monkeypatch):
    (folder := tmp_path / "my files").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", None)
    assert solve(EASY, "pulp").cost == 1000


def test_a_backend_that_is_unknown_or_missing_says_so():
    with pytest.raises(ValueError, match="Did you mean 'GUROBI"):
        solve(EASY, "pulp", backend="gurobbi")
    with pytest.raises(DeclinedError, match="not installed"):
        solve(EASY, "pulp", backend="choco_cmd")


def test_a_cbc_for_another_processor_is_declined_with_what_to_install(tmp_path, monkeypatch):
    import pulp

    (foreign := tmp_path / "cbc").write_bytes(b"\xcf\xfa\xed\xfe")
    foreign.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(pulp, "PULP_CBC_CMD", SimpleNamespace(pulp_cbc_path=foreign), False)
    with pytest.raises(DeclinedError, match=r"brew install cbc.*highs"):
        mip._cbc_program.__wrapped__()

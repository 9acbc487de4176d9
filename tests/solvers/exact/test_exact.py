import random
import signal
import subprocess
import sys

import pytest
from hypothesis import given, settings

from solvers import Instance, solve
from solvers.exact import race, strategy
from tests.solvers import oracles

# Budgets this small take tiny instances through every stage, as far as the race.
STAGES = {
    "as shipped": {},
    "counting": {
        "FIRST_WORK": 1,
        "WORK_BEFORE_COUNTING": 0,
        "GUESSED_ITEMS": (1, 3),
        "MANY_ITEMS": 0,
    },
    "race": {
        "FIRST_WORK": 1,
        "WORK_BEFORE_COUNTING": 0,
        "WORK_ON_A_GUESS": 0,
        "WORK_BEFORE_RACE": 0,
    },
}


@pytest.fixture(params=STAGES)
def stage(request, monkeypatch):
    for name, value in STAGES[request.param].items():
        monkeypatch.setattr(strategy, name, value)
    if request.param == "race":
        monkeypatch.setattr(race, "FIRST_WIDTH", 2)
        monkeypatch.setattr(race, "SHORTEST_TURN", 3)


@pytest.mark.usefixtures("stage")
@settings(max_examples=400)
@given(oracles.instances(max_items=12))
def test_it_proves_what_brute_force_finds(instance):
    solution = solve(instance, "exact")
    assert solution.optimal
    assert solution.cost == oracles.brute_force(instance)


@pytest.mark.usefixtures("stage")
def test_it_proves_what_bellmans_table_finds():
    for instance in oracles.structured_instances(seed=1, count=250):
        solution = solve(instance, "exact")
        assert solution.optimal
        assert solution.cost == oracles.table_optimum(instance)


@pytest.mark.parametrize("case", oracles.COVERABLE_CASES, ids=lambda case: case["name"])
def test_corner_cases(case):
    solution = solve(oracles.instance_of(case), "exact")
    assert (solution.cost, solution.optimal) == (case["optimum"], True)


def planted_subset_sum():
    """Far too hard to finish, and its optimum is the demand."""
    rng = random.Random(3)
    sizes = [rng.randint(10**14, 10**15) for _ in range(90)]
    return Instance(sizes, sizes, sum(rng.sample(sizes, 45)))


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"time_limit": 0.2}, {"memory_mb": 8}])
def test_at_a_limit_it_gives_a_cover_and_a_valid_bound(limit):
    instance = planted_subset_sum()
    solution = solve(instance, "exact", **limit)
    assert solution.lower_bound == instance.demand < solution.cost


def test_each_streamed_answer_is_better_and_the_last_is_the_result():
    streamed = []
    solution = solve(planted_subset_sum(), "exact", memory_mb=40, on_answer=streamed.append)
    costs = [answer.cost for answer in streamed]
    assert len(costs) > 1
    assert costs == sorted(set(costs), reverse=True)
    assert streamed[-1].items == solution.items


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_interrupts_it():
    program = """
import signal
from solvers import solve
from tests.solvers.exact.test_exact import planted_subset_sum
signal.signal(signal.SIGINT, signal.default_int_handler)
solve(planted_subset_sum(), on_answer=lambda answer: print(flush=True))
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], cwd=oracles.ROOT, **pipes) as process:
        for _ in range(4):
            process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in process.communicate()[1]


@pytest.mark.parametrize("memory_mb", [0, -1, "lots"])
def test_the_memory_cap_must_be_a_positive_number(memory_mb):
    with pytest.raises(ValueError, match="memory_mb"):
        solve(Instance([1], [1], 1), "exact", memory_mb=memory_mb)


def test_groups_of_very_different_sizes_are_solved_exactly():
    rng = random.Random(4)
    for _ in range(12):
        groups = [40_000 // 2**level + rng.choice([0, 40, 400]) for level in range(1, 7)] + [0]
        bases = [base for base in groups for _ in range(18)]
        costs, sizes = ([base + rng.randint(1, 30) for base in bases] for _ in range(2))
        instance = Instance(costs, sizes, sum(sizes) - 40_000)
        solution = solve(instance, "exact")
        assert solution.optimal
        assert sum(costs) - solution.cost == oracles.best_packing(costs, sizes, 40_000)

import json
from decimal import Decimal

import pytest

from tests.solvers.oracles import CORNER_CASES

TABLE = "name,price,weight\n[red]tea\x1b[2J,0.10,0.1\nrice,0.20,0.7\ngold,9,5\n"


@pytest.fixture
def solve(cli, tmp_path):
    def run(text, *flags, name="items.csv"):
        (tmp_path / name).write_text(text)
        return cli("solve", name, *flags)

    return run


def record(result):
    return json.loads(result.stdout, parse_float=Decimal)


def test_a_demand_gives_the_cheapest_cover_by_name(solve):
    assert record(solve(TABLE, "--demand", "0.8", "--json")) == {
        "instance": "items",
        "solver": "exact",
        "sense": "min",
        "status": "optimal",
        "objective": Decimal("0.3"),
        "bound": Decimal("0.3"),
        "items": [0, 1],
        "names": ["[red]tea\x1b[2J", "rice"],
    }


def test_a_capacity_gives_the_packed_items_and_an_upper_bound(solve):
    packed = record(solve(TABLE, "--capacity", "5.5", "--json", "--solver", "gr"))
    assert (packed["sense"], packed["items"], packed["objective"]) == (
        "max",
        [0, 2],
        Decimal("9.1"),
    )
    assert packed["bound"] == Decimal("9.2")  # The LP gives 9.214; values are tenths.


def test_names_stay_text_in_the_terminal(solve):
    result = solve(TABLE, "--demand", "0.8")
    assert "[red]tea\\x1b[2J" in result.stdout
    assert result.stdout.endswith("2 of 3 items, for a cost of 0.3. Proved optimal.\n")


def test_no_cover_and_a_bad_file_are_exit_1(solve):
    result = solve(TABLE, "--demand", "6")
    assert (result.returncode, "make only 5.8" in result.stdout) == (1, True)
    result = solve(TABLE + "salt,-1,2\n", "--demand", "1")
    assert (result.returncode, result.stdout) == (1, "")
    assert "line 5" in result.stderr


def test_a_false_proof_is_never_passed_on(solve):
    case = next(case for case in CORNER_CASES if case["name"].endswith("optimal, 1e8"))
    native = json.dumps({key: case[key] for key in ("costs", "sizes", "demand")})
    answer = record(solve(native, "--solver", "pulp", "--json", name="near-ties.json"))
    assert (answer["status"] == "optimal") == (answer["objective"] == case["optimum"])


@pytest.mark.parametrize(
    ("file", "flags", "sense", "objective"),
    [
        ("tables/capacity-column.csv", "", "max", "142"),
        ("tables/values-weights.xlsx", "--capacity 50", "max", "290"),
        (
            "tables/snacks-no-header.csv",
            "--cost-column 3 --size-column 2 --demand 2000",
            "min",
            "0.95",
        ),
        (
            "tables/shares.csv",
            "--cost-column profit --size-column price --capacity 500",
            "max",
            "227",
        ),
        ("santini/1ja9as_40_0.90_2.json", "", "min", "10"),
        ("santini/gen_one_peak_few_400_0.95_5_16_cygcm8.json", "", "min", "93.4"),
        ("other/knapsack.dzn", "", "max", "13"),
    ],
)
def test_public_files_give_their_known_results(cli, data, file, flags, sense, objective):
    answer = record(cli("solve", data / file, *flags.split(), "--json"))
    assert (answer["sense"], answer["objective"]) == (sense, Decimal(objective))
    assert answer["status"] == "optimal"

"""Every row of the public sets' expected.csv."""

import csv
import itertools
from decimal import Decimal

import pytest

from compare.sources.reading import read_instances
from compare.sources.records import ReadOptions
from solvers import solve


@pytest.mark.parametrize("folder", ["kplib", "jooken", "pisinger", "plain", "coursera", "burkardt"])
def test_costs_are_the_expected_ones(data, folder):
    with (data / "expected.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if row["file"].startswith(f"{folder}/")]
    assert rows
    for file, expected in itertools.groupby(rows, key=lambda row: row["file"]):
        path = data / (f"{file}_c.txt" if folder == "burkardt" else file)
        for row, named in zip(expected, read_instances([path], ReadOptions()), strict=True):
            for solver in ("gr", "gr+", "igr"):
                assert solve(named.instance, solver).cost == Decimal(row[solver]), (solver, row)
            solution = solve(named.instance, "exact")
            assert (solution.cost, solution.optimal) == (Decimal(row["min_optimum"]), True), row

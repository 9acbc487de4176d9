"""Long files go through NumPy, which must change nothing."""

import random
from decimal import Decimal

import pytest

from compare.sources.layouts.bare import fitting
from compare.sources.tables import items

COUNT = 3000
_RNG = random.Random(0)
COSTS = [Decimal(_RNG.randrange(1, 10**6)) / 100 for _ in range(COUNT)]
SIZES = [_RNG.randrange(1, 10**6) for _ in range(COUNT)]


def rows(form):
    pairs = enumerate(zip(COSTS, SIZES, strict=True))
    return [form.format(at=at, cost=cost, size=size) for at, (cost, size) in pairs]


@pytest.fixture
def bulk_only(monkeypatch):
    """Fails if any cell of an item is read by the careful reader."""
    for module in fitting, items:
        monkeypatch.setattr(module, "read_items", lambda *_: pytest.fail("not read in bulk"))


@pytest.mark.parametrize(
    "lines",
    [
        ["cost,size,demand", *rows("{cost},{size},9")],
        ["Demand: 9", "name,cost,size", *rows('"item, {at}",{cost},{size}')],
        ["demand;9", "cost;size", *(row.replace(".", ",") for row in rows("{cost};{size}"))],
        ["demand 9", "size cost", *rows("{size} {cost}")],
        [f"{COUNT} {sum(SIZES) - 9}", *rows("{cost} {size}")],
        [f"{COUNT} {sum(SIZES) - 9}", *rows("{cost}\t{size}"), "0 " * COUNT, ""],
        ["", f"{COUNT}", f"{sum(SIZES) - 9}", "", *rows("{cost} {size}")],
        [f"{COUNT}", *rows("{at} {cost} {size}"), f"{sum(SIZES) - 9}"],
    ],
    ids=lambda lines: lines[2],
)
def test_clean_files_are_read_in_bulk(read, numbers, bulk_only, lines):
    assert numbers(read("\r\n".join(lines) + "\r\n", "long.txt")) == (COSTS, SIZES, 9)


@pytest.mark.parametrize(
    ("at", "line"),
    [
        (2000, ""),
        (2000, "# gone,1,2"),
        (2000, f"Subtotal,{sum(COSTS[:2000])},{sum(SIZES[:2000])}"),
        (COUNT, f",{sum(COSTS)},{sum(SIZES)}"),
        (COUNT, "Demand,9,"),
    ],
)
def test_a_late_row_that_is_no_item_is_seen(read, numbers, at, line):
    lines = rows("p{at},{cost},{size}")
    lines.insert(at, line)
    named = read("\n".join(["name,cost,size", *lines]), demand="9")
    assert numbers(named) == (COSTS, SIZES, 9)
    assert named.problem.names[-1] == f"p{COUNT - 1}"


@pytest.mark.parametrize(
    "line", ["x,1,-2,9", "x,nan,2,9", "x,1,,9", "x,1,2,3,9", "x,1,2,99", "x,1e-500,2,9", '"x,1,2,9']
)
def test_a_late_fault_is_placed(refusal, line):
    lines = rows("p{at},{cost},{size},9")
    lines[2500] = line
    assert "line 2502" in refusal("\n".join(["name,cost,size,demand", *lines]))


@pytest.mark.parametrize("cost", ["0.10000000000000001", "9007199254740993", "1E-350"])
def test_a_late_digit_is_not_lost(read, numbers, cost):
    lines = ["cost,size", *rows("{cost},{size}"), f"{cost},1"]
    assert numbers(read("\n".join(lines), demand="1"))[0][-1] == Decimal(cost)


def test_names_are_there_when_asked_for(read):
    named = read("\n".join(["name,cost,size", *rows("p{at},{cost},{size}")]), demand="1")
    assert list(named.problem.names) == [f"p{at}" for at in range(COUNT)]


def test_a_long_plain_file_has_its_count_checked(refusal):
    reason = refusal("\n".join([f"{COUNT + 1} 5", *rows("{cost} {size}")]), "long.txt")
    assert f"declares {COUNT + 1} items, but there are {COUNT}" in reason

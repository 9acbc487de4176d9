import math

import pytest

from compare.common.errors import UsageError
from solvers import Problem

PARTS = "part,in stock,weight,value,must\nbolt,4,3,8,x\nhinge,unlimited,7,20,\nlatch,0,5,13,no\n"
FLAGS = {"quantity_column": "in stock", "required_column": "must", "capacity": "26"}
EXPECTED = Problem.pack(
    [8, 20, 13],
    [3, 7, 5],
    26,
    at_least=[1, 0, 0],
    at_most=[4, math.inf, 0],
    names=["bolt", "hinge", "latch"],
)


def test_counts_come_from_the_flagged_columns(read):
    assert read(PARTS, **FLAGS).problem == EXPECTED
    as_json = (
        '{"names": ["bolt", "hinge", "latch"], "values": [8, 20, 13], "weights": [3, 7, 5],'
        ' "in stock": [4, "inf", 0], "must": [true, false, null]}'
    )
    assert read(as_json, **FLAGS).problem == EXPECTED


def test_a_long_table_has_counts_too(read):
    rows = "".join(f"p{at},{at % 5},3,8\n" for at in range(3000))
    terms = read(f"part,qty,weight,value\n{rows}", quantity_column="2", demand="50%").problem.terms
    assert (terms.most.tolist(), terms.limit) == ([at % 5 for at in range(3000)], 9000)


def test_without_the_flags_a_note_gives_them(read):
    named = read(PARTS, capacity="26")
    assert named.problem.terms.is_plain
    assert any("--quantity-column" in note and "in stock" in note for note in named.notes)
    assert any("--required-column must" in note for note in named.notes)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("bolt,4", "bolt,2.5", "line 2, column 'in stock': '2.5' is not whole"),
        ("bolt,4", "bolt,-1", "line 2, column 'in stock': '-1' is negative"),
        ("bolt,4", "bolt,", "line 2, column 'in stock': the cell is empty"),
        ("8,x", "8,maybe", "line 2, column 'must': 'maybe' is not a number"),
        ("8,x", "8,5", "item 1 ('bolt') is required 5 times, but its quantity is 4"),
        ("unlimited,7", "unlimited,0", "'hinge') has a value, no weight, and no limit"),
        ("in stock", "left", "--quantity-column 'in stock' matches no column"),
    ],
)
def test_a_bad_count_is_placed(refusal, old, new, message):
    assert message in refusal(PARTS.replace(old, new), **FLAGS)


def test_flags_that_make_no_sense(refusal, read_all):
    assert "cannot be a share" in refusal(PARTS, unlimited=True, capacity="50%")
    with pytest.raises(UsageError, match="not both"):
        read_all(unlimited=True, quantity_column="2")


def test_a_grid_gives_a_problem_for_each_value(save, read_all):
    found = read_all(save(PARTS), demand="10%/ 5 /20%")
    assert [(one.name, float(one.problem.terms.limit)) for one in found] == [
        ("items:demand=10%", 1.5),
        ("items:demand=5", 5),
        ("items:demand=20%", 3),
    ]


def test_a_negative_cost_gets_a_note(read):
    named = read("item,cost,size\na,(3),1\nb,9,6\nTotal,6,7\n", demand="5")
    assert named.problem == Problem.cover([-3, 9], [1, 6], 5, names="ab")
    assert "The cost of item 1 ('a') is negative" in named.notes[-1]


@pytest.mark.parametrize(
    "text",
    [
        "44\n1900.5\n15\n",
        "44, 1900.5, 15",
        "[44, 1900.5, 15]",
        "amount\n44\n1900.5\n15\n",
        "amount\n44\n1900,5\n15\n",
        "44\n1,900.50\n15\n",
        "invoice,amount\nA 1,44\nB 2,1900.5\nC 3,15\nTotal,1959.5\n",
        'Invoice no,date,amount\n1001,2024-01-05,$44\n1002,2024-01-06,"$1,900.50"\n1003,,$15\n',
        "a;44\nb;1900,5\nc;15\n",
        '{"amounts": [44, 1900.5, 15]}',
    ],
)
def test_one_column_is_both_cost_and_size(read, numbers, text):
    named = read(text, demand="30")
    assert numbers(named) == ([44, 1900.5, 15], [44, 1900.5, 15], 30)
    assert any("one column" in note for note in named.notes)


@pytest.mark.parametrize(
    "text",
    [
        "name,cost,bulk\na,4,5 stone\nb,3,2 stone\n",
        "name,cost,size\na,4,\nb,3,\n",
        "name,cost,size\na,4,big\nb,3,small\n",
        "3\n44\n19\n15\n",
    ],
)
def test_a_lone_column_is_not_guessed_at(refusal, text):
    assert refusal(text, demand="3")


@pytest.mark.parametrize(
    "text",
    [
        '{"values": [1, 2, 3], "weights": [1, 2, 3], "capacities": [4, 4]}',
        '{"values": [1, 2], "weights": [1, 2], "capacities": [4, 4]}',
        '{"values": [1, 2], "weights": [1, 2], "capacity": 4, "num_bins": 3}',
        '{"values": [1, 2], "weights": [1, 2], "capacity": 4, "groups": [[0], [1]]}',
        '{"values": [[1, 2], [3]], "weights": [[1, 2], [3]], "capacity": 4}',
        "value,weight,volume,max weight,max volume\n1,2,3,9,9\n4,5,6,9,9\n",
    ],
)
def test_bags_and_groups_are_pointed_elsewhere(refusal, text):
    assert "PuLP or CP-SAT" in refusal(text)


def test_a_budget_yields_to_a_demand(read):
    named = read("Demand: 3\nBudget: 99\nname,cost,size\na,4,5\nb,3,2\n")
    assert (named.problem.sense, named.notes) == ("min", ("Its budget is not used.",))

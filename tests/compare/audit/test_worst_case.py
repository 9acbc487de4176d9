from fractions import Fraction
from pathlib import Path

import pytest

from compare.audit.cases import Case, Item
from compare.audit.moves import Space
from compare.audit.shrinking import shrink
from compare.audit.worst_case import Hunt, find_worst_case
from compare.common.errors import UsageError, UserError
from compare.runs.catalog import load_catalog
from tests.solvers.oracles import brute_force


@pytest.fixture(scope="module")
def hunt():
    catalog = load_catalog([Path(__file__).with_name("planted.py")])

    def search(label, against=None, tries=3000, **space):
        rival = against and catalog.choose(against)[0]
        plan = Hunt(Space(**space), seconds=600, run_seconds=10, tries=tries)
        return find_worst_case(catalog.choose(label)[0], rival, plan, print)

    return search


@pytest.mark.parametrize(
    ("label", "reached", "proven"),
    [("gr", 1.98, 2), ("gr+", 1.98, 2), ("igr", 1.48, 1.5), ("ptas:depth=2", 1.32, Fraction(4, 3))],
)
def test_it_comes_close_to_the_proven_bound(hunt, label, reached, proven):
    worst = hunt(label, tries=5000)
    case = worst.find.case
    cost, optimum = case.objective(worst.find.cover, "min"), brute_force(case.instance())
    assert worst.find.ratio == Fraction(cost, optimum)
    assert reached <= worst.find.ratio <= proven
    assert worst.repeatable


def test_small_items_do_not_help_gr(hunt):
    find = hunt("gr", max_share=Fraction(1, 4), max_items=7, max_value=500).find
    assert find.ratio >= 1.9
    assert 4 * max(find.case.sizes) <= find.case.demand
    assert len(find.case.items) <= 7
    assert max(*find.case.costs, *find.case.sizes) <= 500


def test_the_textbook_greedy_is_unbounded(hunt):
    assert hunt("textbook").find.ratio > 50


def test_against_another_solver_it_is_their_costs_that_are_compared(hunt):
    assert hunt("gr", against="gr+", tries=1500).find.ratio > 1.9
    assert hunt("gr+", against="gr", tries=300).find.ratio == 1


def test_one_seed_gives_one_result(hunt):
    assert hunt("gr", tries=300) == hunt("gr", tries=300)


def test_a_solver_that_never_answers_is_an_error(hunt):
    with pytest.raises(UserError, match="no licence"):
        hunt("declines", tries=3)


def test_an_impossible_space_is_refused():
    with pytest.raises(UsageError, match="needs 10 items"):
        Space(max_share=Fraction(1, 10))


def test_shrinking_keeps_only_what_matters():
    case = Case(tuple(Item(1000 + 37 * i, 900 + i) for i in range(9)), 5000)
    assert shrink(case, lambda c: len(c.items) > 1, float("inf")) == Case((Item(1, 1),) * 2, 1)

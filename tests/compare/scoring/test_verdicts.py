from fractions import Fraction

import pytest

from compare.runs.records import Ending, Outcome
from compare.scoring.verdicts import judge
from compare.scoring.views import View
from tests.compare.scoring.builders import answer

HUGE = 10**18


@pytest.mark.parametrize(
    ("outcome", "guarantee", "best", "status"),
    [
        (answer(10, 10), None, 10, "optimal"),
        (answer(10, 10), None, None, "optimal"),
        (answer(0, 0), Fraction(2), 0, "optimal"),
        (answer(10), None, 10, "feasible"),
        (answer(12, 10), None, 10, "feasible"),
        (answer(15), Fraction(3, 2), 10, "feasible"),
        (answer(16), Fraction(3, 2), 10, "refuted"),
        (answer(1), Fraction(2), 0, "refuted"),
        (answer(12, 11), None, 10, "refuted"),
        (answer(10, 11), None, None, "refuted"),
        (answer(HUGE + 1, HUGE + 1), None, HUGE, "refuted"),
        (answer(2 * HUGE), Fraction(2), HUGE, "feasible"),
        (answer(2 * HUGE + 1), Fraction(2), HUGE, "refuted"),
        (Outcome(Ending.CLAIMED_NO_COVER), None, 10, "refuted"),
        (Outcome(Ending.CLAIMED_NO_COVER), None, None, "refuted"),
        (Outcome(Ending.NO_COVER_EXISTS), None, None, "infeasible"),
        (Outcome(Ending.INVALID), None, 10, "invalid"),
        (Outcome(Ending.TIMEOUT), None, 10, "timeout"),
        (Outcome(Ending.MEMORY), None, 10, "memory"),
        (Outcome(Ending.ERROR), None, 10, "error"),
        (Outcome(Ending.DECLINED), None, 10, "skipped"),
        (answer(10, ending=Ending.INVALID), None, 10, "invalid"),
    ],
)
def test_status(outcome, guarantee, best, status):
    assert judge(outcome, guarantee, best).status == status


@pytest.mark.parametrize("ending", [Ending.TIMEOUT, Ending.MEMORY, Ending.ERROR])
def test_a_stopped_run_keeps_its_answer_and_is_not_held_to_its_guarantee(ending):
    verdict = judge(answer(99, ending=ending), Fraction(2), 10)
    assert verdict.status == "feasible"
    assert "stopped" in verdict.evidence
    assert judge(answer(99, 11, ending=ending), None, 10).status == "refuted"


def test_evidence_is_in_the_users_units():
    verdict = judge(answer(1250, 1250), None, 1201, view=View(decimals=2))
    assert verdict.evidence == "it calls 12.5 optimal, but a verified cover costs 12.01"


def test_a_failure_gives_its_cause_and_a_plain_answer_none():
    assert judge(Outcome(Ending.ERROR, detail="KeyError: 3"), None, 1).evidence == "KeyError: 3"
    assert judge(answer(5), None, 4).evidence == ""

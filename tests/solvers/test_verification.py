import itertools

import numpy as np
import pytest

from solvers import Answer, Instance, InvalidAnswerError
from solvers.verification import verify

INSTANCE = Instance([5, 4, 3], [6, 6, 5], 10)


@pytest.mark.parametrize(
    "returned",
    [[2, 0], (0, 2), {0, 2}, range(0, 3, 2), np.array([2, 0], np.uint8), Answer(iter([0, 2]))],
)
def test_positions_come_in_many_containers(returned):
    cover = verify(INSTANCE, returned)
    assert (cover.items.tolist(), cover.cost) == ([0, 2], 8)


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        (None, "not item positions"),
        ("01", "not item positions"),
        (np.array([[0, 1]]), "not item positions"),
        ([0, 0], "0 appears more than once"),
        (itertools.repeat(1), "1 appears more than once"),
        ([0, 3], "3 is outside 0 to 2"),
        ([-1, 0], "-1 is outside"),
        ([0, 2**70], "far outside"),
        ([0, 1.5], "1.5 is not an integer"),
        ([False, True], "booleans"),
        (np.array([True, True]), "booleans"),
        ([0], "4 short"),
        ([], "10 short"),
        (Answer([0, 1], float("nan")), "not a number"),
        (Answer([0, 1], "7"), "not a number"),
        (Answer([0, 1], float("inf")), "infinite"),
    ],
)
def test_what_is_no_cover_is_refused(returned, message):
    with pytest.raises(InvalidAnswerError, match=message):
        verify(INSTANCE, returned)


@pytest.mark.parametrize(
    ("claimed", "whole"),
    [(6.2, 7), (7.0000001, 7), (6.9999999, 7), (-np.inf, 0), (-3, 0), (float(2**60), 2**60 - 256)],
)
def test_a_bound_becomes_a_whole_number_that_claims_no_more(claimed, whole):
    assert verify(INSTANCE, Answer([0, 1], claimed)).lower_bound == whole

"""Sizes that fall into a few tight groups, as those of standard parts or of Jooken's instances."""

from typing import NamedTuple

import numpy as np

from solvers.compiled.jit import Ints
from solvers.exact.problem import Problem

MOST_GROUPS, FEWEST_PER_GROUP = 40, 3
# A gap between sizes parts two groups if it is this many times the usual one.
APART = 50


class Groups(NamedTuple):
    """The members of each group, the largest sizes first; and the small items, which are in none.

    Any partition of the items would do for what follows from it, only less well.
    """

    problem: Problem
    members: list[Ints]
    loose: Ints


def groups_of(problem: Problem) -> Groups | None:
    order = problem.sizes.argsort(kind="stable")
    gaps = np.diff(problem.sizes[order], prepend=0)
    starts = np.flatnonzero(gaps > APART * (np.median(gaps) + 1))
    if not 1 < len(starts) <= min(MOST_GROUPS, len(order) / FEWEST_PER_GROUP):
        return None
    loose, *members = np.split(order, starts)
    return Groups(problem, members[::-1], loose)

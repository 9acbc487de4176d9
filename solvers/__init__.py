"""Solvers for the 0-1 min-knapsack problem: cover a demand at the least cost.

The names below are the public interface. The submodules are internal.
"""

from solvers.errors import DeclinedError, InfeasibleError, InvalidAnswerError
from solvers.instance import Answer, Instance, Solution
from solvers.registry import register
from solvers.solving import available, solve

__all__ = [
    "Answer",
    "DeclinedError",
    "InfeasibleError",
    "Instance",
    "InvalidAnswerError",
    "Solution",
    "available",
    "register",
    "solve",
]

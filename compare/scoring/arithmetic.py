"""Exact arithmetic on costs. A float appears only as the last, correctly rounded step."""

import math
from collections.abc import Sequence
from fractions import Fraction

from solvers.framework import EXACT, Exact

Rational = int | Fraction


def digits(number: Exact) -> str:
    """Every digit of the number, with no exponent and no trailing zero."""
    return f"{EXACT.normalize(number):f}"


def difference(first: Exact, second: Exact) -> Exact:
    if isinstance(first, int) and isinstance(second, int):
        return first - second
    return EXACT.subtract(first, second)


def exact_mean(costs: Sequence[Exact]) -> Rational:
    if len(costs) == 1 and isinstance(costs[0], int):
        return costs[0]
    return sum(map(Fraction, costs), Fraction()) / len(costs)


def relative_gap(cost: Exact | Fraction, reference: Exact) -> float:
    """(cost - reference) / reference. Above a reference of 0 it is infinite."""
    numerator, denominator = cost.as_integer_ratio()
    base_numerator, base_denominator = reference.as_integer_ratio()
    base = base_numerator * denominator
    excess = numerator * base_denominator - base
    try:
        return excess / base if excess else 0.0
    except (ZeroDivisionError, OverflowError):
        return math.inf

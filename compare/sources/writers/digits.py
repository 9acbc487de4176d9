"""Exact numbers as text."""

from compare.sources.records import NamedInstance
from solvers.framework import EXACT, Amounts, Exact, given


def digits(number: Exact) -> str:
    """Every digit, with an exponent only in place of a long run of leading zeros."""
    if isinstance(number, int):
        return str(number)
    shortest = EXACT.normalize(number)
    return f"{shortest:e}" if shortest.adjusted() < -7 else f"{shortest:f}"


def all_digits(amounts: Amounts) -> list[str]:
    return [digits(number) for number in amounts.exact()]


def stated_number(named: NamedInstance) -> Exact:
    """The demand, or the capacity of a max-knapsack file."""
    numbers = given(named.instance)
    if named.sense == "min":
        return numbers.demand
    return EXACT.subtract(numbers.sizes.total, numbers.demand)

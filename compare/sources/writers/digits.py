"""Exact numbers as text."""

from solvers.framework import EXACT, UNLIMITED, Amounts, Exact, Ints


def digits(number: Exact) -> str:
    """Every digit, with an exponent only in place of a long run of leading zeros."""
    if isinstance(number, int):
        return str(number)
    shortest = EXACT.normalize(number)
    return f"{shortest:e}" if shortest.adjusted() < -7 else f"{shortest:f}"


def all_digits(amounts: Amounts) -> list[str]:
    return [digits(number) for number in amounts.exact()]


def all_counts(counts: Ints, no_limit: str) -> list[str]:
    return [no_limit if count == UNLIMITED else str(count) for count in counts.tolist()]

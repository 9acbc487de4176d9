"""Recognise OR-Library's multidimensional knapsack files, so as to refuse them as such."""

from compare.sources.faults import several_constraints
from compare.sources.layouts.bare.fitting import whole_number
from compare.sources.layouts.bare.tokens import Tokens


def refuse_multidimensional(words: Tokens) -> None:
    if len(words) < 3:
        return
    counts = [whole_number(words[at]) or 0 for at in range(3)]
    first, second, third = counts
    # After "n m optimum" or "m n": n profits, m rows of n weights and m capacities.
    for n, m, around in ((first, second, 3), (second, first, 3), (second, first, 2)):
        if n > 2 and m > 1 and len(words) == around + n + m * n + m:
            raise several_constraints(f"{m} on {n} items")
    if first and third > 1 and _end_of_problems(words, first) == len(words):
        raise several_constraints(f"{third} in its first problem")


def _end_of_problems(words: Tokens, problems: int) -> int | None:
    """Where a count of problems, each "n m optimum" and its numbers, would end."""
    at = 1
    for _ in range(problems):
        if at + 2 > len(words):
            return None
        n, m = whole_number(words[at]), whole_number(words[at + 1])
        if n is None or m is None:
            return None
        at += 3 + n + m * n + m
    return at

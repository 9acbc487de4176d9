"""Recognise OR-Library's multidimensional knapsack files, so as to refuse them as such."""

from compare.sources.faults import several_constraints

_LARGEST = 2**26


def refuse_multidimensional(text: str) -> None:
    words = text.split() if len(text) < _LARGEST else []
    counts = [int(word) if word.isdecimal() and len(word) < 9 else 0 for word in words[:3]]
    if len(counts) < 3:
        return
    first, second, third = counts
    # After "n m optimum" or "m n": n profits, m rows of n weights and m capacities.
    for n, m, around in ((first, second, 3), (second, first, 3), (second, first, 2)):
        if n > 2 and m > 1 and len(words) == around + n + m * n + m:
            raise several_constraints(f"{m} on {n} items")
    if first and third > 1 and _end_of_problems(words, first) == len(words):
        raise several_constraints(f"{third} in its first problem")


def _end_of_problems(words: list[str], problems: int) -> int | None:
    """Where a count of problems, each "n m optimum" and its numbers, would end."""
    at = 1
    for _ in range(problems):
        sizes = words[at : at + 2]
        if len(sizes) < 2 or not all(word.isdecimal() and len(word) < 9 for word in sizes):
            return None
        n, m = map(int, sizes)
        at += 3 + n + m * n + m
    return at

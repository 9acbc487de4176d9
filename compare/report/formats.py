"""How numbers are written for people. results.csv has them in full."""

import math
from fractions import Fraction

from compare.scoring.gaps import Gap
from compare.scoring.summaries import Summary
from solvers.framework import EXACT, Exact

NOTHING = "–"
MARKS = {
    "≤": "measured from a lower bound, at least in part: an upper limit on the true gap",
    "†": "includes runs with no answer, charged the cost of all items and the time limit",
    "‡": "includes instances with too many digits, which the solvers saw rounded",
}


def amount(cost: Exact) -> str:
    return f"{cost:,}" if isinstance(cost, int) else f"{EXACT.normalize(cost):,f}"


def significant(number: float) -> str:
    """Three digits. Only 0 is ever written as 0."""
    if math.isinf(number):
        return "∞"
    if 99.95 <= number < 1e9:
        return f"{number:,.0f}"
    return f"{number:#.3g}" if number else "0"


def percent(fraction: float) -> str:
    return "∞" if math.isinf(fraction) else f"{significant(100 * fraction)}%"


def gap(value: Gap | None) -> str:
    return _marked(percent(value.value), value) if value else NOTHING


def ratio(value: Gap | None) -> str:
    """The gap as cost / reference."""
    if value is None:
        return NOTHING
    if not 0 < value.value < 99:
        return _marked(significant(1 + value.value) if value.value else "1", value)
    return _marked(f"{1 + value.value:.4f}", value)


def _marked(text: str, value: Gap) -> str:
    return f"{'≤ ' * value.from_bound}{text}{'†' * value.charged}{'‡' * value.rounded}"


def guarantee(value: Fraction | None) -> str:
    return NOTHING if value is None else f"{float(value):.5g}"


def duration(seconds: float) -> str:
    if seconds >= 0.9995 or not seconds:
        return f"{significant(seconds)} s"
    if seconds >= 0.0009995:
        return f"{significant(seconds * 1e3)} ms"
    return f"{significant(seconds * 1e6)} µs"


def typical_duration(seconds: float, summary: Summary) -> str:
    """One of the summary's times, marked if a failure's charge is part of it."""
    return duration(seconds) + "†" * (summary.answered < summary.instances)


def probability(p: float) -> str:
    return "< 0.001" if p < 0.001 else f"{p:.3f}"


def share(count: int, total: int) -> str:
    return f"{count:,}/{total:,}" if total else NOTHING


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"

"""How each quantity is laid along an axis."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from compare.report.charts.plans import Quantity

_MOST_TICKS = 7
# The part of a logarithmic axis that is left free at each end.
_MARGIN = 0.05
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Scale:
    """`name` and `options` are Matplotlib's."""

    name: str
    limits: tuple[float, float]
    ticks: dict[float, str]
    options: dict[str, float] = field(default_factory=dict)


def scale_for(quantity: Quantity, values: Sequence[float]) -> Scale:
    match quantity:
        case "share":
            return Scale("linear", (-0.04, 1.04), {n / 4: f"{25 * n}%" for n in range(5)})
        case "gap":
            return _from_zero(values)
        case "seconds":
            return _logarithmic(min(values), max(values), _time)
        case "factor":
            return _logarithmic(1, max(*values, 2), lambda factor: f"{factor:,.0f}×", least=1)
        case "items":
            return _logarithmic(min(values), max(values), lambda n: f"{n:,.0f}", least=1)


def _logarithmic(low: float, high: float, label: Callable[[float], str], least: float = 0) -> Scale:
    # At least a factor of five, so that noise is not blown up and two ticks always fit.
    span = high / low
    margin = max(span**_MARGIN, math.sqrt(5 / span))
    low, high = max(low / margin, least / max(span, 5) ** _MARGIN), high * margin
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for multiples in ((1, 2, 5), (1,)):
        ticks = [m * 10.0**p for p in powers for m in multiples if low <= m * 10.0**p <= high]
        if len(ticks) <= _MOST_TICKS:
            break
    kept = ticks[:: math.ceil(len(ticks) / _MOST_TICKS)]
    return Scale("log", (low, high), {tick: label(tick) for tick in kept})


def _from_zero(gaps: Sequence[float]) -> Scale:
    """Logarithmic, with 0 one tick's distance below the smallest power of ten."""
    positive = [gap for gap in gaps if gap > 0] or [0.01]
    first, last = math.floor(math.log10(min(positive))), math.floor(math.log10(max(positive))) + 1
    stride = math.ceil((last - first + 1) / _MOST_TICKS)
    powers = [10.0**power for power in range(first, last + 1, stride)]
    top = max(max(positive) * 1.6**stride, powers[min(1, len(powers) - 1)] * 1.1)
    ticks = {0.0: "0", **{gap: _percent(gap) for gap in powers if gap <= top}}
    options = {"linthresh": powers[0], "linscale": 0.9 * stride}
    return Scale("symlog", (-0.2 * powers[0], top), ticks, options)


def _percent(gap: float) -> str:
    power = round(math.log10(gap)) + 2
    return f"{10.0**power:,g}%" if -3 <= power <= 4 else f"10{str(power).translate(_RAISED)}%"


def _time(seconds: float) -> str:
    if seconds > 0.99:
        return f"{seconds:,.0f} s"
    return f"{seconds * 1e3:g} ms" if seconds > 0.99e-3 else f"{seconds * 1e6:g} µs"

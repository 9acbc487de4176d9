"""How each quantity is laid along an axis. All ticks of an axis have one unit and one form."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from matplotlib.ticker import MaxNLocator

from compare.report.charts.plans import Quantity

_MOST_TICKS = 7
# The part of an axis that is left free at each end.
_MARGIN = 0.05
# Gaps that differ by more than this factor need a logarithmic axis.
_WIDEST_LINEAR = 30
_UNITS = {"s": 1.0, "ms": 1e-3, "µs": 1e-6}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Scale:
    """`name` and `options` are Matplotlib's. `cut` is where the axis is broken, if it is."""

    name: str
    limits: tuple[float, float]
    ticks: dict[float, str]
    unit: str = ""
    options: dict[str, float] = field(default_factory=dict)
    cut: tuple[float, float] | None = None


def scale_for(quantity: Quantity, values: Sequence[float]) -> Scale:
    match quantity:
        case "share":
            return Scale("linear", (-0.04, 1.1), {n / 4: f"{25 * n}%" for n in range(5)})
        case "gap":
            return _gaps(values)
        case "seconds":
            scale = _logarithmic(min(values), max(values))
            fitting = (name for name, size in _UNITS.items() if min(scale.ticks) > size / 200)
            unit = next(fitting, "µs")
            ticks = _labelled(list(scale.ticks), 1 / _UNITS[unit])
            return replace(scale, ticks=ticks, unit=f", in {unit}")
        case "factor":
            return _logarithmic(1, max(*values, 2), "×", least=1)
        case "items":
            return _logarithmic(min(values), max(values), least=1)


def _logarithmic(low: float, high: float, sign: str = "", least: float = 0) -> Scale:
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
    return Scale("log", (low, high), _labelled(kept, 1, sign))


def _gaps(gaps: Sequence[float]) -> Scale:
    """No logarithmic axis has a 0: that gets a place of its own, beyond a break."""
    positive = [gap for gap in gaps if gap > 0] or [0.01]
    low, high = min(positive), max(positive)
    if high <= _WIDEST_LINEAR * low:
        top = high * (1 + 2 * _MARGIN)
        steps = MaxNLocator(_MOST_TICKS - 1, steps=[1, 2, 5, 10]).tick_values(0, top)
        ticks = [float(tick) for tick in steps if 0 <= tick <= top]
        return Scale("linear", (-_MARGIN * high, top), _labelled(ticks, 100, "%"))
    first, last = math.floor(math.log10(low)), math.floor(math.log10(high)) + 1
    stride = math.ceil((last - first + 1) / _MOST_TICKS)
    top = max(high * 1.6**stride, 10.0 ** (first + stride) * 1.1)
    powers = [10.0**power for power in range(first, last + 1, stride) if 10.0**power <= top]
    least = powers[0]
    if min(gaps) > 0:
        return Scale("log", (least / 1.3**stride, top), _labelled(powers, 100, "%"))
    options = {"linthresh": least, "linscale": 0.8 * stride}
    ticks_from_zero, cut = _labelled([0.0, *powers], 100, "%"), (0.44 * least, 0.56 * least)
    return Scale("symlog", (-0.25 * least, top), ticks_from_zero, "", options, cut)


def _labelled(ticks: Sequence[float], factor: float, sign: str = "") -> dict[float, str]:
    """All as decimals, or all as powers of ten."""
    shown = [float(f"{tick * factor:.6g}") for tick in ticks]
    if all(0.0001 <= number <= 1e7 for number in shown if number):
        texts = [f"{number:,.4f}".rstrip("0").rstrip(".") for number in shown]
    else:
        texts = [_power(number) if number else "0" for number in shown]
    return {tick: text + sign for tick, text in zip(ticks, texts, strict=True)}


def _power(number: float) -> str:
    figures, _, exponent = f"{number:.1e}".partition("e")
    power = f"10{str(int(exponent)).translate(_RAISED)}"
    return power if figures == "1.0" else f"{figures.removesuffix('.0')}×{power}"

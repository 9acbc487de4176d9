"""Demšar's diagram: solvers on an axis of mean ranks, with bars over those that do not differ."""

import math
from collections.abc import Mapping

from matplotlib.figure import Figure

from compare.report.charts.looks import Look
from compare.report.charts.paper import inches, label_of
from compare.scoring.ranks import Ranks

# Inches, which are the units of the drawing too.
_AXIS, _ABOVE, _ROW, _BAR, _REACH, _MARGIN = 4.0, 0.85, 0.24, 0.1, 0.15, 0.15
_MOST_TICKS = 12


def draw(ranks: Ranks, looks: Mapping[str, Look]) -> Figure:
    k, groups = len(ranks.means), ranks.groups()
    labels = {solver: f"{label_of(solver)} ({mean:.2f})" for solver, mean in ranks.means.items()}
    half, names = math.ceil(k / 2), list(labels.values())
    left, right = (1.08 * max(map(inches, side)) + _REACH for side in (names[:half], names[half:]))
    unit = _AXIS / max(k - 1, ranks.critical_difference)
    first_row = -0.3 - _BAR * len(groups)
    limits = (-left - _MARGIN, _AXIS + right + _MARGIN), (first_row - _ROW * half, _ABOVE)
    figure = Figure(figsize=(limits[0][1] - limits[0][0], limits[1][1] - limits[1][0]))
    axes = figure.add_axes((0, 0, 1, 1), xlim=limits[0], ylim=limits[1])
    axes.set_axis_off()

    def x(rank: float) -> float:
        return (rank - 1) * unit

    axes.plot([0, x(k)], [0, 0], color="black", linewidth=1)
    for rank in range(1, k + 1, math.ceil(k / _MOST_TICKS)):
        axes.plot([x(rank)] * 2, [0, 0.07], color="black", linewidth=1)
        axes.text(x(rank), 0.1, str(rank), ha="center", va="bottom")
    reach = ranks.critical_difference * unit
    axes.plot([0, reach], [0.48, 0.48], color="black", linewidth=1, marker="|")
    axes.text(0, 0.56, f"Critical difference, {ranks.critical_difference:.2f}", va="bottom")
    for row, (low, high) in enumerate(groups):
        ends, heights = [x(low) - 0.04, x(high) + 0.04], [-0.18 - _BAR * row] * 2
        axes.plot(ends, heights, color="black", linewidth=3, solid_capstyle="butt", zorder=3)
    for place, (solver, mean) in enumerate(ranks.means.items()):
        is_left = place < half
        level = first_row - _ROW * (place if is_left else k - 1 - place)
        end = -_REACH if is_left else x(k) + _REACH
        look = {**looks[solver], "linestyle": "-", "linewidth": 1, "markevery": [0]}
        axes.plot([x(mean), x(mean), end], [0, level, level], **look)
        side, offset = ("right", -0.05) if is_left else ("left", 0.05)
        axes.text(end + offset, level, labels[solver], ha=side, va="center")
    return figure

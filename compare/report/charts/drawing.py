"""A plan becomes SVG."""

import io
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from compare.report.charts.plans import Plan
from compare.report.charts.scales import scale_for
from compare.report.escaping import one_line, shortened
from compare.scoring.curves import Curve

# Okabe and Ito's palette for colour-blind readers, without the yellow that fades on white.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000")
# The counts have no common factor, so no two of the first 56 solvers look alike.
_MARKERS = "os^DvPXp"
_DASHES = ("-", (0, (5, 1.5)), (0, (1.5, 1.2)))
_MARKS_ON_A_CURVE = 4
_LONGEST_LABEL = 28

# Inches. The layout is fixed, because finding one would draw each chart several times.
_PLOT_WIDTH, _PLOT_HEIGHT, _LEFT, _BOTTOM, _TOP = 5.4, 3.1, 0.95, 0.6, 0.2
_LEGEND_ROW, _LEGEND_HANDLE, _LEGEND_LETTER = 0.22, 0.9, 0.085

_STYLE = {
    # An opaque card is legible on any page, and is what a paper wants.
    "figure.facecolor": "white",
    "font.size": 9.5,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "text.parse_math": False,
    "text.hinting": "none",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#777777",
    "axes.grid": True,
    "grid.color": "#e6e6e6",
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "svg.fonttype": "none",
    "svg.hashsalt": "min-knapsack",
}


def draw(plan: Plan, solvers: Sequence[str]) -> str:
    """A solver's place in `solvers` gives it the same look in every chart."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # The text stays text, and the reader's fonts supply what Matplotlib's lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        labels = [shortened(one_line(solver), _LONGEST_LABEL) for solver in plan.curves]
        labels += ["Pareto front"] if plan.front else []
        figure, axes = _canvas(labels)
        _set_up_axes(axes, plan)
        lines = [
            _plot(axes, plan, curve, _look(solvers.index(solver)), place / len(plan.curves))
            for place, (solver, curve) in enumerate(plan.curves.items())
        ]
        if plan.front:
            lines += axes.step(
                *plan.front, where="post", color="#888888", lw=1, ls="--", zorder=1.8
            )
        axes.legend(lines, labels, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
        svg = io.StringIO()
        figure.savefig(
            svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    return svg.getvalue()


def _canvas(labels: Sequence[str]) -> tuple[Figure, Axes]:
    letters = max(sum(1 if letter < "\u2e80" else 2 for letter in label) for label in labels)
    plot_height = max(_PLOT_HEIGHT, _LEGEND_ROW * len(labels))
    width = _LEFT + _PLOT_WIDTH + _LEGEND_HANDLE + _LEGEND_LETTER * max(letters, 12)
    height = _BOTTOM + plot_height + _TOP
    figure = Figure(figsize=(width, height))
    place = (_LEFT / width, _BOTTOM / height, _PLOT_WIDTH / width, plot_height / height)
    return figure, figure.add_axes(place)


def _set_up_axes(axes: Axes, plan: Plan) -> None:
    x = scale_for(plan.x[0], [value for curve in plan.curves.values() for value in curve.x])
    y = scale_for(plan.y[0], [value for curve in plan.curves.values() for value in curve.y])
    axes.set_xscale(x.name, **x.options)
    axes.set_yscale(y.name, **y.options)
    axes.minorticks_off()
    axes.set_xticks(list(x.ticks), x.ticks.values())
    axes.set_yticks(list(y.ticks), y.ticks.values())
    axes.set(xlim=x.limits, ylim=y.limits, xlabel=plan.x[1], ylabel=plan.y[1])


def _look(index: int) -> dict[str, Any]:
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "marker": _MARKERS[index % len(_MARKERS)],
        "linestyle": _DASHES[index % len(_DASHES)],
        "linewidth": 1.6,
        "markersize": 5.5,
        "markerfacecolor": "none",
        "markeredgewidth": 1.4,
    }


def _plot(axes: Axes, plan: Plan, curve: Curve, look: dict[str, Any], phase: float) -> Line2D:
    if plan.kind == "points":
        return axes.plot(*curve, **{**look, "linestyle": "none", "markersize": 9})[0]
    if plan.kind == "lines":
        return axes.plot(*curve, **look)[0]
    end = axes.get_xlim()[1]
    axes.step([*curve.x, end], [*curve.y, curve.y[-1]], where="post", **{**look, "marker": ""})
    # Staggered marks show every solver, even where several curves lie on top of each other.
    scale = axes.xaxis.get_transform()
    left, right = scale.transform(np.array([curve.x[0], end]))
    places = (np.arange(_MARKS_ON_A_CURVE) + phase + 0.08) / (_MARKS_ON_A_CURVE + 0.16)
    x = scale.inverted().transform(left + places * (right - left))
    y = np.array(curve.y)[np.searchsorted(curve.x, x, side="right") - 1]
    axes.plot(x, y, **{**look, "linestyle": "none"})
    return Line2D([], [], **look)

"""The style of all charts, the size of their text, and their files."""

import contextlib
import io
import warnings
from collections.abc import Iterator
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from compare.report.escaping import one_line, shortened

FONT_SIZE = 9.5
_LONGEST_LABEL = 44
_PNG_DPI = 200
_STYLE = {
    # An opaque card is legible on any page, and is what a paper wants.
    "figure.facecolor": "white",
    "font.size": FONT_SIZE,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "text.parse_math": False,
    "text.hinting": "none",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#777777",
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "svg.fonttype": "none",
    "svg.hashsalt": "min-knapsack",
    # Publishers refuse the default, Type 3.
    "pdf.fonttype": 42,
}
# No date, so that the same comparison gives the same bytes.
_METADATA: dict[str, dict[str, Any]] = {
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
    "pdf": {"Creator": "min-knapsack", "Producer": None, "CreationDate": None},
    "png": {"Software": "min-knapsack"},
}


@contextlib.contextmanager
def style() -> Iterator[None]:
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # In SVG the text stays text, and the reader's fonts supply what Matplotlib's lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def label_of(solver: str) -> str:
    return shortened(one_line(solver), _LONGEST_LABEL)


def inches(text: str) -> float:
    font = FontProperties(size=FONT_SIZE)
    return float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]) / 72


def saved(figure: Figure, suffix: str) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format=suffix, metadata=_METADATA[suffix], dpi=_PNG_DPI)
    return content.getvalue()

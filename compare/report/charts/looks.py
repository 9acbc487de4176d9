"""A solver's colour follows from its label alone, so it is the same in every report.

Markers and dashes tell solvers apart in grey, and so are kept distinct within a report.
"""

import colorsys
import hashlib
from collections.abc import Sequence
from typing import Any

# Okabe and Ito's palette for colour-blind readers, without the yellow that fades on white.
_BUILT_IN = {
    "exact": "#000000",
    "gr": "#E69F00",
    "gr+": "#D55E00",
    "igr": "#009E73",
    "pulp": "#CC79A7",
    "cp-sat": "#0072B2",
    "ortools-knapsack": "#56B4E9",
}
# The counts have no common factor, so no two of the first 60 solvers look alike.
_MARKERS = "os^DvPX<>p*h"
_DASHES = ("-", (0, (5, 1.5)), (0, (1.2, 1.2)), (0, (5, 1.2, 1.2, 1.2)), (0, (2.5, 2.5)))

Look = dict[str, Any]


def looks_of(solvers: Sequence[str]) -> dict[str, Look]:
    places = {solver: at for at, solver in enumerate(_BUILT_IN) if solver in solvers}
    for solver in sorted(set(solvers) - set(places)):
        # A marker that no other has, for as long as there is one.
        first = _digest(solver)[3] % len(_MARKERS)
        lap = len(places) // len(_MARKERS) * len(_MARKERS)
        wishes = (lap + (first + step) % len(_MARKERS) for step in range(len(_MARKERS)))
        places[solver] = next(place for place in wishes if place not in places.values())
    return {
        solver: {
            "color": colour_of(solver),
            "marker": _MARKERS[place % len(_MARKERS)],
            "linestyle": _DASHES[place % len(_DASHES)],
            "linewidth": 1.5,
            "markersize": 5.5,
            "markerfacecolor": "none",
            "markeredgewidth": 1.3,
        }
        for solver, place in places.items()
    }


def colour_of(solver: str) -> str:
    if solver in _BUILT_IN:
        return _BUILT_IN[solver]
    hue, lightness, saturation = (byte / 256 for byte in _digest(solver)[:3])
    # From yellow to cyan, the same lightness looks much paler.
    darkest = 0.24 if 0.1 < hue < 0.55 else 0.36
    colour = colorsys.hls_to_rgb(hue, darkest + 0.16 * lightness, 0.6 + 0.35 * saturation)
    return "#" + bytes(round(255 * part) for part in colour).hex()


def _digest(solver: str) -> bytes:
    return hashlib.sha256(ascii(solver).encode()).digest()

"""The one door for `compare`: what the application needs of the library besides its public names.

Not for plugins, since these names may change.
"""

from solvers.amounts import (
    EXACT,
    MAX_EXPONENT,
    TOTAL_LIMIT,
    Amounts,
    Exact,
    Ints,
    as_amounts,
    scale,
    unscale,
)
from solvers.discovery import Plugin, installed_plugins, plugins_at
from solvers.exact import exact
from solvers.instance import given, has_cover
from solvers.registry import REQUIRED, Solver, registered, suggestion
from solvers.verification import Cover, verify

__all__ = [
    "EXACT",
    "MAX_EXPONENT",
    "REQUIRED",
    "TOTAL_LIMIT",
    "Amounts",
    "Cover",
    "Exact",
    "Ints",
    "Plugin",
    "Solver",
    "as_amounts",
    "exact",
    "given",
    "has_cover",
    "installed_plugins",
    "plugins_at",
    "registered",
    "scale",
    "suggestion",
    "unscale",
    "verify",
]

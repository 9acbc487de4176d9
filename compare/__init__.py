"""Compare min-knapsack solvers over sets of instances.

`run` and `check` are the public interface. The submodules are internal.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from compare.workflows.check import check
    from compare.workflows.run import run

__all__ = ["check", "run"]

_HOMES = {"check": "compare.workflows.check", "run": "compare.workflows.run"}


def __getattr__(name: str) -> object:
    # Every worker process imports this package, and should not pay for the rest of it.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__

"""Compare min-knapsack solvers over sets of instances.

`run` is the public interface. The submodules are internal.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from compare.api import run

__all__ = ["run"]


def __getattr__(name: str) -> object:
    # Every worker process imports this package, and should not pay for the rest of it.
    if name != "run":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from compare.api import run

    return run


def __dir__() -> list[str]:
    return __all__

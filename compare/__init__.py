"""Compare min-knapsack solvers over sets of instances.

The names in `__all__` are the public interface. The submodules are internal.
"""

import importlib

from compare.common.interpreter import protect_library

# Not from `typing`: nothing that a user's file could capture is imported this early.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from compare.workflows.check import check
    from compare.workflows.read import read
    from compare.workflows.run import run

__all__ = ["check", "read", "run"]

protect_library()


def __getattr__(name: str) -> object:
    # Every worker process imports this package, and should not pay for the rest of it.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"compare.workflows.{name}"), name)


def __dir__() -> list[str]:
    return __all__

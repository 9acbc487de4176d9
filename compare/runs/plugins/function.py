"""A function of the caller's, as from a notebook, carried to a host by cloudpickle."""

import contextlib
import functools
import inspect
import itertools
import os
import pickle
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from compare.common.errors import UsageError
from compare.runs.descriptions import built_in_solvers
from compare.runs.plugins.essence import Essence, is_users
from solvers import Knapsack
from solvers.framework import Plugin, Sense, Solver, registered


@dataclass(frozen=True)
class Function(Plugin):
    """`module` has its name. `essence` is a digest of what it does, and `imports` what it uses.

    On a cluster, `path` is a file beside the caller's own modules.
    """

    name: str = ""
    essence: str = ""
    imports: tuple[str, ...] = ()
    search_path: tuple[str, ...] = ()
    pickled: bytes = field(default=b"", repr=False)

    def __str__(self) -> str:
        return f"{self.name}()"

    def load(self) -> list[Solver]:
        folders = [str(self.path.parent)] if self.path else self.search_path
        sys.path += [folder for folder in folders if folder not in sys.path]
        solver = registered[self.name] = pickle.loads(self.pickled)
        return [solver]


def as_plugins(functions: Iterable[Callable[..., Any]]) -> dict[int, Function]:
    """By the id of each function. Those of one name, such as lambdas, are numbered."""
    plugins: dict[int, Function] = {}
    for key, function in {id(function): function for function in functions}.items():
        solver = _solver(function, {plugin.name for plugin in plugins.values()})
        essence = Essence([function, solver.guarantee, solver.sense])
        plugins[key] = Function(
            f"function-{solver.name}",
            name=solver.name,
            essence=essence.digest,
            imports=tuple(sorted(essence.modules)),
            search_path=tuple(map(os.path.abspath, sys.path)),
            pickled=_pickled(solver),
        )
    return plugins


def _solver(function: Callable[..., Any], taken: set[str]) -> Solver:
    """As it was registered, if it was."""
    inner = function.func if isinstance(function, functools.partial) else function
    known = next((one for one in registered.values() if one.function is inner), None)
    name = known.name if known else getattr(inner, "__name__", type(inner).__name__).strip("<>")
    if name in built_in_solvers():
        raise UsageError(f"the solver name {name!r} is taken; give the function another name")
    names = itertools.chain([name], (f"{name}-{number}" for number in itertools.count(2)))
    free = next(candidate for candidate in names if candidate not in taken)
    if known:
        return Solver.of(function, free, known.guarantee, known.sense)
    return Solver.of(function, free, None, _sense(function))


def _sense(function: Callable[..., Any]) -> Sense:
    hint = next((one.annotation for one in inspect.signature(function).parameters.values()), None)
    return "max" if hint is Knapsack or str(hint).rpartition(".")[2] == "Knapsack" else "min"


def _pickled(solver: Solver) -> bytes:
    """By value, since a host may be unable to import its module, or find it changed."""
    import cloudpickle

    module = inspect.getmodule(getattr(solver.function, "func", solver.function))
    with contextlib.ExitStack() as stack:
        by_value = cloudpickle.list_registry_pickle_by_value()
        if module and is_users(module.__name__) and module.__name__ not in by_value:
            cloudpickle.register_pickle_by_value(module)
            stack.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            return bytes(cloudpickle.dumps(solver))
        except Exception as error:
            raise UsageError(
                f"{solver.name} cannot be sent to its own process: {error}. "
                "Make what it uses inside the function, or put it into a plugin file."
            ) from None

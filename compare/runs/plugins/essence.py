"""A digest of what a function does. Its pickle would differ with the cell or line that it is in."""

import dis
import hashlib
import sys
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType, FunctionType, ModuleType
from typing import Any

from compare.runs.libraries import is_installed

_PLAIN = (type(None), bool, int, float, complex, str, bytes, type(...))
_BOOKKEEPING = {"__dict__", "__weakref__", "__module__", "__firstlineno__", "_abc_impl", "__doc__"}


def is_users(module: str | None) -> bool:
    """As opposed to a library's, which its version vouches for."""
    top = (module or "__main__").partition(".")[0]
    if top == "__main__":
        return True
    spec = getattr(sys.modules.get(top), "__spec__", None)
    return top not in (*sys.stdlib_module_names, "solvers") and not (spec and is_installed(spec))


class Essence:
    """Follows code, defaults, closures and the globals that are used. Notes the `modules` met."""

    def __init__(self, value: object) -> None:
        self.modules = {"solvers"}
        self._open: list[int] = []
        self.digest = self._of(value)

    def _of(self, value: Any) -> str:
        if type(value) in _PLAIN:
            text = f"{value:x}" if type(value) is int else ascii(value)
        elif id(value) in self._open:
            text = f"again {self._open.index(id(value))}"
        else:
            self._open.append(id(value))
            parts = map(self._of, self._parts(value))
            ordered = sorted(parts) if isinstance(value, set | frozenset) else parts
            text = " ".join([type(value).__name__, *ordered])
            self._open.pop()
        return hashlib.sha256(text.encode()).hexdigest()

    def _parts(self, value: Any) -> Iterator[Any]:
        if isinstance(value, ModuleType):
            self.modules.add(value.__name__)
            yield value.__name__
        elif isinstance(value, FunctionType | type) and not is_users(value.__module__):
            self.modules.add(value.__module__)
            yield from (value.__module__, value.__qualname__, _closure(value))
        elif isinstance(value, FunctionType):
            names = sorted(set(self._globals_in(value.__code__)) & value.__globals__.keys())
            yield from (value.__code__, value.__defaults__, value.__kwdefaults__, _closure(value))
            yield from (value.__globals__[name] for name in names)
        elif isinstance(value, CodeType):
            yield from (value.co_code, value.co_consts, value.co_names, value.co_varnames)
        elif isinstance(value, type):
            yield value.__bases__
            yield from (pair for pair in vars(value).items() if pair[0] not in _BOOKKEEPING)
        elif isinstance(value, list | tuple | set | frozenset | dict):
            yield from value.items() if isinstance(value, dict) else value
        else:
            yield from _contents(value)

    def _globals_in(self, code: CodeType) -> Iterator[str]:
        for instruction in dis.get_instructions(code):
            if instruction.opname == "IMPORT_NAME":
                self.modules.add(instruction.argval)
            elif instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                yield instruction.argval
            elif isinstance(instruction.argval, CodeType):
                yield from self._globals_in(instruction.argval)


def _closure(function: Any) -> list[Any]:
    values = []
    for cell in getattr(function, "__closure__", None) or ():
        with suppress(ValueError):
            values.append(cell.cell_contents)
    return values


def _contents(value: Any) -> list[Any]:
    """The function inside a wrapper such as Numba's, or else what pickling would keep."""
    for name in "py_func", "__wrapped__", "fget":
        if inner := getattr(value, name, None):
            return [inner]
    with suppress(Exception):
        reduced = value.__reduce_ex__(4)
        return [list(part) if isinstance(part, Iterator) else part for part in reduced]
    return []

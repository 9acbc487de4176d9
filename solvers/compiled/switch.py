"""Kernels run as Python until that would take longer than loading Numba is worth.

Then all of them are compiled, and take their plain versions' places in every module. Both
versions give the same answers, so the switch may come between any two calls.
"""

import sys
import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from solvers.compiled.interpreting import interpreted

COMPILING_NOTICE = "Compiling solvers with Numba. This can take a minute, and is not timed."
FEW_ITEMS = 32
_PATIENCE_SECONDS = 0.3
_PACKAGE = __name__.partition(".")[0]


class ArrayOf(NamedTuple):
    dtype: Any
    readonly: bool = False


class _State:
    def __init__(self) -> None:
        self.compiler: Any = None
        self.has_switched = self.is_inside_a_kernel = False
        self.notice: Callable[[str], None] | None = None
        self.patience = _PATIENCE_SECONDS
        self.lost_seconds = 0.0
        self.steps: list[Callable[..., Any]] = []
        self.kernels: list[Kernel] = []
        self.modules: list[str] = []


state, _lock = _State(), threading.RLock()


class Kernel:
    """It stands in for the compiled function until there is one."""

    def __init__(self, function: Callable[..., Any], is_checked: bool = True) -> None:
        self.function, self.is_checked = function, is_checked
        self.current: Callable[..., Any] = self
        self._plain = interpreted(function)
        with _lock:
            if state.compiler:
                self.current = state.compiler.kernel(function, is_checked)
            else:
                state.kernels.append(self)

    def __call__(self, *arguments: Any) -> Any:
        with _lock:
            if state.is_inside_a_kernel:
                return self.function(*arguments)
            if state.lost_seconds >= state.patience:
                switch()
            if self.current is self:
                return self._interpret(arguments)
        return self.current(*arguments)

    def _interpret(self, arguments: tuple[Any, ...]) -> Any:
        state.is_inside_a_kernel, started = True, time.perf_counter()
        try:
            return self._plain(*arguments)
        finally:
            state.is_inside_a_kernel = False
            if not state.has_switched:
                state.lost_seconds += time.perf_counter() - started


def as_step(function: Callable[..., Any]) -> Callable[..., Any]:
    with _lock:
        if state.compiler:
            return state.compiler.step(function)  # type: ignore[no-any-return]
        state.steps.append(function)
        return function


def expect(items: int) -> None:
    """Before the first kernel of a solve."""
    if items > FEW_ITEMS and not state.has_switched:
        switch()


def compile_with_the_rest(module: str) -> None:
    if state.has_switched:
        __import__(module)
    else:
        state.modules.append(module)


def always_compile() -> None:
    """For a process that times solvers: no kernel is to run as Python."""
    state.patience = 0


def tell_of_compiling(notice: Callable[[str], None]) -> None:
    """Otherwise it is said on stderr, if that is a terminal."""
    state.notice = notice


def clock() -> float:
    """It stands still while kernels are compiled, or run as Python in place of that."""
    return time.perf_counter() - state.lost_seconds


def switch() -> None:
    with _lock:
        if state.has_switched:
            return
        started = time.perf_counter()
        import solvers.compiled.compiler as compiler

        for module in state.modules:
            __import__(module)
        if compiler.IS_ENABLED:
            while state.steps:
                _replace(state.steps[0], compiler.step(state.steps[0]))
                del state.steps[0]
            # In the order of their definitions, so that each finds those that it calls.
            while state.kernels:
                kernel = state.kernels[0]
                kernel.current = compiler.kernel(kernel.function, kernel.is_checked)
                _replace(state.kernels.pop(0), kernel.current)
            state.compiler = compiler
        state.has_switched = True
        state.lost_seconds += time.perf_counter() - started


def _replace(old: object, new: object) -> None:
    name = getattr(old, "function", old).__name__  # type: ignore[attr-defined]
    for module_name, module in list(sys.modules.items()):
        if module_name.startswith(_PACKAGE) and vars(module).get(name) is old:
            setattr(module, name, new)

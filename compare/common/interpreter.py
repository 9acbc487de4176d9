"""New interpreters of ours, and imports that a user's file of the same name cannot capture."""

import os
import sys
from collections.abc import Container
from importlib.machinery import ModuleSpec, PathFinder

# Not through pathlib, which a user's file could capture before `protect_imports` is called.
_HOME = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
_OURS = ("compare", "solvers")
_LIBRARIES = (
    *("click", "dask", "distributed", "highspy", "jinja2", "llvmlite", "matplotlib", "numba"),
    *("numpy", "ortools", "pandas", "psutil", "pulp", "rich", "scipy", "typer"),
)


class _Finder:
    """Takes `solvers` from beside this package, and `others` from the user's folder last."""

    others: Container[str] = ()
    folder = ""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if name in _OURS:
            return PathFinder.find_spec(name, [_HOME])
        if name in self.others:
            return PathFinder.find_spec(name, sorted(sys.path, key=self._is_users))
        return None

    def _is_users(self, entry: str) -> bool:
        return entry in ("", self.folder)


_finder = _Finder()


def protect_library() -> None:
    """`solvers.py` is the obvious name for a plugin, and Python looks in its folder first."""
    if _finder not in sys.meta_path:
        place = sys.meta_path.index(PathFinder) if PathFinder in sys.meta_path else 0
        sys.meta_path.insert(place, _finder)


def protect_imports() -> None:
    """In a process of our own, the same for plugins called `random.py` or `pulp.py`."""
    _finder.others = {*sys.stdlib_module_names, *_LIBRARIES}
    _finder.folder = os.getcwd()


def python_command(module: str, *arguments: str) -> list[str]:
    """Call `main(*arguments)` of one of our modules in a new interpreter with this import path.

    Unlike multiprocessing's spawn, this never imports the user's script again.
    """
    path = [os.path.abspath(entry) for entry in sys.path]
    code = (
        f"import sys; sys.path.insert(0, {_HOME!a}); "
        f"from {__name__} import protect_imports; protect_imports(); sys.path[:] = {path!a}; "
        f"from {module} import main; main(*sys.argv[1:])"
    )
    return [sys.executable, "-P", "-u", "-c", code, *arguments]

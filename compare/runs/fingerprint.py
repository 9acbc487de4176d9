"""What a solver's code consists of, found by following its imports without running them."""

import ast
import functools
import hashlib
import importlib.metadata
import importlib.util
import os
import sys
import warnings
import zipimport
from collections.abc import Iterator
from dataclasses import dataclass, replace
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

from compare.runs.libraries import is_installed, requirement_versions, versions_of
from compare.runs.plugins.function import Function
from compare.runs.plugins.program import Program
from solvers.framework import Plugin


@dataclass(frozen=True)
class Code:
    """A plugin's own files by module name, and the versions of the libraries that they import.

    `sources` is a digest of the files, and `digest` one of all this. Neither depends on a path,
    so a plugin may be moved or renamed.
    """

    files: dict[str, Path]
    libraries: dict[str, str]
    sources: str
    digest: str


def code_of(plugin: Plugin) -> Code:
    if isinstance(plugin, Program):
        return _code_of_program(plugin)
    if isinstance(plugin, Function):
        code = _followed([name for name in plugin.imports if name != "__main__"], plugin)
        return replace(code, digest=_digest((plugin.essence, code.digest)))
    return _followed([plugin.module], plugin)


def _code_of_program(program: Program) -> Code:
    """Its `files` are those that it names by a relative path, and so takes to a cluster."""
    manifest = program.manifest()
    every = [Path(str(program.path)).absolute(), manifest.executable(), *manifest.files()]
    sources = _digest([hashlib.sha256(_content(file)).hexdigest() for file in every])
    own = [Path(os.path.normpath(file)) for file in every if file.is_relative_to(manifest.folder)]
    root = os.path.commonpath([file.parent for file in own])
    return Code({file.relative_to(root).as_posix(): file for file in own}, {}, sources, sources)


def _followed(waiting: list[str], plugin: Plugin) -> Code:
    files: dict[str, Path] = {}
    foreign: set[str] = set()
    seen: set[str] = set()
    while waiting:
        if (module := waiting.pop()) in seen:
            continue
        seen.add(module)
        top, parent = module.partition(".")[0], module.rpartition(".")[0]
        if not top or top in sys.stdlib_module_names or not (spec := _find(module, plugin)):
            continue
        if is_installed(spec) and not _is_own(module, plugin):
            foreign.add(top)
        elif spec.origin and spec.has_location:
            files[module] = Path(spec.origin)
            waiting += [parent, *_imports(files[module], spec.parent or "")]
    libraries = {name: version for top in sorted(foreign) for name, version in versions_of(top)}
    sources = _digest(sorted(_digest(_content(file).splitlines()) for file in files.values()))
    # PuLP's CBC and Numba's LLVM come in packages of their own.
    beneath = sorted({found for name in libraries for found in requirement_versions(name)})
    return Code(files, libraries, sources, _digest((sources, sorted(libraries.items()), beneath)))


def _digest(value: object) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()[:32]


def _find(module: str, plugin: Plugin) -> ModuleSpec | None:
    if module == plugin.module and plugin.path:
        return importlib.util.spec_from_file_location(module, plugin.path)
    parent, _, name = module.rpartition(".")
    if parent:
        package = _find(parent, plugin)
        if package and is_installed(package) and not _is_own(parent, plugin):
            return package
        folders = list(package.submodule_search_locations or []) if package else []
        spec = PathFinder.find_spec(name, folders)
        if spec:
            spec.name = module
        return spec
    try:
        spec = importlib.util.find_spec(module)
    except (ImportError, ValueError):
        return None
    if spec is None and plugin.path:
        return PathFinder.find_spec(module, [str(plugin.path.resolve().parent)])
    return spec


def _is_own(module: str, plugin: Plugin) -> bool:
    return module.partition(".")[0] in ("solvers", plugin.module.partition(".")[0])


def _content(file: Path) -> bytes:
    try:
        if file.exists():
            return file.read_bytes()
        return zipimport.zipimporter(str(file.parent)).get_data(str(file))
    except (OSError, ImportError):
        return b""


def _imports(file: Path, package: str) -> Iterator[str]:
    """Every module that the file may import, also from inside a function."""
    for level, module in _import_statements(_content(file) if file.suffix == ".py" else b""):
        base = package.rsplit(".", level - 1)[0] if level else ""
        yield f"{base}.{module}".strip(".")


@functools.lru_cache(maxsize=256)
def _import_statements(source: bytes) -> list[tuple[int, str]]:
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return []
    found = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            found += [(0, alias.name) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            # What follows `import` may be a submodule.
            names = ["", *(alias.name for alias in node.names)]
            found += [(node.level, f"{node.module or ''}.{name}".strip(".")) for name in names]
    return found

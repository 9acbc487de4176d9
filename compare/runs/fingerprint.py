"""What a solver's code consists of, found by following its imports without running them."""

import ast
import functools
import hashlib
import importlib.metadata
import importlib.util
import re
import site
import sys
import warnings
import zipimport
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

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
    files: dict[str, Path] = {}
    foreign: set[str] = set()
    seen: set[str] = set()
    waiting = [plugin.module]
    while waiting:
        if (module := waiting.pop()) in seen:
            continue
        seen.add(module)
        top, parent = module.partition(".")[0], module.rpartition(".")[0]
        if not top or top in sys.stdlib_module_names or not (spec := _find(module, plugin)):
            continue
        if _is_installed(spec) and not _is_own(module, plugin):
            foreign.add(top)
        elif spec.origin and spec.has_location:
            files[module] = Path(spec.origin)
            waiting += [parent, *_imports(files[module], spec.parent or "")]
    libraries = {name: version for top in sorted(foreign) for name, version in _versions(top)}
    sources = _digest(sorted(_digest(_content(file).splitlines()) for file in files.values()))
    # PuLP's CBC and Numba's LLVM come in packages of their own.
    beneath = sorted({found for name in libraries for found in _requirement_versions(name)})
    return Code(files, libraries, sources, _digest((sources, sorted(libraries.items()), beneath)))


def _digest(value: object) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()[:32]


def installed_version(distribution: str) -> str | None:
    try:
        return importlib.metadata.version(distribution)
    except importlib.metadata.PackageNotFoundError:
        return None


def _find(module: str, plugin: Plugin) -> ModuleSpec | None:
    if module == plugin.module and plugin.path:
        return importlib.util.spec_from_file_location(module, plugin.path)
    parent, _, name = module.rpartition(".")
    if parent:
        package = _find(parent, plugin)
        if package and _is_installed(package) and not _is_own(parent, plugin):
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


def _is_installed(spec: ModuleSpec) -> bool:
    """Whether a version number vouches for its content, unlike that of an editable install."""
    place = Path(spec.origin or next(iter(spec.submodule_search_locations or []), ""))
    folders = [*site.getsitepackages(), site.getusersitepackages()]
    if "site-packages" in place.parts or any(map(place.is_relative_to, folders)):
        return True
    # As `pip install --target` and the module systems of clusters leave it.
    top = spec.name.partition(".")[0]
    return any(top in _recorded_in(folder) for folder in place.parents[:2])


@functools.cache
def _recorded_in(folder: Path) -> set[str]:
    """The top-level modules that an installer put there."""
    records = b"\n".join(map(_content, folder.glob("*.dist-info/RECORD")))
    return set(re.findall(r"^\w+(?=[/.])", records.decode(errors="replace"), re.M))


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


_distributions_by_module = functools.cache(importlib.metadata.packages_distributions)


def _versions(module: str) -> Iterator[tuple[str, str]]:
    # The table of all packages is slow to build, and most are named like their module.
    names = [module] if installed_version(module) else _distributions_by_module().get(module, [])
    for name in names:
        yield name.lower(), installed_version(name) or ""


def _requirement_versions(distribution: str) -> Iterator[tuple[str, str]]:
    for requirement in importlib.metadata.requires(distribution) or []:
        name = re.split(r"[^\w.-]", requirement, maxsplit=1)[0]
        if version := installed_version(name):
            yield name.lower(), version

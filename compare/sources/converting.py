"""Write what was read in another format, never over what was read."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple, get_args

from compare.common.errors import UsageError, UserError
from compare.sources.native import native_text
from compare.sources.reading import read_instances
from compare.sources.records import NamedInstance, ReadOptions, Unread
from compare.sources.writers.models import lp_text, mps_text
from compare.sources.writers.table import csv_text

Format = Literal["json", "csv", "lp", "mps"]

_WRITERS: dict[str, Callable[[NamedInstance], str]] = {
    "json": native_text,
    "csv": csv_text,
    "lp": lp_text,
    "mps": mps_text,
}
_UNSAFE_IN_A_FILE_NAME = re.compile(r'[\x00-\x1f<>:"\\|?*]|^\.|^$')


class Converted(NamedTuple):
    """`path` is where the text was written; None if it is still to be printed."""

    named: NamedInstance
    text: str
    path: Path | None


def convert(
    paths: Sequence[Path], options: ReadOptions, to: Format | None, out: Path | None
) -> Iterator[Converted | Unread]:
    """`out` is a file if it has a format's suffix, else a folder with a file for each instance."""
    suffix = out.suffix.lower()[1:] if out and not out.is_dir() else ""
    is_file = suffix in get_args(Format)
    if is_file and to not in (None, suffix):
        raise UsageError(f"--to {to} does not match the name {out}.")
    if suffix and not is_file and to is None:
        raise UsageError(f"Cannot write .{suffix}; the formats are {', '.join(_WRITERS)}.")
    kind = suffix if is_file else to or "json"
    found = read_instances(paths, options)
    if out is None or is_file:
        found = _at_most_one(found)
    inputs, written = {path.resolve() for path in paths}, set[Path]()
    for named in found:
        if Path(named.source).resolve() in written:
            continue
        if isinstance(named, Unread):
            yield named
        elif not len(named.instance) and kind != "json":
            yield Unread(named.source, f"it has no items, which {kind.upper()} cannot express")
        else:
            text = _WRITERS[kind](_without_folder_family(named))
            path = out if out is None or is_file else _path_in(out, named.name, kind, written)
            if path:
                _write(text, path, inputs)
                written.add(path.resolve())
            yield Converted(named, text, path)


def _without_folder_family(named: NamedInstance) -> NamedInstance:
    """The folder that a file happened to lie in is no part of its instance."""
    is_folder = named.family == Path(named.source).resolve().parent.name
    return replace(named, family="") if is_folder else named


def _at_most_one(found: Iterator[NamedInstance | Unread]) -> Iterator[NamedInstance | Unread]:
    """Look ahead, so that nothing is written when there are several."""
    found, ahead = itertools.tee(found)
    instances = (one for one in ahead if isinstance(one, NamedInstance))
    if len(list(itertools.islice(instances, 2))) > 1:
        raise UsageError("There are several instances; name a folder for them with --out.")
    return found


def _path_in(folder: Path, name: str, kind: str, written: set[Path]) -> Path:
    """Names come from files, so they must not lead out of the folder."""
    stem = "/".join(_UNSAFE_IN_A_FILE_NAME.sub("_", part) for part in name.split("/"))
    endings = itertools.chain([""], (f" ({number})" for number in itertools.count(2)))
    paths = (folder / f"{stem}{ending}.{kind}" for ending in endings)
    return next(path for path in paths if path.resolve() not in written)


def _write(text: str, path: Path, inputs: set[Path]) -> None:
    try:
        if path.exists() and _is_input(path.resolve(), inputs):
            raise UsageError(f"{path} is one of the inputs; choose another --out.")
        path.parent.mkdir(parents=True, exist_ok=True)
        # A new file takes the old one's place, so no hard link to an input is written through.
        partial = path.with_name(f".{path.name}.partial")
        try:
            partial.write_text(text, encoding="utf-8", newline="")
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise UserError(f"cannot write {path}: {error.strerror}") from None


def _is_input(path: Path, inputs: set[Path]) -> bool:
    is_readable = path.suffix.lower() in (".json", ".csv")
    return path in inputs or (is_readable and not inputs.isdisjoint(path.parents))

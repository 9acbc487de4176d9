"""Write what was read in another format, never over what was read."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple, get_args

from compare.common.errors import UsageError
from compare.common.files import write_file, write_new_files
from compare.sources.files.walking import is_input
from compare.sources.native import native_text
from compare.sources.reading import read_instances
from compare.sources.records import NamedInstance, ReadOptions, Unread
from compare.sources.writers.models import lp_text, mps_text
from compare.sources.writers.recognition import is_converted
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
    """An instance that was written to `path`, or else whose `text` is still to be printed."""

    name: str
    notes: Sequence[str]
    text: str
    path: Path | None


def convert(
    paths: Sequence[Path], options: ReadOptions, to: Format | None, out: Path | None
) -> list[Converted | Unread]:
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
    results: list[Converted | Unread] = []
    taken: set[str] = set()

    def files() -> Iterator[tuple[Path, bytes]]:
        for named in found:
            if isinstance(named, Unread):
                results.append(named)
            elif not len(named.instance) and kind != "json":
                reason = f"it has no items, which {kind.upper()} cannot express"
                results.append(Unread(named.source, reason))
            else:
                text = _WRITERS[kind](_without_folder_family(named))
                path = out if out is None or is_file else _path_in(out, named.name, kind, taken)
                results.append(Converted(named.name, named.notes, "" if path else text, path))
                if path:
                    _refuse_an_input(path, paths)
                    yield path, text.encode()

    if is_file:
        for path, content in files():
            write_file(path, content)
    else:
        write_new_files(files(), is_converted)
    return results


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


def _path_in(folder: Path, name: str, kind: str, taken: set[str]) -> Path:
    """Names come from files, so they must not lead out of the folder, nor differ only in case."""
    stem = "/".join(_UNSAFE_IN_A_FILE_NAME.sub("_", part) for part in name.split("/"))
    endings = itertools.chain([""], (f" ({number})" for number in itertools.count(2)))
    free = next(stem + end for end in endings if (stem + end).casefold() not in taken)
    taken.add(free.casefold())
    return folder / f"{free}.{kind}"


def _refuse_an_input(path: Path, inputs: Sequence[Path]) -> None:
    if is_input(path, inputs):
        raise UsageError(f"{path} is one of the inputs; choose another --out.")

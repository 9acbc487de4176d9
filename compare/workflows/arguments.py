"""What the functions for Python callers have in common."""

import contextlib
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from compare.common.errors import UsageError, UserError
from solvers import Instance

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]


@contextlib.contextmanager
def built_in_errors() -> Iterator[None]:
    try:
        yield
    except UserError as error:
        raise (ValueError if isinstance(error, UsageError) else OSError)(str(error)) from None


def as_paths(given: Paths | None) -> list[Path]:
    if given is None:
        return []
    paths = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if any(isinstance(path, Instance) for path in paths):
        raise TypeError('instances need names: pass a mapping such as {"first": instance}')
    return [Path(path) for path in paths]

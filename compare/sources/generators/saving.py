"""Put generated instances into a folder."""

from collections.abc import Iterable
from pathlib import Path

from compare.common.errors import UserError
from compare.sources.native import write_native
from compare.sources.records import NamedInstance


def save(instances: Iterable[NamedInstance], folder: Path) -> int:
    """Write a native file for each, and count them."""
    count = 0
    try:
        for named in instances:
            folder.mkdir(parents=True, exist_ok=True)
            write_native(named, folder / f"{named.name}.json")
            count += 1
    except OSError as error:
        raise UserError(f"cannot write to {folder}: {error.strerror}") from None
    return count

"""Put generated instances into a folder."""

from collections.abc import Iterable
from pathlib import Path

from compare.common.files import write_new_files
from compare.sources.native import native_text
from compare.sources.records import NamedInstance


def save(instances: Iterable[NamedInstance], folder: Path) -> int:
    """Write a native file for each, and count them. A name determines the content."""
    files = ((folder / f"{named.name}.json", native_text(named).encode()) for named in instances)
    return write_new_files(files)

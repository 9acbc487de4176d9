"""Put generated instances into a folder."""

from collections.abc import Iterable
from pathlib import Path

from compare.common.files import new_files
from compare.sources.records import NamedProblem
from compare.sources.writers.native import native_text


def save(instances: Iterable[NamedProblem], folder: Path) -> int:
    """Write a native file for each, and count them. A name determines the content."""
    count = 0
    with new_files() as write:
        for named in instances:
            write(folder / f"{named.name}.json", native_text(named).encode())
            count += 1
    return count

"""Paths become named instances."""

import json
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path

from compare.sources.records import NamedInstance, ReadOptions, Unread
from solvers import Instance


def demo_folder() -> Path:
    """The demo set: inside the package once installed, else in the checkout."""
    shipped = Path(__file__).with_name("demo")
    return shipped if shipped.is_dir() else Path(__file__).parents[2] / "instances" / "demo"


def read_instances(paths: Sequence[Path], options: ReadOptions) -> Iterator[NamedInstance | Unread]:
    for path in paths:
        for file in sorted(filter(Path.is_file, path.rglob("*"))) if path.is_dir() else [path]:
            name = str(file.relative_to(path).with_suffix("")) if path.is_dir() else file.stem
            try:
                yield _read(file, name)
            except (OSError, ValueError, ArithmeticError, LookupError) as error:
                yield Unread(str(file), str(error))


def _read(file: Path, name: str) -> NamedInstance:
    text = file.read_text(encoding="utf-8")
    if text.lstrip().startswith("{"):
        fields = json.loads(text, parse_float=Decimal)
        instance = Instance(fields["costs"], fields["sizes"], fields["demand"])
        family, names = fields.get("family", ""), fields.get("names")
        return NamedInstance(name, str(file), instance, "min", family, names)
    n, capacity, *numbers = map(Decimal, text.split())
    profits, weights = numbers[0 : 2 * int(n) : 2], numbers[1 : 2 * int(n) : 2]
    instance = Instance(profits, weights, sum(weights) - capacity)
    return NamedInstance(name, str(file), instance, "max", file.parent.name)

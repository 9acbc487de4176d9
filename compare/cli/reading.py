"""The flags that say how to read a file. Each is the field of `ReadOptions` with its name."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from compare.sources.records import ReadOptions

_FLAGS = {
    "demand": (
        "M",
        "Cover this size at the least cost: a number, a share, or a grid: 10%/30%/500.",
    ),
    "capacity": ("C", "Pack the most value into this size: a number, a share, or a grid."),
    "cost_column": ("X", "The column of costs or profits, by name or by number from 1."),
    "size_column": ("X", "The column of sizes or weights."),
    "quantity_column": ("X", "The column that says how many of each item there are."),
    "unlimited": ("", "Any number of each item may be taken."),
    "required_column": ("X", "The column that says how many must be taken: numbers, or yes/no."),
    "layout": ("PATTERN", 'What bare numbers are, such as "n capacity (weight value)*".'),
    "sense": ("min|max", "Read the file's number as a demand (min) or a capacity (max)."),
    "decimal": ("point|comma", "The decimal mark, where 1,234 could be read either way."),
    "encoding": ("NAME", "The code page of text that is not Unicode, such as cp1252."),
}


def with_reading_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the flags in place of the command's parameter `reading`, which gets them all."""

    @functools.wraps(command)
    def flagged(**arguments: Any) -> None:
        reading = ReadOptions(**{name: arguments.pop(name) for name in _FLAGS})
        command(**arguments, reading=reading)

    own = [one for one in inspect.signature(command).parameters.values() if one.name != "reading"]
    parameters = [*own, *map(_parameter, _FLAGS)]
    flagged.__dict__["__signature__"] = inspect.Signature(parameters)
    flagged.__annotations__ = {one.name: one.annotation for one in parameters}
    return flagged


def _parameter(name: str) -> inspect.Parameter:
    (field,) = (field for field in dataclasses.fields(ReadOptions) if field.name == name)
    metavar, meaning = _FLAGS[name]
    flag = f"--{name.replace('_', '-')}"
    option = typer.Option(flag, metavar=metavar, help=meaning, rich_help_panel="Reading files")
    kind, annotation = inspect.Parameter.KEYWORD_ONLY, Annotated[field.type, option]
    return inspect.Parameter(name, kind, default=field.default, annotation=annotation)

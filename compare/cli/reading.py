"""The flags that say how to read a file. Each is the field of `ReadOptions` with its name."""

from typing import Annotated, Any

import typer

from compare.sources import records


def _flag(name: str, metavar: str, meaning: str) -> Any:
    return typer.Option(name, metavar=metavar, help=meaning, rich_help_panel="Reading files")


Demand = Annotated[
    str | None,
    _flag("--demand", "M", "Cover this size at the least cost: a number, or a share such as 50%."),
]
Capacity = Annotated[
    str | None,
    _flag("--capacity", "C", "Pack the most value into this size: a number, or a share."),
]
CostColumn = Annotated[
    str | None,
    _flag("--cost-column", "X", "The column of costs or profits, by name or by number from 1."),
]
SizeColumn = Annotated[
    str | None,
    _flag("--size-column", "Y", "The column of sizes or weights, by name or by number from 1."),
]
Sense = Annotated[
    records.Sense | None,
    _flag("--sense", "min|max", "Read the file's number as a demand (min) or a capacity (max)."),
]
DecimalMark = Annotated[
    records.DecimalMark | None,
    _flag("--decimal", "point|comma", "The decimal mark, where 1,234 could be read either way."),
]
Encoding = Annotated[
    str | None,
    _flag("--encoding", "NAME", "The code page of text that is not Unicode, such as cp1252."),
]

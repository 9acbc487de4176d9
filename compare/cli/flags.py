"""Flags that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

Plugins = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="PATH", help="A file or folder with solvers of your own."),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, one object a line.")]

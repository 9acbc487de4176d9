"""`convert`: write instances as native JSON, CSV, LP or MPS."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from compare.cli import reading
from compare.common.errors import UsageError
from compare.common.terminal import notice, say
from compare.sources.converting import Converted, Format, convert
from compare.sources.records import ReadOptions, Unread


def command(
    paths: Annotated[list[Path], typer.Argument(help="Files, folders or archives to read.")],
    to: Annotated[
        Format | None, typer.Option(help="The format; by default that of --out, else json.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="PATH", help="A file, or a folder for several; by default stdout."),
    ] = None,
    demand: reading.Demand = None,
    capacity: reading.Capacity = None,
    cost_column: reading.CostColumn = None,
    size_column: reading.SizeColumn = None,
    sense: reading.Sense = None,
    decimal: reading.DecimalMark = None,
    encoding: reading.Encoding = None,
) -> None:
    """Write instances as native JSON, CSV, LP or MPS, with no digit lost."""
    options = ReadOptions(sense, demand, capacity, cost_column, size_column, decimal, encoding)
    converted = faults = 0
    for result in convert(paths, options, to, out):
        if isinstance(result, Unread):
            faults += not result.skipped
            notice(f"{'Skipped' if result.skipped else 'Error:'} {result.source}: {result.reason}")
        else:
            converted += 1
            _show(result)
    if out and converted:
        say(f"Wrote {converted:,} instance{'' if converted == 1 else 's'} to {out}")
    if faults:
        raise typer.Exit(1)
    if not converted:
        raise UsageError("There is no instance to convert.")


def _show(result: Converted) -> None:
    for note in result.notes:
        notice(f"{result.name}: {note}")
    if result.path is None and sys.stdout.isatty():
        say(result.text.replace("\r\n", "\n").rstrip("\n"))
    elif result.path is None:
        sys.stdout.buffer.write(result.text.encode())

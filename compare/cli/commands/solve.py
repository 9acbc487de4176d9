"""`solve`: the best items for one file."""

from pathlib import Path
from typing import Annotated

import typer

from compare.cli import choice_output, flags, reading, single
from compare.common.errors import UserError
from compare.common.terminal import notice, say
from compare.runs.records import REFEREE, Limits
from compare.runs.worker import Worker
from compare.sources.reading import read_instances
from compare.sources.records import ReadOptions, Unread
from compare.workflows.solving import Picker


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A table or an instance file.")],
    solver: Annotated[
        str, typer.Option(metavar="NAME", help="A solver and its options.")
    ] = REFEREE,
    plugin: flags.Plugins = None,
    time_limit: Annotated[float, flags.seconds("The limit for each instance.")] = Limits.seconds,
    seed: flags.Seed = 0,
    as_json: flags.Json = False,
    sense: reading.Sense = None,
    demand: reading.Demand = None,
    capacity: reading.Capacity = None,
    cost_column: reading.CostColumn = None,
    size_column: reading.SizeColumn = None,
    decimal: reading.DecimalMark = None,
    encoding: reading.Encoding = None,
) -> None:
    """Find the cheapest items that cover a demand, or the best that fit a capacity."""
    options = ReadOptions(sense, demand, capacity, cost_column, size_column, decimal, encoding)
    (choice,), limits = single.choose([solver], plugin or []), Limits(time_limit)
    show = choice_output.as_json if as_json else choice_output.as_text
    shown = faults = 0
    with Worker(choice, limits, single.notice_once) as worker:
        picker = Picker(choice, worker, limits, seed, single.notice_once)
        for entry in read_instances([file], options):
            if isinstance(entry, Unread):
                verb = "Skipped" if entry.skipped else "Cannot read"
                notice(f"{verb} {entry.source}: {entry.reason}")
                faults += not entry.skipped
                continue
            for note in entry.notes:
                notice(f"{entry.name}: {note}")
            pick = picker.pick(entry)
            gap = "\n" * (shown > 0 and not as_json)
            say(gap + show(entry, choice.label, pick))
            shown, faults = shown + 1, faults + (pick.items is None)
    if not shown and not faults:
        raise UserError(f"there is no instance in {file}")
    raise typer.Exit(1 if faults else 0)

"""`solve`: the best items for one file."""

from pathlib import Path
from typing import Annotated

import typer

from compare.cli import choice_output, flags, single
from compare.cli.reading import with_reading_flags
from compare.common.errors import UserError
from compare.common.terminal import notice, say
from compare.runs.records import REFEREE, Limits
from compare.runs.referee import Referee
from compare.runs.worker import Worker
from compare.sources.reading import read_instances
from compare.sources.records import ReadOptions, Unread
from compare.sources.remarks import Remarks
from compare.sources.writers.choices import ChoiceTable
from compare.workflows.solving import Solving


@with_reading_flags
def command(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A table or an instance file; - is stdin.")
    ],
    solver: Annotated[
        str, typer.Option(metavar="NAME", help="A solver and its options.")
    ] = REFEREE,
    plugin: flags.Plugins = None,
    time_limit: Annotated[float, flags.seconds("The limit for each instance.")] = Limits.seconds,
    seed: flags.Seed = 0,
    as_json: flags.Json = False,
    alternatives: Annotated[
        int, typer.Option(metavar="K", min=1, help="Show the K best different choices.")
    ] = 1,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the chosen rows to this .csv or .xlsx file."),
    ] = None,
    *,
    reading: ReadOptions,
) -> None:
    """Find the cheapest items that cover a demand, or the best that fit a capacity."""
    entries, remarks = read_instances([file], reading), Remarks(notice)
    table = ChoiceTable(out, [file]) if out else None
    (entrant,), limits = single.choose([solver], plugin or []), Limits(time_limit)
    show = choice_output.as_json if as_json else choice_output.as_text
    shown = unsolved = 0
    with Worker(entrant, limits, single.notice_once) as worker:
        runner = Referee(single.notice_once, time_limit) if entrant.label == REFEREE else worker
        solving = Solving(entrant, runner, limits, seed, single.notice_once)
        for entry in entries:
            remarks.about(entry)
            if isinstance(entry, Unread):
                continue
            for rank, result in enumerate(solving.best(entry.problem, alternatives), 1):
                gap = "\n" * (shown > 0 and not as_json)
                say(gap + show(entry, entrant.label, result, rank if alternatives > 1 else None))
                shown, unsolved = shown + 1, unsolved + (result.choice is None)
                if table and result.choice:
                    table.add(entry, rank, result.choice)
    if table:
        table.save()
    if not shown and not remarks.faults:
        raise UserError(f"there is no instance in {file}")
    raise typer.Exit(1 if remarks.faults or unsolved else 0)

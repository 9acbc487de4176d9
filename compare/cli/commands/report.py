from pathlib import Path
from typing import Annotated

import typer

from compare.common.terminal import say, stdout


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A comparison's output folder.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the report here instead.")
    ] = None,
) -> None:
    """Rebuild a report from its results.sqlite alone. No solver runs."""
    from compare.report.terminal import summary_table
    from compare.report.writing import write_report
    from compare.runs.store import load_comparison

    stdout.print(summary_table(write_report(load_comparison(folder), out or folder)))
    say(f"\nReport: {(out or folder) / 'report.md'}")

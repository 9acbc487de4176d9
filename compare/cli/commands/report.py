from pathlib import Path
from typing import Annotated

import typer

from compare.cli.terminal import notice, stdout


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A comparison's output folder.")],
) -> None:
    """Rebuild a report from its results.sqlite alone. No solver runs."""
    from compare.report.terminal import summary_table
    from compare.report.writing import write_report
    from compare.runs.store import load_comparison

    stdout.print(summary_table(write_report(load_comparison(folder), folder)))
    notice(f"Report: {folder / 'report.md'}")

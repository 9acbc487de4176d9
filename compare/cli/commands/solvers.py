"""`solvers`: what can be compared."""

import typer

from compare.cli import flags
from compare.common.terminal import notice, printable, stdout


def command(plugin: flags.Plugins = None) -> None:
    """List the solvers, with their guarantees and options."""
    from rich import box
    from rich.table import Table
    from rich.text import Text

    from compare.runs.catalog import load_catalog

    catalog = load_catalog(plugin or ())
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for heading in "Solver", "Guarantee", "Options", "What it does":
        table.add_column(heading, overflow="fold")
    for solver in catalog.solvers.values():
        options = [
            f"{name} (required)" if option.default is None else f"{name}={option.default}"
            for name, option in solver.options.items()
        ]
        guarantee = f"{float(solver.guarantee):.4g}" if solver.guarantee else ""
        cells = solver.name, guarantee + "*" * solver.guarantee_varies, "\n".join(options)
        table.add_row(*(Text(printable(cell)) for cell in (*cells, solver.summary)))
    stdout.print(table)
    stdout.print(
        "\nA guarantee bounds cost / optimum, or value / optimum. * It depends on the options."
    )
    for complaint in catalog.complaints():
        notice(complaint)
    raise typer.Exit(1 if catalog.broken_among(plugin or ()) else 0)

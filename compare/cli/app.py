"""The commands, in the order that `--help` lists them."""

import typer

from compare.cli.commands import (
    check,
    compare,
    convert,
    diff,
    generate,
    report,
    solve,
    solvers,
    worst_case,
)

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.callback(invoke_without_command=True)(compare.command)
app.command("solve")(solve.command)
app.command("solvers")(solvers.command)
app.command("generate")(generate.command)
app.command("convert")(convert.command)
app.command("report")(report.command)
app.command("diff")(diff.command)
app.command("check")(check.command)
app.command("worst-case")(worst_case.command)

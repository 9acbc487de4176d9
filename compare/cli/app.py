"""The commands, in the order that `--help` lists them."""

from collections.abc import Callable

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
from compare.cli.parser import Command, Group

_COMMANDS: dict[str, Callable[..., None]] = {
    "solve": solve.command,
    "solvers": solvers.command,
    "generate": generate.command,
    "convert": convert.command,
    "report": report.command,
    "diff": diff.command,
    "check": check.command,
    "worst-case": worst_case.command,
}

app = typer.Typer(
    cls=Group,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.callback(invoke_without_command=True)(compare.command)
for name, command in _COMMANDS.items():
    app.command(name, cls=Command)(command)

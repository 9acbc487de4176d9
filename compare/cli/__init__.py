"""The command line: flags become calls."""

import importlib
import pkgutil
import sys

import typer

from compare.cli import commands
from compare.cli.terminal import notice
from compare.errors import UserError


def main() -> None:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    for found in pkgutil.iter_modules(commands.__path__):
        command = importlib.import_module(f"{commands.__name__}.{found.name}").command
        if found.name == "compare":
            app.callback(invoke_without_command=True)(command)
        else:
            app.command(found.name.replace("_", "-"))(command)
    if not app.registered_callback:
        app.callback()(lambda: None)
    try:
        app()
    except UserError as error:
        notice(f"Error: {error}")
        sys.exit(error.exit_code)

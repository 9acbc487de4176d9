"""The command line: flags become calls."""

import gc
import io
import sys

from compare.common.interpreter import protect_imports


def main() -> None:
    # Collecting garbage among what the imports make, and again at the exit, takes a tenth of a
    # short command's time.
    gc.set_threshold(100_000)
    protect_imports()
    from compare.cli.app import app_for
    from compare.common.errors import UserError
    from compare.common.terminal import notice

    # A name that the terminal's code page lacks is no reason to lose the result.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app_for(sys.argv[1:])()
    except UserError as error:
        notice(f"Error: {error}")
        sys.exit(error.exit_code)
    finally:
        gc.freeze()

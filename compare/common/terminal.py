"""Results go to stdout and notices to stderr. Users' text is never read as markup or controls."""

import re

from rich.console import Console

stdout = Console(markup=False, emoji=False, highlight=False)
stderr = Console(markup=False, emoji=False, highlight=False, stderr=True)

_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """The text with terminal controls spelt out; line ends stay."""
    return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], text)


def say(text: str) -> None:
    # Not through Rich, which is slow over a million lines.
    print(printable(text), flush=True)


def notice(text: str) -> None:
    stderr.print(printable(text), soft_wrap=True)

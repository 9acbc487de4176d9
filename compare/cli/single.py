"""What the commands that work on one solver have in common."""

import functools
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from compare.common.terminal import notice
from compare.runs.catalog import Entrant, load_catalog

Solver = Annotated[
    str, typer.Argument(metavar="SOLVER", help="A solver and its options, such as ptas:depth=2.")
]
Out = Annotated[Path, typer.Option(metavar="DIR", help="Where to save the instances found.")]

# The solver and the referee may both have to be compiled.
notice_once = functools.cache(notice)


def choose(labels: Sequence[str], plugins: Sequence[Path]) -> list[Entrant]:
    catalog = load_catalog(plugins)
    for complaint in catalog.complaints():
        notice(complaint)
    return [catalog.choose_one(label) for label in labels]

"""A comparison from Python."""

import operator
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from compare.common.errors import UsageError
from compare.common.terminal import notice
from compare.report.charts import chart_formats
from compare.report.rows import COLUMNS, result_rows
from compare.runs.records import Limits, Style
from compare.workflows.arguments import (
    Paths,
    Plugins,
    ReadingFlags,
    Solvers,
    as_paths,
    built_in_errors,
    named_and_given,
    read_options,
)
from compare.workflows.comparison import run_comparison
from compare.workflows.request import Request
from solvers import Instance, Problem

if TYPE_CHECKING:
    import pandas

_FRACTIONAL_COLUMNS = ("gap", "objective_gap", "seconds", "cpu_seconds", "first_seconds")
_AMOUNT_COLUMNS = (
    "cost",
    "lower_bound",
    "max_value",
    "reference",
    "peak_memory_bytes",
    "objective",
    "objective_reference",
)


def run(
    instances: Paths | Mapping[str, Instance | Problem] | None = None,
    solvers: Solvers | None = None,
    *,
    plugins: Plugins = (),
    plugin: Plugins | None = None,
    time_limit: float = Limits.seconds,
    memory_limit: int | None = None,
    repeats: int = 1,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    fresh: bool = False,
    complement: bool = False,
    charts: str | Iterable[str] = (),
    **reading: Unpack[ReadingFlags],
) -> "pandas.DataFrame":
    """Run a comparison as `python -m compare` does, and return the rows of its results.csv.

    `instances` is a path, several paths, or a mapping from names to instances or problems; None
    is the demo set. `solvers` is like "gr,ptas:depth=1/2", or a list of such and of functions. The
    other arguments are the flags of the same names; `plugins` and `plugin` are the same. The report
    is written to `out`, and a second call resumes.

    Raises `ValueError` for a wrong argument, and `OSError` if the store or the cluster cannot be
    used. A solver's failure is a row, not an error.
    """
    with built_in_errors():
        paths, in_memory = _instances(instances)
        labels, given = named_and_given(solvers, plugins, plugin)
        request = Request(
            paths=paths,
            in_memory=in_memory,
            solvers=labels,
            plugins=given,
            limits=Limits(float(time_limit), memory_limit and operator.index(memory_limit)),
            repeats=operator.index(repeats),
            seed=operator.index(seed),
            jobs=operator.index(jobs),
            scheduler=scheduler,
            out=None if out is None else Path(out),
            fresh=bool(fresh),
            style=Style(bool(complement), chart_formats(charts)),
            reading=read_options(reading),
        )
        result = run_comparison(request, notice)
    if result.interrupted:
        raise KeyboardInterrupt
    return _frame(result_rows(result.scores))


def _instances(given: Any) -> tuple[list[Path], dict[str, Problem]]:
    if given is None:
        return [], {}
    if isinstance(given, Mapping):
        paths, in_memory = [], {str(name): _problem(name, one) for name, one in given.items()}
    else:
        paths, in_memory = as_paths(given), {}
    if not paths and not in_memory:
        raise UsageError("nothing to run: no instance is given")
    return paths, in_memory


def _problem(name: object, given: object) -> Problem:
    if not isinstance(given, Instance | Problem):
        raise TypeError(f"the instance {name!r} is not a solvers.Instance or a solvers.Problem")
    return given if isinstance(given, Problem) else Problem.of(given)


def _frame(rows: list[dict[str, Any]]) -> "pandas.DataFrame":
    import pandas

    frame = pandas.DataFrame(rows, columns=COLUMNS)
    for column in _AMOUNT_COLUMNS:
        values = [row[column] for row in rows]
        # Beside a missing value, pandas would turn whole numbers into doubles and lose digits.
        whole = all(
            value is None or (type(value) is int and abs(value) < 2**63) for value in values
        )
        frame[column] = pandas.array(values, dtype="Int64" if whole else "float64")
    return frame.astype(dict.fromkeys(_FRACTIONAL_COLUMNS, "float64"))

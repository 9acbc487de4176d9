"""`check` as one call, for a plugin author's own tests."""

import inspect
import os
from pathlib import Path

from compare.audit.conformance import Trial, check_conformance
from compare.audit.evidence import DEFAULT_FOLDER, describe, saved_faults
from compare.common.errors import UsageError
from compare.common.terminal import notice
from compare.runs.catalog import load_catalog
from solvers.framework import registered


def check(
    solver: str,
    *,
    plugin: str | os.PathLike[str] | None = None,
    time_limit: float = Trial.time_limit,
    seed: int = 0,
    samples: int = Trial.samples,
    out: str | os.PathLike[str] = DEFAULT_FOLDER,
) -> None:
    """Do what `python -m compare check` does, and raise `AssertionError` on a fault.

    `plugin` is not needed if the solver is installed, or if its file has been imported.
    """
    __tracebackhide__ = True
    plugins = [Path(plugin)] if plugin else []
    try:
        catalog = load_catalog(plugins)
        name = solver.partition(":")[0]
        if name not in catalog.solvers and name in registered:
            plugins = [Path(inspect.getfile(registered[name].function))]
            catalog = load_catalog(plugins)
        choice, trial = catalog.choose_one(solver), Trial(time_limit, seed, samples)
    except UsageError as error:
        raise ValueError(str(error)) from None
    result = check_conformance(choice, trial, notice)
    if not result.passed:
        records = saved_faults(result, choice, plugins, trial, Path(out))
        raise AssertionError(describe(result, choice.label, records))

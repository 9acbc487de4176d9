"""A mixed-integer program in PuLP 3 or 4, solved by CBC or by another installed backend."""

import contextlib
import functools
import inspect
import math
import os
import re
import shutil
import subprocess
import tempfile
import time
import warnings
from pathlib import Path
from typing import Any

from solvers.errors import DeclinedError, InfeasibleError
from solvers.instance import Answer, Instance
from solvers.registry import register, suggestion

_CBC_BOUND = re.compile(r"^Lower bound:\s+(\d[\d.]*(?:e\+\d+)?)\s*$", re.MULTILINE)


@register("pulp")
def pulp_mip(
    instance: Instance, backend: str = "cbc", time_limit: float = math.inf, seed: int = 0
) -> Answer:
    """A mixed-integer program in PuLP, solved by CBC or by the `backend` named."""
    import pulp

    deadline = time.perf_counter() + time_limit
    model = pulp.LpProblem("cover", pulp.LpMinimize)
    take = [model.add_variable(f"x{item}", cat=pulp.LpBinary) for item in range(len(instance))]
    model += pulp.lpDot(instance.costs.tolist(), take)
    model += pulp.lpDot(instance.sizes.tolist(), take) >= instance.demand

    with tempfile.TemporaryDirectory(dir=_folder_without_spaces()) as folder:
        log = Path(folder, "cbc.log")
        seconds = None if time_limit == math.inf else max(deadline - time.perf_counter(), 0.01)
        solver = _backend(str(backend), seconds, seed, log)
        solver.tmpDir = folder
        found, proved, infeasible, bound = _read_result(model, model.solve(solver))
        if log.exists():
            bound = _cbc_bound(log.read_text(errors="replace"))

    out_of_time = time.perf_counter() >= deadline
    # CBC also says "infeasible" when time runs out during its preprocessing.
    if infeasible and not out_of_time:
        raise InfeasibleError(f"{backend} says that there is no cover")
    if not found:
        if seconds is None:
            raise RuntimeError(f"{backend} stopped without a cover")
        raise TimeoutError(f"{backend} found no cover in time")
    items = [item for item, variable in enumerate(take) if (variable.value() or 0) > 0.5]
    return Answer(items, int(instance.costs[items].sum()) if proved else bound)


def _backend(name: str, seconds: float | None, seed: int, log: Path) -> Any:
    """The backend with one thread, no gap tolerance and the seed, as far as it takes them."""
    import pulp

    settings: dict[str, Any] = {"msg": False, "timeLimit": seconds, "gapRel": 0, "gapAbs": 0}
    if name.lower() in ("cbc", "coin_cmd", "pulp_cbc_cmd"):
        # To CBC a seed of 0 means the time of day. Without `threads` it starts no thread pool.
        seed = seed % (2**31 - 1) + 1
        options = [f"randomSeed {seed}", f"randomCbcSeed {seed}"]
        return pulp.COIN_CMD(path=cbc_program(), options=options, logPath=str(log), **settings)

    known = {solver.lower(): solver for solver in pulp.listSolvers()}
    if name.lower() not in known:
        raise ValueError(f"PuLP has no backend {name!r}. {suggestion(name, known.values())}")
    with warnings.catch_warnings(action="ignore"):
        kind = type(pulp.getSolver(known[name.lower()], msg=False))
    accepted = inspect.signature(kind).parameters
    settings = {key: value for key, value in {**settings, "threads": 1}.items() if key in accepted}
    if kind.name == "HiGHS":
        settings["random_seed"] = seed % 2**31
    solver = kind(**settings)
    if not solver.available():
        raise DeclinedError(f"the PuLP backend {kind.name} is not installed")
    return solver


@functools.cache
def cbc_program() -> str:
    """PuLP's own, if it starts: on a Mac that is an Intel program, and needs Rosetta."""
    import pulp

    bundled = getattr(getattr(pulp, "PULP_CBC_CMD", None), "pulp_cbc_path", None)
    for program in filter(None, (bundled or pulp.COIN_CMD().path, shutil.which("cbc"))):
        with contextlib.suppress(OSError):
            subprocess.run([program, "-quit"], input=b"", capture_output=True, check=False)
            return str(program)
    raise DeclinedError(
        "CBC does not start on this machine. Install it (on a Mac: brew install cbc), "
        "or pip install highspy and use pulp:backend=highs"
    )


def _read_result(model: Any, result: Any) -> tuple[bool, bool, bool, float | None]:
    """Whether there is a cover, whether it is proved best, whether "infeasible", and a bound."""
    import pulp

    if isinstance(result, int):
        # PuLP 3: `status` reads "Optimal" after a time-out too; only `sol_status` tells.
        proved = model.sol_status == pulp.LpSolutionOptimal
        found = proved or model.sol_status == pulp.LpSolutionIntegerFeasible
        return found, proved, result == pulp.LpStatusInfeasible, None
    statuses = pulp.LpSolveStatus
    proved, infeasible = result.status == statuses.Optimal, result.status == statuses.Infeasible
    return result.has_solution, proved, infeasible, result.best_bound


def _cbc_bound(log: str) -> float | None:
    """Less what printing may have added, which PuLP's own reading of the log leaves in."""
    if not (printed := _CBC_BOUND.search(log)):
        return None
    bound = float(printed[1])
    # Newer versions print six significant digits, older ones three decimals.
    return bound * (1 - 5e-6) if "e" in printed[1] else bound - 0.0005


def _folder_without_spaces() -> str | None:
    """PuLP splits CBC's command line at spaces, those in its files' paths included."""
    for folder in (tempfile.gettempdir(), "/tmp", os.environ.get("PUBLIC", ""), Path.cwd()):
        if not re.search(r"\s", str(folder)) and os.access(folder, os.W_OK):
            return str(folder)
    return None

"""The exact solver against COMBO's recorded times, against the baselines, and on open instances.

python -m benchmarks.exact [kplib] [jooken] [baselines] [open] [limits]
"""

import random
import resource
import sys
import time
from collections import defaultdict
from statistics import geometric_mean

from benchmarks.measuring import data_folder, read_all, recorded, timed_solve, warm_up, yardstick
from solvers import Instance, InvalidAnswerError, solve

HARD_FOR_COMBO = 0.625
BASELINE_LIMIT = 10


def proof_seconds(instance: Instance, optimum: int) -> float:
    solution, seconds = timed_solve(instance, "exact")
    if not (solution.optimal and solution.cost == optimum):
        sys.exit(f"exact gave {solution.cost}, bound {solution.lower_bound}, for {optimum}")
    return seconds


def peak_megabytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024


def kplib() -> None:
    unit, families = yardstick(), defaultdict(list)
    for row in recorded("kplib"):
        seconds = proof_seconds(row.instance, row.optimum)
        families[row.file.split("/")[1]].append(seconds / (row.combo_units * unit))
    print("kplib: time / COMBO's")
    for family, ratios in families.items():
        print(f"  {family:34} {geometric_mean(ratios):5.2f}  of", *(f"{r:.2f}" for r in ratios))
    ratios = [ratio for family in families.values() for ratio in family]
    print(f"  geometric mean {geometric_mean(ratios):.2f}, worst {max(ratios):.2f}")


def jooken() -> None:
    unit, times, speedups = yardstick(), [], []
    for row in recorded("jooken"):
        times.append(proof_seconds(row.instance, row.optimum))
        if row.combo_units >= HARD_FOR_COMBO:
            speedups.append(row.combo_units * unit / times[-1])
    print(f"jooken: {len(times)} proved in {sum(times):.1f} s, the slowest in {max(times):.1f} s")
    print(f"  peak memory of the process {peak_megabytes()} MB")
    print(f"  {geometric_mean(speedups):.0f} times faster than COMBO on {len(speedups)} hard ones")


def baselines() -> None:
    for solver in ("cp-sat", "pulp"):
        warm_up(solver)
        speedups, proved = [], 0
        for row in recorded("kplib"):
            seconds = float(BASELINE_LIMIT)
            try:
                solution, taken = timed_solve(row.instance, solver, BASELINE_LIMIT)
            except (TimeoutError, InvalidAnswerError):
                pass
            else:
                seconds = min(seconds, taken)
                proved += solution.optimal and solution.cost == row.optimum
            speedups.append(seconds / proof_seconds(row.instance, row.optimum))
        print(f"kplib: {geometric_mean(speedups):.0f} times faster than {solver}", end="")
        print(f", which proved {proved} of {len(speedups)}")


def open_instances() -> None:
    proved = 0
    for named in read_all(data_folder() / "jooken-open"):
        solution, seconds = timed_solve(named.instance, "exact", 60)
        proved += solution.optimal
        print(f"  {named.name:52} {seconds:5.1f} s  {solution.lower_bound} to {solution.cost}")
    print(f"jooken-open: {proved} proved; peak memory of the process {peak_megabytes()} MB")


def limits() -> None:
    rng = random.Random(0)
    sizes = [rng.randint(2 * 10**16, 4 * 10**16) for _ in range(100)]
    instance = Instance(sizes, sizes, sum(sizes) // 2)
    for limit in (0.01, 0.1, 0.3, 1, 3, None):
        start = time.perf_counter()
        solve(instance, "exact", time_limit=limit)
        print(f"time limit {limit}: returned after {time.perf_counter() - start:.3f} s")
    print(f"peak memory of the process, stopped by the default cap: {peak_megabytes()} MB")


PARTS = {
    "kplib": kplib,
    "jooken": jooken,
    "baselines": baselines,
    "open": open_instances,
    "limits": limits,
}

if __name__ == "__main__":
    warm_up("exact")
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()

"""What a new user waits for, with an empty cache: `python -m benchmarks.first_run`."""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SOLVE = "from solvers import Instance, solve; assert solve(Instance({}, {}, {})).optimal"
EVERY_KERNEL = """
from solvers import Instance, solve
for name in ("gr", "gr+", "igr", "ptas", "fptas", "exact"):
    solve(Instance(range(1, 100), range(2, 101), 1000), name)
"""
TARGETS = {"from Python": 2.5, "on the command line": 6}
ROUNDS = 9


def seconds(arguments: list[str], cache: str) -> float:
    start = time.perf_counter()
    # With Python's own bytecode, which an installed package has.
    environment = {**os.environ, "NUMBA_CACHE_DIR": cache, "PYTHONDONTWRITEBYTECODE": ""}
    subprocess.run([sys.executable, *arguments], env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


def start(folder: str, n: int) -> bool:
    """Whether a small solve is quick enough: the best of some rounds, against importing NumPy."""
    rng, table = random.Random(n), Path(folder, "items.csv")
    sizes = [rng.randint(10, 1000) for _ in range(n)]
    costs, demand = [size + rng.randint(0, 200) for size in sizes], sum(sizes) // 2
    table.write_text(
        "cost,size\n" + "".join(f"{c},{a}\n" for c, a in zip(costs, sizes, strict=True))
    )
    commands = (
        ["-c", "import numpy"],
        ["-c", SOLVE.format(costs, sizes, demand)],
        ["-m", "compare", "solve", str(table), "--demand", str(demand)],
    )
    rounds = [[seconds(one, f"{folder}/{n}-{turn}") for one in commands] for turn in range(ROUNDS)]
    numpy, *times = map(min, zip(*rounds, strict=True))
    ratios = {where: time / numpy for where, time in zip(TARGETS, times, strict=True)}
    print(f"{n} items, in imports of NumPy:", *(f"{r:.1f} {where};" for where, r in ratios.items()))
    return all(ratios[where] <= target for where, target in TARGETS.items())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        is_quick = [start(folder, n) for n in (3, 30)]
        demo = ["-m", "compare", "--fresh", "--out", f"{folder}/report"]
        for name, arguments in (("every kernel", ["-c", EVERY_KERNEL]), ("the demo", demo)):
            cold, warm = (seconds(arguments, f"{folder}/{name}") for _ in range(2))
            print(f"{name}: {cold:.1f} s at first, then {warm:.1f} s")
    sys.exit(not all(is_quick))

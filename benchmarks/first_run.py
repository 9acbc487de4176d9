"""What a new user waits for: compiling every kernel, and the demo with an empty cache.

python -m benchmarks.first_run
"""

import os
import subprocess
import sys
import tempfile
import time

EVERY_KERNEL = """
from solvers import Instance, solve
for name in ("gr", "gr+", "igr", "ptas", "fptas", "exact"):
    solve(Instance([1, 998, 999], [1, 998, 999], 1000), name)
"""


def seconds(arguments: list[str], cache: str) -> float:
    start = time.perf_counter()
    environment = {**os.environ, "NUMBA_CACHE_DIR": cache}
    subprocess.run([sys.executable, *arguments], env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        demo = ["-m", "compare", "--fresh", "--out", f"{folder}/report"]
        for name, arguments in (("every kernel", ["-c", EVERY_KERNEL]), ("the demo", demo)):
            cold, warm = (seconds(arguments, f"{folder}/{name}") for _ in range(2))
            print(f"{name}: {cold:.1f} s at first, then {warm:.1f} s")

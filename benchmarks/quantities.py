"""Problems with quantities, built and proved; and what `Problem` adds to a plain instance."""

import sys

import numpy as np

from benchmarks.measuring import best_time, warm_up, yardstick
from compare.sources.generators.pisinger import FAMILIES
from solvers import Instance, Problem, solve

TYPES, MOST, TARGET_YARDSTICKS = 10_000, 1000, 1.0
SEEDS = range(5)


def bounded_seconds(family: str, seed: int, *, packs: bool) -> float:
    rng = np.random.RandomState(seed)
    values, sizes = FAMILIES[family](rng, TYPES, 1000)
    quantities = rng.randint(1, MOST + 1, TYPES)
    limit, make = int(sizes @ quantities) // 2, Problem.pack if packs else Problem.cover

    def build_and_prove() -> None:
        if not solve(make(values, sizes, limit, at_most=quantities), time_limit=10).optimal:
            sys.exit(f"{family}, seed {seed}: not proved")

    return best_time(build_and_prove, 3)


def plain_ratio(n: int) -> float:
    costs, sizes = FAMILIES["uncorrelated"](np.random.RandomState(0), n, 1000)
    demand = int(sizes.sum()) // 2
    as_problem = best_time(lambda: solve(Problem.cover(costs, sizes, demand)), 50)
    return as_problem / best_time(lambda: solve(Instance(costs, sizes, demand)), 50)


def main() -> None:
    warm_up("exact")
    unit, missed = yardstick(), False
    for family in "uncorrelated", "weakly-correlated", "strongly-correlated":
        times = [bounded_seconds(family, s, packs=packs) for s in SEEDS for packs in (True, False)]
        print(f"{family:20} the slowest of {len(times)}: {max(times) / unit:.2f} yardsticks")
        missed |= max(times) / unit > TARGET_YARDSTICKS
    for n in 100, 10_000:
        print(f"{n:,} plain items: time as a Problem / as an Instance: {plain_ratio(n):.2f}")
    sys.exit(missed)


if __name__ == "__main__":
    main()

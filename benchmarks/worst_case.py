"""The ratios that `worst-case` reaches with its default settings, on ten seeds.

python -m benchmarks.worst_case
"""

from fractions import Fraction

from compare.audit.moves import Space
from compare.audit.worst_case import Hunt, find_worst_case
from compare.runs.catalog import load_catalog

SEARCHES = [
    ("gr", None),
    ("gr", Fraction(1, 4)),
    ("gr+", None),
    ("igr", None),
    ("ptas:depth=2", None),
    ("ptas:depth=3", None),
    ("fptas:epsilon=0.1", None),
]

if __name__ == "__main__":
    catalog = load_catalog([])
    for label, share in SEARCHES:
        (solver,) = catalog.choose(label)
        hunts = [Hunt(Space(max_share=share), seed=seed) for seed in range(10)]
        ratios = sorted(find_worst_case(solver, None, hunt, print).find.ratio for hunt in hunts)
        name = f"{label}, sizes up to {share} of the demand" if share else label
        print(f"{name} (guarantee {solver.guarantee}):", *(f"{float(r):.4f}" for r in ratios))

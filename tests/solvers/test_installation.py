"""The library where it is compiled badly, not at all, or kept in an archive."""

import json
import shutil
import subprocess
import sys

from solvers import solve
from tests.conftest import ROOT, environment
from tests.solvers import oracles

GR = "from solvers import *; print(solve(Instance([9] * 40, [9] * 40, 10), 'gr').cost)"
OWN_SOLVERS = ("gr", "gr+", "igr", "ptas", "fptas", "exact")
ALL = f"""
import json, sys
from solvers import Instance, solve
instances = [Instance(*numbers) for numbers in json.load(sys.stdin)]
print([[solve(instance, name) for name in {OWN_SOLVERS}] for instance in instances])
"""


def python(code, folder, stdin="", **variables):
    done = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", code],
        cwd=folder,
        env={**environment(), **variables},
        input=stdin,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_damaged_cache_heals(tmp_path):
    def run():
        return python(GR, tmp_path, NUMBA_CACHE_DIR=str(tmp_path), NUMBA_DEBUG_CACHE="1")

    run()
    indexes, codes = sorted(tmp_path.rglob("*.nbi")), sorted(tmp_path.rglob("*.nbc"))
    indexes[0].write_bytes(b"")
    indexes[1].write_bytes(indexes[1].read_bytes()[:-9])
    codes[2].write_bytes(codes[2].read_bytes()[:2000])
    whole = codes[3].read_bytes()
    codes[3].write_bytes(whole[:500] + bytes(2000) + whole[2500:])
    healing, healed = run(), run()
    assert (healing.count("data saved"), healed.count("data saved")) == (4, 0)
    assert healing.split()[-1] == healed.split()[-1] == "18"


def test_without_the_compiler_the_answers_are_the_same(tmp_path):
    instances = [
        *map(oracles.instance_of, oracles.COVERABLE_CASES),
        *oracles.structured_instances(seed=5, count=30),
    ]
    numbers = json.dumps([[i.costs.tolist(), i.sizes.tolist(), i.demand] for i in instances])
    plain = python(ALL, tmp_path, numbers, NUMBA_DISABLE_JIT="1")
    assert plain == python(ALL, tmp_path, numbers)
    assert plain.count("Solution(") == len(instances) * len(OWN_SOLVERS)


def test_it_works_from_a_zip_archive(tmp_path):
    archive = shutil.make_archive(tmp_path / "library", "zip", ROOT, "solvers")
    code = f"import sys; sys.path.insert(0, {archive!r}); {GR}; print(solve.__code__.co_filename)"
    cost, file = python(code, tmp_path, XDG_CACHE_HOME=str(tmp_path)).splitlines()
    assert (cost, file.startswith(archive)) == ("18", True)


def test_a_few_items_get_the_same_cover_without_loading_the_compiler(tmp_path):
    instances = list(oracles.structured_instances(seed=6, count=8, max_items=30))
    patient = "from solvers.compiled.switch import state; state.patience = 60"
    code = f"{patient}{ALL}print('numba' in sys.modules)"
    numbers = json.dumps([[i.costs.tolist(), i.sizes.tolist(), i.demand] for i in instances])
    here = [[solve(instance, name) for name in OWN_SOLVERS] for instance in instances]
    assert python(code, tmp_path, numbers).splitlines() == [str(here), "False"]

import subprocess
import sys
import weakref
from pathlib import Path

import pandas
import pytest

import compare
from compare.sources.records import NamedInstance
from compare.workflows import instance_queue
from compare.workflows.request import Request
from solvers import Instance

SCRIPT = """
import sys
sys.path.insert(0, {root!r})
import compare
print("top of the script")
rows = compare.run("items.json", ["gr", "igr"], plugins=__file__, out="out")
print(rows["cost"].tolist())
"""


def test_the_frame_has_the_rows_of_results_csv_with_no_digit_lost(tmp_path):
    large = 10**17 + 1
    instances = {"large": Instance([large], [1], 1), "short": Instance([1], [1], 2)}
    frame = compare.run(instances, "exact", repeats=2, out=tmp_path)
    written = pandas.read_csv(tmp_path / "results.csv")
    assert list(frame.columns) == list(written.columns)
    assert frame["status"].tolist() == written["status"].tolist()
    assert frame["status"].tolist() == ["optimal", "optimal", "infeasible", "infeasible"]
    assert frame["cost"].dropna().tolist() == [large, large]


def test_a_script_needs_no_main_guard_even_if_it_names_itself_as_a_plugin(tmp_path):
    items = '{"costs": [1, 998, 999], "sizes": [1, 998, 999], "demand": 1000}'
    (tmp_path / "items.json").write_text(items)
    (tmp_path / "script.py").write_text(SCRIPT.format(root=str(Path(compare.__file__).parents[1])))
    done = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, timeout=300
    )
    assert done.stdout.splitlines() == ["top of the script", "[1998, 1000]"]
    assert "a plugin cannot start a comparison" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"solvers": "gready"}, ValueError, "no solver 'gready'"),
        ({"time_limit": 0}, ValueError, "time limit"),
        ({"instances": []}, ValueError, "nothing to run"),
        ({"instances": [Instance([1], [1], 1)]}, TypeError, "need names"),
        ({"instances": {"a": [1]}}, TypeError, "'a' is not"),
        ({"out": __file__}, OSError, "cannot write to the output folder"),
    ],
)
def test_mistakes_raise_built_in_errors(tmp_path, arguments, error, message):
    with pytest.raises(error, match=message):
        compare.run(**{"out": tmp_path, **arguments})


def test_instances_are_not_all_in_memory_at_once(monkeypatch):
    alive = weakref.WeakSet()

    def many(paths, options):
        for number in range(100):
            alive.add(instance := Instance([number], [1], 1))
            yield NamedInstance(str(number), "", instance)

    monkeypatch.setattr(instance_queue, "read_instances", many)
    monkeypatch.setattr(instance_queue, "AHEAD_ITEMS", 5)
    held = [len(alive) for _ in instance_queue.InstanceQueue(Request(), print)]
    assert (len(held), max(held)) == (100, 5)

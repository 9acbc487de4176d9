import os
import pickle
import sys
from fractions import Fraction

import pytest

from compare.common.errors import UsageError
from compare.runs import catalog as catalog_module
from compare.runs.catalog import load_catalog

BUILT_IN = ["gr", "gr+", "igr", "pulp", "cp-sat", "exact"]
OPTIONS = """
from typing import Literal
from solvers import register

@register("tuned", guarantee=lambda rounds: 1 + 1 / rounds)
def tuned(
    instance, rounds: int = 3, alpha=1, rate=0.5, shuffle=False, tag="a", cap: int | None = None,
    mode: Literal["fast", "slow"] = "fast", anything=None, time_limit=1,
):
    return []

@register("needy")
def needy(instance, width):
    return []
"""


@pytest.fixture(scope="module")
def catalog(tmp_path_factory):
    path = tmp_path_factory.mktemp("plugins") / "with_options.py"
    path.write_text(OPTIONS)
    return load_catalog([path])


def labels(entrants):
    return [entrant.label for entrant in entrants]


def test_the_defaults_include_every_plugin_that_can_run_unnamed(catalog):
    assert labels(catalog.choose(None)) == [*BUILT_IN, "tuned"]
    assert catalog.needing_options() == ["needy"]


def test_a_plugin_is_not_imported_in_the_driver(catalog):
    assert catalog.solvers["tuned"].plugin.module not in sys.modules


def test_a_grid_gives_each_combination_its_label_and_guarantee(catalog):
    entrants = catalog.choose(" gr, ptas:depth=1/3,gr,tuned:rounds=4:tag=x/y,")
    assert [(entrant.label, entrant.guarantee) for entrant in entrants] == [
        ("gr", 2),
        ("ptas:depth=1", Fraction(3, 2)),
        ("ptas:depth=3", Fraction(5, 4)),
        ("tuned:rounds=4:tag=x", Fraction(5, 4)),
        ("tuned:rounds=4:tag=y", Fraction(5, 4)),
    ]
    assert [entrant.takes_time_limit for entrant in entrants[2:4]] == [False, True]
    assert pickle.loads(pickle.dumps(entrants)) == entrants


def test_values_get_the_types_of_their_parameters(catalog):
    text = "tuned:alpha=0.5:rate=2:shuffle=true:tag=7:cap=none:mode=slow:anything=12"
    (entrant,) = catalog.choose(text)
    assert repr(list(entrant.options.values())) == "[0.5, 2.0, True, '7', None, 'slow', 12]"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cpsat", "Did you mean 'cp-sat'"),
        ("ptas:dept=2", "Did you mean 'depth'"),
        ("gr:depth=2", "It takes none"),
        ("pulp:time_limit=2", "Use --time-limit"),
        ("ptas:depth=two", "depth must be a whole number, not 'two'"),
        ("ptas:depth=-1", "0 or more"),
        ("ptas:depth", "needs a value for depth"),
        ("ptas:depth=1:depth=2", "given twice"),
        ("fptas:epsilon=nan", "must be a number"),
        ("tuned:mode=fest", "Did you mean 'fast'"),
        ("tuned:rounds=0", "ZeroDivisionError"),
        ("needy", "needy:width=VALUE"),
        (" , ", "no solver is named"),
    ],
)
def test_a_mistake_is_explained(catalog, text, message):
    with pytest.raises(UsageError, match=message):
        catalog.choose(text)


def test_broken_plugins_are_reported_and_the_others_load(lab, capfd):
    claim = "register({!r})(lambda instance: [])".format
    sources = {
        "a_good": f"print('noise'); {claim('good')}",
        "b_twin": claim("good"),
        "c_usurper": claim("exact"),
        "d_crash": "os.abort()",
        "e_exit": "sys.exit(4)",
        "f_syntax": "def (",
        "g_reuser": f"import a_good; {claim('other')}",
    }
    for name, source in sources.items():
        lab.plugin(source, f"plugins/{name}.py")
    catalog = load_catalog([lab.folder / "plugins"])
    causes = [
        "'good' is taken by",
        "'exact' is taken by",
        "abort" if os.name == "nt" else "SIGABRT",
        "sys.exit(4)",
        "SyntaxError",
    ]
    for (plugin, cause), name, expected in zip(
        catalog.broken.items(), "bcdef", causes, strict=True
    ):
        assert f"plugins{os.sep}{name}_" in plugin
        assert expected in cause
    assert labels(catalog.choose(None)) == [*BUILT_IN, "good", "other"]
    assert catalog.solvers["exact"].plugin.module == "solvers.exact"
    assert capfd.readouterr() == ("", "")


def test_an_import_that_hangs_is_cut_short(lab, monkeypatch):
    monkeypatch.setattr(catalog_module, "IMPORT_SECONDS", 1)
    path = lab.plugin("remember(os.getpid()); time.sleep(600)")
    assert "still loading after 1 s" in load_catalog([path]).broken[str(path)]
    assert lab.survivors() == []


def test_a_named_file_without_a_solver_is_reported(lab):
    path = lab.plugin("")
    assert "@register" in load_catalog([path]).broken[str(path)]


@pytest.mark.parametrize(("name", "message"), [("absent.py", "no plugin file"), ("", "no Python")])
def test_a_path_without_plugins_is_wrong_usage(tmp_path, name, message):
    with pytest.raises(UsageError, match=message):
        load_catalog([tmp_path / name])

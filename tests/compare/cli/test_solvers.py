PLUGIN = '''
from solvers import register

@register("[red]mine", guarantee=3)
def mine(instance, width, rounds=5, seed=0):
    """Takes [everything]."""
'''


def row(output, name):
    (line,) = (line for line in output.splitlines() if line.startswith(f"{name} "))
    return line.split()


def test_it_lists_names_guarantees_and_options(cli):
    done = cli("solvers")
    assert done.returncode == 0
    assert row(done.stdout, "igr")[1] == "1.5"
    assert row(done.stdout, "ptas")[1:3] == ["1.333*", "depth=2"]


def test_a_plugin_is_listed_as_plain_text_and_a_broken_one_is_named(cli, tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN)
    (tmp_path / "broken.py").write_text("import absent_module")
    done = cli("solvers", "--plugin", ".")
    assert row(done.stdout, "[red]mine")[1:] == [
        "3",
        "width",
        "(required)",
        "Takes",
        "[everything].",
    ]
    assert "rounds=5" in done.stdout
    assert "seed" not in done.stdout
    assert (done.returncode, "broken.py: ModuleNotFoundError" in done.stderr) == (1, True)

import shutil


def test_the_report_is_rebuilt_from_the_store_alone(cli, tmp_path):
    instance = tmp_path / "three.json"
    instance.write_text('{"costs": [1, 998, 999], "sizes": [1, 998, 999], "demand": 1000}')
    assert cli("--instances", instance, "--solvers", "gr,igr", "--out", "first").returncode == 0
    instance.unlink()
    (tmp_path / "moved").mkdir()
    shutil.copy(tmp_path / "first/results.sqlite", tmp_path / "moved")

    done = cli("report", "moved")

    assert done.returncode == 0
    assert "99.8%" in done.stdout
    names = ["report.md", "report.html", "results.csv", "tables.tex", "charts/gap-against-time.svg"]
    for name in names:
        assert (tmp_path / "moved" / name).read_bytes() == (tmp_path / "first" / name).read_bytes()


def test_a_folder_without_a_store_is_named_and_not_created(cli, tmp_path):
    done = cli("report", "nowhere")
    assert done.returncode == 1
    assert "nowhere" in done.stderr
    assert "Traceback" not in done.stderr
    assert not (tmp_path / "nowhere").exists()

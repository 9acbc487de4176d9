import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
from decimal import Decimal

import pytest

from compare.common.errors import UsageError
from compare.sources import limits
from compare.sources.reading import read_instances
from compare.sources.records import PublishedOptimum, ReadOptions

PLAIN = "2 5\n3 4\n6 5\n"
JOOKEN = "2\n0 3 4\n1 6 5\n5\n"
SET = {
    "big/n10.txt": PLAIN,
    "big/n2.txt": PLAIN,
    "big-optimum/n2.txt": "6",
    "hard/all/a/test.in": JOOKEN,
    "hard/all/a/outp.out": "6\n6 5\n",
    "hard/all/a/time.out": "0.01",
    "hard/all/b/test.in": JOOKEN,
    "hard/all/c/test.in": JOOKEN,
    "hard/optima.csv": "name,optimum\nb,6\nc,-1\n",
    **{
        f"p01_{part}.txt": text
        for part, text in zip("cpws", ["5", "3\n6", "4\n5", "0\n1"], strict=True)
    },
    ".DS_Store": "\0",
    "__MACOSX/big/n2.txt": "\0",
    "report/results.csv": "instance,source,family\n",
    "report/results.sqlite": "\0",
    "report/report.md": "# Report",
}
OPTIMA = {
    "big/n2": 3,
    "big/n10": None,
    "hard/all/a": 3,
    "hard/all/b": 3,
    "hard/all/c": None,
    "p01": 3,
}


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def tarred(files):
    with tarfile.open(fileobj=(content := io.BytesIO()), mode="w:gz") as archive:
        for name, text in files.items():
            member = tarfile.TarInfo(f"./{name}")
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text.encode()))
    return content.getvalue()


@pytest.mark.parametrize("pack", [None, zipped, tarred])
def test_a_set_gives_its_instances_in_natural_order_with_optima(save, read_all, tmp_path, pack):
    paths = [save(pack(SET), "set")] if pack else [save(text, name) for name, text in SET.items()]
    found = read_all(paths[0] if pack else tmp_path)
    assert [(one.name, one.published and one.published.cost) for one in found] == [*OPTIMA.items()]
    assert found[0].family == "big"


def test_any_of_burkardts_files_gives_the_instance_once(save, read_all, numbers):
    paths = [save(text, name) for name, text in SET.items() if name.startswith("p01")]
    for given in (paths, paths[1:2], paths[3:]):
        (named,) = read_all(*given)
        assert (named.name, numbers(named)) == ("p01", ([3, 6], [4, 5], 4))
    paths[2].unlink()
    assert "p01_w.txt, with the weights, is missing" in read_all(paths[0])[0].reason


def test_a_rounded_optimum_has_a_tolerance(save, read):
    save("6.13", "a-optimum/f")
    assert read("2 5\n3 4\n6.126 5\n", "a/f").published == PublishedOptimum(
        Decimal("2.996"), Decimal("0.005")
    )


def test_other_files_are_skipped_and_bad_ones_are_faults(save, read_all, tmp_path):
    for name in ("README", "a.sol", "bad.txt", "plot.png"):
        save("words", name)
    save("cost,size,demand\n1,2,2\n", "saline solution.csv")
    found = read_all(tmp_path, tmp_path / "missing")
    skipped = [getattr(one, "skipped", None) for one in found]
    assert skipped == [True, False, True, True, None, False]
    assert "No such file" in found[-1].reason


def test_names_are_short_and_unique_and_no_file_is_read_twice(save, read_all, tmp_path):
    files = [save(PLAIN, name) for name in ("a/x.txt", "b/x.txt", "b/x.kp", "b/y.txt")]
    (tmp_path / "b/loop").symlink_to(tmp_path / "b")
    assert [one.name for one in read_all(*files[:2], files[3], files[0])] == ["a/x", "b/x", "y"]
    found = read_all(tmp_path / "b", files[3], tmp_path / "a/../b", tmp_path / "a")
    assert [one.name for one in found] == ["b/x", "b/x.txt", "b/y", "a/x"]


def test_files_are_read_one_at_a_time(save, tmp_path):
    save(PLAIN, "a")
    later = save(PLAIN, "b")
    found = read_instances([tmp_path], ReadOptions())
    assert len(next(found).instance) == 2
    later.write_text("1 1\n1 1\n")
    assert len(next(found).instance) == 1


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_a_compressed_file_is_read(read, refusal, module):
    packed = module.compress(PLAIN.encode())
    assert read(packed, "a.txt.gz").name == "a"
    assert "damaged" in refusal(packed[:-12], "a.txt.gz")


def test_the_limits_hold_for_what_is_unpacked(refusal, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 5000)
    large = PLAIN + " " * 5000
    for content in (
        large,
        gzip.compress(large.encode()),
        zipped({"a": large}),
        tarred({"a": large}),
    ):
        assert "larger than the limit" in refusal(content)
    assert "inside an archive" in refusal(zipped({"a.zip": zipped({"a": PLAIN})}))


def test_the_limit_on_items_holds_for_every_layout(refusal, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ITEMS", 1)
    for text in (PLAIN, "cost,size\n1,2\n3,4\n", '{"costs": [1, 2], "sizes": [3, 4]}'):
        assert "more items than the limit" in refusal(text, "a", demand="1")


@pytest.mark.parametrize(
    "flags",
    [
        {"demand": "lots"},
        {"demand": ""},
        {"demand": "nan"},
        {"demand": "1,234"},
        {"capacity": "-1"},
        {"demand": "1", "capacity": "1"},
        {"demand": "1", "sense": "max"},
        {"encoding": "klingon"},
        {"encoding": "hex"},
    ],
)
def test_a_malformed_flag_is_refused_before_any_file_is_read(flags):
    with pytest.raises(UsageError, match="--"):
        read_instances([], ReadOptions(**flags))

"""Small files shaped like public ones, with their objectives by enumeration."""

import json
import shlex
from decimal import Decimal
from pathlib import Path

import pytest

from compare.sources.records import Unread
from solvers import solve

LINES = Path(__file__).with_name("user-files.jsonl").read_text().splitlines()
ROWS = [json.loads(line, parse_float=Decimal) for line in LINES]
SAVINGS = {
    "as it is": str.encode,
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "old mac": lambda text: text.replace("\n", "\r").encode("cp1252"),
    "empty rows": lambda text: ("\n" + text.replace("\n", "\n\n") + "\n").encode(),
    "padded": lambda text: text.replace("\n", " \n \t\n").rstrip().encode(),
}


def keywords(flags):
    words = shlex.split(flags.replace("--unlimited", "--unlimited yes"))
    return {
        flag[2:].replace("-", "_"): value for flag, value in zip(*[iter(words)] * 2, strict=True)
    }


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['name']} {row['flags']}")
def test_each_gives_its_objectives(save, read_all, row, saving):
    found = read_all(save(SAVINGS[saving](row["text"]), row["name"]), **keywords(row["flags"]))
    if row["objectives"] is None:
        assert [type(one) for one in found] == [Unread]
    else:
        assert [getattr(one, "reason", "") for one in found] == [""] * len(row["objectives"])
        assert [solve(one.problem).objective for one in found] == row["objectives"]

"""Long runs of clean rows, read by NumPy. Any doubt gives None, and the careful reader goes on."""

import itertools
import re
import warnings
from collections.abc import Iterator, Mapping

import numpy as np

from compare.sources.cells.columns import Items, amounts
from compare.sources.limits import check_item_count

_CHUNK = 2**16
_UNDERFLOW = re.compile(r"-(?<=[eE]-)[0-9]{3}")


def bulk_columns(
    rows: str, delimiter: str | None, width: int, cost: int, size: int, others: Mapping[int, str]
) -> tuple[Items, np.ndarray] | None:
    """The items, and all columns by their number as text; `others` has dtypes for some of them."""
    row_count = rows.count("\n") + 1
    check_item_count(row_count)
    for number_type in ("i8", "f8"):
        types = {**others, cost: number_type, size: number_type}
        dtype = np.dtype([(str(column), types.get(column, "U1")) for column in range(width)])
        try:
            with warnings.catch_warnings():
                # Before 2.3, NumPy only warns when it cuts 1.5 down to an integer.
                warnings.simplefilter("error")
                table = np.loadtxt(
                    _lines(rows), dtype, comments=None, delimiter=delimiter, quotechar='"', ndmin=1
                )
            exact = number_type == "i8" or all(map(fit_doubles, chunks(rows)))
            if len(table) != row_count or not exact:
                return None
            costs, sizes = table[str(cost)], table[str(size)]
            return Items(amounts(costs, "cost"), amounts(sizes, "size")), table
        except (ValueError, Warning):
            continue
    return None


def from_line(text: str, line: int) -> str:
    """The text from the start of a line near its top, counted from 1, to its last word."""
    start = 0
    for _ in range(line - 1):
        start = text.index("\n", start) + 1
    end = len(text)
    while end > start and text[end - 1] in " \n":
        end -= 1
    return text[start:end]


def _lines(text: str) -> Iterator[str]:
    return itertools.chain.from_iterable(chunk.split("\n") for chunk in chunks(text))


def chunks(text: str) -> Iterator[str]:
    """Whole lines, few enough at a time that copies of them stay in the cache."""
    start = 0
    while (end := text.find("\n", start + _CHUNK)) >= 0:
        yield text[start:end]
        start = end + 1
    yield text[start:]


def fit_doubles(text: str) -> bool:
    """Whether doubles lose nothing: no number has over 15 digits, and none underflows."""
    codes = np.frombuffer(text.encode(errors="replace"), np.uint8)
    starts_run = (codes >= ord(".")) & (codes <= ord("9"))
    # Each pass doubles the length of the runs of digits that are left, up to 16.
    for length in (1, 2, 4, 8):
        starts_run = starts_run[:-length] & starts_run[length:]
    return not starts_run.any() and not ("-" in text and _UNDERFLOW.search(text))

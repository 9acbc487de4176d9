"""CSV in the file's own sense, which reads back as the same instance."""

import csv
import io
import re

from compare.sources.records import NamedInstance
from compare.sources.writers.digits import all_digits, digits, stated_number
from solvers.framework import given

# What a spreadsheet would run as a formula, or a reader take for a comment.
_NEEDS_GUARD = re.compile(r"'*[-=+@#/%]")


def csv_text(named: NamedInstance) -> str:
    numbers = given(named.instance)
    labels = (
        ["cost", "size", "demand"] if named.sense == "min" else ["profit", "weight", "capacity"]
    )
    stated = [digits(stated_number(named))] * len(named.instance)
    columns = [all_digits(numbers.costs), all_digits(numbers.sizes), stated]
    if named.item_names is not None:
        labels.insert(0, "name")
        columns.insert(0, [_as_text(name.strip()) for name in named.item_names])
    text = io.StringIO()
    # With this line end, the csv module quotes a cell that has either character.
    writer = csv.writer(text, lineterminator="\r\n")
    writer.writerow(labels)
    writer.writerows(zip(*columns, strict=True))
    return text.getvalue()


def _as_text(name: str) -> str:
    return f"'{name}" if _NEEDS_GUARD.match(name) else name

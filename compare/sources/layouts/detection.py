"""Tell the layouts of text apart by their content."""

import re
from collections.abc import Iterable, Iterator

from compare.sources.faults import ReadError
from compare.sources.files.decoding import decode
from compare.sources.layouts import assignments, json_text, pisinger, plain
from compare.sources.limits import MAX_ITEMS, check_item_count
from compare.sources.parsed import Parsed, Part
from compare.sources.records import ReadOptions
from compare.sources.tables.delimited import delimited_table
from compare.sources.tables.items import read_table

_MODEL = re.compile(r"^(subject to|ROWS)$", re.I | re.M)
# Room for the lines that are not items.
_SPARE_LINES = 1000


def read_text(content: bytes, file_name: str, options: ReadOptions) -> Iterator[Part]:
    text, notes = decode(content, options.encoding)
    for part in _parts(text, file_name.lower(), options):
        if isinstance(part.parsed, Parsed):
            part.parsed.notes += notes
        yield part


def _parts(text: str, file_name: str, options: ReadOptions) -> Iterable[Part]:
    if not text or text.isspace():
        raise ReadError("the file is empty")
    if json_text.is_json(text):
        return json_text.read_json(text, options)
    if pisinger.is_pisinger(text):
        return pisinger.read_pisinger(text, options)
    if assignments.has_assignments(text):
        return [Part("", assignments.read_assignments(text, options))]
    if len(text) > 2 * MAX_ITEMS:
        lines = text.count("\n") - _SPARE_LINES
        check_item_count(lines - text.count("\n\n") if lines > MAX_ITEMS else lines)
    if file_name.endswith((".lp", ".mps")) and _MODEL.search(text):
        raise ReadError("LP and MPS files are written for other solvers, and cannot be read back")
    parsed = plain.read_plain(
        text, options, may_have_title=not file_name.endswith((".csv", ".tsv"))
    )
    return [Part("", parsed or read_table(delimited_table(text), options))]

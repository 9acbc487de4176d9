"""What a program prints, and the answer in it."""

import re
from contextlib import suppress

import numpy as np

from compare.runs.plugins.manifest import Manifest
from compare.sources.faults import quoted
from solvers import InvalidAnswerError

_SEPARATORS = b" \t\r,;[](){}"
_POSITION = re.compile(rb"[0-9]+")
_BYTES_AN_ITEM, _CHATTER_BYTES = 40, 2**16
_LINES_SEARCHED = 200


class Output:
    """Keeps only the end, however much there is."""

    def __init__(self, manifest: Manifest, n: int) -> None:
        self._kind, self._n = manifest.answer, n
        self._may_be_empty = manifest.sense == "max" and manifest.answer != "mask"
        self._room = _BYTES_AN_ITEM * n + _CHATTER_BYTES
        self._tail = bytearray()
        self.length = 0

    def add(self, chunk: bytes) -> None:
        self._tail += chunk
        self.length += len(chunk)
        if len(self._tail) > 2 * self._room:
            # What is left of a line that is cut must not pass for an answer.
            self._tail[: -self._room] = b"..."

    def last_whole_answer(self) -> np.ndarray | None:
        lines = bytes(self._tail).rsplit(b"\n", _LINES_SEARCHED)[:-1]
        for line in filter(bytes.strip, reversed(lines)):
            with suppress(InvalidAnswerError):
                return self._read(line)
        return None

    def final_answer(self) -> np.ndarray:
        text = bytes(self._tail)
        line = text.rstrip().rpartition(b"\n")[2]
        if not text or not (line or self._may_be_empty):
            raise InvalidAnswerError("it printed no answer")
        try:
            return self._read(line)
        except InvalidAnswerError:
            if self._may_be_empty and text[len(text.rstrip()) :].count(b"\n") > 1:
                return self._read(b"")
            raise

    def _read(self, line: bytes) -> np.ndarray:
        figures = line.translate(None, _SEPARATORS)
        if self._kind == "mask":
            if len(figures) == self._n and not figures.translate(None, b"01"):
                return np.asarray(np.frombuffer(figures, np.uint8) == ord("1"))
            expected = f"a 0 or 1 for each of the {self._n} items"
        else:
            first, words = int(self._kind != "positions"), _POSITION.findall(line)
            if (figures.isdigit() or not figures) and all(len(word) < 19 for word in words):
                positions = np.array(list(map(int, words)), np.int64) - first
                if ((positions >= 0) & (positions < self._n)).all():
                    return positions
            expected = f"positions from {first} to {self._n - 1 + first}"
        shown = quoted(line.strip().decode(errors="replace"), 120)
        raise InvalidAnswerError(f"its last line, {shown}, is not {expected}")

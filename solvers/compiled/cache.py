"""Numba's disk cache, made to heal: a damaged entry is a missing one, and is written anew."""

import contextlib
import functools
import hashlib
import importlib.resources
import pickle
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.serialize import dumps


def keep_on_disk(dispatcher: Any) -> None:
    function = dispatcher.py_func
    # Numba's cache misses edits to the steps that a kernel calls in other files, but its file
    # names come from this attribute.
    function.__qualname__ += f"_{_fingerprint(function.__module__.rpartition('.')[0])}"
    # These mean that neither the package's folder nor the user's cache folder can be written.
    with contextlib.suppress(RuntimeError, OSError, ValueError):
        cache = FunctionCache(function)
        cache._cache_file = _CheckedFiles(cache._cache_file)
        dispatcher._cache = cache


class _CheckedFiles:
    """Damaged machine code would crash LLVM before it raised, so each entry has a checksum.

    That covers the key too: two unlike processors that write at once can swap their entries.
    """

    def __init__(self, files: Any) -> None:
        self._files, self.flush = files, files.flush

    def load(self, key: Any) -> Any:
        try:
            checksum, payload = self._files.load(key)
            return pickle.loads(payload) if checksum == _checksum(key, payload) else None
        except Exception:  # Damaged pickles raise almost anything.
            return None

    def save(self, key: Any, data: Any) -> None:
        payload = dumps(data)
        entry = _checksum(key, payload), payload
        with contextlib.suppress(OSError):  # A full disk costs the next process a compile.
            try:
                self._files.save(key, entry)
            except Exception:
                self.flush()
                self._files.save(key, entry)


def _checksum(key: Any, payload: bytes) -> bytes:
    return hashlib.sha256(repr(key[1:]).encode() + payload).digest()


@functools.cache
def _fingerprint(package: str) -> str:
    folders = map(importlib.resources.files, sorted({package, str(__package__)}))
    files = [file for folder in folders for file in sorted(folder.iterdir(), key=str)]
    sources = (file.read_bytes() for file in files if file.name.endswith(".py"))
    return hashlib.sha256(b"".join(sources)).hexdigest()[:10]

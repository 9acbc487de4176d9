"""The machine that this process, and so its workers, run on."""

import contextlib
import os
import platform
import re
from collections.abc import Iterable
from pathlib import Path

import psutil

from compare.runs.libraries import installed_version
from compare.runs.records import Machine


def this_machine(libraries: Iterable[str]) -> Machine:
    """With the versions of Python, of this package, and of those libraries."""
    names = dict.fromkeys(["min-knapsack", *sorted(libraries)])
    versions = [(name, version) for name in names if (version := installed_version(name))]
    return Machine(
        system=f"{platform.system()} {platform.release()} {platform.machine()}",
        processor=_processor(),
        cores=os.cpu_count() or 1,
        memory_bytes=machine_memory()[0],
        versions=(("python", platform.python_version()), *versions),
    )


def machine_memory() -> tuple[int, int]:
    """The bytes in all, and those that are available."""
    try:
        memory = psutil.virtual_memory()
    except (OSError, LookupError):  # /proc cannot be read.
        total = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
        return total, total
    return memory.total, memory.available


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _processor() -> str:
    with contextlib.suppress(OSError):
        details = Path("/proc/cpuinfo").read_text(errors="replace")
        if model := re.search(r"^model name\s*:\s*(.+)$", details, re.MULTILINE):
            return model[1].strip()
    return platform.processor() or platform.machine()

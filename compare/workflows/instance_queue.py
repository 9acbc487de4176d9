"""The instances of a request as one stream, with a word about each that needs one."""

from collections import Counter, deque
from collections.abc import Callable, Iterator
from pathlib import Path

from compare.common.errors import UsageError
from compare.sources.reading import demo_folder, read_instances
from compare.sources.records import NamedInstance, Unread
from compare.workflows.request import Request

# Reading this far ahead tells the progress bar the size of most sets, in bounded memory.
AHEAD_INSTANCES = 1000
AHEAD_ITEMS = 500_000
_SHOWN_OF_A_KIND = 10
_COMPLEMENT = (
    "Max-knapsack files are read as their complement: cost = profit, size = weight, "
    "demand = total weight - capacity."
)

Entry = NamedInstance | Unread


class InstanceQueue:
    """Can be iterated once. `instances` and `faults` count what has been read so far."""

    def __init__(self, request: Request, notice: Callable[[str], None]) -> None:
        self.instances = self.faults = 0
        self.exhausted = False
        self._notice = notice
        self._entries = _entries(request)
        self._ahead: deque[Entry] = deque()
        self._items_ahead = 0
        self._remarks: Counter[str] = Counter()
        self._read_ahead()
        if not self.instances:
            places = ", ".join(map(str, request.paths))
            raise UsageError(f"nothing to run: no instance could be read from {places}")

    def __iter__(self) -> Iterator[Entry]:
        while self._ahead:
            entry = self._ahead.popleft()
            self._items_ahead -= _size(entry)
            yield entry
            self._read_ahead()

    def _read_ahead(self) -> None:
        while not self.exhausted and (
            not self.instances
            or (len(self._ahead) < AHEAD_INSTANCES and self._items_ahead < AHEAD_ITEMS)
        ):
            if (entry := next(self._entries, None)) is None:
                self.exhausted = True
            else:
                self._take_note(entry)
                self._ahead.append(entry)
                self._items_ahead += _size(entry)

    def _take_note(self, entry: Entry) -> None:
        if isinstance(entry, NamedInstance):
            self.instances += 1
            if entry.sense == "max" and not self._remarks[_COMPLEMENT]:
                self._remarks[_COMPLEMENT] = 1
                self._notice(_COMPLEMENT)
            for note in entry.notes:
                self._remark("notes", f"{entry.name}: {note}")
        elif entry.skipped:
            self._remark("skipped files", f"Skipped {entry.source}: {entry.reason}")
        else:
            self.faults += 1
            self._notice(f"Cannot read {entry.source}: {entry.reason}")

    def _remark(self, kind: str, text: str) -> None:
        self._remarks[kind] += 1
        if self._remarks[kind] <= _SHOWN_OF_A_KIND:
            self._notice(text)
        elif self._remarks[kind] == _SHOWN_OF_A_KIND + 1:
            self._notice(f"Further {kind} are listed in the report.")


def _entries(request: Request) -> Iterator[Entry]:
    if request.in_memory:
        return (NamedInstance(name, "", instance) for name, instance in request.in_memory.items())
    return read_instances(request.paths or [_shortest(demo_folder())], request.reading)


def _shortest(path: Path) -> Path:
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def _size(entry: Entry) -> int:
    return len(entry.instance) if isinstance(entry, NamedInstance) else 0

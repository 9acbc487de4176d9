"""The tables that keep the record: what went wrong, and where it all ran."""

from collections import Counter, defaultdict

from compare.report import formats
from compare.report.escaping import shortened
from compare.report.tables import Table
from compare.scoring.scores import Scores
from compare.scoring.verdicts import Status

# results.csv has all of it.
_LONGEST_EVIDENCE = 400
_GRAVEST_FIRST = (
    Status.REFUTED,
    Status.INVALID,
    Status.ERROR,
    Status.MEMORY,
    Status.TIMEOUT,
    Status.SKIPPED,
    Status.FEASIBLE,
    Status.OPTIMAL,
)


def problems(scores: Scores) -> list[Table]:
    """Only those that have rows."""
    tables = (_runs(scores), _instances(scores), _files(scores))
    return [table for table in tables if table.rows]


def _runs(scores: Scores) -> Table:
    repeated = scores.comparison.setup.repeats > 1
    troubled = [
        (instance.facts.name, run.run, run.verdict)
        for instance, run in scores.runs()
        if run.verdict.evidence and run.verdict.status in _GRAVEST_FIRST
    ]
    troubled.sort(key=lambda entry: _GRAVEST_FIRST.index(entry[2].status))
    rows = [
        (
            name,
            f"{run.solver}, repeat {run.repeat}" if repeated else run.solver,
            verdict.status.value,
            _brief(verdict.evidence),
        )
        for name, run, verdict in troubled
    ]
    return Table("problem-runs", "Runs", ("Instance", "Solver", "Status", "Evidence"), "llll", rows)


def _instances(scores: Scores) -> Table:
    rows = []
    for instance in scores.instances:
        facts, known = instance.facts, instance.known
        if known.published_fault and facts.published:
            optimum = f"its published optimum (a cost of {formats.amount(facts.published.cost)})"
            rows.append((facts.name, f"{optimum} is wrong: {known.published_fault}"))
        elif not known.has_cover:
            rows.append((facts.name, "it has no cover: the sizes add up to less than the demand"))
    return Table("problem-instances", "Instances", ("Instance", "Problem"), "ll", rows)


def _files(scores: Scores) -> Table:
    comparison = scores.comparison
    rows = [(name, "broken plugin", _brief(why)) for name, why in comparison.broken_plugins.items()]
    rows += [
        (file.source, "skipped" if file.skipped else "unreadable", _brief(file.reason))
        for file in sorted(comparison.unread, key=lambda file: file.skipped)
    ]
    return Table("problem-files", "Files", ("File", "Problem", "Cause"), "lll", rows)


def _brief(text: str) -> str:
    return shortened(" ".join(text.split()), _LONGEST_EVIDENCE)


def notes(scores: Scores) -> Table:
    names = defaultdict(list)
    for instance in scores.instances:
        for note in instance.facts.notes:
            names[note].append(instance.facts.name)
    rows = [
        (first + (f" and {len(others):,} more" if others else ""), _brief(note))
        for note, (first, *others) in names.items()
    ]
    return Table("notes", "Notes on the instances", ("Instances", "Note"), "ll", rows)


def machines(scores: Scores) -> Table:
    """Workers of one machine load different packages; they share a row unless versions clash."""
    runs = Counter(run.run.machine for _, run in scores.runs())
    merged: list[tuple[tuple[str, ...], dict[str, str], list[int]]] = []
    for machine, count in runs.items():
        if machine is None:
            continue
        memory = f"{machine.memory_bytes / 2**30:.1f} GiB"
        hardware = (machine.system, machine.processor, str(machine.cores), memory)
        for known, versions, counts in merged:
            if known == hardware and all(versions.get(p, v) == v for p, v in machine.versions):
                versions.update(machine.versions)
                counts.append(count)
                break
        else:
            merged.append((hardware, dict(machine.versions), [count]))
    rows = [
        (*hardware, f"{sum(counts):,}", ", ".join(map(" ".join, versions.items())))
        for hardware, versions, counts in merged
    ]
    headings = ("System", "Processor", "Cores", "Memory", "Runs", "Versions")
    return Table("machines", "Machines", headings, "llrrrl", rows)

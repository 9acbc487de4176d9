"""What was parsed and the user's flags become problems: one, or one for each value of a grid."""

from collections.abc import Iterator

import numpy as np

from compare.sources.column_order import settle_order
from compare.sources.faults import ReadError, counted, quoted
from compare.sources.parsed import Parsed
from compare.sources.published import published_optimum
from compare.sources.records import NamedProblem, ReadOptions
from compare.sources.requirement import Requirement, from_file, from_flags, noun, stating
from solvers import Problem
from solvers.framework import UNLIMITED, WORDS, Terms, as_counts

_ROUNDED = (
    "Its numbers have too many digits for exact integers, so solvers see them rounded. "
    "Every cover holds for the original numbers, and costs come from those."
)


def problems_of(
    parsed: Parsed, options: ReadOptions, name: str, source: str, family: str
) -> Iterator[NamedProblem]:
    _check_count(parsed)
    assumption = settle_order(parsed)
    _apply_counts(parsed, options)
    grid = from_flags(options)
    stated, remarks = _stated(parsed, options)
    for typed, asked in (grid or {"": _unflagged(stated, parsed, options)}).items():
        wanted, notes = asked.resolved(parsed), [*parsed.notes, *remarks]
        if stated and grid and wanted != stated and len(grid) == 1:
            replaced = f"{noun(stated.sense)}, {stated.number}"
            notes.append(f"--{noun(wanted.sense)} replaces its {replaced}.")
        problem = _problem(parsed, wanted)
        notes += _negative_values(problem.terms) + [_ROUNDED] * problem.instance.rounded
        published = None
        if wanted == stated and not _changes_the_items(options):
            try:
                published = published_optimum(parsed, problem)
            except ValueError as cause:
                notes.append(f"Its published optimum is not used: {cause}.")
        own = f"{name}:{noun(wanted.sense)}={typed}" if len(grid) > 1 else name
        yield NamedProblem(
            own, source, problem, family, published, tuple(notes), assumption, parsed.sheet
        )


def _check_count(parsed: Parsed) -> None:
    count = len(parsed.items.costs.units)
    for statement in parsed.statements:
        if statement.fact == "count" and parsed.number(statement) != count:
            raise ReadError(
                f"{statement.place}: it declares {statement.text} items, but there are {count}"
            )


def _apply_counts(parsed: Parsed, options: ReadOptions) -> None:
    items = parsed.items
    for flag, typed, counts in [
        ("--quantity-column", options.quantity_column, items.most),
        ("--required-column", options.required_column, items.least),
    ]:
        if typed is not None and counts is None:
            raise ReadError(f"{flag} {quoted(typed)} matches no column")
    if options.unlimited:
        parsed.items = items._replace(most=np.full(len(items.costs.units), UNLIMITED))


def _changes_the_items(options: ReadOptions) -> bool:
    counts = options.quantity_column or options.required_column or options.unlimited
    return options.chooses_columns or bool(counts)


def _stated(parsed: Parsed, options: ReadOptions) -> tuple[Requirement | None, list[str]]:
    """What the file asks for, with notes. Under a flag, that need not make sense."""
    flagged = next(iter(from_flags(options).values()), None)
    sense = flagged.sense if flagged else options.sense
    used, notes = stating(parsed, sense), []
    if any(one.fact == "budget" for one in parsed.statements) and not flagged:
        sheet = parsed.sheet
        sizes = quoted(sheet.labels[sheet.size]) if sheet else "the sizes"
        use = f"read as a limit on the total of {sizes}" if used[0].fact == "budget" else "not used"
        notes.append(f"Its budget is {use}.")
    try:
        return from_file(parsed, sense), notes
    except ReadError:
        if not flagged:
            raise
        return None, [f"--{noun(flagged.sense)} replaces all that it states as a {used[0].fact}."]


def _unflagged(stated: Requirement | None, parsed: Parsed, options: ReadOptions) -> Requirement:
    if stated is None:
        raise ReadError(
            "it has no demand or capacity; give --demand M to cover at the least cost, "
            "or --capacity C to pack the most value"
            + "".join(f". {note[:-1]}" for note in parsed.notes if note.startswith("Unused keys"))
        )
    if (options.sense or stated.sense) == "max" and stated.number < 0:
        raise ReadError(f"the capacity {stated.number} is negative")
    return Requirement(options.sense or stated.sense, stated.number)


def _problem(parsed: Parsed, wanted: Requirement) -> Problem:
    items, n = parsed.items, len(parsed.items.costs.units)
    least = as_counts(0, n, "at_least") if items.least is None else items.least
    most = as_counts(1, n, "at_most") if items.most is None else items.most
    terms = Terms(wanted.sense, items.costs, items.sizes, wanted.number, least, most, parsed.names)
    if items.least is not None and (too_many := (least > most) | (least == UNLIMITED)).any():
        item = int(too_many.argmax())
        hint = "; give --quantity-column or --unlimited" if items.most is None else ""
        raise ReadError(
            f"{_item(terms, item)} is required {least[item]} times, "
            f"but its quantity is {most[item]}{hint}"
        )
    try:
        return Problem(terms)
    except ValueError as error:
        raise ReadError(str(error)) from None


def _negative_values(terms: Terms) -> list[str]:
    if terms.is_plain or not len(negative := (terms.values.units < 0).nonzero()[0]):
        return []
    value, first = WORDS[terms.sense][0], _item(terms, negative[0])
    more = f", as that of {counted(len(negative) - 1, 'more item')} is" * (len(negative) > 1)
    effect = "always taken" if terms.sense == "min" else "left out unless it is required"
    return [f"The {value} of {first} is negative{more}. Such an item is {effect}."]


def _item(terms: Terms, position: int) -> str:
    name = terms.names[position] if terms.names else ""
    return f"item {position + 1}" + (f" ({quoted(name)})" if name else "")

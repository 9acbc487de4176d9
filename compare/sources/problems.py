"""What was parsed and the user's flags become a min-knapsack instance."""

from decimal import Decimal

from compare.sources.cells.numbers import Typed
from compare.sources.faults import ReadError, quoted
from compare.sources.parsed import Parsed, Statement
from compare.sources.records import NamedInstance, PublishedOptimum, ReadOptions, Sense
from compare.sources.requirement import (
    Requirement,
    difference,
    from_file,
    from_flags,
    noun,
    surplus,
)
from solvers import Instance
from solvers.framework import EXACT, Amounts, Exact, scale, unscale

_ROUNDED = (
    "Its numbers have too many digits for exact integers, so solvers see them rounded. "
    "Every cover holds for the original numbers, and costs come from those."
)


def settle(
    parsed: Parsed, options: ReadOptions, name: str, source: str, family: str
) -> NamedInstance:
    _check_count(parsed)
    notes = list(parsed.notes)
    stated, wanted = _requirements(parsed, options)
    if stated and from_flags(options) and wanted != stated:
        notes.append(f"--{noun(wanted.sense)} replaces its {noun(stated.sense)}, {stated.number}.")
    demand = wanted.number if wanted.sense == "min" else surplus(parsed, wanted.number)
    try:
        instance = Instance(parsed.items.costs, parsed.items.sizes, demand)
    except ValueError as error:
        raise ReadError(str(error)) from None
    if instance.rounded:
        notes.append(_ROUNDED)
    published = None
    if wanted == stated and options.cost_column is None and options.size_column is None:
        try:
            published = _published(parsed, wanted)
        except ValueError as cause:
            notes.append(f"Its published optimum is not used: {cause}.")
    return NamedInstance(
        name, source, instance, wanted.sense, family, parsed.names, published, tuple(notes)
    )


def _check_count(parsed: Parsed) -> None:
    count = len(parsed.items.costs.units)
    for statement in parsed.statements:
        if statement.fact == "count" and _number(statement, parsed) != count:
            raise ReadError(
                f"{statement.place}: it declares {statement.text} items, but there are {count}"
            )


def _requirements(parsed: Parsed, options: ReadOptions) -> tuple[Requirement | None, Requirement]:
    """What the file asks for, and what the user does."""
    if flagged := from_flags(options):
        try:
            stated = from_file(parsed, flagged.sense)
        except ReadError:
            stated = None
        return stated, flagged.resolved(parsed)
    stated = from_file(parsed, options.sense)
    if stated is None:
        raise ReadError(
            "it has no demand or capacity; give --demand M to cover at the least cost, "
            "or --capacity C to pack the most value"
        )
    wanted = Requirement(options.sense or stated.sense, stated.number)
    if wanted.sense == "max" and wanted.number < 0:
        raise ReadError(f"the capacity {wanted.number} is negative")
    return stated, wanted


def _published(parsed: Parsed, requirement: Requirement) -> PublishedOptimum | None:
    costs = parsed.items.costs
    sense: Sense = "min" if parsed.complement else requirement.sense
    tolerance: Exact = 0
    if statement := next((one for one in parsed.statements if one.fact == "optimum"), None):
        value = _number(statement, parsed)
        if value == -1:  # How the public sets write "unknown".
            return None
        if value < 0:
            raise ValueError(f"{statement.place}: {quoted(statement.text)} is negative")
        if isinstance(statement.text, Typed):
            value = _without_float_noise(value, costs)
        elif (places := _places(value)) < costs.decimals:
            tolerance = unscale(5, places + 1)
    elif parsed.solution is not None:
        size = parsed.items.sizes.sum_of(parsed.solution)
        if size > requirement.number if sense == "max" else size < requirement.number:
            raise ValueError(f"the solution that comes with it breaks the {noun(sense)}")
        value = costs.sum_of(parsed.solution)
    else:
        return None
    return PublishedOptimum(value if sense == "min" else difference(costs.total, value), tolerance)


def _without_float_noise(value: Exact, costs: Amounts) -> Exact:
    """A program that added 0.1 and 0.2 in doubles saved 0.30000000000000004."""
    nearest = unscale(round(scale(value, costs.decimals)), costs.decimals)
    is_noise = EXACT.abs(difference(nearest, value)) <= scale(value, -12)
    return nearest if is_noise and costs.originals is None else value


def _places(number: Exact) -> int:
    return max(0, -int(Decimal(number).as_tuple().exponent))


def _number(statement: Statement, parsed: Parsed) -> Exact:
    try:
        return parsed.notation.read(statement.text)[0]
    except ValueError as cause:
        raise ReadError(f"{statement.place}: {cause}") from None

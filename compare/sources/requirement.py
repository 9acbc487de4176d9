"""The demand or the capacity, from a flag or from the file."""

import functools
from typing import NamedTuple

from compare.common.errors import UsageError
from compare.sources.cells.columns import same_unit
from compare.sources.cells.notation import Notation
from compare.sources.faults import ReadError, quoted, several_constraints
from compare.sources.parsed import Parsed, Statement
from compare.sources.records import ReadOptions, Sense
from solvers.framework import EXACT, Exact


class Requirement(NamedTuple):
    """A demand if `sense` is "min", a capacity if it is "max"."""

    sense: Sense
    number: Exact
    unit: str = ""

    def resolved(self, parsed: Parsed) -> "Requirement":
        """With a percentage worked out, and a unit checked against that of the sizes."""
        if self.unit == "%":
            hundredfold = EXACT.multiply(self.number, parsed.items.sizes.total)
            return Requirement(self.sense, EXACT.scaleb(hundredfold, -2))
        if not same_unit(self.unit, parsed.items.size_unit):
            raise ReadError(
                f"the {noun(self.sense)} is in {self.unit} but the sizes are in "
                f"{parsed.items.size_unit}; give it in {parsed.items.size_unit}"
            )
        return Requirement(self.sense, self.number)


def noun(sense: Sense) -> str:
    return "demand" if sense == "min" else "capacity"


@functools.lru_cache(8)
def from_flags(options: ReadOptions) -> Requirement | None:
    if options.demand is not None and options.capacity is not None:
        raise UsageError("Give --demand or --capacity, not both.")
    text = options.capacity if options.demand is None else options.demand
    if text is None:
        return None
    sense: Sense = "max" if options.demand is None else "min"
    if options.sense not in (None, sense):
        raise UsageError(f"--{noun(sense)} means --sense {sense}, not --sense {options.sense}.")
    # --decimal is about the files, so it only has a say where the flag's number leaves a doubt.
    for mark in (options.decimal, None):
        try:
            return _parsed(sense, text.strip(), Notation(mark, point_is_usual=True))
        except ValueError as error:
            cause = str(error) if text.strip(" %") else "a number is missing"
    raise UsageError(f"--{noun(sense)}: {cause}.")


def from_file(parsed: Parsed, preferred: Sense | None) -> Requirement | None:
    """`preferred` chooses where a file has both a demand and a capacity."""
    stated = [one for one in parsed.statements if one.fact in ("demand", "capacity")]
    stated = [one for one in stated if preferred and one.fact == noun(preferred)] or stated
    if not stated:
        return None
    first = _stated(stated[0], parsed)
    for other in stated[1:]:
        if _stated(other, parsed) != first:
            both = (f"{one.place}: {one.fact} {quoted(one.text)}" for one in (stated[0], other))
            fault = several_constraints("; ".join(both))
            raise ReadError(f"{fault}. Give the one to use with --demand or --capacity")
    if parsed.complement and first.sense == "min":
        return Requirement("max", surplus(parsed, first.number))
    return first


def surplus(parsed: Parsed, number: Exact) -> Exact:
    """The total size less a number: a capacity's demand, and a demand's capacity."""
    return difference(parsed.items.sizes.total, number)


def difference(minuend: Exact, subtrahend: Exact) -> Exact:
    if isinstance(minuend, int) and isinstance(subtrahend, int):
        return minuend - subtrahend
    return EXACT.subtract(minuend, subtrahend)


def _stated(statement: Statement, parsed: Parsed) -> Requirement:
    sense: Sense = "min" if statement.fact == "demand" else "max"
    try:
        found = _parsed(sense, statement.text, parsed.notation)
        return Requirement(sense, found.number, found.unit or statement.unit).resolved(parsed)
    except ValueError as cause:
        raise ReadError(f"{statement.place}: {cause}") from None


def _parsed(sense: Sense, text: str, notation: Notation) -> Requirement:
    is_share = text.endswith("%")
    number, unit = notation.read(text[:-1].rstrip() if is_share else text)
    if number < 0 and sense == "max":
        raise ValueError(f"the capacity {text} is negative")
    return Requirement(sense, number, "%" if is_share else unit)

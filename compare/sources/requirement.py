"""The demand or the capacity, from a flag or from the file."""

import functools
from typing import NamedTuple

from compare.common.errors import UsageError
from compare.sources.cells.columns import same_unit
from compare.sources.cells.notation import Notation
from compare.sources.cells.vocabulary import words
from compare.sources.faults import ReadError, quoted, several_constraints
from compare.sources.parsed import Parsed, Statement
from compare.sources.records import ReadOptions
from solvers.framework import EXACT, UNLIMITED, WORDS, Exact, Sense, difference


class Requirement(NamedTuple):
    """A demand if `sense` is "min", a capacity if it is "max"."""

    sense: Sense
    number: Exact
    unit: str = ""

    def resolved(self, parsed: Parsed) -> "Requirement":
        """With a percentage worked out, and a unit checked against that of the sizes."""
        items = parsed.items
        if self.unit == "%":
            if items.most is not None and (items.most == UNLIMITED).any():
                raise ReadError(f"with unlimited items, the {noun(self.sense)} cannot be a share")
            total = items.sizes.total if items.most is None else items.sizes.total_for(items.most)
            return Requirement(self.sense, EXACT.scaleb(EXACT.multiply(self.number, total), -2))
        if not same_unit(self.unit, items.size_unit):
            raise ReadError(
                f"the {noun(self.sense)} is in {self.unit} but the sizes are in "
                f"{items.size_unit}; give it in {items.size_unit}"
            )
        return Requirement(self.sense, self.number)


def noun(sense: Sense) -> str:
    return WORDS[sense][2]


@functools.lru_cache(8)
def from_flags(options: ReadOptions) -> dict[str, Requirement]:
    """Each value of a grid such as 10%/30%/500, by what was typed for it."""
    if options.demand is not None and options.capacity is not None:
        raise UsageError("Give --demand or --capacity, not both.")
    grid = options.capacity if options.demand is None else options.demand
    if grid is None:
        return {}
    sense: Sense = "max" if options.demand is None else "min"
    if options.sense not in (None, sense):
        raise UsageError(f"--{noun(sense)} means --sense {sense}, not --sense {options.sense}.")
    return {text: _flagged(sense, text, options) for text in map(str.strip, grid.split("/"))}


def _flagged(sense: Sense, text: str, options: ReadOptions) -> Requirement:
    # --decimal is about the files, so it only has a say where the flag's number leaves a doubt.
    for mark in (options.decimal, None):
        try:
            return _parsed(sense, text, Notation(mark, point_is_usual=True))
        except ValueError as error:
            cause = str(error) if text.strip(" %") else "a number is missing"
    raise UsageError(f"--{noun(sense)}: {cause}.")


def stating(parsed: Parsed, preferred: Sense | None) -> list[Statement]:
    """Those that count. `preferred` chooses between a demand and a capacity; a budget is last."""
    choices = [noun(preferred)] if preferred else [], ["demand", "capacity"], ["budget"]
    found = ([one for one in parsed.statements if one.fact in facts] for facts in choices)
    return next(filter(None, found), [])


def from_file(parsed: Parsed, preferred: Sense | None) -> Requirement | None:
    if not (stated := stating(parsed, preferred)):
        return None
    first = _stated(stated[0], parsed)
    for other in stated[1:]:
        if _stated(other, parsed) != first or _is_another_limit(stated[0], other):
            both = (f"{one.place}: {one.fact} {quoted(one.text)}" for one in (stated[0], other))
            fault = several_constraints("; ".join(both))
            raise ReadError(f"{fault} To use only one, give it with --demand or --capacity")
    if parsed.complement and first.sense == "min":
        return Requirement("max", difference(parsed.items.sizes.total, first.number))
    return first


def _is_another_limit(first: Statement, other: Statement) -> bool:
    """Of the same amount: a second bag, or a volume beside a weight."""
    volumes = {"volume" in words(one.label) for one in (first, other)}
    return first == other or len(volumes) > 1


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

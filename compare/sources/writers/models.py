"""LP and MPS models in the file's own sense: x0 is 1 if the first item is chosen.

Written here because modelling libraries keep coefficients in doubles. Names go in comments only.
"""

import json
from collections.abc import Iterator

from compare.sources.records import NamedInstance
from compare.sources.writers.digits import all_digits, digits, stated_number
from solvers.framework import given

# Some readers take no line over 255 characters, comments included.
_LONGEST_NAME = 200


def lp_text(named: NamedInstance) -> str:
    numbers = given(named.instance)
    goal, relation = ("Minimize", ">=") if named.sense == "min" else ("Maximize", "<=")
    lines = [
        *_comments(named, "\\"),
        goal,
        " objective:",
        *_terms(all_digits(numbers.costs)),
        "Subject To",
        " knapsack:",
        *_terms(all_digits(numbers.sizes)),
        f"  {relation} {digits(stated_number(named))}",
        "Binaries",
        *(f" x{item}" for item in range(len(named.instance))),
        "End",
    ]
    return "\n".join(lines) + "\n"


def mps_text(named: NamedInstance) -> str:
    """Not every solver honours OBJSENSE, so a maximum is the minimum of the negated profits."""
    numbers = given(named.instance)
    is_max = named.sense == "max"
    lines = [
        *_comments(named, "*"),
        *["* The profits are negated: the best profit is minus the objective."] * is_max,
        "NAME          KNAPSACK",
        "ROWS",
        " N  OBJ",
        f" {'L' if is_max else 'G'}  KNAPSACK",
        "COLUMNS",
        "    MARKER    'MARKER'                 'INTORG'",
    ]
    pairs = zip(all_digits(numbers.costs), all_digits(numbers.sizes), strict=True)
    for item, (cost, size) in enumerate(pairs):
        lines.append(_entry(f"x{item}", "OBJ", f"-{cost}" if is_max and cost != "0" else cost))
        lines.append(_entry(f"x{item}", "KNAPSACK", size))
    lines += [
        "    MARKER    'MARKER'                 'INTEND'",
        "RHS",
        _entry("RHS", "KNAPSACK", digits(stated_number(named))),
        "BOUNDS",
        *(_entry("BOUND", f"x{item}", "1", kind="UP") for item in range(len(named.instance))),
        "ENDATA",
    ]
    return "\n".join(lines) + "\n"


def _terms(coefficients: list[str]) -> Iterator[str]:
    return (f"  + {coefficient} x{item}" for item, coefficient in enumerate(coefficients))


def _entry(first: str, second: str, number: str, kind: str = "") -> str:
    """In the fixed format's columns, which are valid in the free format too."""
    return f" {kind:2} {first:8}  {second:8}  {number:>12}"


def _comments(named: NamedInstance, sign: str) -> Iterator[str]:
    yield f"{sign} {json.dumps(named.name)[:_LONGEST_NAME]}"
    for item, name in enumerate(named.item_names or ()):
        yield f"{sign} x{item} is {json.dumps(name)[:_LONGEST_NAME]}"

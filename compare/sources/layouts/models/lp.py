"""CPLEX's LP format."""

import itertools
import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from compare.sources.faults import ReadError, quoted, several_constraints
from compare.sources.layouts.models.model import (
    Constraint,
    Model,
    Relation,
    Variable,
    bound,
    knapsack_of,
    negated,
    number,
)
from compare.sources.limits import check_item_count
from compare.sources.parsed import Parsed
from solvers.framework import EXACT, Exact, difference

_SECTIONS = {
    "min": "minimi[sz]e|minimum|min",
    "max": "maximi[sz]e|maximum|max",
    "rows": r"subject[ \t]+to|such[ \t]+that|s\.t\.|st\.?",
    "bounds": "bounds?",
    "generals": "generals?(?![ \t]+constraints)|gen|integers?",
    "binaries": "binary|binaries|bin",
    "other": r"semi-continuous|semis?|sos|(?:lazy|general)[ \t]+constraints|user[ \t]+cuts|pwlobj",
    "end": "end",
}
# A variable may be called "bin" or "end"; then an operator or a colon follows it.
_SECTION = re.compile(
    r"^[ \t]*+(?:{})(?!\S)(?![ \t]*+[:<>=])".format(
        "|".join(f"(?P<{name}>{words})" for name, words in _SECTIONS.items())
    ),
    re.M | re.I,
)
_COMMENT = re.compile(r"\\\*(?:[^*\\]|\*(?!\\)){0,2000}+\*\\|\\[^\n]*")
_START = re.compile(r"(?:\s++|\\.*+)*+(?:m(?:in|ax)(?:imi[sz]e|imum)?)\s", re.I)
_TOKEN = re.compile(
    r"(?P<number>(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?)|(?P<sign>[-+])"
    r"|(?P<relation>[<>]=?|=[<>]?)|(?P<name>[^\s\d<>=:+\-*^\[][^\s<>=:+\-*^]*+)(?P<label>\s*+:)?"
    r"|(?P<line>\n)|(?P<other>\S)"
)


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


def is_lp(text: str) -> bool:
    return bool(_START.match(text)) and any(found["rows"] for found in _SECTION.finditer(text))


def read_lp(text: str) -> Parsed:
    code = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
    model, line = Model(), 1
    marks = list(_SECTION.finditer(code))
    line += code.count("\n", 0, marks[0].start() if marks else 0)
    for mark, following in itertools.zip_longest(marks, marks[1:]):
        if mark.lastgroup == "end":
            return knapsack_of(model, text)
        body = code[mark.end() : following.start() if following else len(code)]
        tokens = _Stream(body, line)
        try:
            _read_section(mark.lastgroup or "", mark[0].strip(), tokens, model)
        except ReadError as cause:
            raise ReadError(f"line {tokens.line}: {cause}") from None
        line += body.count("\n")
    raise ReadError('it has no line "End", and may have been cut short')


class _Stream:
    """`kind` and `text` are those of the next token; `line` is that of the last one taken."""

    def __init__(self, text: str, line: int) -> None:
        self._tokens = _tokens(text, line)
        self.line = line
        self.kind, self.text, self.next_line = next(self._tokens)

    def take(self, *kinds: str) -> str:
        text, self.line = self.text, self.next_line
        if self.kind not in kinds:
            found = f"found {quoted(text)}" if text else "its section ends"
            raise ReadError(f"expected a {kinds[0]}, but {found}; the model must be linear")
        self.kind, self.text, self.next_line = next(self._tokens)
        return text

    def sign(self) -> str:
        is_negative = False
        while self.kind == "sign":
            is_negative ^= self.take("sign") == "-"
        return "-" * is_negative

    def relation(self) -> Relation:
        text = self.take("relation")
        return "<" if "<" in text else ">" if ">" in text else "="


def _tokens(text: str, line: int) -> Iterator[_Token]:
    for found in _TOKEN.finditer(text):
        if found.lastgroup != "line":
            yield _Token(found.lastgroup or "", found["name"] or found[0], line)
        if found.lastgroup in ("line", "label"):
            line += found[0].count("\n")
    yield from itertools.repeat(_Token("end", "", line))


def _read_section(kind: str, title: str, tokens: _Stream, model: Model) -> None:
    if kind in ("min", "max"):
        model.sense = "max" if kind == "max" else "min"
        if tokens.kind == "label":
            tokens.take("label")
        model.objective, model.constant = _expression(tokens, model)
        tokens.take("sign", "end")
    elif kind == "other" and tokens.kind != "end":
        raise several_constraints(f"the section {quoted(title)}")
    while tokens.kind != "end":
        if kind == "rows":
            model.constraints.append(_constraint(tokens, model))
        elif kind == "bounds":
            _read_bound(tokens, model)
        else:
            variable = model.variables[tokens.take("name")]
            variable.is_whole = True
            if kind == "binaries":
                variable.least, variable.most = max(variable.least, 0), min(variable.most, 1)


def _expression(tokens: _Stream, model: Model) -> tuple[dict[str, Exact], Exact]:
    """Each variable's coefficient, and the constant."""
    terms: dict[str, Exact] = {}
    while tokens.kind == "sign" or (not terms and tokens.kind in ("number", "name")):
        sign, has_factor = tokens.sign(), tokens.kind != "name"
        factor = number(tokens.take("number")) if has_factor else 1
        name = tokens.take("name") if tokens.kind == "name" else ""
        factor = negated(factor) if sign else factor
        terms[name] = EXACT.add(terms[name], factor) if name in terms else factor
        if name and name not in model.variables:
            model.variables[name] = Variable()
            check_item_count(len(model.variables))
    return terms, terms.pop("", 0)


def _constraint(tokens: _Stream, model: Model) -> Constraint:
    is_named = tokens.kind == "label"
    name = tokens.take("label") if is_named else f"c{len(model.constraints) + 1}"
    line = tokens.line if is_named else tokens.next_line
    terms, constant = _expression(tokens, model)
    relation = tokens.relation()
    if not terms and constant:
        raise several_constraints(f"{quoted(name)} has a limit on its left, as a range does")
    limit = number(tokens.sign() + tokens.take("number"))
    return Constraint(name, line, relation, difference(limit, constant), terms)


def _read_bound(tokens: _Stream, model: Model) -> None:
    """Such as `0 <= x <= 3`, `x >= 1` or `x free`."""
    limits = []
    if tokens.kind != "name" or tokens.text.lower() in ("inf", "infinity"):
        limit = bound(tokens.sign() + tokens.take("number", "name"))
        limits.append(({"<": ">", ">": "<", "=": "="}[tokens.relation()], limit))
    variable = model.variables[tokens.take("name")]
    if not limits and tokens.text.lower() == "free":
        tokens.take("name")
        limits = [(">", -math.inf), ("<", math.inf)]
    elif not limits or tokens.kind == "relation":
        limits.append((tokens.relation(), bound(tokens.sign() + tokens.take("number", "name"))))
    for relation, limit in limits:
        if relation != "<":
            variable.least = limit
        if relation != ">":
            variable.most = limit

"""Reading back a file that `lacesat cnf` wrote, in DIMACS, iCNF, WCNF or OPB.

`decode` needs the problem from the header, and the constraints to hold a solver's models against.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from lacesat.errors import InputError, excerpt
from lacesat.search.encoding.files import header
from lacesat.search.encoding.files.opb import Linear
from lacesat.search.encoding.formula import Clause
from lacesat.search.problem.objective import Objective
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import torus_of
from lacesat.support.format_version import require_version

MAX_VARIABLES = 50_000_000
_OPB_SIZES = re.compile(r"\* #variable= ([0-9]{1,9}) #constraint= ([0-9]{1,9})\b")
_OBJECTIVE = re.compile(r"(\S+ \S+) = ([0-9]{1,9}) [-+] cost")


class Goal(NamedTuple):
    """The objective of a file, and the value that a solver's cost of 0 stands for."""

    objective: Objective
    value_at_no_cost: int

    def value_at(self, cost: int) -> int:
        return self.value_at_no_cost + (-cost if self.objective.is_maximum else cost)

    def cost_at(self, value: int) -> int:
        surplus = value - self.value_at_no_cost
        return -surplus if self.objective.is_maximum else surplus


@dataclass
class Body:
    """What a model must satisfy: the hard clauses and the linear constraints over `variables`."""

    variables: int = 0
    clauses: list[Clause] = field(default_factory=list)
    linear: list[Linear] = field(default_factory=list)
    cubes: list[list[int]] = field(default_factory=list)
    """In iCNF, the assumptions of each call. Only the models that meet one are asked for."""


class FormulaFile(NamedTuple):
    """An exported formula, as it was read."""

    problem: Problem
    body: Body
    goal: Goal | None
    lazy_variants: str
    """All the user's own variants as the header lists them, if one has a lazy check, or else ""."""


def _next_line(lines: Iterator[str]) -> str:
    return next((line.strip() for line in lines if line.strip()), "")


def _problem_in(line: str, name: str) -> Problem:
    """Return the problem in a header's first comment."""
    if not line.startswith((f"c {header.PROBLEM}", f"* {header.PROBLEM}")):
        raise InputError(f"{name} is not a formula from `lacesat cnf`")
    text, _, data = line[2:].removeprefix(header.PROBLEM).partition(" ")
    require_version(name, int(text) if re.fullmatch("[0-9]{1,9}", text) else text, header.VERSION)
    try:
        return Problem.from_json(json.loads(data))
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
        raise InputError(f"{name}: the header is damaged ({error})") from None


def problem_of(lines: Iterator[str], name: str) -> Problem:
    """Return the problem in the first line of a DIMACS file."""
    return _problem_in(_next_line(lines), name)


def _bounded(word: str) -> int:
    """Parse a literal, a weight or a count. Raise ValueError if it is none, or too large."""
    if abs(number := int(word)) > MAX_VARIABLES:
        raise ValueError(word)
    return number


def _linear(words: list[str]) -> Linear:
    """Parse one constraint of OPB, such as "+1 x1 -2 x33 = 0 ;". Raise ValueError if it is none."""
    *terms, relation, bound = " ".join(words).removesuffix(";").split()
    if relation not in ("=", ">=") or not words[-1].endswith(";"):
        raise ValueError(relation)
    coefficients: dict[int, int] = {}
    for coefficient, word in zip(terms[::2], terms[1::2], strict=True):
        if not word.startswith("x") or (variable := _bounded(word[1:])) < 1:
            raise ValueError(word)
        coefficients[variable] = coefficients.get(variable, 0) + int(coefficient)
    return Linear(coefficients, int(bound), relation == "=")


class _Reader:
    """Takes the lines after the header's first, one at a time. A bad one raises ValueError."""

    def __init__(self) -> None:
        self.format: str | None = None
        """DIMACS, WCNF or OPB, once the line that gives the formula's size is read."""
        self.body = Body()
        self.own_variants = ""
        self.lazy_families: list[str] = []
        self.hard = "h"
        """What a hard clause of WCNF begins with."""
        self.goal: Goal | None = None
        self.missing = 0
        """How many of the announced clauses or constraints are still to come."""
        self.literals = 0

    def take(self, line: str) -> None:
        words = line.split()
        if not words or words[0] == "min:":  # the header has the objective too
            return
        if words[0][0] in "c*":
            self._take_comment(line.strip()[2:])
        elif words[0] == "a":
            self.body.cubes.append(self._literals(words[1:]))
        elif words[:2] == ["p", "wcnf"]:
            self.format = "WCNF"
            *sizes, self.hard = words[2:]
            self.body.variables, self.missing = map(_bounded, sizes)
        elif words[0] == "p":
            self.format = "DIMACS"
            if words[1:] != ["inccnf"]:
                self.body.variables, self.missing = map(_bounded, words[2:])
        elif self.format == "OPB":
            self._take_constraint(_linear(words))
        elif self.format == "WCNF":
            weight = words[0]
            if weight != self.hard and _bounded(weight) < 0:
                raise ValueError(weight)
            self._take_clause(words[1:], is_hard=weight == self.hard)
        else:
            self._take_clause(words, is_hard=True)

    def _take_comment(self, text: str) -> None:
        if text.startswith(header.OWN_VARIANTS):
            self.own_variants = text.removeprefix(header.OWN_VARIANTS)
        elif text.startswith(header.LAZY):
            self.lazy_families.append(re.split("[ ,]", text.removeprefix(header.LAZY))[0])
        elif text.startswith(header.SIZE) and not self.format:
            self.format, self.missing = "WCNF", _bounded(text.removeprefix(header.SIZE))
        elif text.startswith(header.OBJECTIVE):
            if not (match := _OBJECTIVE.fullmatch(text.removeprefix(header.OBJECTIVE))):
                raise ValueError(text)
            self.goal = Goal(Objective.parse(match[1]), int(match[2]))

    def _literals(self, words: list[str]) -> list[int]:
        """Parse the literals of a clause or a cube, which fill one line and end in 0."""
        *literals, last = map(_bounded, words)
        if last or not all(literals):
            raise ValueError(words)
        self.literals += len(words)
        self.body.variables = max([self.body.variables, *map(abs, literals)])
        return literals

    def _take_clause(self, words: list[str], is_hard: bool) -> None:
        self.missing -= 1
        clause = self._literals(words)
        if is_hard:
            self.body.clauses.append(clause)

    def _take_constraint(self, constraint: Linear) -> None:
        """Keep a constraint of OPB, as a clause if it is one."""
        self.missing -= 1
        self.literals += len(constraint.coefficients)
        self.body.variables = max([self.body.variables, *constraint.coefficients])
        literals = [v if c > 0 else -v for v, c in constraint.coefficients.items()]
        if constraint == Linear.of(literals, 1):
            self.body.clauses.append(literals)
        else:
            self.body.linear.append(constraint)


def read_formula(lines: Iterator[str], name: str) -> FormulaFile:
    """Read an exported formula. Raise InputError if it is not ours, damaged or cut short."""
    reader, first = _Reader(), _next_line(lines)
    if sizes := _OPB_SIZES.match(first):
        reader.format, first = "OPB", _next_line(lines)
        reader.body.variables, reader.missing = min(int(sizes[1]), MAX_VARIABLES), int(sizes[2])
    problem = _problem_in(first, name)
    for line in lines:
        try:
            reader.take(line)
        except ValueError:
            what = reader.format or "DIMACS"
            raise InputError(f"{name} is damaged: {excerpt(line)} is no line of {what}") from None
    if not reader.format:
        raise InputError(f"{name} is cut short: it has only its header")
    if reader.missing > 0:
        raise InputError(f"{name} is cut short: {reader.missing:,} line(s) are missing")
    if reader.body.variables > len(torus_of(problem).arcs) + reader.literals:
        raise InputError(f"{name} is damaged: it has too few literals for so many variables")
    has_own_check = any(f"{family}=" in reader.own_variants for family in reader.lazy_families)
    lazy_variants = reader.own_variants if has_own_check else ""
    return FormulaFile(problem, reader.body, reader.goal, lazy_variants)

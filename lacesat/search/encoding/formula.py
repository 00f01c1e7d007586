"""A formula over named variables."""

import copy
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

from lacesat.errors import InputError
from lacesat.model.arc import Arc
from lacesat.model.period import Period, Point
from lacesat.model.steps import StepSet
from lacesat.search.problem.torus import Torus

Clause = list[int]
LazyCheck = Callable[[set[Arc]], list[Clause]]
"""Given a model's arcs: clauses that it breaks and no wanted ground does, or none if it is good."""


class Formula:
    """Clauses in DIMACS numbering. Variables 1 to len(arcs) are the arcs.

    A constraint family is a function that adds to a formula.
    """

    def __init__(self, torus: Torus, native: bool = False) -> None:
        self.torus = torus
        self.native = native
        self.size = len(torus.arcs)
        self.clauses: list[Clause] = []
        self.at_mosts: list[tuple[list[int], int]] = []
        self.lazy: dict[str, LazyCheck] = {}
        self.is_pinned = True
        """Whether something fixes where a ground stands, as lex-leader does. If nothing does, a
        constraint may choose its position."""
        self._names: dict[Hashable, int] = {}

    def copy(self) -> "Formula":
        """A formula that can grow apart from this one."""
        other = copy.copy(self)
        other.clauses, other.at_mosts = list(self.clauses), list(self.at_mosts)
        other.lazy, other._names = dict(self.lazy), dict(self._names)
        return other

    @property
    def period(self) -> Period:
        return self.torus.period

    @property
    def steps(self) -> StepSet:
        return self.torus.steps

    @property
    def points(self) -> list[Point]:
        """The points that have variables: on the triangular lattice, half of the period's."""
        return self.torus.points

    def has(self, x: int, y: int) -> bool:
        return self.torus.lattice.holds(x, y)

    def arc(self, x: int, y: int, dx: int, dy: int) -> int:
        """The variable of the arc that takes the step (dx, dy) from (x, y), wrapped."""
        number = self.torus.number.get(Arc(*self.period.wrap(x, y), dx, dy))
        if number is None and not self.has(x, y):
            raise InputError(f"the point ({x},{y}) is off the {self.torus.lattice.name} lattice")
        if number is None:
            raise InputError(f"the step ({dx},{dy}) is not in the step set")
        return number + 1

    def leaving(self, point: Point) -> list[int]:
        """The variables of the arcs that start at a point, in the order of `steps`."""
        return [self.arc(*point, *step) for step in self.steps]

    def arriving(self, point: Point) -> list[int]:
        """The variables of the arcs that end at a point, in the order of `steps`."""
        return [self.arc(point[0] - dx, point[1] - dy, dx, dy) for dx, dy in self.steps]

    def vertex(self, point: Point) -> int:
        """The variable that is true exactly when arcs leave the point."""
        point = self.period.wrap(*point)
        name = ("vertex", point)
        return self._names.get(name) or self.any_of(self.leaving(point), name)

    def variable(self, name: Hashable = None) -> int:
        """The helper variable of that name, made on first use. With no name, a fresh one."""
        if name in self._names:
            return self._names[name]
        self.size += 1
        if name is not None:
            self._names[name] = self.size
        return self.size

    def add(self, clause: Iterable[int]) -> None:
        """Require one of the literals."""
        literals = dict.fromkeys(clause)
        if not literals:
            false = self.variable("false")
            self.clauses += [[false], [-false]]
        elif len(set(map(abs, literals))) == len(literals):
            self.clauses.append(list(literals))

    def any_of(self, literals: Sequence[int], name: Hashable = None) -> int:
        """A literal that is true exactly when one of these is."""
        if len(literals) == 1 and name is None:
            return literals[0]
        name = name or ("any", *sorted(literals))
        if name not in self._names:
            result = self.variable(name)
            self.add([-result, *literals])
            for literal in literals:
                self.add([-literal, result])
        return self._names[name]

    def at_most(self, literals: Sequence[int], bound: int, encoding: str = "seqcounter") -> None:
        """At most `bound` of the literals hold; one that is listed twice counts twice.

        `encoding` names one of python-sat's. "native" falls back to a sequential counter for a
        solver with no cardinality constraints of its own, and in DIMACS.
        """
        from pysat.card import CardEnc, EncType

        if bound >= len(literals):
            return
        if bound < 0:
            self.add([])
            return
        inputs: dict[int, int] = {}
        for literal in literals:
            if abs(literal) in inputs:
                literal = self.any_of([literal], name=object())
            inputs[abs(literal)] = literal
        if encoding == "native" and self.native:
            self.at_mosts.append((list(inputs.values()), bound))
            return
        kind: Any = getattr(EncType, "seqcounter" if encoding == "native" else encoding)
        encoded = CardEnc.atmost(list(inputs.values()), bound, top_id=self.size, encoding=kind)
        self.size = max(self.size, encoded.nv)
        self.clauses += encoded.clauses

    def at_least(self, literals: Sequence[int], bound: int, encoding: str = "seqcounter") -> None:
        """At least `bound` of the literals hold."""
        self.at_most([-literal for literal in literals], len(literals) - bound, encoding)

"""What is searched for: a period, a step set, a lattice, and values for some constraints."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Unpack

from lacesat.errors import InputError, Message
from lacesat.model.arc import Arc, ArcClause
from lacesat.model.equivalence import equivalences
from lacesat.model.ground import Ground, image
from lacesat.model.lattice import SQUARE, TRIANGULAR, Lattice, lattice_named
from lacesat.model.notation import lattice_mark
from lacesat.model.period import MAX_SEARCH_SIDE, Period
from lacesat.model.steps import PAPER, StepSet, step_set, step_set_name
from lacesat.search.problem.constraints import CONSTRAINTS, SPACE_KEYWORDS, Constraints
from lacesat.search.problem.constraints.constraint import Space
from lacesat.search.problem.constraints.sizes import Range
from lacesat.structure.groups import group_name, groups_on

PeriodLike = Period | str | tuple[int, int]


@dataclass(frozen=True)
class Problem:
    """A search whose every part has been checked. Equal searches are equal values.

    >>> str(Problem.of("4x4", vertices="..9", symmetry="*442"))
    '4x4, symmetry p4m, vertices 0..9'
    """

    period: Period
    steps: StepSet = PAPER
    lattice: Lattice = SQUARE
    values: tuple[tuple[str, Any], ...] = ()
    """The name and the parsed value of each constraint in force, in the order of their table."""

    @classmethod
    def of(cls, period: PeriodLike, **keywords: Unpack[Constraints]) -> "Problem":
        """Check a period and its constraints, and bring each into its one form."""
        given: dict[str, Any] = {key: value for key, value in keywords.items() if value is not None}
        for name in keywords.keys() - {*SPACE_KEYWORDS, *CONSTRAINTS}:
            raise TypeError(f"unexpected keyword argument {name!r}")
        period = Period.parse(period)
        if max(period.rows, period.columns) > MAX_SEARCH_SIDE:
            raise InputError(f"the period {period} is past the limit of {MAX_SEARCH_SIDE} a side")
        lattice = _lattice(given.get("lattice"), given.get("symmetry"))
        steps = step_set(given.get("steps", lattice.steps))
        lattice.require(period, steps)
        space = Space(period, steps, lattice)
        parsed = {
            name: constraint.parse(given[name], space)
            for name, constraint in CONSTRAINTS.items()
            if name in given
        }
        problem = cls(*space).changed(**parsed)
        for clause in problem.user_clauses:
            for arc in clause:
                if isinstance(arc, Arc) and not lattice.holds(arc.x, arc.y):
                    raise InputError(
                        f"the arc {arc} is off the {lattice.name} lattice: x + y is odd"
                    )
        return problem

    def changed(self, **parsed: Any) -> "Problem":
        """Return the problem with other parsed values for some constraints. None lifts one."""
        values = dict(self.values) | parsed
        names = (name for name in CONSTRAINTS if values.get(name) is not None)
        return replace(self, values=tuple((name, values[name]) for name in names))

    @property
    def unconstrained(self) -> "Problem":
        return replace(self, values=())

    @property
    def constraints(self) -> list[str]:
        """The names of the constraints in force."""
        return [name for name, _ in self.values]

    def value(self, name: str) -> Any:
        """Return a constraint's parsed value, or None if it is not in force."""
        return dict(self.values).get(name)

    # The constraints that some engine has a method of its own for, with their types.

    @property
    def symmetry(self) -> str | None:
        return self.value("symmetry")

    @property
    def wants_symmetry(self) -> bool:
        """Whether a group other than p1 is asked for. Chance would hardly meet such a ground."""
        return self.symmetry not in (None, "p1")

    @property
    def primitive(self) -> bool:
        return bool(self.value("primitive"))

    @property
    def vertices(self) -> Range | None:
        return self.value("vertices")

    @property
    def vertex_range(self) -> tuple[int, int]:
        """The fewest and the most vertices allowed. Neither is far past the number of points."""
        fewest, most = self.vertices or (0, None)
        area = self.period.area
        return min(fewest, area + 1), area if most is None else min(most, area)

    @property
    def pairs(self) -> Range | None:
        return self.value("pairs")

    @property
    def left_to_filter(self) -> list[str]:
        """The constraints in force that the clauses of a formula do not fully decide."""
        return [
            name
            for name, value in self.values
            if not CONSTRAINTS[name].arc_clauses
            and not (CONSTRAINTS[name].encoder and CONSTRAINTS[name].is_exact(value))
        ]

    @cached_property
    def user_clauses(self) -> tuple[ArcClause, ...]:
        """The clauses of the constraints that name particular arcs, such as `matching`.

        Unlike all other constraints, these may hold on one image of a ground and fail on another.
        """
        space, clauses = Space(self.period, self.steps, self.lattice), list[ArcClause]()
        for name, value in reversed(self.values):  # stored certificates have them in this order
            if arc_clauses := CONSTRAINTS[name].arc_clauses:
                clauses += arc_clauses(value, space)
        # An arc off the lattice is always absent, so a clause that allows its absence is satisfied.
        return tuple(
            clause
            for clause in clauses
            if all(isinstance(lit, Arc) or self.lattice.holds(*lit.arc.start) for lit in clause)
        )

    def ground(self, text: str) -> Ground:
        """Return the ground that a line of this problem's list stands for."""
        return Ground.parse(text).on(self.lattice.name)

    def printed(self, lines: bytes) -> str:
        """Return lines of this problem's list as users get them, each with its lattice mark."""
        mark = lattice_mark(self.lattice.name)
        return lines.decode().replace("\n", f"{mark}\n") if mark else lines.decode()

    def placed(self, ground: Ground) -> Ground | None:
        """Return the first image of a ground that satisfies `user_clauses`, if there is one."""
        x, y, _, _ = next(iter(ground.arcs))
        for equivalence in equivalences(self.period, self.steps):
            if not self.lattice.holds(x - equivalence.x, y - equivalence.y):
                continue
            moved = image(ground, equivalence)
            if all(_satisfies(moved, clause) for clause in self.user_clauses):
                return moved
        return None

    def accepts(self, ground: Ground, constraints: Collection[str]) -> bool:
        """Say whether a valid ground meets the named constraints, by their predicates."""
        if ground.lattice != self.lattice.name:
            ground = ground.on(self.lattice.name)
        names_arcs = False
        for name, value in reversed(self.values):  # the costliest test, symmetry, comes last
            if name in constraints:
                holds = CONSTRAINTS[name].holds
                if holds and not holds(ground, value):
                    return False
                names_arcs |= holds is None
        return not names_arcs or self.placed(ground) is not None

    def to_json(self) -> dict[str, Any]:
        """Return the problem as run folders, certificates and DIMACS headers store it."""
        data = {"period": str(self.period), "steps": [list(step) for step in self.steps]}
        data |= {} if self.lattice == SQUARE else {"lattice": self.lattice.name}
        return data | {name: CONSTRAINTS[name].to_json(value) for name, value in self.values}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Problem":
        """Read what `to_json` wrote, and check it again."""
        given = dict(data)
        for name in given.keys() & CONSTRAINTS.keys():
            given[name] = CONSTRAINTS[name].from_json(given[name])
        return cls.of(given.pop("period"), **given)

    def __str__(self) -> str:
        words = [str(self.period)]
        words += [] if self.lattice == SQUARE else [f"{self.lattice.name} lattice"]
        if self.steps != step_set(self.lattice.steps):
            words.append(f"steps {step_set_name(self.steps)}")
        for name, value in self.values:
            words.append(name if value is True else f"{name} {CONSTRAINTS[name].show(value)}")
        return ", ".join(words)


def _lattice(name: str | None, symmetry: str | None) -> Lattice:
    """Return the named lattice. A group with threefold rotations implies the triangular one."""
    group = None if symmetry is None else group_name(symmetry)
    is_hexagonal = group is not None and group not in groups_on(SQUARE)
    lattice = (TRIANGULAR if is_hexagonal else SQUARE) if name is None else lattice_named(name)
    if is_hexagonal and lattice != TRIANGULAR:
        template = "the group {group} needs the triangular lattice, not the square"
        raise InputError(Message("group_needs_triangular", template, group=group))
    return lattice


def _satisfies(ground: Ground, clause: ArcClause) -> bool:
    return any(
        literal in ground.arcs if isinstance(literal, Arc) else literal.arc not in ground.arcs
        for literal in clause
    )

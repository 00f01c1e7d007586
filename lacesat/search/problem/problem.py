"""What is searched for: a period, a step set and constraints."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, TypedDict, Unpack

from lacesat.errors import InputError, excerpt, require_whole
from lacesat.model import notation
from lacesat.model.arc import Absent, Arc, ArcClause
from lacesat.model.equivalence import equivalences
from lacesat.model.graph import Graph, is_links, text_of
from lacesat.model.ground import Ground, image, is_primitive
from lacesat.model.lattice import SQUARE, TRIANGULAR, Lattice, lattice_named
from lacesat.model.pattern import Pattern
from lacesat.model.period import MAX_SEARCH_SIDE, Period
from lacesat.model.steps import PAPER, Step, StepSet, step_set, step_set_name
from lacesat.model.verify import require_workable
from lacesat.structure.embedding import holes, links_of, pairs
from lacesat.structure.family import least_links
from lacesat.structure.groups import group_name, groups_on
from lacesat.structure.wallpaper import wallpaper_group

PeriodLike = Period | str | tuple[int, int]
Range = tuple[int, int | None]
RangeLike = str | int | Range


class Constraints(TypedDict, total=False):
    """The keywords that narrow a search."""

    lattice: str | None
    steps: str | Iterable[Step] | None
    symmetry: str | None
    primitive: bool
    vertices: RangeLike | None
    pairs: RangeLike | None
    holes: str | Iterable[int] | None
    matching: str | None
    clauses: Iterable[Iterable[Arc | Absent]] | None
    like: Any
    """A source of one ground or graph. Below `api`, it has been read."""


@dataclass(frozen=True)
class Problem:
    """A checked search. A ground meets `matching` and `clauses` if one of its images does."""

    period: Period
    steps: StepSet = PAPER
    symmetry: str | None = None
    primitive: bool = False
    vertices: Range | None = None
    pairs: Range | None = None
    holes: tuple[int, ...] | None = None
    matching: str | None = None
    clauses: tuple[ArcClause, ...] = ()
    like: str | None = None
    """The line that `graphs` lists for the wanted family."""
    lattice: Lattice = SQUARE

    @classmethod
    def of(cls, period: PeriodLike, **given: Unpack[Constraints]) -> "Problem":
        """Check what a user gave, and bring it into its one form."""
        for name in given.keys() - Constraints.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {name!r}")
        period = Period.parse(period)
        if max(period.rows, period.columns) > MAX_SEARCH_SIDE:
            raise InputError(f"the period {period} is past the limit of {MAX_SEARCH_SIDE} a side")
        chosen, symmetry = given.get("steps"), given.get("symmetry")
        symmetry = None if symmetry is None else group_name(symmetry)
        lattice = _lattice(given.get("lattice"), symmetry)
        steps = step_set(lattice.steps if chosen is None else chosen)
        lattice.require(period, steps)
        problem = cls(
            period,
            steps,
            symmetry,
            bool(given.get("primitive")),
            size_range("vertices", given.get("vertices")),
            size_range("pairs", given.get("pairs")),
            hole_choice(given.get("holes")),
            _pattern(given.get("matching"), period, steps),
            tuple(_clause(clause, period, steps) for clause in given.get("clauses") or ()),
            _family(given.get("like")),
            lattice,
        )
        for arc in (
            lit for clause in problem.user_clauses for lit in clause if isinstance(lit, Arc)
        ):
            if not lattice.holds(arc.x, arc.y):
                raise InputError(f"the arc {arc} is off the {lattice.name} lattice: x + y is odd")
        return problem

    @property
    def unconstrained(self) -> "Problem":
        return Problem(self.period, self.steps, lattice=self.lattice)

    @property
    def constraints(self) -> list[str]:
        """The names of the constraints in force."""
        return [field.name for field in fields(self)[2:-1] if getattr(self, field.name)]

    @cached_property
    def user_clauses(self) -> tuple[ArcClause, ...]:
        """The clauses that need not be symmetric: the user's, and those of `matching`."""
        clauses = list(self.clauses)
        for y, row in enumerate(self.matching.split(",") if self.matching else []):
            for x, character in enumerate(row):
                for dx, dy in self.steps if character != "?" else ():
                    arc = Arc(x - dx, y - dy, dx, dy).wrapped(self.period)
                    clauses.append((arc if (dx, dy) in notation.ARRIVALS[character] else ~arc,))
        holds = self.lattice.holds  # off the lattice, an arc is absent anyway
        return tuple(
            clause
            for clause in clauses
            if all(isinstance(lit, Arc) or holds(*lit.arc.start) for lit in clause)
        )

    def ground(self, text: str) -> Ground:
        """One of the problem's grounds, from its line."""
        return Ground.parse(text).on(self.lattice.name)

    def placed(self, ground: Ground) -> Ground | None:
        """The first image of a ground that satisfies `user_clauses`, if there is one."""
        x, y, _, _ = next(iter(ground.arcs))
        for equivalence in equivalences(self.period, self.steps):
            if not self.lattice.holds(x - equivalence.x, y - equivalence.y):
                continue
            moved = image(ground, equivalence)
            if all(
                any(
                    literal in moved.arcs
                    if isinstance(literal, Arc)
                    else literal.arc not in moved.arcs
                    for literal in clause
                )
                for clause in self.user_clauses
            ):
                return moved
        return None

    def accepts(self, ground: Ground, constraints: Collection[str]) -> bool:
        """Whether a valid ground meets the named constraints."""
        tests = {
            "vertices": lambda: _within(len(ground.arcs) // 2, self.vertices),
            "pairs": lambda: _within(pairs(ground), self.pairs),
            "primitive": lambda: is_primitive(ground),
            "holes": lambda: set(holes(ground)) <= set(self.holes or ()),
            "symmetry": lambda: wallpaper_group(ground.on(self.lattice.name)) == self.symmetry,
            "like": lambda: text_of(least_links(links_of(ground))) == self.like,
            "matching": lambda: self.placed(ground) is not None,
            "clauses": lambda: self.placed(ground) is not None,
        }
        return all(test() for name, test in tests.items() if name in constraints)

    def to_json(self) -> dict[str, Any]:
        """The period, the steps and the constraints in force. A literal is [x, y, dx, dy, 0|1]."""
        data = {"period": str(self.period), "steps": [list(step) for step in self.steps]}
        data |= {} if self.lattice == SQUARE else {"lattice": self.lattice.name}
        data |= {name: getattr(self, name) for name in self.constraints}
        if self.clauses:
            data["clauses"] = [
                [[*lit, 1] if isinstance(lit, Arc) else [*lit.arc, 0] for lit in clause]
                for clause in self.clauses
            ]
        return data

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Problem":
        given = dict(data)
        given["clauses"] = [
            [Arc(*lit[:4]) if lit[4] else ~Arc(*lit[:4]) for lit in clause]
            for clause in given.get("clauses", ())
        ]
        return cls.of(given.pop("period"), **given)

    def __str__(self) -> str:
        words = [str(self.period)]
        words += [] if self.lattice == SQUARE else [f"{self.lattice.name} lattice"]
        if self.steps != step_set(self.lattice.steps):
            words.append(f"steps {step_set_name(self.steps)}")
        for name in self.constraints:
            value = getattr(self, name)
            if name in ("vertices", "pairs"):
                value = f"{value[0]}..{'' if value[1] is None else value[1]}"
            elif name == "holes":
                value = ",".join(map(str, value))
            elif name == "clauses":
                value = len(value)
            words.append(name if value is True else f"{name} {value}")
        return ", ".join(words)


def _lattice(name: str | None, symmetry: str | None) -> Lattice:
    """A group with threefold turns implies the triangular one."""
    is_hexagonal = symmetry is not None and symmetry not in groups_on(SQUARE)
    lattice = (TRIANGULAR if is_hexagonal else SQUARE) if name is None else lattice_named(name)
    if is_hexagonal and lattice != TRIANGULAR:
        raise InputError(f"the group {symmetry} needs the triangular lattice, not the {name}")
    return lattice


def _within(value: int, bounds: Range | None) -> bool:
    return bounds is None or (bounds[0] <= value and (bounds[1] is None or value <= bounds[1]))


def size_range(name: str, value: RangeLike | None) -> Range | None:
    if value is None:
        return None
    if isinstance(value, str):
        match = re.fullmatch(r"([0-9]{0,9})(\.\.)?([0-9]{0,9})", value.replace(" ", ""))
        if not match or not (match[1] or match[3]) or (match[3] and not match[2]):
            raise InputError(f"{name} takes N, MIN..MAX, MIN.. or ..MAX, not {excerpt(value)}")
        value = (
            (int(match[1] or 0), int(match[3]) if match[3] else None) if match[2] else int(match[1])
        )
    least, most = (value, value) if isinstance(value, int) else value
    require_whole(f"the least number of {name}", least, 0)
    if most is not None:
        require_whole(f"the greatest number of {name}", most, least)
    return least, most


def hole_choice(value: str | Iterable[int] | None) -> tuple[int, ...] | None:
    if value is None:
        return None
    if isinstance(value, str):
        if not re.fullmatch(r"[\s,]*([0-9]{1,9}([\s,_]+|$))+", value):
            raise InputError(f"holes takes sizes such as 3,4,6, not {excerpt(value)}")
        value = map(int, re.findall("[0-9]+", value))
    sizes = set(value)
    for size in sizes or [None]:
        require_whole("the size of a hole", size, 3)
    return tuple(sorted(sizes))


def _family(like: object) -> str | None:
    if like is None:
        return None
    ground = Graph.parse(like) if isinstance(like, str) and is_links(like) else like
    ground = ground.ground if isinstance(ground, Pattern) else ground
    if not isinstance(ground, Ground | Graph):
        raise InputError(f"here, like takes a ground or a graph, such as read_one({like!r})")
    require_workable(ground)
    return text_of(least_links(links_of(ground)))


def _pattern(text: str | None, period: Period, steps: StepSet) -> str | None:
    if text is None:
        return None
    rows = notation.tile_rows(text, also="?")
    if len(rows) > period.rows or len(rows[0]) > period.columns:
        raise InputError(f"the {len(rows)}x{len(rows[0])} tile to match does not fit in {period}")
    for character in "".join(rows).replace("?", ""):
        if not set(notation.ARRIVALS[character]) <= set(steps):
            raise InputError(f"{character!r} in the tile to match needs a step outside the set")
    return ",".join(rows)


def _clause(literals: Iterable[Arc | Absent], period: Period, steps: StepSet) -> ArcClause:
    clause: list[Arc | Absent] = []
    for literal in literals:
        arc = literal.arc if isinstance(literal, Absent) else literal
        if not isinstance(arc, Arc):
            raise InputError(f"a clause is a list of Arc(...) and ~Arc(...), but one holds {arc!r}")
        if arc.step not in steps:
            raise InputError(f"a clause names the arc {arc}, whose step is not in the step set")
        arc = arc.wrapped(period)
        clause.append(~arc if isinstance(literal, Absent) else arc)
    return tuple(clause)

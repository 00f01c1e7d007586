"""Every way to lay a wallpaper group's axes and centres on a torus.

A placement is a few motions that generate the group, together with the period's translations.
Each ground whose group is exactly G is fixed by some placement of G. The converse fails: a ground
that a placement fixes may have a larger group.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import gcd
from typing import NamedTuple

from lacesat.model.period import Period, Point
from lacesat.structure.wallpaper import (
    ANTIDIAGONAL,
    DIAGONAL,
    HALF_TURN,
    IDENTITY,
    LEFT_RIGHT,
    QUARTER_TURN,
    REFLECTIONS,
    TOP_BOTTOM,
    Linear,
    classify,
    slide,
    transform,
)


class Motion(NamedTuple):
    """A linear map, then a shift."""

    linear: Linear
    shift: Point

    def __call__(self, point: Point) -> Point:
        x, y = transform(self.linear, point)
        return x + self.shift[0], y + self.shift[1]


Placement = tuple[Motion, ...]
Choice = list[list[Motion]]
"""A set of placements: take one motion from each list."""


_HALVINGS = [Fraction(1, 2**n) for n in range(1, 9)]
"""An odd power of a glide, or of a centring translation, is one too. So it is enough to try those
that move by a half, a quarter, an eighth ... of the period."""


def _cell(period: Period, linears: Sequence[Linear]) -> Period:
    """A drawing with a motion that swaps the axes repeats in a square."""
    side = gcd(period.rows, period.columns)
    return Period(side, side) if any(linear[1] for linear in linears) else period


def choices(group: str, period: Period) -> list[Choice]:
    """All placements of a group: one `Choice` for each direction that its axes can take."""

    def motions(linear: Linear) -> list[Motion]:
        return [Motion(linear, shift) for shift in _cell(period, [linear]).points()]

    def mirrors(linear: Linear) -> list[Motion]:
        return [m for m in motions(linear) if not slide(*m, _cell(period, [linear]))]

    def glides(linear: Linear) -> list[Motion]:
        return [m for m in motions(linear) if slide(*m, _cell(period, [linear])) in _HALVINGS]

    side = gcd(period.rows, period.columns)

    def rectangular(linear: Linear) -> Choice:
        """Along a diagonal a square lattice is centred, until half its diagonal is added."""
        half = [Motion(IDENTITY, (side // 2, side // 2))] if side % 2 == 0 else []
        return [half] if linear[1] else []

    def centred(linear: Linear) -> Choice:
        """Along a row or a column the lattice is rectangular, until a centre is added."""
        halves = (
            [int(side * share) for share in _HALVINGS if side % share.denominator == 0]
            for side in (period.columns, period.rows)
        )
        shifts = product(*halves)
        return [] if linear[1] else [[Motion(IDENTITY, (x, y)) for x, y in shifts]]

    crosses = [(LEFT_RIGHT, TOP_BOTTOM), (DIAGONAL, ANTIDIAGONAL)]
    generators: dict[str, Callable[[], list[Choice]]] = {
        "p1": lambda: [[]],
        "p2": lambda: [[motions(HALF_TURN)]],
        "pm": lambda: [[mirrors(a), *rectangular(a)] for a in REFLECTIONS],
        "pg": lambda: [[glides(a)] for a in REFLECTIONS],
        "cm": lambda: [[mirrors(a), *centred(a)] for a in REFLECTIONS],
        "pmm": lambda: [[mirrors(a), mirrors(b), *rectangular(a)] for a, b in crosses],
        "pmg": lambda: [
            [mirrors(a), glides(b), *rectangular(a)]
            for cross in crosses
            for a, b in (cross, cross[::-1])
        ],
        "pgg": lambda: [[glides(a), glides(b)] for a, b in crosses],
        "cmm": lambda: [[mirrors(a), mirrors(b), *centred(a)] for a, b in crosses],
        "p4": lambda: [[motions(QUARTER_TURN)]],
        "p4m": lambda: [[mirrors(LEFT_RIGHT), mirrors(DIAGONAL)]],
        "p4g": lambda: [[motions(QUARTER_TURN), mirrors(a)] for a in (LEFT_RIGHT, DIAGONAL)],
    }
    found = generators[group]()
    for choice in found:
        if period.rows != period.columns and any(m.linear[1] for ms in choice for m in ms):
            choice += [[Motion(IDENTITY, (side, 0))], [Motion(IDENTITY, (0, side))]]
    return [choice for choice in found if all(choice)]


def _up_to_translation(choice: Choice, cell: Period, free: list[Point]) -> Iterator[Placement]:
    """One placement of each set that the `free` translations move into each other."""
    if not choice:
        yield ()
        return
    linear = choice[0][0].linear
    moves: dict[Point, list[Point]] = defaultdict(list)
    for x, y in free:
        image = transform(linear, (x, y))
        moves[cell.wrap(x - image[0], y - image[1])].append((x, y))
    seen: set[Point] = set()
    for motion in choice[0]:
        x, y = cell.wrap(*motion.shift)
        if (x, y) not in seen:
            seen.update(cell.wrap(x + dx, y + dy) for dx, dy in moves)
            for rest in _up_to_translation(choice[1:], cell, moves[0, 0]):
                yield motion, *rest


def generated(placement: Placement, period: Period) -> dict[Linear, set[Point]]:
    """The group that a placement generates: the shifts that go with each linear map."""
    cell = _cell(period, [motion.linear for motion in placement])
    shifts: dict[Linear, set[Point]] = {IDENTITY: {(0, 0)}}
    pending = [Motion(IDENTITY, (0, 0))]
    while pending:
        (a, b, c, d), shift = pending.pop()
        for motion in placement:
            (e, g), (f, h) = transform(motion.linear, (a, c)), transform(motion.linear, (b, d))
            new = Motion((e, f, g, h), cell.wrap(*motion(shift)))
            if new.shift not in shifts.setdefault(new.linear, set()):
                shifts[new.linear].add(new.shift)
                pending.append(new)
    return shifts


def placements(group: str, period: Period) -> list[Placement]:
    """The placements that generate exactly the group, up to translation."""
    found = []
    for choice in choices(group, period):
        cell = _cell(period, [motions[0].linear for motions in choice])
        for placement in _up_to_translation(choice, cell, cell.points()):
            shifts = defaultdict(set, generated(placement, period))
            if classify(cell, shifts.__getitem__) == group:
                found.append(placement)
    return found


def orbit(placement: Placement, period: Period, points: Iterable[Point]) -> set[Point]:
    """The points, wrapped, and all their images."""
    found = {period.wrap(*point) for point in points}
    pending = list(found)
    while pending:
        point = pending.pop()
        images = {period.wrap(*motion(point)) for motion in placement} - found
        found |= images
        pending += images
    return found


def freedom(placement: Placement, period: Period) -> int:
    """How many points a ground may choose independently."""
    waiting, orbits = set(period.points()), 0
    while waiting:
        waiting -= orbit(placement, period, [waiting.pop()])
        orbits += 1
    return orbits


def translated(placement: Placement, by: Point) -> Placement:
    """The placement with its axes and centres moved."""
    moved = []
    for motion in placement:
        x, y = motion((-by[0], -by[1]))
        moved.append(Motion(motion.linear, (x + by[0], y + by[1])))
    return tuple(moved)

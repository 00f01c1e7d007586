"""Every way to lay a wallpaper group's axes and centres on a torus.

A placement is a few motions that generate the group, together with the period's translations.
Each ground whose group is exactly G is fixed by some placement of G. The converse fails: a ground
that a placement fixes may have a larger group.

For cm on a 4x4 square, say, one choice is an upright mirror x -> s - x for some s, and a shift by
(2, 2), (2, 1), (1, 2) or (1, 1) that makes the lattice centred.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import product

from lacesat.model.lattice import HALF_TURN, IDENTITY, Lattice, Linear, after, transform
from lacesat.model.period import Period, Point
from lacesat.structure.groups import (
    Group,
    Isometry,
    Translations,
    axis,
    groups_on,
    is_centred,
    mirrors_are_short,
    rotation_order,
    slide,
)

Placement = tuple[Isometry, ...]
Choice = list[list[Isometry]]
"""A set of placements: take one motion from each list."""

_HALVINGS = [Fraction(1, 2**n) for n in range(1, 9)]
"""An odd power of a glide, or of a centring translation, is one too. So it is enough to try those
that move by a half, a quarter, an eighth ... of the period."""


class _Motions:
    """Lists of the motions that a drawing of a period can have."""

    def __init__(self, period: Period, lattice: Lattice) -> None:
        self.period, self.lattice = period, lattice

    def repeats(self, *linears: Linear) -> Translations:
        """The translations of any drawing with these linear maps."""
        return Translations.of(self.period).closed(linears)

    def every(self, linear: Linear) -> list[Isometry]:
        return [Isometry(linear, shift) for shift in self.repeats(linear).cell(self.lattice)]

    def mirrors(self, linear: Linear) -> list[Isometry]:
        repeats = self.repeats(linear)
        return [motion for motion in self.every(linear) if not slide(motion, repeats)]

    def glides(self, linear: Linear) -> list[Isometry]:
        repeats = self.repeats(linear)
        return [motion for motion in self.every(linear) if slide(motion, repeats) in _HALVINGS]

    def shifts(self, vectors: Iterable[tuple[Fraction, Fraction]]) -> list[Isometry]:
        """The translations by those of the vectors that lead to a lattice point."""
        whole = ((int(x), int(y)) for x, y in vectors if x.denominator == y.denominator == 1)
        return [Isometry(IDENTITY, self.period.wrap(*v)) for v in whole if self.lattice.holds(*v)]

    def rectangular(self, linear: Linear) -> Choice:
        """Centred translations become rectangular when half of the one along the axis is added."""
        x, y = axis(linear, repeats := self.repeats(linear))
        return (
            [self.shifts([(Fraction(x, 2), Fraction(y, 2))])] if is_centred(linear, repeats) else []
        )

    def centred(self, linear: Linear) -> Choice:
        """Rectangular ones become centred when a centre is added."""
        if is_centred(linear, repeats := self.repeats(linear)):
            return []
        (a, b), (c, d) = axis(linear, repeats), axis(after(HALF_TURN, linear), repeats)
        shares = product(_HALVINGS, _HALVINGS)
        return [self.shifts(((s * a + t * c) / 2, (s * b + t * d) / 2) for s, t in shares)]

    def hexagonal(self, a: Linear, b: Linear, short: bool) -> Choice:
        """The centres of the triangles, once added, turn the shortest translations by 30°."""
        repeats, third = self.repeats(a, b), after(a, b)
        if mirrors_are_short(a, repeats, third) == short:
            return []
        sides = ((v, transform(third, v)) for v in repeats.basis)
        return [self.shifts([(Fraction(x - u, 3), Fraction(y - v, 3))]) for (x, y), (u, v) in sides]


def choices(group: str, period: Period, lattice: Lattice) -> list[Choice]:
    """All placements of a group: one `Choice` for each direction that its axes can take."""
    if group not in groups_on(lattice):
        return []
    m, axes = _Motions(period, lattice), lattice.reflections
    mirrors, glides, turn = m.mirrors, m.glides, lattice.turn_of(rotation_order(group)) or IDENTITY
    crosses = list(zip(axes, axes[len(axes) // 2 :]))
    triangles = list(zip(axes[:2], axes[2:]))
    generators: dict[str, Callable[[], list[Choice]]] = {
        "p1": lambda: [[]],
        **dict.fromkeys(("p2", "p3", "p4", "p6"), lambda: [[m.every(turn)]]),
        "pm": lambda: [[mirrors(a), *m.rectangular(a)] for a in axes],
        "pg": lambda: [[glides(a)] for a in axes],
        "cm": lambda: [[mirrors(a), *m.centred(a)] for a in axes],
        "pmm": lambda: [[mirrors(a), mirrors(b), *m.rectangular(a)] for a, b in crosses],
        "pmg": lambda: [
            [mirrors(a), glides(b), *m.rectangular(a)]
            for cross in crosses
            for a, b in (cross, cross[::-1])
        ],
        "pgg": lambda: [[glides(a), glides(b)] for a, b in crosses],
        "cmm": lambda: [[mirrors(a), mirrors(b), *m.centred(a)] for a, b in crosses],
        **dict.fromkeys(("p4m", "p6m"), lambda: [[mirrors(axes[0]), mirrors(axes[1])]]),
        "p4g": lambda: [[m.every(turn), mirrors(a)] for a in axes[:2]],
        **dict.fromkeys(
            ("p3m1", "p31m"),
            lambda: [
                [mirrors(a), mirrors(b), *m.hexagonal(a, b, group == "p31m")] for a, b in triangles
            ],
        ),
    }
    found = [choice for choice in generators[group]() if all(choice)]
    for choice in found:  # a motion that does not map the torus to itself brings translations
        basis = (period.wrap(*v) for v in m.repeats(*(ms[0].linear for ms in choice)).basis)
        choice += [[Isometry(IDENTITY, vector)] for vector in basis if vector != (0, 0)]
    return found


def _up_to_translation(
    choice: Choice, cell: Translations, free: list[Point]
) -> Iterator[Placement]:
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


def placements(group: str, period: Period, lattice: Lattice) -> list[Placement]:
    """The placements that generate exactly the group, up to translation."""
    found = []
    for choice in choices(group, period, lattice):
        cell = Translations.of(period).closed(motions[0].linear for motions in choice)
        for placement in _up_to_translation(choice, cell, cell.cell(lattice)):
            if Group.generated(placement, period).name(lattice) == group:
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


def freedom(placement: Placement, period: Period, lattice: Lattice) -> int:
    """How many points a ground may choose independently."""
    waiting, orbits = set(lattice.points(period)), 0
    while waiting:
        waiting -= orbit(placement, period, [waiting.pop()])
        orbits += 1
    return orbits


def translated(placement: Placement, by: Point) -> Placement:
    """The placement with its axes and centres moved."""
    moved = []
    for motion in placement:
        x, y = motion((-by[0], -by[1]))
        moved.append(Isometry(motion.linear, (x + by[0], y + by[1])))
    return tuple(moved)

"""Every way to place a wallpaper group's axes and centres on a torus.

A *placement* is a few isometries that, with the period's translations, generate the group. Each
ground whose group is exactly G is fixed by some placement of G. The converse fails: a ground that a
placement fixes may have a larger group.

For cm on a 4x4 square, say, one `Choice` is a vertical mirror x -> s - x for some s, and a
translation by (2, 2), (2, 1), (1, 2) or (1, 1) that makes the lattice centred.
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
"""A set of placements, as a Cartesian product: each takes one isometry from each list."""

_HALVINGS = [Fraction(1, 2**n) for n in range(1, 9)]
"""The fractions of the period by which a glide or a centring translation need be tried.

An odd power of either is again of its kind. So 1/2, 1/4, 1/8, ... are enough.
"""


class Candidates:
    """The isometries of each kind that may serve as generators on one period and lattice."""

    def __init__(self, period: Period, lattice: Lattice) -> None:
        self.period, self.lattice = period, lattice

    def repeats(self, *linears: Linear) -> Translations:
        """Return the translations that every drawing of the period with these linear maps has."""
        return Translations.of(self.period).closed(linears)

    def every(self, linear: Linear) -> list[Isometry]:
        """Return all isometries with this linear map, modulo the translations that it implies."""
        return [Isometry(linear, shift) for shift in self.repeats(linear).cell(self.lattice)]

    def mirrors(self, linear: Linear) -> list[Isometry]:
        """Return the isometries with this reflection that are mirrors."""
        repeats = self.repeats(linear)
        return [isometry for isometry in self.every(linear) if not slide(isometry, repeats)]

    def glides(self, linear: Linear) -> list[Isometry]:
        """Return the glide reflections with this reflection that need be tried."""
        repeats = self.repeats(linear)
        return [
            isometry for isometry in self.every(linear) if slide(isometry, repeats) in _HALVINGS
        ]

    def shifts(self, vectors: Iterable[tuple[Fraction, Fraction]]) -> list[Isometry]:
        """Return the translations by those of the vectors that lead to a lattice point."""
        whole = ((int(x), int(y)) for x, y in vectors if x.denominator == y.denominator == 1)
        return [Isometry(IDENTITY, self.period.wrap(*v)) for v in whole if self.lattice.holds(*v)]

    def rectangular(self, linear: Linear) -> Choice:
        """Return the extra generator, if one is needed, that makes the translations rectangular.

        A centred lattice becomes rectangular when half of its vector along the axis is added.
        """
        x, y = axis(linear, repeats := self.repeats(linear))
        if not is_centred(linear, repeats):
            return []
        return [self.shifts([(Fraction(x, 2), Fraction(y, 2))])]

    def centred(self, linear: Linear) -> Choice:
        """Return the choices of an extra generator, if one is needed, that centres the cell."""
        if is_centred(linear, repeats := self.repeats(linear)):
            return []
        (a, b), (c, d) = axis(linear, repeats), axis(after(HALF_TURN, linear), repeats)
        fractions = product(_HALVINGS, _HALVINGS)
        return [self.shifts(((s * a + t * c) / 2, (s * b + t * d) / 2) for s, t in fractions)]

    def hexagonal(self, a: Linear, b: Linear, short: bool) -> Choice:
        """Return the extra generators, if any are needed, that give p31m (`short`) or else p3m1.

        Adding translations to the centres of the lattice's triangles rotates the shortest
        translations by 30°, and so changes either group into the other.
        """
        repeats, third = self.repeats(a, b), after(a, b)
        if mirrors_are_short(a, repeats, third) == short:
            return []
        sides = ((v, transform(third, v)) for v in repeats.basis)
        return [self.shifts([(Fraction(x - u, 3), Fraction(y - v, 3))]) for (x, y), (u, v) in sides]


def choices(group: str, period: Period, lattice: Lattice) -> list[Choice]:
    """Return a group's candidate placements: one `Choice` for each direction of its axes.

    Some may generate a larger group, which `placements` filters out.
    """
    if group not in groups_on(lattice):
        return []
    candidates, axes = Candidates(period, lattice), lattice.reflections
    mirrors, glides = candidates.mirrors, candidates.glides
    rotation = lattice.rotation_of_order(rotation_order(group)) or IDENTITY
    at_90_degrees = list(zip(axes, axes[len(axes) // 2 :]))
    at_60_degrees = list(zip(axes[:2], axes[2:]))
    generators: dict[str, Callable[[], list[Choice]]] = {
        "p1": lambda: [[]],
        **dict.fromkeys(("p2", "p3", "p4", "p6"), lambda: [[candidates.every(rotation)]]),
        "pm": lambda: [[mirrors(a), *candidates.rectangular(a)] for a in axes],
        "pg": lambda: [[glides(a)] for a in axes],
        "cm": lambda: [[mirrors(a), *candidates.centred(a)] for a in axes],
        "pmm": lambda: [
            [mirrors(a), mirrors(b), *candidates.rectangular(a)] for a, b in at_90_degrees
        ],
        "pmg": lambda: [
            [mirrors(a), glides(b), *candidates.rectangular(a)]
            for two_axes in at_90_degrees
            for a, b in (two_axes, two_axes[::-1])
        ],
        "pgg": lambda: [[glides(a), glides(b)] for a, b in at_90_degrees],
        "cmm": lambda: [[mirrors(a), mirrors(b), *candidates.centred(a)] for a, b in at_90_degrees],
        **dict.fromkeys(("p4m", "p6m"), lambda: [[mirrors(axes[0]), mirrors(axes[1])]]),
        "p4g": lambda: [[candidates.every(rotation), mirrors(a)] for a in axes[:2]],
        **dict.fromkeys(
            ("p3m1", "p31m"),
            lambda: [
                [mirrors(a), mirrors(b), *candidates.hexagonal(a, b, group == "p31m")]
                for a, b in at_60_degrees
            ],
        ),
    }
    found = [choice for choice in generators[group]() if all(choice)]
    # An isometry that does not map the torus onto itself implies further translations.
    for choice in found:
        linears = [isometries[0].linear for isometries in choice]
        basis = (period.wrap(*vector) for vector in candidates.repeats(*linears).basis)
        choice += [[Isometry(IDENTITY, vector)] for vector in basis if vector != (0, 0)]
    return found


def _up_to_translation(
    choice: Choice, cell: Translations, free: list[Point]
) -> Iterator[Placement]:
    """Yield one placement of `choice` from each orbit under the `free` translations.

    Moving an isometry's axis or centre by t adds t - Lt to its shift, where L is its linear map. So
    one first generator is kept from each orbit. The translations that fix it, its stabiliser, stay
    free for the remaining generators.
    """
    if not choice:
        yield ()
        return
    linear = choice[0][0].linear
    moves: dict[Point, list[Point]] = defaultdict(list)
    for x, y in free:
        image = transform(linear, (x, y))
        moves[cell.wrap(x - image[0], y - image[1])].append((x, y))
    seen: set[Point] = set()
    for isometry in choice[0]:
        x, y = cell.wrap(*isometry.shift)
        if (x, y) not in seen:
            seen.update(cell.wrap(x + dx, y + dy) for dx, dy in moves)
            for rest in _up_to_translation(choice[1:], cell, moves[0, 0]):
                yield isometry, *rest


def placements(group: str, period: Period, lattice: Lattice) -> list[Placement]:
    """Return the placements that generate exactly the group, up to translation."""
    found = []
    for choice in choices(group, period, lattice):
        cell = Translations.of(period).closed(isometries[0].linear for isometries in choice)
        for placement in _up_to_translation(choice, cell, cell.cell(lattice)):
            if Group.generated(placement, period).name(lattice) == group:
                found.append(placement)
    return found


def orbit(placement: Placement, period: Period, points: Iterable[Point]) -> set[Point]:
    """Return the points and all their images under the placement, wrapped into the period."""
    found = {period.wrap(*point) for point in points}
    pending = list(found)
    while pending:
        point = pending.pop()
        images = {period.wrap(*isometry(point)) for isometry in placement} - found
        found |= images
        pending += images
    return found


def freedom(placement: Placement, period: Period, lattice: Lattice) -> int:
    """Return the number of orbits of points: how many a ground can choose independently."""
    waiting, orbits = set(lattice.points(period)), 0
    while waiting:
        waiting -= orbit(placement, period, [waiting.pop()])
        orbits += 1
    return orbits


def translated(placement: Placement, by: Point) -> Placement:
    """Return the placement with its axes and centres moved by a vector."""
    moved = []
    for isometry in placement:
        x, y = isometry((-by[0], -by[1]))
        moved.append(Isometry(isometry.linear, (x + by[0], y + by[1])))
    return tuple(moved)

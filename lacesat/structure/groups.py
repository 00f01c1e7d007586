"""Groups of isometries of the plane, and which of the 17 wallpaper groups each is.

A group is held as its lattice of translations, in Hermite normal form, and one isometry for each
linear map of its point group. It is named by the usual decision tree: the highest order of a
rotation, then which reflections are mirrors, then whether the cell is centred.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import gcd
from typing import NamedTuple

from lacesat.errors import unknown
from lacesat.model.lattice import IDENTITY, Lattice, Linear, after, transform
from lacesat.model.period import Period, Point
from lacesat.model.steps import Step

ORBIFOLDS = {
    "p1": "o", "p2": "2222", "pm": "**", "pg": "xx", "cm": "*x", "pmm": "*2222",
    "pmg": "22*", "pgg": "22x", "cmm": "2*22", "p4": "442", "p4m": "*442", "p4g": "4*2",
    "p3": "333", "p3m1": "*333", "p31m": "3*3", "p6": "632", "p6m": "*632",
}  # fmt: skip
_OTHER_NAMES = {
    "p2mm": "pmm", "p2mg": "pmg", "p2gg": "pgg", "c2mm": "cmm", "p4mm": "p4m", "p4gm": "p4g",
    "p6mm": "p6m", "x*": "cm", **{orbifold: name for name, orbifold in ORBIFOLDS.items()},
}  # fmt: skip


def group_name(text: str) -> str:
    """Return a wallpaper group's short crystallographic name, given any of its usual names.

    >>> group_name("*442")
    'p4m'
    """
    name = str(text).strip().lower().replace("×", "x").replace("∗", "*")
    name = _OTHER_NAMES.get(name, name)
    if name not in ORBIFOLDS:
        raise unknown("symmetry group", text, [f"{a} ({b})" for a, b in ORBIFOLDS.items()])
    return name


def rotation_order(group: str) -> int:
    """Return the highest order of a rotation in the named group, or 1 if it has none."""
    return max((int(sign) for sign in ORBIFOLDS[group] if sign.isdigit()), default=1)


def point_group_order(group: str) -> int:
    """Return the order of the named group's point group: its number of distinct linear maps.

    >>> point_group_order("pg"), point_group_order("p4m")
    (2, 8)
    """
    return rotation_order(group) * (2 if {"*", "x"} & set(ORBIFOLDS[group]) else 1)


def groups_on(lattice: Lattice) -> list[str]:
    """Return the names of the wallpaper groups whose rotations the lattice has."""
    return [group for group in ORBIFOLDS if lattice.rotation_of_order(rotation_order(group))]


class Isometry(NamedTuple):
    """The isometry that applies the map `linear` and then translates by `shift`."""

    linear: Linear
    shift: Point

    def __call__(self, point: Point) -> Point:
        x, y = transform(self.linear, point)
        return x + self.shift[0], y + self.shift[1]


class Translations(NamedTuple):
    """A lattice of translations, in Hermite normal form.

    It holds all integer combinations of (columns, 0) and (skew, rows), with 0 <= skew < columns.
    Adding the diagonal of a 2x2 period gives the translations of a chequerboard:

    >>> Translations.of(Period(2, 2), [(1, 1)])
    Translations(columns=2, skew=1, rows=1)
    """

    columns: int
    skew: int
    rows: int

    @classmethod
    def of(cls, period: Period, vectors: Iterable[Step] = ()) -> "Translations":
        """Return the translations that the period's sides and the further vectors generate."""
        return cls(period.columns, 0, period.rows).joined(vectors)

    @property
    def basis(self) -> list[Step]:
        return [(self.columns, 0), (self.skew, self.rows)]

    def wrap(self, x: int, y: int) -> Point:
        """Reduce (x, y) modulo the translations, to 0 <= x < columns and 0 <= y < rows."""
        times, y = divmod(y, self.rows)
        return (x - times * self.skew) % self.columns, y

    def holds(self, vector: Step) -> bool:
        """Return whether the vector is one of the translations."""
        return self.wrap(*vector) == (0, 0)

    def joined(self, vectors: Iterable[Step]) -> "Translations":
        """Return the translations that these and the vectors generate together.

        Euclid's algorithm on y reduces each vector to a horizontal one, which joins `columns`.
        """
        columns, skew, rows = self
        for x, y in vectors:
            while y:
                times = rows // y
                (skew, rows), (x, y) = (x, y), (skew - times * x, rows - times * y)
            columns = gcd(columns, x)
            skew, rows = (skew if rows > 0 else -skew) % columns, abs(rows)
        return Translations(columns, skew, rows)

    def closed(self, linears: Iterable[Linear]) -> "Translations":
        """Return the least lattice that holds these translations and is kept by the linear maps."""
        linears = list(linears)
        more = self.joined(transform(linear, vector) for linear in linears for vector in self.basis)
        return self if more == self else more.closed(linears)

    def cell(self, lattice: Lattice) -> list[Point]:
        """Return one point of the lattice from each class modulo the translations."""
        return lattice.points(Period(self.rows, self.columns))


def along(reflection: Linear, vector: Step) -> Step:
    """Return twice the projection of a vector onto the reflection's axis, to keep it whole."""
    x, y = transform(reflection, vector)
    return x + vector[0], y + vector[1]


def axis(reflection: Linear, translations: Translations) -> Step:
    """Return the vector along the axis that generates the values of `along` on the translations."""
    (a, b), (c, d) = (along(reflection, vector) for vector in translations.basis)
    x, y = gcd(a, c), gcd(b, d)
    return (x, y) if a * b + c * d >= 0 else (x, -y)


def slide(isometry: Isometry, translations: Translations) -> Fraction:
    """Return how far a glide reflection moves along its axis, as a fraction in [0, 1).

    The unit is the least distance that a translation moves along that axis. So the result is 0 just
    if some translation makes the isometry a mirror.
    """
    (x, y), (unit_x, unit_y) = along(*isometry), axis(isometry.linear, translations)
    return (Fraction(x, unit_x) if unit_x else Fraction(y, unit_y)) % 1


def is_centred(reflection: Linear, translations: Translations) -> bool:
    """Return whether the translations form a centred (rhombic) lattice about the axis.

    That is so if some translation's projection onto the axis is not itself a translation. It tells
    cm from pm, and cmm from pmm.
    """
    x, y = axis(reflection, translations)
    return bool(x % 2 or y % 2) or not translations.holds((x // 2, y // 2))


def mirrors_are_short(reflection: Linear, translations: Translations, third: Linear) -> bool:
    """Return whether the shortest translations run along the reflection's axis.

    That tells p31m, where they do, from p3m1. `third` is the rotation by 120°, which must keep the
    translations.
    """
    a, b = axis(reflection, translations)
    c, d = transform(third, (a, b))
    return abs(a * d - b * c) == translations.columns * translations.rows


class Group(NamedTuple):
    """A wallpaper group in a definite position.

    `shifts` has a key for each linear map of the point group, and gives one shift that makes it an
    isometry of the group. The others differ from that one by the `translations`.
    """

    translations: Translations
    shifts: Mapping[Linear, Point]

    @classmethod
    def generated(cls, generators: Iterable[Isometry], period: Period) -> "Group":
        """Return the group that the isometries and the period's translations generate.

        This is a breadth-first search of the point group. Two products with the same linear map
        differ by a translation, and these differences give the rest (Schreier's lemma).
        """
        generators, shifts, differences = list(generators), {IDENTITY: (0, 0)}, []
        reached = [Isometry(IDENTITY, (0, 0))]
        for linear, shift in reached:
            for isometry in generators:
                new = Isometry(after(isometry.linear, linear), isometry(shift))
                if new.linear not in shifts:
                    shifts[new.linear] = new.shift
                    reached.append(new)
                known = shifts[new.linear]
                differences.append((new.shift[0] - known[0], new.shift[1] - known[1]))
        return cls(Translations.of(period, differences).closed(shifts), shifts)

    def name(self, lattice: Lattice) -> str:
        """Return the group's crystallographic name, such as "p4g"."""
        translations, order = self.translations, sum(t in self.shifts for t in lattice.rotations)
        reflections = [linear for linear in lattice.reflections if linear in self.shifts]
        if not reflections:
            return f"p{order}"
        if order == 3:
            short = mirrors_are_short(reflections[0], translations, lattice.rotations[1])
            return "p31m" if short else "p3m1"
        mirrors = sum(not slide(Isometry(r, self.shifts[r]), translations) for r in reflections)
        if order > 3:
            return f"p{order}m" if mirrors == order else "p4g"
        if is_centred(reflections[0], translations):
            return "cm" if order == 1 else "cmm"
        return ("pg", "pm")[mirrors] if order == 1 else ("pgg", "pmg", "pmm")[mirrors]

"""Groups of motions of the plane, and which of the 17 wallpaper groups each is."""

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
    """The crystallographic name, given it or the orbifold name.

    >>> group_name("*442")
    'p4m'
    """
    name = str(text).strip().lower().replace("×", "x").replace("∗", "*")
    name = _OTHER_NAMES.get(name, name)
    if name not in ORBIFOLDS:
        raise unknown("symmetry group", text, [f"{a} ({b})" for a, b in ORBIFOLDS.items()])
    return name


def rotation_order(group: str) -> int:
    """The highest order of a turn in the group."""
    return max((int(sign) for sign in ORBIFOLDS[group] if sign.isdigit()), default=1)


def point_group_order(group: str) -> int:
    """How many ways round a group lays the drawing on itself.

    >>> point_group_order("pg"), point_group_order("p4m")
    (2, 8)
    """
    return rotation_order(group) * (2 if {"*", "x"} & set(ORBIFOLDS[group]) else 1)


def groups_on(lattice: Lattice) -> list[str]:
    return [group for group in ORBIFOLDS if lattice.turn_of(rotation_order(group))]


class Isometry(NamedTuple):
    """A linear map, then a shift."""

    linear: Linear
    shift: Point

    def __call__(self, point: Point) -> Point:
        x, y = transform(self.linear, point)
        return x + self.shift[0], y + self.shift[1]


class Translations(NamedTuple):
    """All sums of the vectors (columns, 0) and (skew, rows), with 0 <= skew < columns."""

    columns: int
    skew: int
    rows: int

    @classmethod
    def of(cls, period: Period, vectors: Iterable[Step] = ()) -> "Translations":
        return cls(period.columns, 0, period.rows).joined(vectors)

    @property
    def basis(self) -> list[Step]:
        return [(self.columns, 0), (self.skew, self.rows)]

    def wrap(self, x: int, y: int) -> Point:
        """The least point that differs by a translation. It is (0, 0) for a translation."""
        times, y = divmod(y, self.rows)
        return (x - times * self.skew) % self.columns, y

    def holds(self, vector: Step) -> bool:
        return self.wrap(*vector) == (0, 0)

    def joined(self, vectors: Iterable[Step]) -> "Translations":
        """With more vectors, by Euclid's algorithm on their y."""
        columns, skew, rows = self
        for x, y in vectors:
            while y:
                times = rows // y
                (skew, rows), (x, y) = (x, y), (skew - times * x, rows - times * y)
            columns = gcd(columns, x)
            skew, rows = (skew if rows > 0 else -skew) % columns, abs(rows)
        return Translations(columns, skew, rows)

    def closed(self, linears: Iterable[Linear]) -> "Translations":
        """With all that these maps make of them."""
        linears = list(linears)
        more = self.joined(transform(linear, vector) for linear in linears for vector in self.basis)
        return self if more == self else more.closed(linears)

    def cell(self, lattice: Lattice) -> list[Point]:
        """One point of the lattice from each class."""
        return lattice.points(Period(self.rows, self.columns))


def along(reflection: Linear, vector: Step) -> Step:
    """Twice the part of a vector that runs along the axis."""
    x, y = transform(reflection, vector)
    return x + vector[0], y + vector[1]


def axis(reflection: Linear, translations: Translations) -> Step:
    """The shortest vector of which `along` gives only multiples on the translations."""
    (a, b), (c, d) = (along(reflection, vector) for vector in translations.basis)
    x, y = gcd(a, c), gcd(b, d)
    return (x, y) if a * b + c * d >= 0 else (x, -y)


def slide(motion: Isometry, translations: Translations) -> Fraction:
    """How far a reflection and its shift move along the axis, as a share. It is 0 for a mirror."""
    (x, y), (unit_x, unit_y) = along(*motion), axis(motion.linear, translations)
    return (Fraction(x, unit_x) if unit_x else Fraction(y, unit_y)) % 1


def is_centred(reflection: Linear, translations: Translations) -> bool:
    """Whether some translation's part along the axis is not a translation itself."""
    x, y = axis(reflection, translations)
    return bool(x % 2 or y % 2) or not translations.holds((x // 2, y // 2))


def mirrors_are_short(reflection: Linear, translations: Translations, third: Linear) -> bool:
    """Of translations with threefold turns: whether the shortest run along the axis, as in p31m."""
    a, b = axis(reflection, translations)
    c, d = transform(third, (a, b))
    return abs(a * d - b * c) == translations.columns * translations.rows


class Group(NamedTuple):
    """Its translations, and for each linear map that it has, one shift that goes with it."""

    translations: Translations
    shifts: Mapping[Linear, Point]

    @classmethod
    def generated(cls, motions: Iterable[Isometry], period: Period) -> "Group":
        """Two ways to the same linear map differ by a translation."""
        motions, shifts, differences = list(motions), {IDENTITY: (0, 0)}, []
        reached = [Isometry(IDENTITY, (0, 0))]
        for linear, shift in reached:
            for motion in motions:
                new = Isometry(after(motion.linear, linear), motion(shift))
                if new.linear not in shifts:
                    shifts[new.linear] = new.shift
                    reached.append(new)
                known = shifts[new.linear]
                differences.append((new.shift[0] - known[0], new.shift[1] - known[1]))
        return cls(Translations.of(period, differences).closed(shifts), shifts)

    def name(self, lattice: Lattice) -> str:
        translations, order = self.translations, sum(t in self.shifts for t in lattice.turns)
        reflections = [linear for linear in lattice.reflections if linear in self.shifts]
        if not reflections:
            return f"p{order}"
        if order == 3:
            short = mirrors_are_short(reflections[0], translations, lattice.turns[1])
            return "p31m" if short else "p3m1"
        mirrors = sum(not slide(Isometry(r, self.shifts[r]), translations) for r in reflections)
        if order > 3:
            return f"p{order}m" if mirrors == order else "p4g"
        if is_centred(reflections[0], translations):
            return "cm" if order == 1 else "cmm"
        return ("pg", "pm")[mirrors] if order == 1 else ("pgg", "pmg", "pmm")[mirrors]

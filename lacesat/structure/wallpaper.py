"""The wallpaper group of a ground's undirected drawing on the square lattice."""

from collections import defaultdict
from collections.abc import Callable, Collection
from fractions import Fraction
from functools import lru_cache

from lacesat.errors import unknown
from lacesat.model.ground import Ground, least_period
from lacesat.model.period import Period, Point
from lacesat.model.steps import Step

ORBIFOLDS = {
    "p1": "o", "p2": "2222", "pm": "**", "pg": "xx", "cm": "*x", "pmm": "*2222",
    "pmg": "22*", "pgg": "22x", "cmm": "2*22", "p4": "442", "p4m": "*442", "p4g": "4*2",
}  # fmt: skip
_OTHER_NAMES = {
    "p2mm": "pmm", "p2mg": "pmg", "p2gg": "pgg", "c2mm": "cmm", "p4mm": "p4m", "p4gm": "p4g",
    "x*": "cm", **{orbifold: name for name, orbifold in ORBIFOLDS.items()},
}  # fmt: skip

Linear = tuple[int, int, int, int]
"""The matrix (a, b, c, d) that takes (x, y) to (ax + by, cx + dy)."""

HALF_TURN: Linear = (-1, 0, 0, -1)
QUARTER_TURN: Linear = (0, -1, 1, 0)
LEFT_RIGHT: Linear = (-1, 0, 0, 1)
TOP_BOTTOM: Linear = (1, 0, 0, -1)
DIAGONAL: Linear = (0, 1, 1, 0)
ANTIDIAGONAL: Linear = (0, -1, -1, 0)
REFLECTIONS = (LEFT_RIGHT, TOP_BOTTOM, DIAGONAL, ANTIDIAGONAL)
IDENTITY: Linear = (1, 0, 0, 1)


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


def point_group_order(group: str) -> int:
    """How many ways round a group lays the drawing on itself.

    >>> point_group_order("pg"), point_group_order("p4m")
    (2, 8)
    """
    orbifold = ORBIFOLDS[group]
    turns = max((int(sign) for sign in orbifold if sign.isdigit()), default=1)
    return turns * (2 if {"*", "x"} & set(orbifold) else 1)


def transform(linear: Linear, vector: Step) -> Step:
    a, b, c, d = linear
    return a * vector[0] + b * vector[1], c * vector[0] + d * vector[1]


def slide(reflection: Linear, shift: Point, period: Period) -> Fraction:
    """How far a reflection and a shift move along the axis, as a share of the period.

    It is 0 for a mirror. For a diagonal reflection the period must be square.
    """
    x, y = shift
    along = {LEFT_RIGHT: y, TOP_BOTTOM: x, DIAGONAL: x + y, ANTIDIAGONAL: x - y}[reflection]
    return Fraction(along, period.rows if reflection == LEFT_RIGHT else period.columns) % 1


@lru_cache(maxsize=1 << 14)
def _turned(linear: Linear, star: frozenset[Step]) -> frozenset[Step]:
    return frozenset(transform(linear, vector) for vector in star)


class Drawing:
    """The lines that leave each vertex, on the least rectangle that the drawing repeats."""

    def __init__(self, ground: Ground) -> None:
        rows, columns = ground.period.rows, ground.period.columns
        lines: dict[Point, list[Step]] = defaultdict(list)
        for x, y, dx, dy in ground.arcs:
            lines[x, y].append((dx, dy))
            lines[(x + dx) % columns, (y + dy) % rows].append((-dx, -dy))
        self._lay_out(ground.period, dict(zip(lines, map(frozenset, lines.values()))))
        if len(self.places[self.rarest]) > 1:
            period = least_period(ground.period, dict(self.stars))
            if period != ground.period:
                self._lay_out(period, {period.wrap(*p): star for p, star in self.stars.items()})

    def _lay_out(self, period: Period, stars: dict[Point, frozenset[Step]]) -> None:
        self.period, self.stars = period, stars
        self.places: dict[frozenset[Step], list[Point]] = defaultdict(list)
        for point, star in stars.items():
            self.places[star].append(point)
        self.rarest = stars[min(self.places.values(), key=len)[0]]

    def shifts(self, linear: Linear) -> list[Point]:
        """Each shift that, after the linear map, lays the drawing on itself."""
        rows, columns, stars = self.period.rows, self.period.columns, self.stars
        targets = self.places.get(_turned(linear, self.rarest))
        if not targets or (linear[1] and rows != columns):
            return []
        a, b, c, d = linear
        x0, y0 = transform(linear, self.places[self.rarest][0])
        found = []
        for x1, y1 in targets:
            tx, ty = (x1 - x0) % columns, (y1 - y0) % rows
            for (x, y), star in stars.items():
                image = (a * x + b * y + tx) % columns, (c * x + d * y + ty) % rows
                if stars.get(image) != _turned(linear, star):
                    break
            else:
                found.append((tx, ty))
        return found


def _is_centred(reflection: Linear, translations: Collection[Point], period: Period) -> bool:
    """Whether some translation's part along the axis is not a translation itself."""
    for vector in [*translations, (period.columns, 0), (0, period.rows)]:
        x, y = transform(reflection, vector)
        x, y = x + vector[0], y + vector[1]
        if x % 2 or y % 2 or period.wrap(x // 2, y // 2) not in translations:
            return True
    return False


def classify(period: Period, shifts: Callable[[Linear], Collection[Point]]) -> str:
    """Name a group, given the shifts within the period that go with each linear map."""
    reflections = {linear: found for linear in REFLECTIONS if (found := shifts(linear))}
    if not reflections:
        if not shifts(HALF_TURN):
            return "p1"
        return "p4" if shifts(QUARTER_TURN) else "p2"
    mirrors = sum(
        any(not slide(linear, shift, period) for shift in found)
        for linear, found in reflections.items()
    )
    if len(reflections) == 4:
        return "p4m" if mirrors == 4 else "p4g"
    if _is_centred(next(iter(reflections)), set(shifts(IDENTITY)), period):
        return "cm" if len(reflections) == 1 else "cmm"
    return ("pg", "pm")[mirrors] if len(reflections) == 1 else ("pgg", "pmg", "pmm")[mirrors]


def wallpaper_group(ground: Ground) -> str:
    """The crystallographic name of the group.

    >>> wallpaper_group(Ground.parse("5-,-5"))
    'p4m'
    """
    drawing = Drawing(ground)
    return classify(drawing.period, drawing.shifts)

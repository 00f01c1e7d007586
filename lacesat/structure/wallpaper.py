"""The wallpaper group of a ground's undirected drawing on its lattice."""

from collections import defaultdict
from functools import lru_cache

from lacesat.model.ground import Ground
from lacesat.model.lattice import IDENTITY, Linear, transform
from lacesat.model.period import Point
from lacesat.model.steps import Step
from lacesat.structure.groups import Group, Translations


@lru_cache(maxsize=1 << 14)
def _turned(linear: Linear, star: frozenset[Step]) -> frozenset[Step]:
    return frozenset(transform(linear, vector) for vector in star)


class Drawing:
    """The lines that leave each vertex. Its coordinates count from `origin`, a lattice point."""

    def __init__(self, ground: Ground) -> None:
        self.lattice, self.period = ground.drawing_lattice, ground.period
        rows, columns = ground.period.rows, ground.period.columns
        self.origin = (0 if self.lattice.holds(*next(iter(ground.arcs))[:2]) else 1), 0
        arcs = [(x - 1, *rest) for x, *rest in ground.arcs] if self.origin[0] else ground.arcs
        lines: dict[Point, list[Step]] = defaultdict(list)
        for x, y, dx, dy in arcs:
            lines[x % columns, y].append((dx, dy))
            lines[(x + dx) % columns, (y + dy) % rows].append((-dx, -dy))
        self.stars = dict(zip(lines, map(frozenset, lines.values())))
        self.places: dict[frozenset[Step], list[Point]] = defaultdict(list)
        for point, star in self.stars.items():
            self.places[star].append(point)
        alike = min(self.places.values(), key=len)
        self.rarest = self.stars[alike[0]]
        self.translations = Translations(columns, 0, rows)
        for x, y in alike[1:]:
            shift = x - alike[0][0], y - alike[0][1]
            if not self.translations.holds(shift) and self._is_fixed(IDENTITY, shift):
                self.translations = self.translations.joined([shift])

    def _is_fixed(self, linear: Linear, shift: Point) -> bool:
        (a, b, c, d), (tx, ty), stars = linear, shift, self.stars
        rows, columns = self.period.rows, self.period.columns
        for (x, y), star in stars.items():
            image = ((a * x + b * y) // 2 + tx) % columns, ((c * x + d * y) // 2 + ty) % rows
            if stars.get(image) != _turned(linear, star):
                return False
        return True

    def shift(self, linear: Linear) -> Point | None:
        """The least shift that, after the linear map, lays the drawing on itself."""
        translations = self.translations
        if targets := self.places.get(_turned(linear, self.rarest)):
            x0, y0 = transform(linear, self.places[self.rarest][0])
            for shift in {translations.wrap(x - x0, y - y0) for x, y in targets}:
                if self._is_fixed(linear, shift):
                    return shift if translations.closed([linear]) == translations else None
        return None

    def group(self) -> Group:
        linears = (*self.lattice.reflections, *self.lattice.turns[:-1])
        found = {linear: shift for linear in linears if (shift := self.shift(linear))}
        return Group(self.translations, {IDENTITY: (0, 0), **found})


def wallpaper_group(ground: Ground) -> str:
    """The crystallographic name of the group.

    >>> kagome = Ground.parse("5---,-H-E,--5-,-L-O")
    >>> wallpaper_group(kagome), wallpaper_group(kagome.on("triangular"))
    ('cmm', 'p6m')
    """
    drawing = Drawing(ground)
    return drawing.group().name(drawing.lattice)

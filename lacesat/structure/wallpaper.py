"""The wallpaper group of a ground's undirected drawing on its lattice.

A vertex's *star* is the set of vectors from it to its neighbours. An isometry is a symmetry of the
drawing if it takes every vertex to one with the transformed star. So it is enough to pick one
vertex with the rarest star, and try the few isometries that take it to a matching vertex.
"""

from collections import defaultdict
from functools import lru_cache

from lacesat.model.ground import Ground
from lacesat.model.lattice import IDENTITY, Linear, transform
from lacesat.model.period import Point
from lacesat.model.steps import Step
from lacesat.structure.groups import Group, Translations


@lru_cache(maxsize=1 << 14)
def _transformed_star(linear: Linear, star: frozenset[Step]) -> frozenset[Step]:
    return frozenset(transform(linear, vector) for vector in star)


class Drawing:
    """A ground without its arrows, prepared for finding its symmetries.

    `stars` gives each vertex's star, `places` the vertices that have each star, and `rarest` the
    star with the fewest. `translations` are all that map the drawing onto itself. Coordinates count
    from `origin`, which is (1, 0) for a triangular ground on the points with x + y odd, and
    otherwise (0, 0).
    """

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
        rarest_points = min(self.places.values(), key=len)
        self.rarest = self.stars[rarest_points[0]]
        self.translations = Translations(columns, 0, rows)
        for x, y in rarest_points[1:]:
            shift = x - rarest_points[0][0], y - rarest_points[0][1]
            if not self.translations.holds(shift) and self._is_symmetry(IDENTITY, shift):
                self.translations = self.translations.joined([shift])

    def _is_symmetry(self, linear: Linear, shift: Point) -> bool:
        """Return whether the linear map and then the shift take each star onto an equal one."""
        (a, b, c, d), (tx, ty), stars = linear, shift, self.stars
        rows, columns = self.period.rows, self.period.columns
        for (x, y), star in stars.items():
            image = ((a * x + b * y) // 2 + tx) % columns, ((c * x + d * y) // 2 + ty) % rows
            if stars.get(image) != _transformed_star(linear, star):
                return False
        return True

    def shift(self, linear: Linear) -> Point | None:
        """Return a shift that makes the linear map a symmetry, or None if there is none.

        The shift is reduced modulo the drawing's translations.
        """
        translations = self.translations
        if targets := self.places.get(_transformed_star(linear, self.rarest)):
            x0, y0 = transform(linear, self.places[self.rarest][0])
            for shift in {translations.wrap(x - x0, y - y0) for x, y in targets}:
                if self._is_symmetry(linear, shift):
                    return shift if translations.closed([linear]) == translations else None
        return None

    def group(self) -> Group:
        """Return the drawing's symmetry group, among the isometries that keep its lattice."""
        linears = (*self.lattice.reflections, *self.lattice.rotations[:-1])
        found = {linear: shift for linear in linears if (shift := self.shift(linear))}
        return Group(self.translations, {IDENTITY: (0, 0), **found})


def wallpaper_group(ground: Ground) -> str:
    """Return the crystallographic name of the ground's wallpaper group, on its own lattice.

    >>> kagome = Ground.parse("5---,-H-E,--5-,-L-O")
    >>> wallpaper_group(kagome), wallpaper_group(kagome.on("triangular"))
    ('cmm', 'p6m')
    """
    drawing = Drawing(ground)
    return drawing.group().name(drawing.lattice)

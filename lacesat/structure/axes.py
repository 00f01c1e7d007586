"""Where a drawing's mirrors, glides and centres lie."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from lacesat.model.ground import Ground
from lacesat.model.lattice import HALF_TURN, Linear, after
from lacesat.model.period import Point
from lacesat.structure.groups import Group, along, axis
from lacesat.structure.wallpaper import Drawing


class Axis(NamedTuple):
    through: complex
    direction: complex
    is_mirror: bool


class Elements(NamedTuple):
    """Points are x + yj. Each centre has the highest order of a turn about it."""

    axes: list[Axis]
    centres: dict[complex, int]


def _shifts(group: Group, linear: Linear, corners: list[Point]) -> Iterator[Point]:
    """Those shifts of a linear map that could leave a point between the corners where it is."""
    (a, b, c, d), (columns, skew, rows) = linear, group.translations
    moves = [(x - (a * x + b * y) // 2, y - (c * x + d * y) // 2) for x, y in corners]
    (x0, y0), xs, ys = group.shifts[linear], *zip(*moves)
    spare = 0 if a * d - b * c > 0 else 2 * max(columns, 2 * rows)  # a glide also moves along
    for j in range((min(ys) - spare - y0) // rows, (max(ys) + spare - y0) // rows + 2):
        start = x0 + j * skew
        for i in range(
            (min(xs) - spare - start) // columns, (max(xs) + spare - start) // columns + 2
        ):
            yield start + i * columns, y0 + j * rows


def elements(ground: Ground, width: int, length: int) -> Elements:
    """All that meet the patch of this size, and some beyond it."""
    drawing = Drawing(ground)
    group, lattice, origin = drawing.group(), drawing.lattice, complex(*drawing.origin)
    corners = list(product((-2, width + 1), (-2, length + 1)))
    centres: dict[complex, int] = {}
    for order in (2, 3, 4, 6):
        if (turn := lattice.turn_of(order)) and turn in group.shifts:
            a, b, c, d = (Fraction(k - entry, 2) for k, entry in zip((2, 0, 0, 2), turn))
            for x, y in _shifts(group, turn, corners):
                fixed = complex(
                    (d * x - b * y) / (a * d - b * c), (a * y - c * x) / (a * d - b * c)
                )
                centres[origin + fixed] = order
    axes = []
    for linear in (linear for linear in lattice.reflections if linear in group.shifts):
        lines: dict[Point, bool] = {}
        sideways = after(HALF_TURN, linear)
        reach = sorted(along(sideways, (2 * x, 2 * y)) for x, y in corners)
        for shift in _shifts(group, linear, corners):
            if reach[0] <= (across := along(sideways, shift)) <= reach[-1]:
                lines[across] = lines.get(across, False) or along(linear, shift) == (0, 0)
        direction = complex(*axis(linear, group.translations))
        axes += [
            Axis(origin + complex(*v) / 4, direction, is_mirror) for v, is_mirror in lines.items()
        ]
    return Elements(axes, centres)

"""Where a ground's mirror axes, glide axes and centres of rotation lie, for drawing them.

Each isometry of the ground's wallpaper group is p -> Lp + t, for a linear map L and a shift t. A
rotation's centre is its fixed point. A reflection's axis is set by the part of t that is
perpendicular to it; the part along it is the glide, which is 0 for a mirror.
"""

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
    """The line through a point in a direction: a mirror axis, or else only a glide axis."""

    through: complex
    direction: complex
    is_mirror: bool


class Elements(NamedTuple):
    """A drawing's symmetry elements, with points written as complex numbers x + yj.

    `centres` maps each centre of rotation to the highest order of a rotation about it.
    """

    axes: list[Axis]
    centres: dict[complex, int]


def _shifts(group: Group, linear: Linear, corners: list[Point]) -> Iterator[Point]:
    """Yield the group's shifts for `linear` whose centre or axis may lie within the corners.

    A point p is fixed when the shift is p - Lp, so the corners give a bounding box of shifts.
    """
    (a, b, c, d), (columns, skew, rows) = linear, group.translations
    moves = [(x - (a * x + b * y) // 2, y - (c * x + d * y) // 2) for x, y in corners]
    (x0, y0), xs, ys = group.shifts[linear], *zip(*moves)
    # A glide reflection (of negative determinant) also moves along its axis, so look further.
    margin = 0 if a * d - b * c > 0 else 2 * max(columns, 2 * rows)
    for j in range((min(ys) - margin - y0) // rows, (max(ys) + margin - y0) // rows + 2):
        start = x0 + j * skew
        left, right = min(xs) - margin - start, max(xs) + margin - start
        for i in range(left // columns, right // columns + 2):
            yield start + i * columns, y0 + j * rows


def elements(ground: Ground, width: int, length: int) -> Elements:
    """Return all axes and centres in a patch of `width` by `length` points, and some beyond."""
    drawing = Drawing(ground)
    group, lattice, origin = drawing.group(), drawing.lattice, complex(*drawing.origin)
    corners = list(product((-2, width + 1), (-2, length + 1)))
    centres: dict[complex, int] = {}
    for order in (2, 3, 4, 6):
        if (rotation := lattice.rotation_of_order(order)) and rotation in group.shifts:
            # The centre p solves (I - L)p = shift. (a, b, c, d) is I - L; use Cramer's rule.
            a, b, c, d = (Fraction(k - entry, 2) for k, entry in zip((2, 0, 0, 2), rotation))
            for x, y in _shifts(group, rotation, corners):
                fixed = complex(
                    (d * x - b * y) / (a * d - b * c), (a * y - c * x) / (a * d - b * c)
                )
                centres[origin + fixed] = order
    axes = []
    for linear in (linear for linear in lattice.reflections if linear in group.shifts):
        # Each axis is keyed by four times its offset from the origin, and is True for a mirror.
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

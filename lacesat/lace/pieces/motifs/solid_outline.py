r"""The outline of a solid area: a polygon whose sides run along the diagonals of the torchon grid.

The pins (o) of torchon surround diamond-shaped *cells* (#), and an outline encloses whole cells. A
cell is known by its centre. This is the heart of radius 2, which has three:

        o
      o # o
    o # o
      o # o
        o
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from lacesat.errors import InputError
from lacesat.model.period import Point

HEART_TIPS = {"left": 1, "up": 1j, "right": -1, "down": -1j}
"""Where a heart may point, with the rotation that takes the left there."""
MAX_PINS = 2000
"""The most pins that an outline may have."""


def beside(x: int, y: int) -> list[Point]:
    """Return the four pins round a cell, or the four cells round a pin."""
    return [(x, y - 1), (x + 1, y), (x, y + 1), (x - 1, y)]


def _sign(number: int) -> int:
    return (number > 0) - (number < 0)


def _step(start: Point, stop: Point) -> Point:
    """Return the first step from one corner towards the next."""
    return _sign(stop[0] - start[0]), _sign(stop[1] - start[1])


def _sides(corners: Sequence[Point]) -> Iterator[tuple[Point, Point]]:
    """Yield each corner with the next one, and at last the last with the first."""
    return pairwise([*corners, corners[0]])


def _turns_only(points: Sequence[Point]) -> list[Point]:
    """Return the points of a closed path, but for those at which it goes straight on."""
    around = zip([points[-1], *points], points, [*points[1:], points[0]])
    return [b for a, b, c in around if _step(a, b) != _step(b, c)]


def _from_the_top(corners: list[Point]) -> tuple[Point, ...]:
    """Return the corners in the same cyclic order, from the leftmost of the highest."""
    top = corners.index(min(corners, key=lambda corner: corner[::-1]))
    return *corners[top:], *corners[:top]


def _require_simple(corners: Sequence[Point]) -> None:
    """Raise InputError unless all sides are diagonal, and no pin is passed twice."""
    passed = set[Point]()
    for a, b in _sides(corners):
        (x, y), (dx, dy), length = a, _step(a, b), abs(b[0] - a[0])
        if abs(b[1] - a[1]) != length:
            raise InputError(
                f"the outline's side from {list(a)} to {list(b)} is not along a diagonal; "
                "each side must go as many columns as rows"
            )
        if len(passed) + length > MAX_PINS:
            raise InputError(f"the outline is past the limit of {MAX_PINS:,} pins")
        for pin in ((x + i * dx, y + i * dy) for i in range(length)):
            if pin in passed:
                raise InputError(f"the outline crosses or touches itself at {list(pin)}")
            passed.add(pin)


@dataclass(frozen=True)
class SolidOutline:
    """The corners of a solid area, clockwise from the top.

    An outline that `is_endless` is one repeat of a trail. Its top and bottom are horizontal cuts,
    and its bottom row is the first row of the next repeat.
    """

    corners: tuple[Point, ...]
    is_endless: bool = False

    @classmethod
    def through(cls, points: Sequence[Point]) -> "SolidOutline":
        """Return the outline through these points, or raise InputError if they make none.

        They may go round either way, and the first may be given again at the end.

        >>> SolidOutline.through([(0, 1), (1, 2), (2, 1), (1, 0), (0, 1)]).corners
        ((1, 0), (2, 1), (1, 2), (0, 1))
        """
        distinct = [a for a, b in _sides(points) if a != b] if points else []
        if len(distinct) < 4:
            raise InputError(f"an outline has at least 4 corners, and this has {len(distinct)}")
        _require_simple(distinct)
        corners = _turns_only(distinct)
        if sum(a[0] * b[1] - a[1] * b[0] for a, b in _sides(corners)) < 0:  # twice the signed area
            corners.reverse()
        return cls(_from_the_top(corners))

    @cached_property
    def cells(self) -> frozenset[Point]:
        """The centres of the cells inside, found between each two sides that a row crosses."""
        crossings: dict[int, list[int]] = {}
        for a, b in _sides(self.corners):
            top, bottom = (a, b) if a[1] < b[1] else (b, a)
            for y in range(top[1], bottom[1]):
                crossings.setdefault(y, []).append(top[0] + _step(top, bottom)[0] * (y - top[1]))
        return frozenset(
            (x, y)
            for y, columns in crossings.items()
            for left, right in zip(sorted(columns)[::2], sorted(columns)[1::2])
            for x in range(left + 1, right, 2)
        )

    def points(self) -> set[Point]:
        """Return the cells and their pins. Of an endless trail, those in this repeat's rows."""
        _, top, _, bottom = self.bounds
        pins = (pin for cell in self.cells for pin in beside(*cell))
        return {(x, y) for x, y in (*self.cells, *pins) if top <= y <= bottom}

    @property
    def bounds(self) -> tuple[int, int, int, int]:
        """The first column and row, and the last column and row."""
        columns, rows = zip(*self.corners)
        return min(columns), min(rows), max(columns), max(rows) - self.is_endless

    @property
    def is_convex(self) -> bool:
        """Whether it is a diamond or a slanted rectangle."""
        return len(self.corners) == 4

    @cached_property
    def _rim(self) -> list[Point]:
        """The cells that have a side on the outline."""
        return [
            (x, y)
            for x, y in self.cells
            if not self.cells >= {(x - 1, y - 1), (x + 1, y - 1), (x - 1, y + 1), (x + 1, y + 1)}
        ]

    def depth(self, x: float, y: float) -> float:
        """Return how many columns and rows a point is outside: 0 at any pin, and -1 in a cell."""
        near = [(round(x) + i, round(y) + j) for i in (-1, 0, 1) for j in (-1, 0, 1)]
        cells = self.cells.intersection(near) or self._rim
        return min(abs(x - across) + abs(y - down) for across, down in cells) - 1

    def around(self, depth: float) -> tuple[complex, ...]:
        """Return the corners, as x + yj, of the outline that runs `depth` outside this one."""
        corners = [complex(*corner) for corner in self.corners]
        steps = [complex(*_step(a, b)) for a, b in _sides(self.corners)]
        # Outwards is the mean of the two sides' directions, turned a quarter anticlockwise.
        return tuple(
            corner - 0.5j * depth * (before + after)
            for corner, before, after in zip(corners, [steps[-1], *steps], steps)
        )

    def moved(self, dx: int, dy: int) -> "SolidOutline":
        """Return the outline moved by so many columns and rows."""
        return replace(self, corners=tuple((x + dx, y + dy) for x, y in self.corners))

    def mirrored(self) -> "SolidOutline":
        """Return the outline's mirror image in column 0."""
        return replace(self, corners=_from_the_top([(-x, y) for x, y in self.corners[::-1]]))


def diamond_outline(radius: int) -> SolidOutline:
    """Return the diamond round (0, 0) whose four corners are `radius` from there."""
    return SolidOutline(((0, -radius), (radius, 0), (0, radius), (-radius, 0)))


def heart_outline(radius: int, tip: str) -> SolidOutline:
    """Return a heart: the diamond round (0, 0), less a diamond half as large opposite the tip.

    >>> heart_outline(4, "left").corners
    ((0, -4), (2, -2), (0, 0), (2, 2), (0, 4), (-4, 0))
    """
    notch = radius // 2
    lobe = complex(radius - notch, notch)
    corners = (-1j * radius, lobe.conjugate(), radius - 2 * notch, lobe, 1j * radius, -radius)
    turned = (complex(corner * HEART_TIPS[tip]) for corner in corners)
    return SolidOutline.through([(round(corner.real), round(corner.imag)) for corner in turned])


def _zigzag(swing: int, row: int) -> int:
    """Return the column of a line that turns at row 0, and every `swing` rows from there.

    It is centred on column 0. From row 0 it goes right, or left if `swing` is negative.

    >>> [_zigzag(2, row) for row in range(5)]
    [-1, 0, 1, 0, -1]
    """
    size = abs(swing)
    return _sign(swing) * (size - abs(row % (2 * size) - size) - size // 2)


def trail_outline(pins: int, swing: int, slopes: int) -> SolidOutline:
    """Return a trail round (0, 0) that is `pins` wide, and pointed at both ends.

    Each of its slopes is `swing` rows long. The first goes right, or left if `swing` is negative.
    """
    reach, length = pins - 1, slopes * abs(swing)
    middle = [(_zigzag(swing, y), y - length // 2) for y in range(0, length + 1, abs(swing))]
    (first, top), (last, bottom) = middle[0], middle[-1]
    right, left = ([(x + side, y) for x, y in middle] for side in (reach, -reach))
    return SolidOutline.through([(first, top - reach), *right, (last, bottom + reach), *left[::-1]])


def endless_outline(pins: int, swing: int, turn: int, rows: int) -> SolidOutline:
    """Return the first `rows` rows of an endless trail round column 0, which turns at row `turn`.

    `pins` and `swing` are as for `trail_outline`.
    """
    middle = [(_zigzag(swing, y - turn), y) for y in range(rows + 1)]
    right, left = ([(x + side, y) for x, y in middle] for side in (pins - 1, 1 - pins))
    return SolidOutline(_from_the_top(_turns_only([*right, *left[::-1]])), is_endless=True)

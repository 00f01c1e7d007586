"""A ground as a periodic plane graph with a position for each stitch.

Positions are complex numbers x + yj, measured in columns and rows, with y downwards.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import ceil, floor

from lacesat.model.faces import Links, links_between, meetings
from lacesat.model.ground import Ground
from lacesat.model.period import Point


def cross(first: complex, second: complex) -> float:
    """Return the cross product of two vectors, which is positive from rightwards to downwards."""
    return first.real * second.imag - first.imag * second.real


@dataclass(frozen=True)
class StitchLayout:
    """The positions of one repeat's stitches, and how their arcs reach the other repeats.

    `places` has each stitch's position. The vectors `across` and `down` lead to the next repeats.
    Stitch v has the sides 2v (left) and 2v + 1 (right). The arc that leaves by side i arrives at
    side `links[i]`, in the repeat that lies `shifts[i]` repeats further (across, down).
    """

    links: Links
    shifts: list[Point]
    places: list[complex]
    across: complex
    down: complex

    def place(self, stitch: int, x: int, y: int) -> complex:
        """Return a stitch's position in the repeat that lies x repeats across and y down."""
        return self.places[stitch] + x * self.across + y * self.down

    @cached_property
    def arcs(self) -> list[complex]:
        """The vector of the arc that leaves by each side."""
        return [
            self.place(end >> 1, *shift) - self.places[side >> 1]
            for side, (end, shift) in enumerate(zip(self.links, self.shifts))
        ]

    @cached_property
    def cell(self) -> tuple[complex, complex]:
        """The two shortest vectors that span a repeat, by Lagrange-Gauss lattice reduction."""
        short, long = sorted((self.across, self.down), key=abs)
        while abs(shorter := long - round((long / short).real) * short) < abs(long) - 1e-9:
            short, long = sorted((short, shorter), key=abs)
        return short, long

    def in_cells(self, point: complex) -> tuple[float, float]:
        """Return a vector's coordinates in the basis `cell`."""
        first, second = self.cell
        area = cross(first, second)
        return cross(point, second) / area, cross(first, point) / area

    def wrapped(self, stitch: int, corner: complex = 0j) -> complex:
        """Return the position of the stitch's repeat in the `cell` that starts at `corner`."""
        coordinates = self.in_cells(self.places[stitch] - corner)
        i, j = (floor(coordinate + 1e-9) for coordinate in coordinates)
        return self.places[stitch] - i * self.cell[0] - j * self.cell[1]

    def within(self, corner: complex, size: complex) -> Iterator[tuple[int, complex]]:
        """Yield (stitch, position) for every repeat of a stitch that lies in a rectangle."""
        corner_coordinates = zip(*map(self.in_cells, (0j, size.real, 1j * size.imag, size)))
        ranges = [
            range(floor(min(coordinate)), ceil(max(coordinate)))
            for coordinate in corner_coordinates
        ]
        places = [self.wrapped(stitch, corner) for stitch in range(len(self.places))]
        for i, j in product(*ranges):
            shift = i * self.cell[0] + j * self.cell[1]
            for stitch, place in enumerate(places):
                inside = place + shift - corner
                if 0 <= inside.real < size.real and 0 <= inside.imag < size.imag:
                    yield stitch, place + shift


def point_at(place: complex) -> Point:
    """Return the integer point (x, y) that is nearest to a position."""
    return round(place.real), round(place.imag)


def lattice_layout(ground: Ground) -> StitchLayout:
    """Return the layout of a 2-regular, monotonic ground, with each stitch on its lattice point.

    The stitches are in the order of `ground.vertices`.
    """
    found, period = meetings(ground.period, ground.arcs), ground.period
    around = [found[point] for point in ground.vertices]
    outs = [arc for meeting in around for arc in (meeting.left_out, meeting.right_out)]
    return StitchLayout(
        links_between(around),
        [((x + dx) // period.columns, (y + dy) // period.rows) for x, y, dx, dy in outs],
        [complex(*point) for point in ground.vertices],
        complex(period.columns),
        period.rows * 1j,
    )

"""A ground as a plane graph with positions. Points are x + yj, in columns and rows."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import ceil, floor

from lacesat.model.faces import Links, links_between, meetings
from lacesat.model.ground import Ground
from lacesat.model.period import Point


def cross(first: complex, second: complex) -> float:
    """Twice the area between two vectors. It is positive from right to down."""
    return first.real * second.imag - first.imag * second.real


@dataclass(frozen=True)
class StitchLayout:
    """The `places` of one repeat's stitches. The other repeats lie `across` and `down` from it.

    The arc that leaves by side i ends `shifts[i]` repeats further across and down.
    """

    links: Links
    shifts: list[Point]
    places: list[complex]
    across: complex
    down: complex

    def place(self, stitch: int, x: int, y: int) -> complex:
        """Of a stitch in any repeat."""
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
        """The two shortest sides that a repeat can be given, by Gauss's reduction."""
        short, long = sorted((self.across, self.down), key=abs)
        while abs(shorter := long - round((long / short).real) * short) < abs(long) - 1e-9:
            short, long = sorted((short, shorter), key=abs)
        return short, long

    def in_cells(self, point: complex) -> tuple[float, float]:
        """How many of each side of `cell` make up a vector."""
        first, second = self.cell
        return cross(point, second) / cross(first, second), cross(first, point) / cross(
            first, second
        )

    def wrapped(self, stitch: int, corner: complex = 0j) -> complex:
        """The place of a stitch in the cell at a corner."""
        i, j = (floor(share + 1e-9) for share in self.in_cells(self.places[stitch] - corner))
        return self.places[stitch] - i * self.cell[0] - j * self.cell[1]

    def within(self, corner: complex, size: complex) -> Iterator[tuple[int, complex]]:
        """Each stitch of any repeat that lies in a rectangle, with its place."""
        shares = zip(*map(self.in_cells, (0j, size.real, 1j * size.imag, size)))
        ranges = [range(floor(min(share)), ceil(max(share))) for share in shares]
        places = [self.wrapped(stitch, corner) for stitch in range(len(self.places))]
        for i, j in product(*ranges):
            shift = i * self.cell[0] + j * self.cell[1]
            for stitch, place in enumerate(places):
                inside = place + shift - corner
                if 0 <= inside.real < size.real and 0 <= inside.imag < size.imag:
                    yield stitch, place + shift


def point_at(place: complex) -> Point:
    return round(place.real), round(place.imag)


def lattice_layout(ground: Ground) -> StitchLayout:
    """A 2-regular, monotonic ground where it stands. Stitches are in the order of `vertices`."""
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

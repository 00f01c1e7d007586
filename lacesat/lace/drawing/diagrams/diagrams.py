"""`Diagrams`: a strip's pair and thread diagrams for a screen, with the places of their parts."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from lacesat.lace.drawing.canvas.canvas import Canvas, Grid, bounds
from lacesat.lace.drawing.diagrams.strip_diagram import draw_pairs, legend_of
from lacesat.lace.drawing.diagrams.symbols import draw_stitches
from lacesat.lace.drawing.diagrams.thread_diagram import colours_within, thread_at, thread_diagram
from lacesat.lace.drawing.diagrams.threads import Weave, points_at, weave
from lacesat.lace.strips.measures import thickness_of
from lacesat.lace.strips.strip import Strip

_DRAWN_DISTANCE = 16
"""The pin distance at which all strips are drawn, so that symbols keep their proportions."""


def finished_size(strip: Strip, grid: Grid) -> complex:
    """Return the lace's width + length j in millimetres, between its outermost stitches.

    A strip that slants is measured across itself and along itself, as it would be off the pillow.
    """
    along = grid(strip.slant + 1j)
    upright = 1j * abs(along) / along  # the rotation that turns `along` straight down
    return bounds([upright * grid(site.position) for site in strip.sites] or [0])[1]


class Diagrams:
    """The pair and thread diagrams of one strip as SVG, and where things lie in them.

    `lacesat.diagrams` returns one. The two diagrams share one frame, so either can take the other's
    place. A *place* is an x and a y in that frame, from its top left corner, in the units of
    `size`. The diagrams are computed when they are first asked for.

    `strip` is the `Strip` that is drawn. `scale` is the number of millimetres of finished lace in
    one unit of the frame: multiply a place or `size` by it to get the true size.
    """

    def __init__(
        self,
        strip: Strip,
        names: list[str],
        true: Grid,
        wraps: float | None,
        colours: Mapping[int, str],
    ) -> None:
        """Take a name for each stitch, the grid at `true` scale, and the thread's options.

        `wraps` is the thread's wraps to the centimetre. `colours` is by thread, counted from 1.
        """
        self.strip = strip
        self.scale = true.distance / _DRAWN_DISTANCE
        self._names, self._grid = names, Grid(true.angle, _DRAWN_DISTANCE)
        self._thickness = thickness_of(wraps, true.distance)
        self._colours = colours_within(strip, colours)

    @cached_property
    def _woven(self) -> Weave:
        return weave(self.strip)

    @cached_property
    def _canvas(self) -> Canvas:
        return thread_diagram(self.strip, self._grid, self._colours, self._thickness, self._woven)

    def _places(self, points: np.ndarray) -> list[list[float]]:
        """Convert positions in columns and rows to places in the frame, as [x, y]."""
        places = self._grid.of(points) - self._canvas.corner
        return list(places.view(float).reshape(-1, 2).round(1).tolist())

    @property
    def size(self) -> tuple[float, float]:
        """The width and height of the frame that both diagrams share."""
        return self._canvas.size.real, self._canvas.size.imag

    @property
    def millimetres(self) -> tuple[float, float]:
        """The finished lace's width and length in millimetres, between its outermost stitches."""
        size = finished_size(self.strip, self._grid) * self.scale
        return size.real, size.imag

    @cached_property
    def thread_svg(self) -> str:
        """The thread diagram, which shows each thread over and under, as an SVG document."""
        return self._canvas.render("svg").decode()

    @cached_property
    def pair_svg(self) -> str:
        """The pair diagram, a line for each pair and a symbol for each stitch, as SVG."""
        canvas = Canvas(self._canvas.size, self._canvas.corner)
        draw_pairs(canvas, self.strip, self._grid)
        return canvas.render("svg").decode()

    @property
    def stitches(self) -> list[tuple[float, float, str]]:
        """Each stitch as (x, y, name), in working order.

        The name is that of the stitch in the ground's repeat. It is empty for a stitch of an edge,
        of an end or of a composed piece.
        """
        places = self._places(np.array([site.position for site in self.strip.sites], complex))
        return [(x, y, name) for (x, y), name in zip(places, self._names)]

    @property
    def threads(self) -> list[list[list[float]]]:
        """Each thread's path, as the places [x, y] midway between its crossings.

        The threads are in the order in which they hang at the start, from the left.
        """
        middles = points_at(self._woven.curves, 0.5)
        return [self._places(middles[thread]) for thread in self._woven.threads]

    def thread_at(self, x: float, y: float) -> int:
        """Return the number, from 1, of the thread that is on top at a place, or is nearest it."""
        point = self._canvas.corner + complex(x, y)
        return thread_at(self._woven, self._grid, self._thickness, point)

    @property
    def legend(self) -> list[tuple[str, str, str]]:
        """Each symbol of the pair diagram, as (word, description, SVG document).

        For the word "CTp", the description is "half stitch, pin".
        """
        found = []
        for word, plain, look in legend_of(self.strip):
            canvas = Canvas(6 + 6j, -2.4 - 3.2j)
            draw_stitches(canvas, [(0j, look)], 1.4)
            found.append((word, plain, canvas.render("svg").decode()))
        return found

"""The pair and thread diagrams of one strip, for a screen: on one frame, with what lies where."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from lacesat.lace.drawing.canvas import Canvas, Grid, bounds
from lacesat.lace.drawing.strip_diagram import draw_pairs, legend_of
from lacesat.lace.drawing.symbols import draw_stitches
from lacesat.lace.drawing.thread_diagram import colours_within, thread_diagram
from lacesat.lace.drawing.threads import Weave, weave
from lacesat.lace.strips.measures import thickness_of
from lacesat.lace.strips.strip import Strip

_DRAWN_DISTANCE = 16
"""Whatever the thread, so that symbols and their numbers keep their proportions."""


class Diagrams:
    """Each part is made when it is first asked for. Places count from the frame's top left.

    `size` is the frame's, and `scale` turns places and sizes into millimetres of lace.
    """

    def __init__(
        self,
        strip: Strip,
        names: list[str],
        true: Grid,
        wraps: float | None,
        colours: Mapping[int, str],
    ) -> None:
        self.strip, self.scale = strip, true.distance / _DRAWN_DISTANCE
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
        places = self._grid.of(points) - self._canvas.corner
        return list(places.view(float).reshape(-1, 2).round(1).tolist())

    @property
    def size(self) -> tuple[float, float]:
        return self._canvas.size.real, self._canvas.size.imag

    @property
    def millimetres(self) -> tuple[float, float]:
        """From the first stitch to the last, across and down."""
        sites = np.array([site.position for site in self.strip.sites] or [0], complex)
        size = bounds(self._grid.of(sites))[1] * self.scale
        return size.real, size.imag

    @cached_property
    def thread_svg(self) -> str:
        return self._canvas.render("svg").decode()

    @cached_property
    def pair_svg(self) -> str:
        canvas = Canvas(self._canvas.size, self._canvas.corner)
        draw_pairs(canvas, self.strip, self._grid)
        return canvas.render("svg").decode()

    @property
    def stitches(self) -> list[tuple[float, float, str]]:
        """Each one's place, and its name in the repeat. One of an edge or a piece has none."""
        places = self._places(np.array([site.position for site in self.strip.sites], complex))
        return [(x, y, name) for (x, y), name in zip(places, self._names)]

    @property
    def threads(self) -> list[list[list[float]]]:
        """Each one's way, as places between its crossings."""
        middles = self._woven.curves @ np.array([1, 3, 3, 1]) / 8
        return [self._places(middles[thread]) for thread in self._woven.threads]

    @property
    def legend(self) -> list[tuple[str, str, str]]:
        """Each word of the pair diagram, that in plain words, and its symbol as SVG."""
        found = []
        for word, plain, look in legend_of(self.strip):
            canvas = Canvas(6 + 6j, -2.4 - 3.2j)
            draw_stitches(canvas, [(0j, look)], 1.4)
            found.append((word, plain, canvas.render("svg").decode()))
        return found

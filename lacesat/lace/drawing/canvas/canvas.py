"""A canvas that records lines, shapes and text, and renders them as SVG, PNG or PDF.

Points and sizes are complex numbers, x + yj, in millimetres with y downwards. Matplotlib renders
PNG and PDF, and the module `svg` writes SVG.
"""

import io
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from math import radians, tan
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Bbox, TransformedBbox

from lacesat.errors import InputError
from lacesat.lace.drawing.canvas.fonts import USUAL, families_for, require_fonts
from lacesat.lace.drawing.canvas.marks import POINTS, Drawn, Marks, Shapes, Text
from lacesat.lace.drawing.canvas.svg import svg_of

INK = "#22252b"
SMALLEST_TEXT = 2.2
"""The least font size, in millimetres. It is just over 6 points."""
_MAX_PIXELS, _MAX_SIDE = 36_000_000, 60_000
_CIRCLE = [complex(x, y) for x, y in np.asarray(Path.unit_circle().vertices)[:-1]]
"""The unit circle, as the control points of a chain of cubic Bézier curves."""


class Grid:
    """The map from lattice positions to millimetres, as on a lacemaker's grid.

    `angle` lies between a diagonal and the vertical, in degrees. `distance` is measured between
    footside pins, which are two rows apart. The points of a row are `spacing` columns apart.

    `row` and `column` are the steps in millimetres. `unit` is the smaller of a row and the gap
    between a row's points, and sets the size of symbols.

    >>> Grid(45, 6)((0, 2))
    6j
    """

    def __init__(self, angle: float, distance: float, spacing: int = 1) -> None:
        if not 15 <= angle <= 75:
            raise InputError(f"the grid angle must be from 15 to 75 degrees, not {angle}")
        if not 1 <= distance <= 100:
            raise InputError(f"the pin distance must be from 1 to 100 mm, not {distance}")
        self.angle, self.distance = angle, distance
        self.row = distance / 2
        self.column = self.row * tan(radians(angle))
        self.unit = min(self.row, spacing * self.column)

    def of(self, points: np.ndarray) -> np.ndarray:
        """Convert an array of positions to millimetres. Calling the grid converts a single one."""
        return np.asarray(points.real * self.column + 1j * (points.imag * self.row))

    def __call__(self, point: complex | tuple[float, float]) -> complex:
        point = complex(*point) if isinstance(point, tuple) else point
        return complex(point.real * self.column, point.imag * self.row)


def bounds(points: Iterable[complex] | np.ndarray) -> tuple[complex, complex]:
    """Return the top left corner of the points' bounding box, and its size."""
    array = points if isinstance(points, np.ndarray) else np.array(list(points), complex)
    corner = complex(array.real.min(), array.imag.min())
    return corner, complex(array.real.max(), array.imag.max()) - corner


def clipped(
    start: complex, step: complex, width: int, length: int
) -> tuple[complex, complex] | None:
    """Clip the segment from `start` to `start + step` to a patch, by Liang-Barsky.

    The patch is `width` by `length` lattice points, with half a step of margin all round. Returns
    the two ends of what is left, or None if the segment lies outside.
    """
    first, last = 0.0, 1.0
    for at, by, size in ((start.real, step.real, width), (start.imag, step.imag, length)):
        if by:
            times = sorted((edge - at) / by for edge in (-0.5, size - 0.5))
            first, last = max(first, times[0]), min(last, times[1])
        elif not -0.5 < at < size - 0.5:
            return None
    return (start + first * step, start + last * step) if first < last else None


class Canvas:
    """A drawing of a given `size`, whose top left has the coordinates `corner`.

    Each call draws on top of the earlier ones. Nothing is rendered until `render` or `pdf_of`.
    """

    def __init__(self, size: complex, corner: complex = 0j) -> None:
        self.size, self.corner = size, corner
        self._items: list[Marks | Text] = []

    def stroke(
        self, shapes: Drawn, colour: str, width: float, *, curved: bool = False, **style: Any
    ) -> None:
        """Draw polylines, or chains of cubic Bézier curves if `curved`, in a Matplotlib style."""
        style = {"capstyle": "round", "joinstyle": "round", **style}
        style |= {"fill": False, "edgecolor": colour, "linewidth": width * POINTS}
        self._items.append(Marks(Shapes.of(shapes), curved, style))

    def fill(self, polygons: Drawn, colour: str) -> None:
        self._items.append(Marks(Shapes.of(polygons), False, {"facecolor": colour, "linewidth": 0}))

    def dots(self, centres: Iterable[complex], colour: str, radius: float, name: str = "") -> None:
        """Draw filled circles. `name` becomes the id of their group in an SVG."""
        circles = np.array(list(centres), complex)[:, None] + radius * np.array(_CIRCLE)
        style = {"facecolor": colour, "linewidth": 0, "gid": name or None}
        self._items.append(Marks(Shapes.of(circles), True, style))

    def text(self, at: complex, text: str, size: float = 3.0, **style: Any) -> None:
        """Write one line of text, by default centred vertically on `at`."""
        self.lines(at, [text], size, **{"va": "center", **style})

    def lines(self, at: complex, lines: Iterable[str], size: float = 3.0, **style: Any) -> None:
        """Write lines of text downwards from `at`. Unprintable characters become spaces."""
        text = "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)
        style = {"va": "top", "color": INK, "parse_math": False, "size": size * POINTS, **style}
        self._items.append(Text(at, text, style))

    def place(self, other: "Canvas", at: complex, window: tuple[complex, complex]) -> None:
        """Copy a window (corner, size) of another canvas, so that its corner lands on `at`."""
        (corner, size), shift = window, at - window[0]
        for item in other._items:
            if isinstance(item, Marks):
                shapes = item.shapes.moved_within(corner, size, shift)
                self._items.append(item._replace(shapes=shapes, window=(at, size)))
            elif (
                0 <= (item.at - corner).real <= size.real
                and 0 <= (item.at - corner).imag <= size.imag
            ):
                self._items.append(item._replace(at=item.at + shift))

    def _figure(self, missing: set[str]) -> Figure:
        """Build the Matplotlib figure. Characters that no font has are added to `missing`."""
        size, corner = self.size, self.corner
        figure = Figure(figsize=(size.real / 25.4, size.imag / 25.4), facecolor="white")
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set_axis_off()
        axes.set_xlim(corner.real, corner.real + size.real)
        axes.set_ylim(corner.imag + size.imag, corner.imag)
        for item in self._items:
            if isinstance(item, Text):
                fonts = families_for(item.text, item.style.get("family", USUAL), missing)
                style: dict[str, Any] = item.style | {"family": fonts}
                axes.text(item.at.real, item.at.imag, item.text, **style)
            elif len(points := item.shapes.points):
                codes = np.full(len(points), Path.CURVE4 if item.is_curved else Path.LINETO)
                codes[item.shapes.starts] = Path.MOVETO
                path = Path(np.column_stack([points.real, points.imag]), codes)
                patch = axes.add_artist(PathPatch(path, snap=False, **item.style))
                if item.window:
                    at, extent = item.window
                    box = Bbox.from_bounds(at.real, at.imag, extent.real, extent.imag)
                    patch.set_clip_box(TransformedBbox(box, axes.transData))
        return figure

    def render(self, kind: str) -> bytes:
        """Return an "svg" or a "png" file's bytes, always the same for one drawing."""
        if kind == "svg":
            return svg_of(self._items, self.corner, self.size)
        width, height = self.size.real / 25.4, self.size.imag / 25.4
        dpi = min(300, (_MAX_PIXELS / (width * height)) ** 0.5, _MAX_SIDE / max(width, height))
        image = io.BytesIO()
        with _render_settings() as missing:
            self._figure(missing).savefig(image, format=kind, dpi=dpi)
        return image.getvalue()


@contextmanager
def _render_settings() -> Iterator[set[str]]:
    """Set Matplotlib up, yield a set for characters with no font, and then refuse any."""
    missing: set[str] = set()
    with warnings.catch_warnings(), matplotlib.rc_context({
        "pdf.fonttype": 42, "savefig.bbox": "standard", "text.usetex": False,
    }):  # fmt: skip
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        yield missing
    require_fonts(missing)


def pdf_of(pages: Iterable[Canvas]) -> bytes:
    """Return a PDF with a page for each canvas. It has no date, so it is reproducible."""
    from matplotlib.backends.backend_pdf import PdfPages

    document = io.BytesIO()
    with _render_settings() as missing, PdfPages(document, metadata={"CreationDate": None}) as pdf:
        for page in pages:
            pdf.savefig(page._figure(missing))
    return document.getvalue()

"""A sheet to draw on, measured in millimetres from its top left corner."""

import io
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from math import radians, tan
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Bbox, TransformedBbox

from lacesat.errors import InputError

INK = "#22252b"
_POINTS = 72 / 25.4
_MAX_PIXELS, _MAX_SIDE = 36_000_000, 60_000
_CIRCLE = [complex(x, y) for x, y in np.asarray(Path.unit_circle().vertices)[:-1]]


class Grid:
    """From lattice points to millimetres, as on a lacemaker's grid.

    `angle` lies between a diagonal and the vertical. `distance` is that between footside pins,
    which are two rows apart. The points of a row are `spacing` columns apart.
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

    def __call__(self, point: complex | tuple[float, float]) -> complex:
        point = complex(*point) if isinstance(point, tuple) else point
        return complex(point.real * self.column, point.imag * self.row)


def bounds(points: Iterable[complex]) -> tuple[complex, complex]:
    """The top left corner of the points' bounding box, and its size."""
    xs, ys = zip(*((point.real, point.imag) for point in points))
    return complex(min(xs), min(ys)), complex(max(xs) - min(xs), max(ys) - min(ys))


def clipped(
    start: complex, step: complex, width: int, length: int
) -> tuple[complex, complex] | None:
    """The part of a segment that lies within half a step of a patch of lattice points."""
    first, last = 0.0, 1.0
    for at, by, size in ((start.real, step.real, width), (start.imag, step.imag, length)):
        if by:
            times = sorted((edge - at) / by for edge in (-0.5, size - 0.5))
            first, last = max(first, times[0]), min(last, times[1])
        elif not -0.5 < at < size - 0.5:
            return None
    return (start + first * step, start + last * step) if first < last else None


class _Shapes(NamedTuple):
    shapes: list[np.ndarray]
    code: Any
    style: dict[str, Any]
    window: tuple[complex, complex] | None = None


class _Text(NamedTuple):
    at: complex
    text: str
    style: dict[str, Any]


def _overlaps(points: np.ndarray, corner: complex, size: complex) -> bool:
    x, y = points.real - corner.real, points.imag - corner.imag
    return bool(x.max() >= 0 and y.max() >= 0 and x.min() <= size.real and y.min() <= size.imag)


class Canvas:
    """Each call adds one path, on top of the earlier ones. Points are x + yj."""

    def __init__(self, size: complex, corner: complex = 0j) -> None:
        self.size, self.corner = size, corner
        self._items: list[_Shapes | _Text] = []

    def _add(self, shapes: Iterable[Sequence[complex]], code: Any, **style: Any) -> None:
        self._items.append(_Shapes([np.array(shape, complex) for shape in shapes], code, style))

    def stroke(
        self,
        shapes: Iterable[Sequence[complex]],
        colour: str,
        width: float,
        *,
        curved: bool = False,
        **style: Any,
    ) -> None:
        """Polylines, or chains of cubic Bézier curves."""
        style = {"capstyle": "round", "joinstyle": "round", **style}
        code = Path.CURVE4 if curved else Path.LINETO
        self._add(shapes, code, fill=False, edgecolor=colour, linewidth=width * _POINTS, **style)

    def fill(self, polygons: Iterable[Sequence[complex]], colour: str) -> None:
        self._add(polygons, Path.LINETO, facecolor=colour, linewidth=0)

    def dots(self, centres: Iterable[complex], colour: str, radius: float, name: str = "") -> None:
        circles = ([centre + point * radius for point in _CIRCLE] for centre in centres)
        self._add(circles, Path.CURVE4, facecolor=colour, linewidth=0, gid=name or None)

    def text(self, at: complex, text: str, size: float = 3.0, **style: Any) -> None:
        self.lines(at, [text], size, **{"va": "center", **style})

    def lines(self, at: complex, lines: Iterable[str], size: float = 3.0, **style: Any) -> None:
        """Lines of text, downwards from `at`."""
        text = "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)
        style = {"va": "top", "color": INK, "parse_math": False, "size": size * _POINTS, **style}
        self._items.append(_Text(at, text, style))

    def place(self, other: "Canvas", at: complex, window: tuple[complex, complex]) -> None:
        """Copy a window of another canvas, given by its corner and size, with that corner `at`."""
        (corner, size), shift = window, at - window[0]
        for item in other._items:
            if isinstance(item, _Shapes):
                shapes = [shape + shift for shape in item.shapes if _overlaps(shape, corner, size)]
                self._items.append(item._replace(shapes=shapes, window=(at, size)))
            elif _overlaps(np.array([item.at]), corner, size):
                self._items.append(item._replace(at=item.at + shift))

    def _figure(self) -> Figure:
        size, corner = self.size, self.corner
        figure = Figure(figsize=(size.real / 25.4, size.imag / 25.4), facecolor="white")
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set_axis_off()
        axes.set_xlim(corner.real, corner.real + size.real)
        axes.set_ylim(corner.imag + size.imag, corner.imag)
        for item in self._items:
            if isinstance(item, _Text):
                axes.text(item.at.real, item.at.imag, item.text, **item.style)
            elif item.shapes:
                points = np.concatenate(item.shapes)
                codes = np.full(len(points), item.code)
                codes[np.cumsum([0, *map(len, item.shapes[:-1])])] = Path.MOVETO
                path = Path(np.column_stack([points.real, points.imag]), codes)
                patch = axes.add_artist(PathPatch(path, snap=False, **item.style))
                if item.window:
                    at, extent = item.window
                    box = Bbox.from_bounds(at.real, at.imag, extent.real, extent.imag)
                    patch.set_clip_box(TransformedBbox(box, axes.transData))
        return figure

    def render(self, kind: str) -> bytes:
        """As "svg", "png" or "pdf". The same drawing gives the same bytes."""
        if kind == "pdf":
            return pdf_of([self])
        width, height = self.size.real / 25.4, self.size.imag / 25.4
        dpi = min(300, (_MAX_PIXELS / (width * height)) ** 0.5, _MAX_SIDE / max(width, height))
        image, dateless = io.BytesIO(), {"Date": None} if kind == "svg" else None
        with _settings():
            self._figure().savefig(image, format=kind, dpi=dpi, metadata=dateless)
        return image.getvalue()


@contextmanager
def _settings() -> Iterator[None]:
    with warnings.catch_warnings(), matplotlib.rc_context({
        "svg.fonttype": "none", "svg.hashsalt": "lacesat", "pdf.fonttype": 42,
        "savefig.bbox": "standard", "text.usetex": False,
    }):  # fmt: skip
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        yield


def pdf_of(pages: Iterable[Canvas]) -> bytes:
    from matplotlib.backends.backend_pdf import PdfPages

    document = io.BytesIO()
    with _settings(), PdfPages(document, metadata={"CreationDate": None}) as pdf:
        for page in pages:
            pdf.savefig(page._figure())
    return document.getvalue()

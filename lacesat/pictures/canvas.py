"""A sheet to draw on, measured in millimetres from its top left corner."""

import io
from collections.abc import Iterable, Sequence
from math import radians, tan
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from lacesat.errors import InputError

INK = "#22252b"
_POINTS = 72 / 25.4
_MAX_PIXELS = 6000
_CIRCLE = [complex(x, y) for x, y in np.asarray(Path.unit_circle().vertices)[:-1]]


class Grid:
    """From lattice points to millimetres, as on a lacemaker's grid.

    `angle` lies between a diagonal and the vertical. `distance` is that between footside pins,
    which are two rows apart.
    """

    def __init__(self, angle: float, distance: float) -> None:
        if not 15 <= angle <= 75:
            raise InputError(f"the grid angle must be from 15 to 75 degrees, not {angle}")
        if not 1 <= distance <= 100:
            raise InputError(f"the pin distance must be from 1 to 100 mm, not {distance}")
        self.angle, self.distance = angle, distance
        self.row = distance / 2
        self.column = self.row * tan(radians(angle))
        self.unit = min(self.row, self.column)

    def __call__(self, point: complex | tuple[float, float]) -> complex:
        point = complex(*point) if isinstance(point, tuple) else point
        return complex(point.real * self.column, point.imag * self.row)


def bounds(points: Iterable[complex]) -> tuple[complex, complex]:
    """The top left corner of the points' bounding box, and its size."""
    xs, ys = zip(*((point.real, point.imag) for point in points))
    return complex(min(xs), min(ys)), complex(max(xs) - min(xs), max(ys) - min(ys))


class Canvas:
    """Each call adds one path, on top of the earlier ones. Points are x + yj."""

    def __init__(self, size: complex, corner: complex = 0j) -> None:
        self._figure = Figure(figsize=(size.real / 25.4, size.imag / 25.4), facecolor="white")
        self._axes = self._figure.add_axes((0, 0, 1, 1))
        self._axes.set_axis_off()
        self._axes.set_xlim(corner.real, corner.real + size.real)
        self._axes.set_ylim(corner.imag + size.imag, corner.imag)
        self._dpi = min(300, _MAX_PIXELS * 25.4 / max(size.real, size.imag))

    def _add(self, shapes: Iterable[Sequence[complex]], code: Any, **style: Any) -> None:
        points, codes = [], []
        for shape in shapes:
            points += [(point.real, point.imag) for point in shape]
            codes += [Path.MOVETO] + [code] * (len(shape) - 1)
        if points:
            self._axes.add_artist(PathPatch(Path(points, codes), snap=False, **style))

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
        printable = "".join(c if c.isprintable() else " " for c in text)
        style = {"va": "center", "color": INK, "parse_math": False, **style}
        self._axes.text(at.real, at.imag, printable, size=size * _POINTS, **style)

    def render(self, kind: str) -> bytes:
        """As "svg", "png" or "pdf". The same drawing gives the same bytes."""
        image = io.BytesIO()
        dateless: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
        with matplotlib.rc_context({
            "svg.fonttype": "none", "svg.hashsalt": "lacesat", "pdf.fonttype": 42,
            "savefig.bbox": "standard", "text.usetex": False,
        }):  # fmt: skip
            self._figure.savefig(image, format=kind, dpi=self._dpi, metadata=dateless.get(kind))
        return image.getvalue()

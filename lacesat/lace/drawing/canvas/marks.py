"""The items that a canvas records: shapes and text. Points are x + yj, in millimetres."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

POINTS = 72 / 25.4
"""The number of typographic points in a millimetre."""


class Shapes(NamedTuple):
    """Many lines or outlines in two flat arrays: all their points, and how many each has.

    >>> Shapes.of([[0, 1], [1j, 2j, 3j]]).sizes.tolist()
    [2, 3]
    """

    points: np.ndarray
    sizes: np.ndarray

    @classmethod
    def of(cls, shapes: "Drawn") -> "Shapes":
        """Pack sequences of points, or the rows of a two-dimensional array."""
        if isinstance(shapes, Shapes):
            return shapes
        if isinstance(shapes, np.ndarray):
            return cls(shapes.ravel(), np.full(len(shapes), shapes.shape[1]))
        arrays = [np.asarray(shape, complex) for shape in shapes]
        sizes = np.array(list(map(len, arrays)), int)
        return cls(np.concatenate([np.zeros(0, complex), *arrays]), sizes)

    @property
    def starts(self) -> np.ndarray:
        """The index in `points` at which each shape begins."""
        return np.asarray(np.cumsum(self.sizes) - self.sizes)

    def moved_within(self, corner: complex, size: complex, shift: complex) -> "Shapes":
        """Return the shapes whose bounding boxes touch a rectangle, moved by `shift`."""
        if not len(self.sizes):
            return self
        inside, kept = self.points - corner, np.ones(len(self.sizes), bool)
        for values, extent in ((inside.real, size.real), (inside.imag, size.imag)):
            kept &= np.maximum.reduceat(values, self.starts) >= 0
            kept &= np.minimum.reduceat(values, self.starts) <= extent
        return Shapes(self.points[np.repeat(kept, self.sizes)] + shift, self.sizes[kept])


Drawn = Shapes | np.ndarray | Iterable[Sequence[complex] | np.ndarray]
"""Anything that `Shapes.of` accepts."""


class Marks(NamedTuple):
    """Shapes drawn in one Matplotlib style, and clipped to a `window` (corner, size) if any."""

    shapes: Shapes
    is_curved: bool
    style: dict[str, Any]
    window: tuple[complex, complex] | None = None


class Text(NamedTuple):
    """Lines of text at a point, with Matplotlib's text properties as their `style`."""

    at: complex
    text: str
    style: dict[str, Any]

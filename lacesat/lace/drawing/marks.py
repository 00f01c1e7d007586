"""What a canvas holds. Points are x + yj, in millimetres."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

POINTS = 72 / 25.4
"""A printer's points to the millimetre."""


class Shapes(NamedTuple):
    """Many lines or outlines: all their points in a row, and how many each has."""

    points: np.ndarray
    sizes: np.ndarray

    @classmethod
    def of(cls, shapes: "Drawn") -> "Shapes":
        if isinstance(shapes, Shapes):
            return shapes
        if isinstance(shapes, np.ndarray):
            return cls(shapes.ravel(), np.full(len(shapes), shapes.shape[1]))
        arrays = [np.asarray(shape, complex) for shape in shapes]
        sizes = np.array(list(map(len, arrays)), int)
        return cls(np.concatenate([np.zeros(0, complex), *arrays]), sizes)

    @property
    def starts(self) -> np.ndarray:
        return np.asarray(np.cumsum(self.sizes) - self.sizes)

    def moved_within(self, corner: complex, size: complex, shift: complex) -> "Shapes":
        """Those that may reach into a rectangle."""
        if not len(self.sizes):
            return self
        inside, kept = self.points - corner, np.ones(len(self.sizes), bool)
        for values, extent in ((inside.real, size.real), (inside.imag, size.imag)):
            kept &= np.maximum.reduceat(values, self.starts) >= 0
            kept &= np.minimum.reduceat(values, self.starts) <= extent
        return Shapes(self.points[np.repeat(kept, self.sizes)] + shift, self.sizes[kept])


Drawn = Shapes | np.ndarray | Iterable[Sequence[complex] | np.ndarray]


class Marks(NamedTuple):
    """Shapes in one of Matplotlib's styles, cut to a window if there is one."""

    shapes: Shapes
    is_curved: bool
    style: dict[str, Any]
    window: tuple[complex, complex] | None = None


class Text(NamedTuple):
    at: complex
    text: str
    style: dict[str, Any]

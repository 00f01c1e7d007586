"""Drawing a ground's mirrors, glide axes and centres of rotation, in crystallographic symbols."""

import cmath

from lacesat.lace.drawing.canvas.canvas import Canvas, Grid, clipped
from lacesat.model.ground import Ground
from lacesat.structure.axes import elements

_MIRROR, _GLIDE, _CENTRE = "#0072b2", "#e69f00", "#111111"
_FAR = 10_000
"""An axis is drawn as a segment this long each way, and clipped to the patch."""


def _symbol(order: int) -> list[complex]:
    """Return the outline for a centre of rotation: a lens for order 2, else a regular polygon."""
    if order > 2:
        radius = 1.15 if order == 3 else 1
        return [1j * -cmath.rect(radius, cmath.tau * i / order) for i in range(order)]
    side = [complex(0.5 * (1 - (i / 6) ** 2), i / 6) for i in range(-6, 6)]
    return side + [-point for point in side]


def draw_axes(
    canvas: Canvas, grid: Grid, ground: Ground, size: tuple[int, int], unit: float
) -> None:
    """Draw the symmetry elements over a patch of `size` columns and rows.

    Mirrors are solid lines, and glides dashed. `unit`, in millimetres, scales lines and symbols.
    """
    axes, centres = elements(ground, *size)
    for is_mirror, colour, style in ((False, _GLIDE, (0, (5, 3))), (True, _MIRROR, "solid")):
        chosen = (axis for axis in axes if axis.is_mirror == is_mirror)
        lines = (clipped(at - _FAR * way, 2 * _FAR * way, *size) for at, way, _ in chosen)
        shapes = [[grid(end) for end in line] for line in lines if line]
        canvas.stroke(shapes, colour, 0.06 * unit, linestyle=style, capstyle="butt")
    inside = [
        (grid(at), _symbol(order))
        for at, order in centres.items()
        if -0.5 < at.real < size[0] - 0.5 and -0.5 < at.imag < size[1] - 0.5
    ]
    for colour, radius in (("white", 0.3 * unit), (_CENTRE, 0.22 * unit)):
        canvas.fill(([at + radius * corner for corner in symbol] for at, symbol in inside), colour)

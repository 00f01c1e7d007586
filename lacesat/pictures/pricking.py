"""The pricking: pins at true scale, on a page with rulers to check the print."""

from collections.abc import Callable

from lacesat.lace.strips.strip import Strip
from lacesat.pictures.canvas import INK, Canvas, Grid, bounds
from lacesat.pictures.pages import MARGINS, sheets

_RULER = 100
_BORDER = 0.5


def pair_lines(piece: Strip, grid: Grid) -> list[list[complex]]:
    """Each pair's path, with a short tail at both ends."""
    lines = []
    for path in piece.paths:
        points = [grid(piece.place(point)) for point in path]
        for end, inside in ((0, 1), (-1, -2)):
            tail = points[end] - points[inside]
            points[end] = points[inside] + tail / abs(tail) * grid.unit * 0.6
        lines.append(points)
    return lines


def fitting(
    make: Callable[[int, int], Strip],
    grid: Grid,
    page: complex,
    size: tuple[int | None, int | None],
    columns: int,
) -> Strip:
    """A strip of the size. Where that is left open, it fills one page, up to so many columns."""
    room, (width, length) = page - MARGINS - 2 * _BORDER * (1 + 1j), size
    columns, rows = width or columns, length or max(1, int(room.imag // grid.row))
    while True:
        piece = make(columns, rows)
        extent = bounds(point for line in pair_lines(piece, grid) for point in line)[1]
        if extent.real > room.real and width is None and columns > 1:
            columns = min(columns - 1, max(1, int(room.real // grid.column)))
        elif extent.imag > room.imag and length is None and rows > 1:
            rows -= 1
        else:
            return piece


def _ruler(canvas: Canvas, start: complex, along: complex, ticks: complex) -> None:
    marks = [
        [start + along * mm, start + along * mm + ticks * (1.2 if mm % 5 else 2 if mm % 10 else 3)]
        for mm in range(_RULER + 1)
    ]
    canvas.stroke([[start, start + along * _RULER], *marks], INK, 0.12, capstyle="butt")
    for mm in range(0, _RULER + 1, 10):
        canvas.text(start + along * mm + ticks * 5.6, str(mm), 2.2, ha="center")


def gimp_lines(strip: Strip, grid: Grid) -> list[list[complex]]:
    gimps = strip.piece.outlines if strip.piece else []
    return [[grid(point) for point in (*gimp, gimp[0])] for gimp in gimps]


def _pins(strip: Strip, grid: Grid) -> Canvas:
    """If no stitch of two pairs names a pin, as in many links, every vertex gets one."""
    lines = pair_lines(strip, grid)
    corner, size = bounds(point for line in lines for point in line)
    canvas = Canvas(size + 2 * _BORDER * (1 + 1j), corner - _BORDER * (1 + 1j))
    unpinned = not any("p" in work.stitch for work in strip.work if work.pairs[1:])
    pins = [grid(strip.place(work.point)) for work in strip.work if unpinned or "p" in work.stitch]
    canvas.stroke(lines, "#a9adb3", 0.12)
    canvas.stroke(gimp_lines(strip, grid), INK, min(0.7, grid.unit / 4))
    canvas.dots(pins, "black", min(0.4, grid.unit / 5), "pins")
    return canvas


def pricking(strip: Strip, name: str, grid: Grid, page: complex, grows: bool) -> list[Canvas]:
    """Its sheets. If the page `grows` to fit, there is one."""
    drawing = _pins(strip, grid)
    if grows:
        needed = drawing.size + MARGINS
        page = complex(max(page.real, needed.real), max(page.imag, needed.imag))
    line = (
        f"{strip.pairs} pairs. Grid angle {grid.angle:g}°. "
        f"Pin distance {grid.distance:g} mm, measured straight down over two rows."
    )
    if strip.numbers:
        line = (
            f"{strip.pairs} pairs. Relaxed, for thread that suits torchon at {grid.distance:g} mm."
        )
    found = list(sheets(drawing, page, f"Pricking for {name}", line))
    for canvas in found:
        foot = complex(26, page.imag - 24)
        _ruler(canvas, foot, 1, 1j)
        _ruler(canvas, 19 + 34j, 1j, -1)
        canvas.text(foot + 106 + 1j, "Print at actual size:", 2.8)
        canvas.text(foot + 106 + 5.2j, f"both rulers must measure {_RULER} mm.", 2.8)
    return found

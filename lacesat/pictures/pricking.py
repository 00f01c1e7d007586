"""The pricking: pins at true scale, on a page with rulers to check the print."""

from lacesat.errors import InputError, unknown
from lacesat.lace.strip import Strip, default_size, strip_of
from lacesat.model.pattern import Pattern
from lacesat.pictures.canvas import INK, Canvas, Grid, bounds

PAPERS = {"a4": 210 + 297j, "letter": 215.9 + 279.4j}
_CORNER, _MARGINS = 26 + 34j, 40 + 64j
_RULER = 100


def _lines(piece: Strip, grid: Grid) -> list[list[complex]]:
    """Each pair's path, with a short tail at both ends."""
    lines = []
    for path in piece.paths:
        points = [grid(point) for point in path]
        for end, inside in ((0, 1), (-1, -2)):
            tail = points[end] - points[inside]
            points[end] = points[inside] + tail / abs(tail) * grid.unit * 0.6
        lines.append(points)
    return lines


def _fitting(
    pattern: Pattern, grid: Grid, room: complex, width: int | None, length: int | None
) -> Strip:
    """The strip, made smaller where the user left the size open."""
    columns = width or default_size(pattern.ground.period.columns, 20)
    rows = length or int(room.imag // grid.row)
    while True:
        piece = strip_of(
            pattern,
            width=columns if width is None else width,
            length=rows if length is None else length,
        )
        size = bounds(point for line in _lines(piece, grid) for point in line)[1]
        if size.real > room.real and width is None and columns > 1:
            columns = min(columns - 1, max(1, int(room.real // grid.column)))
        elif size.imag > room.imag and length is None and rows > 1:
            rows -= 1
        elif size.real > room.real or size.imag > room.imag:
            raise InputError(
                f"the strip measures {size.real:.0f} by {size.imag:.0f} mm, and the page has room "
                f"for {room.real:.0f} by {room.imag:.0f}; lower the width, length or pin distance"
            )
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


def pricking(
    pattern: Pattern, grid: Grid, paper: str, width: int | None, length: int | None
) -> Canvas:
    """If no stitch names a pin, as in many links, every vertex gets one."""
    if paper.lower() not in PAPERS:
        raise unknown("paper", paper, PAPERS)
    page = PAPERS[paper.lower()]
    room = page - _MARGINS
    piece = _fitting(pattern, grid, room, width, length)
    lines = _lines(piece, grid)
    corner, size = bounds(point for line in lines for point in line)
    shift = _CORNER + (room.real - size.real) / 2 - corner
    unpinned = not any("p" in pattern.stitch_at(point) for point in pattern.ground.vertices)
    pins = [grid(work.point) + shift for work in piece.work if unpinned or "p" in work.stitch]

    canvas = Canvas(page)
    canvas.stroke(([point + shift for point in line] for line in lines), "#a9adb3", 0.12)
    canvas.dots(pins, "black", min(0.4, grid.unit / 5), "pins")
    name = str(pattern.ground)
    canvas.text(26 + 16j, f"Pricking for {name if len(name) <= 50 else name[:47] + '...'}", 4)
    canvas.text(
        26 + 22.5j,
        f"{piece.pairs} pairs. Grid angle {grid.angle:g}°. "
        f"Pin distance {grid.distance:g} mm, measured straight down over two rows.",
    )
    foot = complex(26, page.imag - 24)
    _ruler(canvas, foot, 1, 1j)
    _ruler(canvas, 19 + 34j, 1j, -1)
    canvas.text(foot + 106 + 1j, "Print at actual size:", 2.8)
    canvas.text(foot + 106 + 5.2j, f"both rulers must measure {_RULER} mm.", 2.8)
    return canvas

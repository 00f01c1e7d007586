"""A whole pattern to print: what to wind and hang, the pricking, the diagrams and the order."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import ceil

from lacesat.lace.pieces.piece import Piece, strip_of_piece
from lacesat.lace.strips.order import working_order
from lacesat.lace.strips.strip import Strip
from lacesat.pictures.canvas import Canvas, Grid, bounds
from lacesat.pictures.pages import CORNER, MARGINS, OVERLAP, headed, sheets, shortened
from lacesat.pictures.pair_diagram import piece_diagram
from lacesat.pictures.pricking import gimp_lines, pricking
from lacesat.pictures.thread_diagram import thread_diagram
from lacesat.pictures.threads import part, weave

TAKE_UP, LEASH = 1.3, 300
"""A thread needs so much more than its drawn length, and so many millimetres to hang and wind."""

_TEXT, _LINE, _COLUMN = 2.3, 3.0, 44
_SMALLEST_UNIT, _LARGEST_UNIT = 4.0, 9.0


def _centimetres(drawn: float) -> int:
    return 5 * ceil((TAKE_UP * drawn + LEASH) / 50)


def thread_lengths(strip: Strip, grid: Grid) -> list[int]:
    """The centimetres to wind on each bobbin, by its place at the start."""
    points = (
        [grid(part(curve, t, t)[0]) for curve in thread.curves() for t in (0, 0.5)]
        for thread in weave(strip).threads
    )
    return [_centimetres(sum(abs(b - a) for a, b in pairwise(line))) for line in points]


def _facts(piece: Piece, strip: Strip, grid: Grid) -> list[str]:
    size = bounds(map(grid, piece.stitches))[1]
    pins = sum("p" in work.stitch for work in strip.work)
    lines = [
        f"{size.real / 10:.1f} by {size.imag / 10:.1f} cm, on {strip.pairs} pairs",
        f"{len(strip.work):,} stitches and {pins:,} pins",
        f"Grid angle {grid.angle:g}°, pin distance {grid.distance:g} mm",
        "",
        f"Background: {shortened(str(piece.background.ground), 34)}",
    ]
    lines += [f"{shortened(r.name, 16)}: {shortened(r.ground, 30)}" for r in piece.regions[:12]]
    lines += [f"and {len(piece.regions) - 12} more"] if piece.regions[12:] else []
    return [
        *lines,
        "",
        "C cross, T twist both pairs, p pin,",
        "L and R twist the left or right pair",
    ]


def _hanging(piece: Piece, strip: Strip, grid: Grid) -> list[str]:
    at, lengths = defaultdict(list), thread_lengths(strip, grid)
    for pair, path in enumerate(strip.paths):
        at[path[1]].append(pair)
    lines = ["Pair  Hang at       Wind (cm)", "      row, column   left right"]
    for (x, y), pairs in at.items():
        lines += [
            f"{p + 1:4}  {y + 1:3}, {x + 1:<7} {lengths[2 * p]:5} {lengths[2 * p + 1]:5}"
            for p in pairs
        ]
    for i, outline in enumerate(gimp_lines(strip, grid), 1):
        half = _centimetres(sum(abs(b - a) for a, b in pairwise(outline)) / 2)
        lines.append(f"Gimp {i:<2} when reached {half:4} {half:5}")
    return lines


def _diagram_grid(piece: Piece, page: complex) -> Grid:
    """As large as the page's width allows, or a little smaller if that spares a sheet."""
    shape, room = Grid(piece.angle, 2), page - MARGINS
    size = bounds(map(shape, piece.stitches))[1] + shape.unit * (4.2 + 4j)
    scale = max(_SMALLEST_UNIT, min(_LARGEST_UNIT, room.real / size.real * shape.unit)) / shape.unit
    step, legend = room.imag - OVERLAP, 25
    whole = (scale * size.imag + legend - OVERLAP) // step
    fewer = (whole * step + OVERLAP - legend) / size.imag
    return Grid(piece.angle, min(100, 2 * (fewer if fewer > 0.75 * scale else scale)))


def _cover(piece: Piece, strip: Strip, grid: Grid, page: complex) -> Canvas:
    canvas, room = Canvas(page), page - MARGINS
    canvas.text(26 + 20j, shortened(piece.title, 40), 7)
    facts = _facts(piece, strip, grid)
    canvas.lines(CORNER, facts, 3, linespacing=1.5)
    top, hanging = CORNER + 1j * (5 * len(facts) + 6), _hanging(piece, strip, grid)
    size = min(2.9, (page.imag - 25 - top.imag) / (1.5 * len(hanging)))
    canvas.lines(top, hanging, size, family="monospace", linespacing=1.35)
    extent = bounds(map(grid, piece.stitches))[1] + grid.unit * (2 + 4j)
    scale = min((room.real - 88) / extent.real, room.imag / extent.imag)
    picture = thread_diagram(strip, Grid(grid.angle, min(100, max(1, grid.distance * scale))), ())
    shown = complex(min(picture.size.real, room.real - 84), min(picture.size.imag, room.imag))
    canvas.place(picture, CORNER + room.real - shown.real, (picture.corner, shown))
    return canvas


def _order(strip: Strip, title: str, page: complex) -> Iterator[Canvas]:
    lines, room = list(working_order(strip, terse=True)), page - MARGINS
    width = max(_COLUMN, 0.61 * _TEXT * (max(map(len, lines)) + 1))
    across, down = max(1, int((room.real + 12) // width)), int(room.imag // _LINE)
    key = "Each line: number, row and column, the two pairs counted from the left, and the stitch."
    for start in range(0, len(lines), across * down):
        canvas = headed(page, f"Working order for {title}", key)
        for i in range(across):
            column = lines[start + i * down : start + (i + 1) * down]
            canvas.lines(CORNER - 4 + i * width, column, _TEXT, family="monospace", linespacing=1.3)
        yield canvas


def booklet(piece: Piece, page: complex) -> list[Canvas]:
    strip, title = strip_of_piece(piece), piece.title
    grid, large = Grid(piece.angle, piece.pin_distance), _diagram_grid(piece, page)
    pairs, threads = piece_diagram(strip, large, False), thread_diagram(strip, large, ())
    pages = [
        _cover(piece, strip, grid, page),
        *pricking(strip, title, grid, page, grows=False),
        *sheets(
            pairs, page, f"Pair diagram of {title}", "One line a pair. A white centre is a pin."
        ),
        *sheets(threads, page, f"Thread diagram of {title}", "Every thread, over and under."),
        *_order(strip, title, page),
    ]
    for number, canvas in enumerate(pages, 1):
        canvas.text(page - 14 - 9j, f"Page {number} of {len(pages)}", 2.6, ha="right")
    return pages

"""The thread diagram, which shows every thread going over and under the others.

It uses the painter's algorithm. Whole threads are drawn first, each as a coloured line on a wider
dark one, its *casing*. Then the upper thread of each crossing is drawn again on top. A *stretch* is
a thread from one crossing to the next, as a cubic Bézier curve.
"""

import logging
from collections.abc import Iterable, Mapping
from itertools import cycle

import numpy as np
from matplotlib.colors import is_color_like, to_hex

from lacesat.errors import InputError, as_warning
from lacesat.lace.drawing.canvas.canvas import INK, Canvas, Grid, bounds
from lacesat.lace.drawing.canvas.marks import Shapes
from lacesat.lace.drawing.diagrams.gimps import lay
from lacesat.lace.drawing.diagrams.pair_diagram import GIMP, PALETTE
from lacesat.lace.drawing.diagrams.threads import Weave, part, points_at, weave
from lacesat.lace.strips.strip import Strip

_LINEN, _CASING, _PIN = "#f4ecd8", "#4a4034", "#b3261e"
_CASING_RATIO = 1.5
"""The width of a thread with its casing, over the width of its coloured line."""
GIMP_THREADS = 2
"""A gimp is this many times as thick as the thread."""
LARGE = 10_000
"""A diagram of more stitches than this gets a warning."""
_STRETCHES_PER_CHUNK = 12
_ON_TOP = 0.44
"""The share of a stretch, next to a crossing, that is drawn again if it lies on top there."""

Threads = Iterable[int] | Mapping[int, str | None]
"""The threads to colour, counted from 1 at the top left, with or without their colours."""


def _colours(chosen: Threads, count: int) -> dict[int, str]:
    """Check the chosen threads, which count from 1, and return hex colours by index from 0.

    A thread with no colour of its own gets the next of the palette.
    """
    colours, palette = {}, cycle(PALETTE)
    for number, colour in (
        chosen if isinstance(chosen, Mapping) else dict.fromkeys(chosen)
    ).items():
        if not 1 <= number <= count:
            raise InputError(
                f"there is no thread {number}; this strip has the threads 1 to {count}"
            )
        if colour is not None and not is_color_like(colour):
            raise InputError(f"{colour!r} is no colour; write a name such as red, or #rrggbb")
        colours[number - 1] = to_hex(colour or next(palette))
    return colours


def colours_within(strip: Strip, saved: Mapping[int, str]) -> dict[int, str]:
    """Drop the saved colours of threads that the strip lacks, as it may once have been wider."""
    return {number: colour for number, colour in saved.items() if number <= 2 * strip.pairs}


def _chain(curves: np.ndarray) -> np.ndarray:
    """Join consecutive Bézier curves into one list of points, with each shared end once."""
    return np.concatenate([curves[0, :1], curves[:, 1:].ravel()])


def _in_chunks(curves: np.ndarray, threads: list[np.ndarray], grid: Grid) -> Shapes:
    """Cut threads into short chunks, sorted so that chunks which lie close come together.

    A browser paints in tiles, and can then skip the paths that lie outside a tile.
    """
    chunks = [
        t[i : i + _STRETCHES_PER_CHUNK]
        for t in threads
        for i in range(0, len(t), _STRETCHES_PER_CHUNK)
    ]
    if not chunks:
        return Shapes.of([])
    starts = curves[[chunk[0] for chunk in chunks], 0]
    chunks = [chunks[i] for i in np.lexsort((starts.real, starts.imag // (4 * grid.row)))]
    sizes = np.array(list(map(len, chunks)))
    is_kept = np.ones((sizes.sum(), 4), bool)
    is_kept[:, 0] = False  # a curve begins where the last one ended
    is_kept[np.cumsum(sizes) - sizes, 0] = True
    return Shapes(curves[np.concatenate(chunks)][is_kept], 3 * sizes + 1)


def _line_width(curves: np.ndarray, grid: Grid, thickness: float | None) -> float:
    """Return the width in millimetres of a thread's coloured line.

    With no `thickness`, which is in rows, it is thin enough for the tightest stitches.
    """
    if thickness:
        return thickness * grid.row / _CASING_RATIO
    tight = float(np.quantile(np.abs(curves[:, 3] - curves[:, 0]), 1 / 8))
    return min(0.072 * grid.unit, max(0.03 * grid.unit, 0.27 * tight))


def _tassel(ends: np.ndarray, grid: Grid, strip: Strip) -> np.ndarray:
    """Return a curve that hangs from each thread's end, or none unless the lace ends in a point."""
    if strip.finish[1] != "pointed":
        return np.zeros((0, 4), complex)
    spread = (ends - ends.mean()).real[:, None]
    return np.asarray(ends[:, None] + spread * [0, 2, 4, 5] + 1j * grid.row * np.arange(4) * 1.2)


def thread_at(woven: Weave, grid: Grid, thickness: float | None, point: complex) -> int:
    """Return the number, from 1, of the thread that lies on top at a point, or else nearest it."""
    curves, t = grid.of(woven.curves), np.linspace(0, 1, 51)
    gaps = np.abs(points_at(curves, t) - point)
    is_on_top, (before, after) = np.zeros(gaps.shape, bool), woven.bridges.T
    is_on_top[before] |= t >= 1 - _ON_TOP
    is_on_top[after] |= t <= _ON_TOP
    # A bit on top hides the others as far as its casing reaches.
    covers = is_on_top & (gaps <= _CASING_RATIO * _line_width(curves, grid, thickness) / 2)
    stretch = (np.where(covers, gaps, np.inf) if covers.any() else gaps).min(1).argmin()
    return next(number for number, thread in enumerate(woven.threads, 1) if stretch in thread)


def _warn_if_large(strip: Strip) -> None:
    if len(strip.work) > LARGE:
        logging.getLogger("lacesat").warning(
            as_warning(
                f"a thread diagram of {len(strip.work):,} stitches is a large file, and slow "
                "to open; a smaller width or length shows the same lace"
            )
        )


def thread_diagram(
    strip: Strip,
    grid: Grid,
    chosen: Threads,
    thickness: float | None = None,
    woven: Weave | None = None,
) -> Canvas:
    """Return a strip's thread diagram, with the `chosen` threads in colour.

    `thickness` is that of a thread with its casing, in rows. Pass `woven` if `weave(strip)` has
    already been computed.
    """
    colours = _colours(chosen, 2 * strip.pairs)
    _warn_if_large(strip)
    woven = woven or weave(strip)
    curves = grid.of(woven.curves)
    by_lane = sorted(woven.threads, key=lambda thread: thread[-1])
    tassel = _tassel(curves[[thread[-1] for thread in by_lane], 3], grid, strip)
    corner, size = bounds(np.append(curves[:, ::3], tassel))
    margin = grid.unit * 0.6 * (1 + 1j)
    canvas = Canvas(size + 2 * margin, corner - margin)
    width = _line_width(curves, grid, thickness)
    palette = [_LINEN, *sorted(set(colours.values()) - {_LINEN})]
    colour_of = np.zeros(len(curves), int)
    for number, colour in colours.items():
        colour_of[woven.threads[number]] = palette.index(colour)

    def draw_cased(groups: list[Shapes], caps: tuple[str, str]) -> None:
        """Draw a group of shapes for each colour. `caps` end the casing and the colour."""
        for shapes in groups:
            canvas.stroke(shapes, _CASING, _CASING_RATIO * width, curved=True, capstyle=caps[0])
        for shapes, colour in zip(groups, palette):
            canvas.stroke(shapes, colour, width, curved=True, capstyle=caps[1])

    def draw_on_top(stretches: np.ndarray, shapes: np.ndarray) -> None:
        """Redraw bits of thread. The colour runs past the casing, so that no join shows."""
        groups = [Shapes.of(shapes[colour_of[stretches] == i]) for i in range(len(palette))]
        draw_cased(groups, ("butt", "projecting"))

    # Whole threads first, and then again each stretch that lies on top.
    threads = [[t for t in woven.threads if colour_of[t[0]] == i] for i in range(len(palette))]
    draw_cased([_in_chunks(curves, group, grid) for group in threads], ("round", "round"))
    before, after = woven.bridges.T
    draw_on_top(
        before,
        np.hstack([part(curves[before], 1 - _ON_TOP, 1), part(curves[after], 0, _ON_TOP)[:, 1:]]),
    )
    if len(tassel):
        for thread, curve in zip(by_lane, tassel):
            draw_on_top(thread[-1:], curve[None])
        left, right = tassel[0, 0] - width, tassel[-1, 0] + width
        for down in _CASING_RATIO * width * np.arange(-1, 2):  # the turns that bind the tassel
            draw_on_top(by_lane[0][-1:], np.array([[left, left, right, right]]) + 1j * down)
    gimps, over = lay(strip, woven)
    lines = Shapes.of(_chain(grid.of(gimp)) for gimp in gimps)
    for colour, scale in (
        (_CASING, GIMP_THREADS * _CASING_RATIO),
        (GIMP, GIMP_THREADS * _CASING_RATIO - 0.5),
    ):
        canvas.stroke(lines, colour, scale * width, curved=True)
    draw_on_top(np.array([first for first, _ in woven.passed], int), grid.of(over))
    # A pin is a very short line with round caps.
    pins = Shapes.of(grid.of(woven.pins)[:, None] + [0, 0.01])
    canvas.stroke(pins, INK, 1.56 * width)
    canvas.stroke(pins, _PIN, 1.16 * width, gid="pins")
    return canvas

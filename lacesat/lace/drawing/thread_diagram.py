"""The thread diagram: every thread, over and under."""

import logging
from collections.abc import Iterable, Mapping
from itertools import cycle

import numpy as np
from matplotlib.colors import is_color_like, to_hex

from lacesat.errors import InputError, as_warning
from lacesat.lace.drawing.canvas import INK, Canvas, Grid, bounds
from lacesat.lace.drawing.gimps import lay
from lacesat.lace.drawing.marks import Shapes
from lacesat.lace.drawing.pair_diagram import GIMP, PALETTE
from lacesat.lace.drawing.threads import Weave, part, weave
from lacesat.lace.strips.strip import Strip

_LINEN, _CASING, _PIN = "#f4ecd8", "#4a4034", "#b3261e"
_CASED = 1.5
GIMP_THREADS = 2
"""A gimp is so many times as thick as the thread."""
LARGE = 10_000
_LENGTH = 12

Threads = Iterable[int] | Mapping[int, str | None]


def _colours(chosen: Threads, count: int) -> dict[int, str]:
    """Threads are chosen by their place at the top, counting from 1."""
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
    """Saved colours may date from a wider strip."""
    return {number: colour for number, colour in saved.items() if number <= 2 * strip.pairs}


def _chain(curves: np.ndarray) -> np.ndarray:
    return np.concatenate([curves[0, :1], curves[:, 1:].ravel()])


def _in_lengths(curves: np.ndarray, threads: list[np.ndarray], grid: Grid) -> Shapes:
    """Short lengths, with neighbours together: a browser paints in tiles, and skips what is far."""
    lengths = [t[i : i + _LENGTH] for t in threads for i in range(0, len(t), _LENGTH)]
    if not lengths:
        return Shapes.of([])
    starts = curves[[length[0] for length in lengths], 0]
    lengths = [lengths[i] for i in np.lexsort((starts.real, starts.imag // (4 * grid.row)))]
    sizes = np.array(list(map(len, lengths)))
    is_kept = np.ones((sizes.sum(), 4), bool)
    is_kept[:, 0] = False  # a curve begins where the last one ended
    is_kept[np.cumsum(sizes) - sizes, 0] = True
    return Shapes(curves[np.concatenate(lengths)][is_kept], 3 * sizes + 1)


def _usual_width(curves: np.ndarray, grid: Grid) -> float:
    """Thin enough for the tightest stitches."""
    tight = float(np.quantile(np.abs(curves[:, 3] - curves[:, 0]), 1 / 8))
    return min(0.072 * grid.unit, max(0.03 * grid.unit, 0.27 * tight))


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
    """`thickness` is the thread's, in rows. Its dark casing is part of that."""
    colours = _colours(chosen, 2 * strip.pairs)
    _warn_if_large(strip)
    woven = woven or weave(strip)
    curves = grid.of(woven.curves)
    corner, size = bounds(curves[:, ::3])
    margin = grid.unit * 0.6 * (1 + 1j)
    canvas = Canvas(size + 2 * margin, corner - margin)
    width = thickness * grid.row / _CASED if thickness else _usual_width(curves, grid)
    names = [_LINEN, *sorted(set(colours.values()) - {_LINEN})]
    colour_of = np.zeros(len(curves), int)
    for number, colour in colours.items():
        colour_of[woven.threads[number]] = names.index(colour)

    def cased(groups: list[Shapes], caps: tuple[str, str]) -> None:
        for shapes in groups:
            canvas.stroke(shapes, _CASING, _CASED * width, curved=True, capstyle=caps[0])
        for shapes, colour in zip(groups, names):
            canvas.stroke(shapes, colour, width, curved=True, capstyle=caps[1])

    def on_top(stretches: np.ndarray, shapes: np.ndarray) -> None:
        """The colour outruns the casing, so that no seam shows."""
        groups = [Shapes.of(shapes[colour_of[stretches] == i]) for i in range(len(names))]
        cased(groups, ("butt", "projecting"))

    # Whole threads first, and then again each stretch that lies on top.
    threads = [[t for t in woven.threads if colour_of[t[0]] == i] for i in range(len(names))]
    cased([_in_lengths(curves, group, grid) for group in threads], ("round", "round"))
    before, after = woven.bridges.T
    on_top(before, np.hstack([part(curves[before], 0.56, 1), part(curves[after], 0, 0.44)[:, 1:]]))
    gimps, over = lay(strip, woven)
    lines = Shapes.of(_chain(grid.of(gimp)) for gimp in gimps)
    for colour, scale in ((_CASING, GIMP_THREADS * _CASED), (GIMP, GIMP_THREADS * _CASED - 0.5)):
        canvas.stroke(lines, colour, scale * width, curved=True)
    on_top(np.array([first for first, _ in woven.passed], int), grid.of(over))
    pins = Shapes.of(grid.of(woven.pins)[:, None] + [0, 0.01])
    canvas.stroke(pins, INK, 1.56 * width)
    canvas.stroke(pins, _PIN, 1.16 * width, gid="pins")
    return canvas

"""The thread diagram: every thread, over and under."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import cycle, pairwise

from matplotlib.colors import is_color_like, to_hex

from lacesat.errors import InputError
from lacesat.lace.strips.strip import Strip
from lacesat.pictures.canvas import INK, Canvas, Grid, bounds
from lacesat.pictures.gimps import lay
from lacesat.pictures.pair_diagram import GIMP, PALETTE
from lacesat.pictures.threads import Curve, Thread, part, weave

_LINEN, _CASING, _PIN = "#f4ecd8", "#4a4034", "#b3261e"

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


def _chain(curves: Iterable[Curve], grid: Grid) -> list[complex]:
    curves = list(curves)
    return [grid(point) for point in (curves[0][0], *(p for curve in curves for p in curve[1:]))]


def _bridges(thread: Thread, grid: Grid, reach: float) -> list[list[complex]]:
    """The stretches round each crossing where the thread lies on top."""
    return [
        _chain([part(before, 1 - reach, 1), part(after, 0, reach)], grid)
        for knot, (before, after) in zip(thread.knots[1:], pairwise(thread.curves()))
        if knot.over
    ]


def thread_diagram(strip: Strip, grid: Grid, chosen: Threads) -> Canvas:
    colours = _colours(chosen, 2 * strip.pairs)
    threads, pins, _ = woven = weave(strip)
    corner, size = bounds(grid(knot.place) for thread in threads for knot in thread.knots)
    margin = grid.unit * 0.6 * (1 + 1j)
    canvas = Canvas(size + 2 * margin, corner - margin)
    spans = sorted(abs(grid(c[3] - c[0])) for thread in threads for c in thread.curves())
    width = min(0.072 * grid.unit, max(0.03 * grid.unit, 0.27 * spans[len(spans) // 8]))
    by_colour: dict[str, list[Thread]] = defaultdict(list)
    for number, thread in enumerate(threads):
        by_colour[colours.get(number, _LINEN)].append(thread)

    # Whole threads first, then each bridge again. A bridge's colour outruns its casing, so that
    # no seam shows.
    canvas.stroke((_chain(t.curves(), grid) for t in threads), _CASING, 1.5 * width, curved=True)
    for colour, group in by_colour.items():
        canvas.stroke((_chain(t.curves(), grid) for t in group), colour, width, curved=True)
    casings = (bridge for thread in threads for bridge in _bridges(thread, grid, 0.46))
    canvas.stroke(casings, _CASING, 1.5 * width, curved=True, capstyle="butt")
    for colour, group in by_colour.items():
        bridges = (bridge for thread in group for bridge in _bridges(thread, grid, 0.52))
        canvas.stroke(bridges, colour, width, curved=True, capstyle="butt")
    gimps, over = lay(strip, woven)
    for colour, scale in ((_CASING, 2.7), (GIMP, 2.2)):
        canvas.stroke((_chain(gimp, grid) for gimp in gimps), colour, scale * width, curved=True)
    owners = {curve: colours.get(n, _LINEN) for n, t in enumerate(threads) for curve in t.curves()}
    for curve, (whole, _) in zip(over, woven.passed):
        casing = _chain([part(curve, 0.04, 0.96)], grid)
        canvas.stroke([casing], _CASING, 1.5 * width, curved=True, capstyle="butt")
        canvas.stroke([_chain([curve], grid)], owners[whole], width, curved=True, capstyle="butt")
    canvas.dots(map(grid, pins), INK, 0.78 * width)
    canvas.dots(map(grid, pins), _PIN, 0.58 * width, "pins")
    return canvas

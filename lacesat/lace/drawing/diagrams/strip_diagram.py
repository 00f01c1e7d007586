"""The pair diagram of worked lace, such as a strip with edges or a composed piece.

It has a line for each pair, a symbol for each stitch, and a stroke for each extra twist.
"""

from itertools import cycle
from operator import add

from lacesat.lace.drawing.canvas.canvas import INK, Canvas, Grid, bounds
from lacesat.lace.drawing.diagrams.labels import MARGIN, draw_labels
from lacesat.lace.drawing.diagrams.pair_diagram import GIMP, PALETTE, TWIST, twist_symbol
from lacesat.lace.drawing.diagrams.pricking import draw_gimps, draw_guides, pair_lines
from lacesat.lace.drawing.diagrams.symbols import Legend, Look, draw_stitches, draw_twists, looks_of
from lacesat.lace.strips.stitches import bare, in_words
from lacesat.lace.strips.strip import Strip


def looks_in(strip: Strip) -> dict[str, Look]:
    """Return the symbol of each of a strip's stitches, by its word without the extra twists."""
    return looks_of(bare(work.stitch)[0] for work in strip.work)


def legend_of(strip: Strip) -> list[tuple[str, str, Look]]:
    """Return the legend: for each symbol its word, the word spelt out, and its look."""
    alone = {work.stitch for work in strip.work if not work.pairs[1:]}
    looks = looks_in(strip).items()
    return [(word, in_words(word, 1 if word in alone else 2), look) for word, look in looks]


def _extra_twists(strip: Strip, lines: list[list[complex]]) -> list[tuple[complex, complex, int]]:
    """Return (start, end, twists) for each segment of a pair's line that has extra twists.

    They are the closing twists of the stitch before it, and the opening ones of the stitch after.
    """
    marked: list[tuple[complex, complex, int]] = []
    for pair, (route, line) in enumerate(zip(strip.routes, lines)):
        sides = [(bare((work := strip.work[i]).stitch), pair - work.pairs[0]) for i in route]
        opening = [twists[side] for (_, twists, _), side in sides]
        closing = [twists[side] for (_, _, twists), side in sides]
        marked += zip(line, line[1:], map(add, [0, *closing], [*opening, 0]))
    return [item for item in marked if item[2]]


def draw_pairs(canvas: Canvas, strip: Strip, grid: Grid, circuits: bool = False) -> None:
    """Draw a strip's gimps, pairs, twists and stitches. `circuits` colours the pairs.

    A stitch of a footside or a motif that has no pin is drawn smaller.
    """
    looks, lines, unit = looks_in(strip), pair_lines(strip, grid), grid.unit
    draw_gimps(canvas, strip, grid, GIMP, 0.13 * unit)
    for line, colour in zip(lines, cycle(PALETTE if circuits else [INK])):
        canvas.stroke([line], colour, 0.042 * unit)
    draw_twists(canvas, _extra_twists(strip, lines), unit, 0.5)
    for is_small, radius in ((True, 0.115), (False, 0.18)):
        stitches = (
            (grid(site.position), looks[bare(work.stitch)[0]])
            for work, site in zip(strip.work, strip.sites)
            if is_small == (bool(site.part) and "p" not in work.stitch)
        )
        draw_stitches(canvas, stitches, radius * unit)


def strip_diagram(strip: Strip, grid: Grid, circuits: bool = False) -> Canvas:
    """Return a strip's whole pair diagram, with its guides, numbers and legend."""
    lines = pair_lines(strip, grid)
    corner, size = bounds(point for line in lines for point in line)
    more = [TWIST] if _extra_twists(strip, lines) else []
    if strip.gimps:
        more.append("gimp")
    legend = Legend(looks_in(strip), more, size.real)
    extent = complex(max(size.real, legend.cell), size.imag + legend.height)
    canvas = Canvas(extent + 2 * MARGIN, corner - MARGIN)
    draw_pairs(canvas, strip, grid, circuits)
    draw_guides(canvas, strip, grid)
    draw_labels(canvas, strip, grid)
    places = legend.draw(canvas, corner + 1j * (size.imag + MARGIN.imag / 2))
    if TWIST in places:
        twist_symbol(canvas, places[TWIST])
    if strip.gimps:
        canvas.stroke([[places["gimp"] - 2, places["gimp"] + 2]], GIMP, 1)
    return canvas

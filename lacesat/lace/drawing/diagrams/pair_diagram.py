"""The pair diagram of a patch of ground: a line for each pair, and a symbol for each stitch.

Stitch i of the repeat has the sides 2i (left) and 2i + 1 (right). Arc s leaves by side s, and
arrives at side `links[s]`. So `side >> 1` is a side's stitch, and `side & 1` is 1 on the right.
Points are complex numbers, x + yj. `strip_diagram` draws lace that has edges.
"""

import cmath
from collections import defaultdict
from collections.abc import Iterable
from itertools import cycle, pairwise
from math import remainder

from lacesat.lace.drawing.canvas.canvas import INK, Canvas, Grid, clipped
from lacesat.lace.drawing.diagrams.axes import draw_axes
from lacesat.lace.drawing.diagrams.symbols import Legend, draw_stitches, draw_twists, looks_of
from lacesat.lace.strips.stitches import structure_of
from lacesat.model.faces import Links
from lacesat.model.pattern import require_lattice
from lacesat.model.period import Point
from lacesat.model.stitched import StitchedGround
from lacesat.structure.embedding import pair_cycles
from lacesat.structure.stitch_layout import StitchLayout

PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#8c6d31", "#555555"]
GIMP = "#c99a2e"
_SHADE, _OUTLINE = "#fdf3d7", "#c99a2e"
TWIST = "extra twist"
"""The legend's label for a stroke across a pair."""


def _draw_arcs(
    canvas: Canvas, grid: Grid, arcs: list[tuple[complex, complex]], size: Point, colour: str
) -> None:
    """Draw arcs, each given as (start, vector), clipped to a patch of `size`.

    An arc gets an arrowhead if it is shown whole and is long enough.
    """
    lines, heads = [], []
    for start, step in arcs:
        if visible := clipped(start, step, *size):
            lines.append([grid(end) for end in visible])
            vector = grid(step)
            if abs(lines[-1][1] - lines[-1][0]) > max(0.99 * abs(vector), 0.6 * grid.unit):
                middle, ahead = grid(start) + vector / 2, vector / abs(vector) * grid.unit
                corners = (0.14, -0.1 + 0.085j, -0.05, -0.1 - 0.085j)
                heads.append([middle + ahead * corner for corner in corners])
    canvas.stroke(lines, colour, 0.042 * grid.unit)
    canvas.fill(heads, colour)


def _extra_twists(links: Links, words: list[str]) -> list[int]:
    """Return the twists on each arc that the symbols of its two stitches do not imply."""
    stitches = list(map(structure_of, words))
    return [
        stitches[side >> 1].closing[side & 1] + stitches[end >> 1].opening[end & 1]
        for side, end in enumerate(links)
    ]


def _middle_of_widest_gap(places: Iterable[float], circumference: float) -> float:
    """Return the middle of the widest gap between places on a circle."""
    around = sorted(place % circumference for place in places)
    gaps = pairwise([*around, around[0] + circumference])
    return sum(max(gaps, key=lambda gap: round(gap[1] - gap[0], 6))) / 2


def _shaded_cell(layout: StitchLayout, size: Point, has_lattice: bool) -> list[complex]:
    """Return the closed outline of one repeat, near the middle of a patch."""
    if not has_lattice:
        first, second = layout.cell
        corner = (complex(*size) - 1 - 1j - first - second) / 2
        shares = zip(*(layout.in_cells(place - corner) for place in layout.places))
        # Slide the outline into the widest gaps, so that it cuts through no cluster of stitches.
        for share, side in zip(shares, layout.cell):
            corner += remainder(_middle_of_widest_gap(share, 1), 1) * side
    else:
        (width, length), (rows, columns) = size, (layout.down.imag, layout.across.real)
        x, y = max(0, width // columns - 1) // 2 * columns, max(0, length // rows - 1) // 2 * rows
        corner = complex(x - 0.5, y - 0.5)
        first, second = min(width, columns), 1j * min(length, rows)
    return [corner, corner + first, corner + first + second, corner + second, corner]


def _draw_stitch_numbers(
    canvas: Canvas, grid: Grid, layout: StitchLayout, corner: complex, size: Point, unit: float
) -> None:
    """Number the stitches of the shaded repeat, each in the widest angle between its arcs."""
    ways = defaultdict(list)
    for side, (end, arc) in enumerate(zip(layout.links, layout.arcs)):
        ways[side >> 1].append(cmath.phase(grid(arc)))
        ways[end >> 1].append(cmath.phase(-grid(arc)))
    for stitch, angles in ways.items():
        if _is_inside(place := layout.wrapped(stitch, corner), size):
            at = grid(place) + cmath.rect(0.36 * unit, _middle_of_widest_gap(angles, cmath.tau))
            canvas.text(at, str(stitch + 1), 0.27 * unit, ha="center")


def _is_inside(place: complex, size: Point) -> bool:
    return -0.5 <= place.real < size[0] - 0.5 and -0.5 <= place.imag < size[1] - 0.5


def twist_symbol(canvas: Canvas, at: complex) -> None:
    """Draw the legend's symbol for an extra twist: a short line with a stroke across it."""
    canvas.stroke([[at - 2, at + 2]], INK, 0.3)
    draw_twists(canvas, [(at - 2, at + 2, 1)], 10, 0.5)


def pair_diagram(
    pattern: StitchedGround,
    layout: StitchLayout,
    grid: Grid,
    size: Point,
    circuits: bool = False,
    axes: bool = False,
) -> Canvas:
    """Return the pair diagram of a patch of `size` columns and rows, with its legend.

    One repeat is shaded. `circuits` gives the pairs' circuits different colours, and `axes` adds
    the symmetry elements of a ground on a lattice.
    """
    words, vectors = pattern.words, layout.arcs
    looks, twists = looks_of(words), _extra_twists(layout.links, words)
    period = pattern.ground.period
    repeat = f"one repeat, {period}" if period else "one repeat"
    margin, patch, corner = grid.unit / 2 * (1 + 1j), grid(size), grid((-0.5, -0.5))
    legend = Legend(looks, [TWIST] * any(twists) + [repeat], patch.real)
    extent = complex(max(patch.real, legend.cell), patch.imag + legend.height)
    canvas = Canvas(extent + 2 * margin, corner - margin)

    cell = _shaded_cell(layout, size, has_lattice=period is not None)
    box = [grid(point) for point in cell]
    repeats = Canvas(canvas.size, canvas.corner)
    repeats.fill([box], _SHADE)
    repeats.stroke([box], _OUTLINE, 0.035 * grid.unit)
    canvas.place(repeats, corner - margin / 8, (corner - margin / 8, patch + margin / 4))

    reach = (max(map(abs, vectors)) + 0.5) * (1 + 1j)
    copies = defaultdict(list)
    for stitch, place in layout.within(-reach, complex(*size) + 2 * reach):
        copies[stitch].append(place)
    groups = sorted(pair_cycles(layout.links), key=min) if circuits else [range(len(vectors))]
    for sides, colour in zip(groups, cycle(PALETTE if circuits else [INK])):
        starts = [(start, side) for side in sorted(sides) for start in copies[side >> 1]]
        _draw_arcs(canvas, grid, [(start, vectors[side]) for start, side in starts], size, colour)
        marked = (
            (grid(start), grid(start + vectors[side]), twists[side])
            for start, side in starts
            if _is_inside(start, size) and _is_inside(start + vectors[side], size)
        )
        draw_twists(canvas, marked, grid.unit, 0.29)
    shown = ((stitch, at) for stitch in sorted(copies) for at in copies[stitch])
    stitches = ((grid(at), looks[words[stitch]]) for stitch, at in shown if _is_inside(at, size))
    unit = grid.unit * min(1, max(0.55, 1.4 * min(map(abs, vectors))))
    draw_stitches(canvas, stitches, 0.14 * unit)
    if period is None:  # a lace graph's stitches are known by their numbers
        _draw_stitch_numbers(canvas, grid, layout, cell[0], size, unit)
    elif axes:
        ground = require_lattice(pattern, "drawing axes").ground
        draw_axes(canvas, grid, ground, size, max(grid.unit, abs(patch) / 30))

    places = legend.draw(canvas, corner + 1j * patch.imag)
    square = [places[repeat] + 1.4 * c for c in (1 + 1j, 1 - 1j, -1 - 1j, -1 + 1j, 1 + 1j)]
    canvas.fill([square], _SHADE)
    canvas.stroke([square], _OUTLINE, 0.3)
    if TWIST in places:
        twist_symbol(canvas, places[TWIST])
    return canvas

"""The pair diagram: one line a pair, and one dot a stitch."""

from itertools import cycle, pairwise, product

from lacesat.lace.strips.stitches import structure_of
from lacesat.lace.strips.strip import Strip
from lacesat.model.arc import Arc
from lacesat.model.pattern import Pattern
from lacesat.pictures.axes import draw_axes
from lacesat.pictures.canvas import INK, Canvas, Grid, bounds, clipped
from lacesat.pictures.pricking import gimp_lines, pair_lines
from lacesat.pictures.symbols import Legend, draw_stitches, draw_twists, looks_of
from lacesat.structure import embedding

PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#8c6d31", "#555555"]
GIMP = "#c99a2e"
_SHADE, _OUTLINE = "#fdf3d7", "#c99a2e"
_TWIST = "extra twist"


def _draw_arcs(
    canvas: Canvas, grid: Grid, arcs: list[Arc], size: tuple[int, int], colour: str
) -> None:
    lines, heads = [], []
    for arc in arcs:
        if piece := clipped(complex(*arc.start), complex(*arc.step), *size):
            lines.append([grid(end) for end in piece])
            vector = grid(arc.step)
            if abs(lines[-1][1] - lines[-1][0]) > 0.99 * abs(vector):
                middle, ahead = grid(arc.start) + vector / 2, vector / abs(vector) * grid.unit
                corners = (0.14, -0.1 + 0.085j, -0.05, -0.1 - 0.085j)
                heads.append([middle + ahead * corner for corner in corners])
    canvas.stroke(lines, colour, 0.042 * grid.unit)
    canvas.fill(heads, colour)


def _extra_twists(pattern: Pattern) -> dict[Arc, int]:
    twists = dict.fromkeys(pattern.ground.arcs, 0)
    for point, meeting in embedding.meetings(pattern.ground).items():
        _, opening, closing = structure_of(pattern.stitch_at(point))
        arcs = meeting.left_in, meeting.right_in, meeting.left_out, meeting.right_out
        for arc, count in zip(arcs, (*opening, *closing)):
            twists[arc] += count
    return twists


def _twist_symbol(canvas: Canvas, at: complex) -> None:
    canvas.stroke([[at - 2, at + 2]], INK, 0.3)
    draw_twists(canvas, [(at - 2, at + 2, 1)], 10, 0.5)


def pair_diagram(
    pattern: Pattern, grid: Grid, width: int, length: int, circuits: bool, axes: bool = False
) -> Canvas:
    ground, period = pattern.ground, pattern.ground.period
    looks, twists = looks_of(map(pattern.stitch_at, ground.vertices)), _extra_twists(pattern)
    margin, patch, repeat = grid.unit / 2, grid((width, length)), f"one repeat, {period}"
    legend = Legend(looks, [_TWIST] * any(twists.values()) + [repeat], patch.real)
    corner = grid((-0.5, -0.5))
    size = complex(max(patch.real, legend.cell), patch.imag + legend.height) + 2 * margin * (1 + 1j)
    canvas = Canvas(size, corner - margin * (1 + 1j))

    x = (width // period.columns - 1) // 2 * period.columns if width > period.columns else 0
    y = (length // period.rows - 1) // 2 * period.rows if length > period.rows else 0
    wide, high = min(width, period.columns), min(length, period.rows)
    box = [
        corner + grid((x + i * wide, y + j * high))
        for i, j in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))
    ]
    canvas.fill([box], _SHADE)
    canvas.stroke([box], _OUTLINE, 0.035 * grid.unit)

    reach = max(max(abs(arc.dx), abs(arc.dy)) for arc in ground.arcs)
    groups = [circuit.arcs for circuit in embedding.circuits(ground)] if circuits else [ground.arcs]
    for arcs, colour in zip(groups, cycle(PALETTE if circuits else [INK])):
        copies = [
            Arc(x, y, arc.dx, arc.dy)
            for arc in sorted(arcs)
            for x in range((arc.x + reach) % period.columns - reach, width + reach, period.columns)
            for y in range((arc.y + reach) % period.rows - reach, length + reach, period.rows)
        ]
        _draw_arcs(canvas, grid, copies, (width, length), colour)
        marked = (
            (grid(arc.start), grid(arc.start) + grid(arc.step), twists[arc.wrapped(period)])
            for arc in copies
            if 0 <= arc.x < width
            and 0 <= arc.y < length
            and 0 <= arc.x + arc.dx < width
            and 0 <= arc.y + arc.dy < length
        )
        draw_twists(canvas, marked, grid.unit, 0.29)
    vertices = set(ground.vertices)
    points = (p for p in product(range(width), range(length)) if period.wrap(*p) in vertices)
    draw_stitches(
        canvas, ((grid(p), looks[pattern.stitch_at(p)]) for p in points), 0.14 * grid.unit
    )
    if axes:
        draw_axes(canvas, grid, ground, (width, length), max(grid.unit, abs(patch) / 30))

    places = legend.draw(canvas, corner + 1j * patch.imag)
    square = [places[repeat] + 1.4 * c for c in (1 + 1j, 1 - 1j, -1 - 1j, -1 + 1j, 1 + 1j)]
    canvas.fill([square], _SHADE)
    canvas.stroke([square], _OUTLINE, 0.3)
    if _TWIST in places:
        _twist_symbol(canvas, places[_TWIST])
    return canvas


def piece_diagram(strip: Strip, grid: Grid, circuits: bool) -> Canvas:
    """The pair diagram of a composed piece, with the numbers of its pairs and rows."""
    looks, lines, unit = looks_of(w.stitch for w in strip.work), pair_lines(strip, grid), grid.unit
    works, marked = {work.point: work for work in strip.work}, []
    for pair, path in enumerate(strip.paths):
        for start, end in pairwise(path[1:-1]):
            before, after = (structure_of(works[point].stitch) for point in (start, end))
            count = before.closing[pair - works[start].pairs[0]]
            count += after.opening[pair - works[end].pairs[0]]
            marked.append((grid(start), grid(end), count))
    gimps, (corner, size) = gimp_lines(strip, grid), bounds(p for line in lines for p in line)
    more = [_TWIST] * any(count for _, _, count in marked) + ["gimp"] * bool(gimps)
    legend, margin = Legend(looks, more, size.real), unit * (1.4 + 1j)
    extent = complex(max(size.real, legend.cell), size.imag + legend.height + unit)
    canvas = Canvas(extent + 2 * margin, corner - margin)
    canvas.stroke(gimps, GIMP, 0.13 * unit)
    for line, colour in zip(lines, cycle(PALETTE if circuits else [INK])):
        canvas.stroke([line], colour, 0.042 * unit)
    draw_twists(canvas, marked, unit, 0.5)
    draw_stitches(canvas, ((grid(w.point), looks[w.stitch]) for w in strip.work), 0.18 * unit)
    for pair, line in enumerate(lines, 1):
        way = (line[0] - line[1]) / abs(line[0] - line[1])
        at = line[0] + 0.3 * unit * (way.imag * 1j - 0.6 * way.real)
        canvas.text(at, str(pair), 0.32 * unit, ha="center")
    for row in range(5, max(y for _, y in works) + 2, 5):
        at = complex(corner.real - 0.6 * unit, grid((0, row - 1)).imag)
        canvas.text(at, str(row), 0.32 * unit, ha="right", color="#777777")
    places = legend.draw(canvas, corner + 1j * (size.imag + unit / 2))
    if _TWIST in places:
        _twist_symbol(canvas, places[_TWIST])
    if gimps:
        canvas.stroke([[places["gimp"] - 2, places["gimp"] + 2]], GIMP, 1)
    return canvas

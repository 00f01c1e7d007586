"""The pair diagram: one line a pair, and one dot a stitch."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import cycle, product

from lacesat.model.arc import Arc
from lacesat.model.pattern import Pattern
from lacesat.pictures.canvas import INK, Canvas, Grid
from lacesat.structure import embedding

PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#8c6d31", "#555555"]
_COLOUR_CODE = {"CT": "#2e9e44", "CTC": "#8e44ad", "CTCT": "#d7263d"}
"""The lacemakers' colour code for half stitch, cloth stitch, and cloth stitch with a twist."""
_OTHER_STITCHES = ["#0072b2", "#e69f00", "#8c6d31", "#17becf", "#cc79a7", "#555555", "#bcbd22"]
_SHADE, _OUTLINE = "#fdf3d7", "#c99a2e"
_LINE = 5.0
"""The height of a line of the legend, in millimetres."""


def stitch_colours(words: Iterable[str]) -> dict[str, str]:
    """A stitch has its colour of the code, pin or no pin, unless another has taken it."""
    colours, free, others = {}, dict(_COLOUR_CODE), cycle(_OTHER_STITCHES)
    for word in sorted(set(words)):
        colours[word] = free.pop(word.replace("p", ""), "") or next(others)
    return colours


def _clipped(arc: Arc, width: int, length: int) -> tuple[complex, complex] | None:
    """The part of an arc within half a step of the patch."""
    first, last = 0.0, 1.0
    for start, step, size in ((arc.x, arc.dx, width), (arc.y, arc.dy, length)):
        if step:
            times = sorted((edge - start) / step for edge in (-0.5, size - 0.5))
            first, last = max(first, times[0]), min(last, times[1])
        elif not 0 <= start < size:
            return None
    origin, vector = complex(arc.x, arc.y), complex(arc.dx, arc.dy)
    return (origin + first * vector, origin + last * vector) if first < last else None


def _draw_arcs(
    canvas: Canvas, grid: Grid, arcs: list[Arc], size: tuple[int, int], colour: str
) -> None:
    lines, heads = [], []
    for arc in arcs:
        if piece := _clipped(arc, *size):
            lines.append([grid(end) for end in piece])
            vector = grid(arc.step)
            if abs(lines[-1][1] - lines[-1][0]) > 0.99 * abs(vector):
                middle, ahead = grid(arc.start) + vector / 2, vector / abs(vector) * grid.unit
                corners = (0.14, -0.1 + 0.085j, -0.05, -0.1 - 0.085j)
                heads.append([middle + ahead * corner for corner in corners])
    canvas.stroke(lines, colour, 0.042 * grid.unit)
    canvas.fill(heads, colour)


def pair_diagram(pattern: Pattern, grid: Grid, width: int, length: int, circuits: bool) -> Canvas:
    ground, period = pattern.ground, pattern.ground.period
    colours = stitch_colours(map(pattern.stitch_at, ground.vertices))
    margin, patch = grid.unit / 2, grid((width, length))
    labels = [*colours, f"one repeat, {period}"]
    cell = 9 + 2.1 * max(map(len, labels))
    across = max(1, int(patch.real // cell))
    legend = _LINE * (1 + (len(labels) - 1) // across) + 2
    corner = grid((-0.5, -0.5))
    size = complex(max(patch.real, cell), patch.imag + legend) + 2 * margin * (1 + 1j)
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
    vertices, dots = set(ground.vertices), defaultdict(list)
    for point in product(range(width), range(length)):
        if period.wrap(*point) in vertices:
            dots[colours[pattern.stitch_at(point)]].append(grid(point))
    for colour, centres in dots.items():
        canvas.dots(centres, "white", 0.165 * grid.unit)
        canvas.dots(centres, colour, 0.13 * grid.unit)

    for i, label in enumerate(labels):
        at = corner + complex(2 + i % across * cell, patch.imag + 2 + _LINE * (i // across + 0.6))
        if label in colours:
            canvas.dots([at], colours[label], 1.3)
        else:
            square = [at + 1.4 * c for c in (1 + 1j, 1 - 1j, -1 - 1j, -1 + 1j, 1 + 1j)]
            canvas.fill([square], _SHADE)
            canvas.stroke([square], _OUTLINE, 0.3)
        canvas.text(at + 3, label)
    return canvas

"""The pricking: a strip's pinholes at true scale, on pages with rulers to check the print.

Points and sizes are complex numbers, x + yj, in millimetres once they have been through a `Grid`.
"""

from collections.abc import Callable

import numpy as np

from lacesat.lace.actions.planning import Plan, starting_pins
from lacesat.lace.drawing.canvas.canvas import INK, Canvas, Grid, bounds
from lacesat.lace.drawing.canvas.pages import MARGINS, sheets
from lacesat.lace.drawing.diagrams.labels import BLUE, MARGIN, RED, draw_labels
from lacesat.lace.drawing.diagrams.pair_diagram import GIMP
from lacesat.lace.drawing.diagrams.solid_marks import (
    Areas,
    draw_solid_areas,
    draw_solid_key,
    solid_areas,
)
from lacesat.lace.strips.strip import Strip

_RULER = 100
_BORDER = 1 + 1j


def pair_lines(strip: Strip, grid: Grid) -> list[list[complex]]:
    """Return each pair's path as a polyline, in millimetres.

    It runs from the pair's starting pin to a short tail or the tassel, or in closed lace round to
    its own start.
    """
    lines = []
    for route, ends in zip(strip.routes, strip.ends):
        start, *points, end = map(
            grid, (ends[0], *(strip.sites[i].position for i in route), ends[1])
        )
        last = points[-1] if points else start
        if strip.is_closed:
            start = end = (last + points[0]) / 2
        elif strip.finish[1] != "pointed":
            end = last + (end - last) / abs(end - last) * grid.unit * 0.6
        lines.append([start, *points, end])
    return lines


def extent_of(strip: Strip, grid: Grid) -> complex:
    """Return the size of the box round a strip's stitches, in millimetres."""
    return bounds([grid(site.position) for site in strip.sites] or [0])[1]


def draw_guides(canvas: Canvas, strip: Strip, grid: Grid) -> None:
    """Draw a ring at each starting pin, and a dashed line where the pillow is turned."""
    turns = ([grid(end) for end in line] for line in strip.turns)
    canvas.stroke(turns, BLUE, 0.15, linestyle=(0, (8, 6)), capstyle="butt")
    ring = min(0.7, grid.unit / 3) * np.exp(2j * np.pi * np.arange(17) / 16)
    canvas.stroke(
        (grid(hang.hole) + ring for hang in starting_pins(strip)), BLUE, 0.15, gid="start"
    )


def fitting(
    make: Callable[[int, int], Strip],
    grid: Grid,
    page: complex,
    size: tuple[int | None, int | None],
    columns: int,
) -> Strip:
    """Return a strip from `make(columns, rows)`, of the `size` (width, length).

    A width or length of None is chosen to fit one page. Such a width is at most `columns`.
    """
    room, (width, length) = page - MARGINS - 2 * _BORDER, size
    columns, rows = width or columns, length or max(1, int(room.imag // grid.row))
    while True:
        strip = make(columns, rows)
        extent = bounds(point for line in pair_lines(strip, grid) for point in line)[1]
        if extent.real > room.real and width is None and columns > 1:
            columns = min(columns - 1, max(1, int(room.real // grid.column)))
        elif extent.imag > room.imag and length is None and rows > 1:
            rows -= 1
        else:
            return strip


def _draw_ruler(canvas: Canvas, start: complex, along: complex, ticks: complex) -> None:
    """Draw a millimetre ruler. `along` and `ticks` are the directions of its line and ticks."""
    marks = [
        [start + along * mm, start + along * mm + ticks * (1.2 if mm % 5 else 2 if mm % 10 else 3)]
        for mm in range(_RULER + 1)
    ]
    canvas.stroke([[start, start + along * _RULER], *marks], INK, 0.12, capstyle="butt")
    for mm in range(0, _RULER + 1, 10):
        canvas.text(start + along * mm + ticks * 5.6, str(mm), 2.2, ha="center")


def draw_gimps(canvas: Canvas, strip: Strip, grid: Grid, colour: str, width: float) -> None:
    """Draw each gimp's outline, twice as thick where its two ends overlap."""
    canvas.stroke(([*map(grid, gimp), grid(gimp[0])] for gimp in strip.gimps), colour, width)
    overlaps = (list(map(grid, ends.overlap)) for ends in strip.gimp_ends if ends.overlap)
    canvas.stroke(overlaps, colour, 2 * width)


def _pin_drawing(strip: Strip, plan: Plan, areas: Areas, grid: Grid, labelled: bool) -> Canvas:
    """Draw the solid areas, pairs' lines, gimps, pins and guides, on a canvas that fits them."""
    lines, border = pair_lines(strip, grid), MARGIN if labelled else _BORDER
    corner, size = bounds(point for line in lines for point in line)
    canvas, dot = Canvas(size + 2 * border, corner - border), min(0.4, grid.unit / 5)
    draw_solid_areas(canvas, areas, grid)
    canvas.stroke(lines, "#a9adb3", 0.12)
    draw_gimps(canvas, strip, grid, GIMP, min(0.5, grid.unit / 5))
    if labelled:  # before the pins, which no label may hide
        draw_labels(canvas, strip, grid, backed=True, names=plan.kept_pins)
    canvas.dots(map(grid, plan.pins), "black", dot, "pins")
    draw_guides(canvas, strip, grid)
    square = min(0.7, grid.unit / 3) * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j, 1 + 1j])
    canvas.stroke((grid(hole) + square for hole in plan.kept_pins), RED, 0.15, gid="kept")
    return canvas


def pricking(
    strip: Strip,
    plan: Plan,
    name: str,
    grid: Grid,
    page: complex,
    grows: bool,
    labelled: bool = False,
) -> list[Canvas]:
    """Return the sheets of a strip's pricking, each with its heading and two rulers.

    It has a dot for each pin of the strip's `plan`, a ring for each starting pin, and a square
    with a letter for each pin that stays in for the join.

    If the page `grows` to fit the drawing, there is one sheet. Pairs, rows and columns are numbered
    if it is `labelled`, or is of a composed piece.
    """
    areas = solid_areas(strip, grid)
    drawing = _pin_drawing(strip, plan, areas, grid, labelled or bool(strip.piece))
    if grows:
        needed = drawing.size + MARGINS
        page = complex(max(page.real, needed.real), max(page.imag, needed.imag))
    line = (
        f"{strip.pairs} pairs. Grid angle {grid.angle:g}°. "
        f"Pin distance {grid.distance:g} mm, measured straight down over two rows."
    )
    if strip.pattern.ground.period is None:
        line = (
            f"{strip.pairs} pairs. Relaxed, for thread that suits torchon at {grid.distance:g} mm."
        )
    found = list(sheets(drawing, page, f"Pricking for {name}", line))
    for canvas in found:
        foot = complex(26, page.imag - 24)
        _draw_ruler(canvas, foot, 1, 1j)
        _draw_ruler(canvas, 19 + 34j, 1j, -1)
        draw_solid_key(canvas, foot + 10j, areas)
        if plan.kept_pins:
            canvas.text(foot + 106 - 7.4j, "Pins in squares stay in for the join.", 2.8)
        canvas.text(foot + 106 - 3.2j, "Pairs hang from the rings.", 2.8)
        canvas.text(foot + 106 + 1j, "Print at actual size:", 2.8)
        canvas.text(foot + 106 + 5.2j, f"both rulers must measure {_RULER} mm.", 2.8)
    return found

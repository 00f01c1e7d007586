"""The numbers printed round a strip: its pairs at their starting pins, its rows and columns.

Points are complex numbers, x + yj, in millimetres once they have been through a `Grid`.
"""

import cmath
from collections.abc import Iterator
from itertools import count, islice

import numpy as np

from lacesat.lace.actions.order import span_of
from lacesat.lace.actions.planning import starting_pins
from lacesat.lace.drawing.canvas import INK, SMALLEST_TEXT, Canvas, Grid, bounds
from lacesat.lace.strips.strip import Strip

MARGIN = 9 + 12j
"""The room that the labels need on each side, in millimetres, as x + yj."""
BLUE = "#0072b2"
_GREY = "#6b6f76"
_PLACES_TRIED = 24
_HALF_HEIGHT = 0.6 * SMALLEST_TEXT


def _half_width(text: str) -> float:
    return 0.33 * SMALLEST_TEXT * len(text) + 0.2


class _Labels:
    """Writes labels on a canvas, and knows where there is room for more."""

    def __init__(self, canvas: Canvas) -> None:
        self._canvas, self._boxes = canvas, list[tuple[complex, float]]()

    def has_room(self, at: complex, text: str) -> bool:
        return not any(
            abs((at - other).real) < _half_width(text) + half_width
            and abs((at - other).imag) < 2 * _HALF_HEIGHT
            for other, half_width in self._boxes
        )

    def is_cut_off(self, at: complex, text: str) -> bool:
        inside, size, half = at - self._canvas.corner, self._canvas.size, _half_width(text)
        return not (half < inside.real < size.real - half and 1 < inside.imag < size.imag - 1)

    def add(self, at: complex, text: str, colour: str) -> None:
        """Write a label, unless it would overlap an earlier one."""
        if self.has_room(at, text):
            self._boxes.append((at, _half_width(text)))
            self._canvas.text(at, text, SMALLEST_TEXT, ha="center", color=colour)


def _places_round(pin: complex, away: complex, text: str) -> Iterator[tuple[float, complex]]:
    """Yield ever further places for a pin's label, each with a cost: 0 for the best.

    The cost grows with each line of text outwards, and with the angle from the direction `away`.
    """
    for lines in count():
        for eighths in (0, 1, -1, 2, -2, 3, -3, 4):
            way = away * cmath.rect(1, eighths * cmath.tau / 8)
            way /= max(abs(way.real), abs(way.imag))
            gap = 0.9 + 2.05 * _HALF_HEIGHT * lines
            offset = complex(way.real * (_half_width(text) + gap), way.imag * (_HALF_HEIGHT + gap))
            yield lines + 2.2 * abs(eighths), pin + offset


def _label_pairs(canvas: Canvas, labels: _Labels, strip: Strip, grid: Grid) -> None:
    """Number the pairs at each starting pin. No label is left out.

    One that has no room by its pin, or would hide another pin, stands further off with a line.
    """
    hung, lines = starting_pins(strip), []
    pinned = [site.position for work, site in zip(strip.work, strip.sites) if "p" in work.stitch]
    pins = grid.of(np.array(pinned + [hang.hole for hang in hung]))

    def hidden(pin: complex, at: complex, text: str) -> int:
        """Count the pins that lie under a label, or on the line to it from its own pin."""
        across, down = np.abs((pins - at).real), np.abs((pins - at).imag)
        is_under = (across < _half_width(text) + 0.1) & (down < _HALF_HEIGHT)
        along = (pins - pin) / (at - pin)
        is_on_line = (along.real > 0.1) & (along.real < 1) & (abs(along.imag * (at - pin)) < 0.6)
        return int((is_under | is_on_line).sum())

    for hang in hung:
        pin, text = grid(hang.hole), span_of(hang.pairs)
        away = -1j
        if strip.is_closed or strip.finish[0] == "pointed":  # away from the pairs' first stitch
            back = pin - grid(strip.sites[strip.routes[hang.pairs[0]][0]].position)
            away = back / abs(back) if back else away
        free = (p for p in _places_round(pin, away, text) if labels.has_room(p[1], text))
        cost, at = min(
            islice(free, _PLACES_TRIED),
            key=lambda p: p[0] + 4 * hidden(pin, p[1], text) + 99 * labels.is_cut_off(p[1], text),
        )
        labels.add(at, text, BLUE if strip.is_closed else INK)
        if cost:
            lines.append(
                [pin + (at - pin) / abs(at - pin) * mm for mm in (0.7, abs(at - pin) - 1.3)]
            )
    canvas.stroke(lines, BLUE, 0.1)


def draw_labels(canvas: Canvas, strip: Strip, grid: Grid) -> None:
    """Number the pairs at their starting pins, and the first and every fifth row and column.

    A lace graph has no rows or columns.
    """
    labels = _Labels(canvas)
    _label_pairs(canvas, labels, strip, grid)
    for number, position, outwards in strip.grid_numbers:
        if way := grid(outwards):
            labels.add(grid(position) + 4.5 * way / abs(way), str(number), _GREY)
        else:
            labels.add(grid(position), f"c{number}", _GREY)
    in_ground = [work.point for work, site in zip(strip.work, strip.sites) if not site.part]
    if strip.grid_numbers or not in_ground or any(site.number for site in strip.sites):
        return
    places = [*(site.position for site in strip.sites), *(start for start, _ in strip.ends)]
    corner = bounds(map(grid, places))[0]
    columns, rows = (range(1, max(point[i] for point in in_ground) + 3) for i in (0, 1))
    for row in (row for row in rows if row == 1 or row % 5 == 0):
        labels.add(complex(corner.real - 5, grid.row * (row - 1)), str(row), _GREY)
    for column in (column for column in columns if column == 1 or column % 5 == 0):
        labels.add(complex(grid.column * (column - 1), corner.imag - 10.4), str(column), _GREY)

"""The numbers printed round a strip: its pairs at their starting pins, its rows and columns.

Points are complex numbers, x + yj, in millimetres once they have been through a `Grid`.
"""

import cmath
from collections.abc import Iterator, Mapping
from itertools import count, islice

import numpy as np

from lacesat.lace.actions.order import span_of
from lacesat.lace.actions.planning import starting_pins
from lacesat.lace.drawing.canvas.canvas import INK, SMALLEST_TEXT, Canvas, Grid, bounds
from lacesat.lace.strips.strip import Strip

MARGIN = 9 + 12j
"""The room that the labels need on each side, in millimetres, as x + yj."""
BLUE, RED = "#0072b2", "#b3261e"
_GREY = "#6b6f76"
_PLACES_TRIED = 80
_HALF_HEIGHT = 0.6 * SMALLEST_TEXT


def _half_width(text: str) -> float:
    return 0.33 * SMALLEST_TEXT * len(text) + 0.2


def _under(points: np.ndarray, at: complex, half_width: float) -> np.ndarray:
    """Return which of the points lie under a label."""
    across, down = np.abs((points - at).real), np.abs((points - at).imag)
    return np.asarray((across < half_width + 0.1) & (down < _HALF_HEIGHT))


def _leader(pin: complex, at: complex, text: str) -> np.ndarray:
    """Return points along the line from a pin's ring to the edge of its label."""
    points = np.linspace(pin, at, 25)
    return np.asarray(points[(abs(points - pin) > 0.7) & ~_under(points, at, _half_width(text))])


class _Labels:
    """Writes labels on a canvas, and knows where there is room for more.

    If they are `backed`, each has a white patch behind it. `leaders` has the lines that lead from a
    pin to its label, each as points along it.
    """

    def __init__(self, canvas: Canvas, backed: bool) -> None:
        self._canvas, self._backed, self._boxes = canvas, backed, list[tuple[complex, float]]()
        self.leaders: list[np.ndarray] = []

    def crossings(self, at: complex, text: str, leader: np.ndarray) -> int:
        """Count the labels that a new label's leader would cross, and the leaders under it."""
        crossed = sum(_under(leader, *box).any() for box in self._boxes)
        return int(crossed + sum(_under(old, at, _half_width(text)).any() for old in self.leaders))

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
            if self._backed:
                half = complex(_half_width(text) - 0.3, 0.75 * _HALF_HEIGHT)
                corners = (half, -half.conjugate(), -half, half.conjugate())
                self._canvas.fill([[at + corner for corner in corners]], "white")
            self._canvas.text(at, text, SMALLEST_TEXT, ha="center", color=colour)


def _places_round(pin: complex, away: complex, text: str) -> Iterator[tuple[float, complex]]:
    """Yield ever further places for a pin's label, each with a cost: 0 for the best.

    The cost grows with each line of text outwards, and with the angle from the direction `away`.
    """
    for lines in count(step=0.5):
        for eighths in (0, 1, -1, 2, -2, 3, -3, 4):
            way = away * cmath.rect(1, eighths * cmath.tau / 8)
            way /= max(abs(way.real), abs(way.imag))
            gap = 0.9 + 2.05 * _HALF_HEIGHT * lines
            offset = complex(way.real * (_half_width(text) + gap), way.imag * (_HALF_HEIGHT + gap))
            yield lines + 2.2 * abs(eighths), pin + offset


def _label_pins(
    canvas: Canvas, labels: _Labels, strip: Strip, grid: Grid, names: Mapping[complex, str]
) -> None:
    """Number the pairs at each starting pin, and write the `names` of other holes. No label is left
    out.

    One that has no room by its pin, or would hide another pin, stands further off with a line.
    """
    hung = starting_pins(strip)
    pinned = [site.position for work, site in zip(strip.work, strip.sites) if "p" in work.stitch]
    pins = grid.of(np.array(pinned + [hang.hole for hang in hung]))
    # Open lace has free paper above its start, so there a label should hide no stitch at all.
    stitches = grid.of(np.array([site.position for site in strip.sites if not strip.is_closed]))
    rings = grid.of(np.array([*(hang.hole for hang in hung), *names]))

    def clutter(pin: complex, at: complex, text: str) -> int:
        """Return a cost for what a label and its leader would hide, and for leaving the canvas."""
        along = (pins - pin) / (at - pin)
        is_on_line = (along.real > 0.1) & (along.real < 1) & (abs(along.imag * (at - pin)) < 0.6)
        hidden = int((_under(pins, at, _half_width(text)) | is_on_line).sum())
        hidden += int(_under(stitches, at, _half_width(text)).sum())
        leader = _leader(pin, at, text)
        # With no line to speak of, a label seems to belong to any ring that is about as near.
        is_short = not len(leader) or abs(leader[-1] - leader[0]) < 1
        others = rings[abs(rings - pin) > 1e-6]
        rivals = int((abs(others - at) < 1.25 * abs(pin - at)).sum()) * is_short
        rivals += int(_under(others, at, _half_width(text) + 1.5).sum())  # even with a line
        confusions = rivals + labels.crossings(at, text, leader)
        return 4 * hidden + 9 * confusions + 99 * labels.is_cut_off(at, text)

    def label(pin: complex, away: complex, text: str, colour: str) -> None:
        free = (p for p in _places_round(pin, away, text) if labels.has_room(p[1], text))
        cost, at = min(islice(free, _PLACES_TRIED), key=lambda p: p[0] + clutter(pin, p[1], text))
        labels.add(at, text, colour)
        if cost:
            labels.leaders.append(_leader(pin, at, text))

    for hang in hung:
        pin = grid(hang.hole)
        away = -1j
        if strip.is_closed or strip.finish[0] == "pointed":  # away from the pairs' first stitch
            back = pin - grid(strip.sites[strip.routes[hang.pairs[0]][0]].position)
            away = back / abs(back) if back else away
        label(pin, away, span_of(hang.pairs), BLUE if strip.is_closed else INK)
    for hole, name in names.items():  # away from the other marked pins, the nearest most of all
        gaps = (grid(hole) - ring for ring in rings)
        away = sum(gap / abs(gap) ** 3 for gap in gaps if abs(gap) > 1e-6) or 1j
        label(grid(hole), away / abs(away), name, RED)
    canvas.stroke((line[[0, -1]] for line in labels.leaders if len(line)), BLUE, 0.1)


def draw_labels(
    canvas: Canvas,
    strip: Strip,
    grid: Grid,
    backed: bool = False,
    names: Mapping[complex, str] | None = None,
) -> None:
    """Number the pairs at their starting pins, and the first and every fifth row and column.

    A lace graph has no rows or columns. Labels that are `backed` hide the lines behind them.
    `names` has more labels, by their holes.
    """
    labels = _Labels(canvas, backed)
    _label_pins(canvas, labels, strip, grid, names or {})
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

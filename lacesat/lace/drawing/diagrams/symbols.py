"""The symbols of a pair diagram, and its legend.

A stitch's colour gives its kind, by the Belgian colour code. Stitches of one colour but different
words, such as "CT" and "CTT", differ in shape. Points are x + yj, in millimetres.
"""

import cmath
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from lacesat.lace.drawing.canvas.canvas import INK, SMALLEST_TEXT, Canvas
from lacesat.lace.strips.stitches import structure_of

COLOURS = {
    "half": "#2e9e44",
    "cloth": "#8e44ad",
    "cloth and twist": "#d7263d",
    "turning": "#17becf",
    "twisted cloth": "#8c6d31",
    "plait": "#0072b2",
    "tally": "#e0b800",
    "other": "#555555",
}
_SHAPES = [(0, 0.0, 1.0), (4, 0.5, 1.25), (4, 0.0, 1.35), (3, -0.25, 1.5), (3, 0.25, 1.5)]
"""A circle and four polygons, as (corners, rotation in steps of one corner, relative size)."""
LINE = 5.0
"""The height of a line of the legend, in millimetres."""


class Look(NamedTuple):
    """A stitch's symbol: its colour, its index in `_SHAPES`, and a white centre if it has a pin.

    When the shapes run out they are used again, and `number` counts those rounds from 0.
    """

    colour: str
    shape: int
    has_pin: bool
    number: int = 0


def looks_of(words: Iterable[str]) -> dict[str, Look]:
    """Give each distinct word a symbol of its own. The commonest of a colour is a circle."""
    uses = Counter(words)
    alike: dict[tuple[str, bool], list[str]] = defaultdict(list)
    for word in sorted(uses, key=lambda word: (-uses[word], word)):
        alike[COLOURS[structure_of(word).kind], "p" in word].append(word)
    return {
        word: Look(colour, i % len(_SHAPES), has_pin, i // len(_SHAPES))
        for (colour, has_pin), group in alike.items()
        for i, word in enumerate(group)
    }


def _draw_shapes(
    canvas: Canvas, centres: list[complex], shape: int, colour: str, size: float
) -> None:
    corners, rotation, scale = _SHAPES[shape]
    outline = [
        cmath.rect(size * scale, cmath.tau * (i + rotation) / corners) for i in range(corners)
    ]
    if outline:
        canvas.fill(([centre + corner for corner in outline] for centre in centres), colour)
    else:
        canvas.dots(centres, colour, size)


def draw_stitches(canvas: Canvas, places: Iterable[tuple[complex, Look]], radius: float) -> None:
    """Draw a symbol at each place, on a white halo that sets it off from the lines."""
    alike: dict[Look, list[complex]] = defaultdict(list)
    for at, look in places:
        alike[look].append(at)
    for look, centres in alike.items():
        _draw_shapes(canvas, centres, look.shape, "white", 1.25 * radius)
        _draw_shapes(canvas, centres, look.shape, look.colour, radius)
        canvas.dots(centres if look.has_pin else [], "white", 0.36 * radius)
        if look.number:
            for at in centres:
                canvas.text(at + radius * (1.4 - 1j), str(look.number + 1), SMALLEST_TEXT)


def draw_twists(
    canvas: Canvas, pairs: Iterable[tuple[complex, complex, int]], unit: float, fraction: float
) -> None:
    """Draw a stroke across a pair for each extra twist.

    Each of `pairs` is (start, end, twists). The strokes are centred at this `fraction` of the way
    from start to end, and `unit` sets their size.
    """
    strokes = []
    for start, end, twists in pairs:
        ahead = (end - start) / abs(end - start) * unit
        gap = min(0.085, 0.3 / max(twists, 1))
        for i in range(twists):
            at = start + (end - start) * fraction + ahead * gap * (i - (twists - 1) / 2)
            strokes.append([at - 0.11j * ahead, at + 0.11j * ahead])
    canvas.stroke(strokes, INK, 0.03 * unit)


class Legend:
    """A table of the stitches' symbols and `more` labels, in as many columns as `width` holds.

    `cell` is a column's width, `across` the number of columns, and `height` the table's height.
    """

    def __init__(self, looks: Mapping[str, Look], more: list[str], width: float) -> None:
        self.looks, self.labels = looks, [*looks, *more]
        self.cell = 9 + 2.1 * max(map(len, self.labels))
        self.across = max(1, int(width // self.cell))
        self.height = LINE * (1 + (len(self.labels) - 1) // self.across) + 2

    def draw(self, canvas: Canvas, corner: complex) -> dict[str, complex]:
        """Draw the table from its top left `corner`, and return where each label's symbol goes.

        The caller draws the symbols of the labels in `more`.
        """
        places = {
            label: corner
            + complex(2 + i % self.across * self.cell, 2 + LINE * (i // self.across + 0.6))
            for i, label in enumerate(self.labels)
        }
        draw_stitches(canvas, ((places[word], look) for word, look in self.looks.items()), 1.3)
        for label, at in places.items():
            canvas.text(at + 4, label)
        return places

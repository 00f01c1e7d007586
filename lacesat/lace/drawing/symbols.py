"""How stitches look in a pair diagram: the Belgian colour code, and a shape for each word."""

import cmath
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from lacesat.lace.drawing.canvas import INK, SMALLEST_TEXT, Canvas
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
"""A circle and four polygons: the corners, how far they are turned, and the size."""
LINE = 5.0
"""The height of a line of the legend, in millimetres."""


class Look(NamedTuple):
    """A stitch with a pin has a white centre. When the shapes run out, it has a number too."""

    colour: str
    shape: int
    has_pin: bool
    number: int = 0


def looks_of(words: Iterable[str]) -> dict[str, Look]:
    """No two are the same. The commonest of a colour is a circle."""
    uses = Counter(words)
    alike: dict[tuple[str, bool], list[str]] = defaultdict(list)
    for word in sorted(uses, key=lambda word: (-uses[word], word)):
        alike[COLOURS[structure_of(word).kind], "p" in word].append(word)
    return {
        word: Look(colour, i % len(_SHAPES), has_pin, i // len(_SHAPES))
        for (colour, has_pin), group in alike.items()
        for i, word in enumerate(group)
    }


def _shapes(canvas: Canvas, centres: list[complex], shape: int, colour: str, size: float) -> None:
    corners, turn, scale = _SHAPES[shape]
    rim = [cmath.rect(size * scale, cmath.tau * (i + turn) / corners) for i in range(corners)]
    if rim:
        canvas.fill(([centre + corner for corner in rim] for centre in centres), colour)
    else:
        canvas.dots(centres, colour, size)


def draw_stitches(canvas: Canvas, places: Iterable[tuple[complex, Look]], radius: float) -> None:
    alike: dict[Look, list[complex]] = defaultdict(list)
    for at, look in places:
        alike[look].append(at)
    for look, centres in alike.items():
        _shapes(canvas, centres, look.shape, "white", 1.25 * radius)
        _shapes(canvas, centres, look.shape, look.colour, radius)
        canvas.dots(centres if look.has_pin else [], "white", 0.36 * radius)
        for at in centres if look.number else ():
            canvas.text(at + radius * (1.4 - 1j), str(look.number + 1), SMALLEST_TEXT)


def draw_twists(
    canvas: Canvas, pairs: Iterable[tuple[complex, complex, int]], unit: float, share: float
) -> None:
    """A stroke across a pair for each extra twist, so far along it from its start to its end."""
    strokes = []
    for start, end, twists in pairs:
        ahead = (end - start) / abs(end - start) * unit
        gap = min(0.085, 0.3 / max(twists, 1))
        for i in range(twists):
            at = start + (end - start) * share + ahead * gap * (i - (twists - 1) / 2)
            strokes.append([at - 0.11j * ahead, at + 0.11j * ahead])
    canvas.stroke(strokes, INK, 0.03 * unit)


class Legend:
    """The stitches, and some further labels, in as many columns as a width holds."""

    def __init__(self, looks: Mapping[str, Look], more: list[str], width: float) -> None:
        self.looks, self.labels = looks, [*looks, *more]
        self.cell = 9 + 2.1 * max(map(len, self.labels))
        self.across = max(1, int(width // self.cell))
        self.height = LINE * (1 + (len(self.labels) - 1) // self.across) + 2

    def draw(self, canvas: Canvas, corner: complex) -> dict[str, complex]:
        """Returns where the symbols of the further labels go."""
        places = {
            label: corner
            + complex(2 + i % self.across * self.cell, 2 + LINE * (i // self.across + 0.6))
            for i, label in enumerate(self.labels)
        }
        draw_stitches(canvas, ((places[word], look) for word, look in self.looks.items()), 1.3)
        for label, at in places.items():
            canvas.text(at + 4, label)
        return places

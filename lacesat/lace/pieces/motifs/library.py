"""The spider, the star and the fan. The other built-in motifs come from `solid`.

Each is written as the lines of text that a user would write, which `motif` explains. A *worker* is
a pair that goes to and fro through the others. In a stitch, C is a cross, T a twist of both pairs,
L or R a twist of the left or right pair, and p a pin. "CTC" is cloth stitch.

Their working follows the pages of Jo Edkins's lace school that tests/lace/pieces/test_motifs.py
names.
"""

import cmath
from collections.abc import Iterator
from math import atan, sin

from lacesat.lace.pieces.motifs.motif import Motif
from lacesat.lace.pieces.motifs.solid import twists_at_pin
from lacesat.lace.strips.stitches import in_words

_BULGE = 1 / 3
"""How far a fan stands out from the edge, as a fraction of its radius."""


def _across(start: int, stop: int, stitch: str) -> Iterator[str]:
    """Yield the steps that work one pair from position `start` to `stop`, through all between.

    >>> list(_across(3, 1, "CTC"))
    ['2+3 CTC', '1+2 CTC']
    """
    lefts = range(start, stop) if start < stop else range(start - 1, stop - 1, -1)
    return (f"{left}+{left + 1} {stitch}" for left in lefts)


def spider(legs: int, stitch: str = "CTC") -> Motif:
    """Return a spider with this many legs, which is a multiple of 4.

    The legs are twisted. Each pair from the left goes through each from the right, a pin is set in
    the middle, the pairs go back through each other, and the legs are twisted again.
    """
    side = legs // 4
    twists = [f"{pair} {'T' * (side + 1)}" for pair in range(1, 2 * side + 1)]
    half = [step for left in range(side, 0, -1) for step in _across(left, left + side, stitch)]
    # The last stitch of the upper half and the first of the lower one enclose the pin.
    middle = f"{side}+{side + 1} {stitch}p{stitch} at 0,0"
    steps = [*twists, *half[:-1], middle, *half[1:], *twists]
    return Motif.of(f"spider with {legs} legs", 2 * side, steps)


def star() -> Motif:
    """Return a star: two pairs from the left cross two from the right, with no pin."""
    steps = ["1+2 C", "3+4 C", *_across(2, 4, "CTC"), *_across(1, 3, "CTC"), "1+2 CT", "3+4 CT"]
    return Motif.of("star", 4, steps)


def _outer_stitch(stitch: str) -> str:
    """Return the stitch that a fan's worker makes with the outer pair.

    Half stitch would part that pair's threads, and leave the edge loose. Cloth stitch and twist
    keeps them together.
    """
    return "CTCT" if stitch.count("C") == 1 else stitch


def fan_end(stitch: str) -> str:
    """Return the stitch at which two fans meet on the left edge. The next row closes its pin."""
    outer = _outer_stitch(stitch)
    return f"{outer}{'L' * twists_at_pin(outer)}p"


def closed_fan_end(word: str) -> str:
    """Return a `fan_end` that closes its own pin, which brings the worker back inside.

    >>> closed_fan_end(fan_end("CTC")), closed_fan_end(fan_end("CT"))
    ('CTCLLpCTCT', 'CTCTLpCTCT')
    """
    return f"{word}{word.rstrip('TLRp')}T"


def fan(radius: int, stitch: str = "CTC") -> Motif:
    """Return a fan for the left edge: a solid area with a curved outer side.

    Its inner pins are on two diagonals of the grid, and its outer pins on an arc of a circle.
    """
    outer, half_angle = _outer_stitch(stitch), 2 * atan(_BULGE)
    twists, outer_twists = ("T" * twists_at_pin(word) for word in (stitch, outer))
    circle, rows = radius / sin(half_angle), 2 * radius - 1
    steps: list[str] = []
    for row in range(1, rows + 1):
        reach = radius - abs(row - radius)
        steps += [f"1+2 {outer}", *_across(2, reach + 2, stitch)]
        steps.append(f"{reach + 2} {twists}p left at {reach},{row - radius}")
        steps += _across(reach + 2, 2, stitch)
        pin = circle - _BULGE * radius - cmath.rect(circle, half_angle * (1 - 2 * row / rows))
        if row < rows:
            steps += [f"1+2 {outer}", f"1 {outer_twists}p right at {pin.real:.3f},{pin.imag:.3f}"]
    if not stitch.endswith("T"):
        steps += [f"{pair} T" for pair in range(3, radius + 3)]
    return Motif.of(f"fan in {in_words(stitch)}", radius + 2, steps)

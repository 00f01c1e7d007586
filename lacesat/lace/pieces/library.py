"""The motifs that come with lacesat, written as a user would write them.

Their working follows the pages of Jo Edkins's lace school that tests/test_motifs.py names.
"""

import cmath
from collections.abc import Iterator
from math import atan, sin

from lacesat.lace.pieces.motif import Motif
from lacesat.lace.strips.stitches import in_words

_BULGE = 1 / 3
"""How far a fan stands out from the edge, as a share of its radius."""


def _across(start: int, stop: int, stitch: str) -> Iterator[str]:
    """One pair is worked from one position to another, through all between."""
    lefts = range(start, stop) if start < stop else range(start - 1, stop - 1, -1)
    return (f"{left}+{left + 1} {stitch}" for left in lefts)


def _turn(stitch: str) -> int:
    """The twists that a worker gets at a pin, besides its stitch's own. Two in all."""
    return 1 if stitch.endswith("T") else 2


def _leaving(pairs: range, stitch: str) -> list[str]:
    """A pair that leaves cloth stitch is twisted, to close it."""
    return [] if stitch.endswith("T") else [f"{pair} T" for pair in pairs]


def spider(legs: int, stitch: str = "CTC") -> Motif:
    """Each pair from the left goes through each from the right, a pin, and the same again."""
    side = legs // 4
    twists = [f"{pair} {'T' * (side + 1)}" for pair in range(1, 2 * side + 1)]
    half = [step for left in range(side, 0, -1) for step in _across(left, left + side, stitch)]
    middle = f"{side}+{side + 1} {stitch}p{stitch} at 0,0"  # the last above, and the first below
    steps = [*twists, *half[:-1], middle, *half[1:], *twists]
    return Motif.of(f"spider with {legs} legs", 2 * side, steps)


def star() -> Motif:
    steps = ["1+2 C", "3+4 C", *_across(2, 4, "CTC"), *_across(1, 3, "CTC"), "1+2 CT", "3+4 CT"]
    return Motif.of("star", 4, steps)


def diamond(radius: int, stitch: str = "CTC") -> Motif:
    """One worker goes to and fro, and round a pin at the end of each row."""
    middle, turn = radius + 1, _turn(stitch)
    steps = [f"{middle}+{middle + 1} {stitch}{'R' * turn}p{stitch} at 0,{-radius}"]
    worker = middle
    for row in range(1 - radius, radius):
        reach = radius - abs(row)
        for end, side, x in (
            (middle - reach, "right", -reach),
            (middle + 1 + reach, "left", reach),
        ):
            steps += [*_across(worker, end, stitch), f"{end} {'T' * turn}p {side} at {x},{row}"]
            worker = end
    steps += _across(worker, middle + 1, stitch)
    steps.append(f"{middle}+{middle + 1} {stitch}{'L' * turn}p{stitch} at 0,{radius}")
    steps += _leaving(range(1, 2 * middle + 1), stitch)
    return Motif.of(f"diamond in {in_words(stitch)}", 2 * middle, steps)


def fan_end(stitch: str) -> str:
    """The stitch where two fans meet, on the left side. The next row closes its pin."""
    return f"{stitch}{'L' * _turn(stitch)}p"


def fan(radius: int, stitch: str = "CTC") -> Motif:
    """On the left side. Its inner pins are on two diagonals, and its outer ones on a circle."""
    twists, half_angle = "T" * _turn(stitch), 2 * atan(_BULGE)
    circle, rows = radius / sin(half_angle), 2 * radius - 1
    steps: list[str] = []
    for row in range(1, rows + 1):
        reach = radius - abs(row - radius)
        steps += _across(1, reach + 2, stitch)
        steps.append(f"{reach + 2} {twists}p left at {reach},{row - radius}")
        steps += _across(reach + 2, 1 if row < rows else 2, stitch)
        pin = circle - _BULGE * radius - cmath.rect(circle, half_angle * (1 - 2 * row / rows))
        steps += [f"1 {twists}p right at {pin.real:.3f},{pin.imag:.3f}"] if row < rows else []
    steps += _leaving(range(3, radius + 3), stitch)
    return Motif.of(f"fan in {in_words(stitch)}", radius + 2, steps)

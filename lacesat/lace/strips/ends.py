r"""Finishing the two ends of a straight run of lace, so that its edge goes all the way round.

    flat       The left pair goes through all the others in cloth stitch, and back. At the start
               the pairs hang above those two rows, two to a pin.

    pointed    At the start, each footside begins at the tip and runs down its slope. At each pin
               a new pair goes through it, into the ground.

               At the end, each footside goes on down its slope, in cloth stitch. A pair that has
               left the ground is its worker once, and then stays in it as the innermost passive. So
               the edge grows wider. The two edges cross, which closes the point, and all the pairs
               meet below it in a tassel:

                   | |  o   o   o   o  | |
                   \ \ \  o   o   o  / / /
                     \ \ \ \ o   o / / / /
                       \ \ \ \ \o/ / / / /
                               X
                             tassel

The lace is a `Web`: for each pair, the list of nodes (stitches) that it passes. Positions are
column + row * 1j. A stitch's word, such as "CTC", is written for the left side and mirrored for the
right.
"""

from collections.abc import Iterable, Sequence
from itertools import product
from math import inf, sqrt
from statistics import fmean
from typing import Any

import numpy as np

from lacesat.lace.strips.footsides import (
    MIRRORED,
    SEWN_STITCH,
    WINKIE_STITCH,
    Footside,
    Footsides,
)
from lacesat.lace.strips.strip import Strip
from lacesat.lace.strips.web import Node, Web, as_unit, pairs_at, strip_of_web
from lacesat.model.stitched import StitchedGround

START, END = "the start", "the end"
"""The `part` of the stitches that finish each end."""
PIN_GAP = 0.8
"""No two pins are closer than this, in columns and rows."""
_FIRST_GAP, _LEAST_WIDTH = 0.55, 0.9
"""How far beyond the ground's stitches an edge has its first pair, and at least its pins."""
_CLOTH_GAP, _PASSIVE_GAP = 0.35, 0.45
"""The distance between pairs that are packed in cloth stitch, and between other passives."""
_TO_TASSEL = 0.9j
"""The way from the last pin of a pointed end to its tassel."""
_LEFT, _RIGHT = 1, -1
"""The two sides, by the direction from each towards the middle."""


def _along(position: complex, direction: complex) -> float:
    """Return a position's coordinate in a direction, which has the length 1."""
    return (position / direction).real


class _End:
    """The stitches of one end, in their order of work, before they are joined to the web.

    `chains` has each pair's new nodes. `points` are the places that the end must stay clear of.
    """

    def __init__(self, web: Web, part: str, points: Iterable[complex]) -> None:
        self.web, self.part, self.points = web, part, list(points)
        self.nodes: list[Node] = []
        self.chains: Web = [[] for _ in web]
        self.pins = np.array([n.position for chain in web for n in chain[1:-1] if "p" in n.word])

    def reach(self, direction: complex) -> float:
        """Return how far the lace goes in a direction."""
        return max(_along(point, direction) for point in self.points)

    def free_hole(self, position: complex, outwards: complex) -> complex:
        """Take a hole for a pin: at this position, or further out if another pin is too near."""
        while len(self.pins) and np.abs(self.pins - position).min() < PIN_GAP + 1e-6:
            position += 0.05 * outwards
        self.pins = np.append(self.pins, position)
        return position

    def add(self, side: int, pairs: Sequence[int], word: str, at: complex, pin: int = 0) -> None:
        """Add a stitch, written for the left side, on pairs that are counted from this side."""
        word = word if side == _LEFT else word.translate(MIRRORED)
        self.nodes.append(node := Node(at, pin * side, self.part, word=word))
        for pair in pairs:
            self.chains[pair if side == _LEFT else -1 - pair].append(node)

    def join(self, loose_ends: Iterable[complex]) -> None:
        """Put the stitches into the web, with new places for the pairs to hang from or go to."""
        as_unit(self.nodes)
        for node in self.nodes:
            node.rank = (-inf if self.part == START else inf,)
        for chain, new, loose in zip(self.web, self.chains, map(Node, loose_ends), strict=True):
            if self.part == START:
                chain[:1] = [loose, *new]
            else:
                chain[-1:] = [*new, loose]


def _loose_middles(web: Web, part: str) -> list[complex]:
    """Return, for each pair, the middle of its arc that is loose at the START or at the END."""
    arcs = (chain[:2] if part == START else chain[-2:] for chain in web)
    return [(a.position + b.position) / 2 for a, b in arcs]


def _columns_at(web: Web, part: str) -> list[float]:
    """Return the column at which each pair meets a flat START or END.

    That is where the pair is heading, except that pairs are kept apart and in order.
    """
    columns = np.array(_loose_middles(web, part)).real
    least = _PASSIVE_GAP * np.arange(len(web))
    pushed_right = np.maximum.accumulate(columns - least)
    pushed_left = np.minimum.accumulate((columns - least)[::-1])[::-1]
    return list(((pushed_right + pushed_left) / 2 + least).tolist())


def _across_and_back(end: _End, columns: list[float], top: float, last_word: str) -> None:
    """Work the left pair through all the others, round a pin, back, and round another pin.

    The two rows lie just below the row `top`. `last_word` is the stitch of the second.
    """
    count = len(columns)
    for i in range(1, count):
        end.add(_LEFT, (i - 1, i), "CTC", complex(columns[i], top))
    hole = end.free_hole(complex(columns[-1] + 0.45, top + 0.25), 1)
    end.add(_RIGHT, (0,), WINKIE_STITCH, hole, pin=1)
    for i in range(count - 1, 0, -1):
        end.add(_LEFT, (i - 1, i), last_word, complex(columns[i], top + 0.45))
    hole = end.free_hole(complex(columns[0] - 0.1, top + 0.45), -1)
    end.add(_LEFT, (0,), WINKIE_STITCH, hole, pin=1)


def _flat_start(end: _End, twists: int = 1) -> None:
    """Hang the pairs above two rows of cloth stitch, and twist each as it leaves the second."""
    columns, top = _columns_at(end.web, START), -end.reach(-1j) - 1.3
    # The pairs hang two to a pin. With an odd number, one pin near the middle has three.
    pins = np.arange(len(columns))  # to become each pair's pin: 0 0 1 1 1 2 2 for seven pairs
    if len(columns) % 2:
        pins[2 * (len(columns) // 4) + 1 :] -= 1
    pins //= 2
    holes = [
        end.free_hole(complex(np.mean(np.array(columns)[pins == pin]), top - 0.45), -1j)
        for pin in range(pins[-1] + 1)
    ]
    _across_and_back(end, columns, top, "CTC" + "R" * twists)
    end.join(holes[pin] for pin in pins)


def _flat_end(end: _End) -> None:
    """Work two rows of cloth stitch below the lace, against which the pairs are knotted."""
    columns, top = _columns_at(end.web, END), end.reach(1j) + 0.75
    _across_and_back(end, columns, top, "CTC")
    end.join(complex(column, top + 1.2) for column in columns)


def _footside_pairs(side: Footside) -> int:
    """Return how many pairs a footside has, not counting its worker."""
    return side.passives + side.is_sewn


def _offsets(count: int, gap: float) -> list[float]:
    """Return how far from the ground each pair of a sloping edge lies, the outermost first."""
    outermost = max(_LEAST_WIDTH, _FIRST_GAP + gap * (count - 1))
    return [outermost - gap * i for i in range(count)]


def _rows_of_a_slope(
    web: Web, sides: Footsides, part: str, slopes: dict[int, complex]
) -> dict[int, list[float]]:
    """Return, for each side, where the ground's pairs meet the slope, the outermost pair first.

    Each is a coordinate along that side's direction in `slopes`, and they are evenly spaced.
    """
    left, right = map(_footside_pairs, sides)
    middles = _loose_middles(web[left : len(web) - right], part)
    tip = (min if part == START else max)(middle.imag for middle in middles)
    axis = fmean(middle.real for middle in middles if abs(middle.imag - tip) < 1e-6)
    split = sum(middle.real <= axis for middle in middles)
    rows = {}
    for side, own in ((_LEFT, middles[:split]), (_RIGHT, middles[split:][::-1])):
        places = [_along(middle, slopes[side]) for middle in own]
        rows[side] = np.linspace(min(places), max(places), len(own)).tolist() if own else []
    return rows


def _pointed_start(end: _End, sides: Footsides) -> None:
    """Cross the two footsides at the tip, and take each new pair in through its footside.

    A place on a slope has two coordinates: its `line`, outwards from the ground, and its `row`,
    along the slope. The slopes are at right angles, so rows run in the other side's `outwards`.
    """
    outwards = {_LEFT: (-1 - 1j) / sqrt(2), _RIGHT: (1 - 1j) / sqrt(2)}
    footside = dict(zip((_LEFT, _RIGHT), sides))
    rows = _rows_of_a_slope(end.web, sides, START, {s: outwards[-s] for s in outwards})
    lines = {
        side: [
            end.reach(way) + by for by in _offsets(_footside_pairs(footside[side]), _PASSIVE_GAP)
        ]
        for side, way in outwards.items()
    }

    def take_in(side: int, first: int, row: float, has_pin: bool) -> None:
        """Work the pair at position `first` inwards through this side's footside."""
        words = ["CTCT"] * footside[side].is_sewn + footside[side].through_passives("R")
        for i, (word, line) in enumerate(zip(words, lines[side])):
            at = line * outwards[side] + row * outwards[-side]
            if has_pin and not i:
                word, at = word + "p", end.free_hole(at, outwards[side])
            end.add(side, (first + i, first + i + 1), word, at)

    def hook(side: int, row: float) -> complex:
        """Return the temporary pin of a pair that comes in over this side's slope."""
        line = max(lines[side], default=end.reach(outwards[side]))
        return (line + 1) * outwards[side] + row * outwards[-side]

    # The right footside's pairs hang on the left of the tip, and the left one's on the right.
    for i, row in enumerate(lines[_RIGHT]):
        take_in(_LEFT, len(rows[_LEFT]) + len(lines[_RIGHT]) - 1 - i, row, has_pin=not i)
    hooks = {}
    for side in (_LEFT, _RIGHT):
        for first, row in reversed(list(enumerate(rows[side]))):
            take_in(side, first, row, has_pin=True)
        at_tip = [hook(side, fmean(lines[-side])) for _ in lines[-side]]
        hooks[side] = [hook(side, row) for row in rows[side]] + at_tip
    end.join(hooks[_LEFT] + hooks[_RIGHT][::-1])


def _close_the_point(end: _End, lines: dict[int, list[complex]]) -> complex:
    """Work each pair of the left edge through each of the right one, and return the tip's hole.

    `lines` has, for each side, how far out each of its pairs runs, the innermost first. A stitch
    lies at the sum of its two pairs' lines. The two outermost pairs meet last, round a pin.
    """
    tip = end.free_hole(lines[_LEFT][-1] + lines[_RIGHT][-1], 1j)
    crossings = list(product(enumerate(lines[_LEFT]), enumerate(lines[_RIGHT])))
    for count, ((i, left), (j, right)) in enumerate(crossings, 1):
        first = len(lines[_LEFT]) - 1 - i + j
        word, at = ("CTC", left + right) if count < len(crossings) else ("CTCpCTC", tip)
        end.add(_LEFT, (first, first + 1), word, at)
    return tip


def _pointed_end(end: _End, sides: Footsides) -> None:
    """Take each pair that leaves the ground out through the edge and back, and leave it there."""
    outwards = {_LEFT: (-1 + 1j) / sqrt(2), _RIGHT: (1 + 1j) / sqrt(2)}
    rows = _rows_of_a_slope(end.web, sides, END, {s: outwards[-s] for s in outwards})
    lines: dict[int, list[complex]] = {}
    for side, footside in zip((_LEFT, _RIGHT), sides):
        out, down, edge = outwards[side], outwards[-side], int(footside.is_sewn)
        ground = end.reach(out)
        for count, row in enumerate(rows[side], footside.passives):
            width, *passives = _offsets(count + 1, _CLOTH_GAP)
            width += 0.15 * bool(count)  # room for the worker's twists
            in_cloth = Footside("straight" if edge else "winkie", count)
            places = [(ground + offset) * out + row * down for offset in passives]
            for i, word in zip(range(count)[::-1], in_cloth.through_passives("L")):
                end.add(side, (edge + i, edge + i + 1), word, places[i] - 0.3 * down)
            hole = end.free_hole((ground + width) * out + row * down, out)
            end.add(side, range(edge + 1), SEWN_STITCH if edge else WINKIE_STITCH, hole, pin=1)
            for i, word in enumerate(in_cloth.through_passives("R")):
                place = places[i] + 0.35 * down + _CLOTH_GAP / 2 * out
                end.add(side, (edge + i, edge + i + 1), word, place)
        pairs = _footside_pairs(footside) + len(rows[side])
        lines[side] = [(ground + _LEAST_WIDTH + _CLOTH_GAP * i) * out for i in range(pairs)]
    tassel = _close_the_point(end, lines) + _TO_TASSEL
    end.join([tassel] * len(end.web))


def finish_end(
    web: Web, part: str, shape: str, sides: Footsides, points: Iterable[complex]
) -> None:
    """Finish one end of the web, in place. `part` is START or END, and `shape` flat or pointed.

    The web has its footsides already. `points` are the positions of the ground's stitches and of
    the gimps' corners, all of which the new stitches lie beyond.
    """
    end = _End(web, part, points)
    if shape == "flat":
        (_flat_start if part == START else _flat_end)(end)
    else:
        (_pointed_start if part == START else _pointed_end)(end, sides)


def strip_with_ends(web: Web, pattern: StitchedGround, has_ends: bool, **more: Any) -> Strip:
    """Return the strip of one ground's web: with two flat ends if it `has_ends`, or else cut off.

    The pairs leave the start with two twists, so each thread enters the ground where it hung. Its
    number is then the same with ends and without. `more` are further fields of the strip.
    """
    if not has_ends:
        return strip_of_web(web, pattern, **more)
    points = [node.position for node in pairs_at(web)] or [0j]
    _flat_start(_End(web, START, points), twists=2)
    _flat_end(_End(web, END, points))
    return strip_of_web(web, pattern, finish=("flat", "flat"), **more)

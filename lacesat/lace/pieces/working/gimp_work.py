"""Holding a gimp, the thick thread that outlines a region: its pin, its twists and its overlap.

        *           The gimp's two threads hang from a pin of their own (*), and go down the two
      /   \\         sides of the region. Each pair that they pass through is twisted before and
     /     \\        after. At the bottom they cross, and each goes on beside the other through the
     \\     /        last pairs that leave the region, before it is cut off.
      \\\\ //

A place on an outline is a fraction of the way round it, clockwise from the top. The lace is a
`Web`: for each pair, the nodes that it passes, which are stitches and passages of a gimp.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise, takewhile
from typing import NamedTuple

import numpy as np

from lacesat.lace.strips.ends import PIN_GAP
from lacesat.lace.strips.stitches import is_twisted, tidy
from lacesat.lace.strips.strip import GimpEnds
from lacesat.lace.strips.web import Node, Web, as_unit, pairs_at

Outline = tuple[complex, ...]
"""The corners of a polygon as x + yj, clockwise from the top."""
_OVERLAP = 2
"""Each end of a gimp goes on through this many pairs beyond the bottom."""


class Passage(NamedTuple):
    """A gimp's `node` in a pair's `chain`, its place on the outline, and if the pair leaves."""

    fraction: float
    node: Node
    chain: list[Node]
    is_leaving: bool


def _points_between(outline: Outline, first: float, last: float, count: int) -> list[complex]:
    """Return evenly spaced points of an outline, from one fraction of the way round to another."""
    corners = np.array([*outline, outline[0]])
    reached = np.concatenate([[0], np.cumsum(np.abs(np.diff(corners)))])
    fractions = np.linspace(first, last, count) % 1
    return list(np.interp(fractions, reached / reached[-1], corners).tolist())


def _pin(outline: Outline, passages: list[Passage], pins: Iterable[complex]) -> complex:
    """Return a hole for the gimp's pin, between the first pairs that its two threads pass.

    It is as near to the outline's top as the other `pins` allow.
    """
    places = _points_between(outline, passages[-1].fraction - 1, passages[0].fraction, 9)[1:-1]
    places += [places[3] + rows * 1j for rows in (-0.25, 0.25, -0.5, 0.5)]  # off the middle one
    near = [pin for pin in pins if abs(pin - outline[0]) < 4]

    def merit(place: complex) -> tuple[float, float]:
        room = min([PIN_GAP, *(abs(pin - place) for pin in near)])
        return round(room, 3), -round(abs(place - outline[0]), 3)

    return max(places, key=merit)


def bobbins_of_gimp(
    outline: Outline, passages: list[Passage], pins: Iterable[complex]
) -> tuple[Web, GimpEnds]:
    """Add a gimp's overlap to the pairs' chains. Return each bobbin's nodes in order, and its ends.

    `passages` has one entry for each crossing of a pair with the outline, and `pins` are the
    positions of the ground's pins.
    """
    passages = sorted(passages, key=lambda passage: passage.fraction)
    right = [passage for passage in passages if passage.fraction < 0.5]
    left = passages[len(right) :][::-1]
    shared, again = list[float](), list[Node]()
    for side in (right, left):
        for fraction, node, chain, _ in takewhile(lambda p: p.is_leaving, side[::-1][:_OVERLAP]):
            assert node.gimp
            again.append(
                replace(node, gimp=node.gimp._replace(rightwards=not node.gimp.rightwards))
            )
            chain.insert(chain.index(node) + 1, again[-1])
            shared.append(fraction)
    as_unit(again)
    bobbins = [[passage.node for passage in side] + again[:1] for side in (left, right)]
    overlap = _points_between(outline, min(shared) - 0.01, max(shared) + 0.01, 25) if shared else []
    return bobbins, GimpEnds(_pin(outline, passages, pins), tuple(overlap))


def twist_round_gimps(web: Web) -> None:
    """Add twists to the stitches, so that each pair is twisted before a gimp passes and after."""
    pairs_of = pairs_at(web)
    for pair, chain in enumerate(web):
        for before, after in pairwise(chain[1:-1]):
            if bool(before.gimp) == bool(after.gimp):
                continue
            stitch = after if before.gimp else before
            side = pairs_of[stitch].index(pair)
            if not is_twisted(stitch.word, side, at_start=stitch is after):
                twist = "LR"[side] if len(pairs_of[stitch]) == 2 else "T"
                stitch.word = tidy(twist + stitch.word if stitch is after else stitch.word + twist)

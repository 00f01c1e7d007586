"""Pairs that pass a point unworked, and pairs that run side by side.

A pair goes straight from one stitch to its next. Two stitches in a row on the same two pairs become
one, which keeps the lower word, as in GroundForge:

    \\ /
     a           \\   /
     ‖            \\ /
     b             b
    / \\           / \\
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import chain, islice, product
from math import atan2
from typing import NamedTuple

from lacesat.errors import InputError, Message
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.period import Period, Point
from lacesat.model.point_names import point_name
from lacesat.model.steps import Step
from lacesat.model.verify import check

_PLACINGS = 256
"""How many ways to place the merged stitches are tried."""

Chain = list[tuple[Point, Step]]
"""Stitches that become one, from the top: each one's point, and how far it lies from the first."""


def _straightened(period: Period, arcs: list[Arc], unworked: set[Point]) -> list[Arc]:
    """Join the arcs through each unworked point, left to left and right to right."""
    arriving: dict[Point, list[int]] = defaultdict(list)
    leaving: dict[Point, list[int]] = defaultdict(list)
    slopes = [atan2(arc.dy, arc.dx) for arc in arcs]
    for i in sorted(range(len(arcs)), key=slopes.__getitem__):
        arriving[arcs[i].end(period)].append(i)
    for i in sorted(range(len(arcs)), key=lambda i: -slopes[i]):
        leaving[arcs[i].start].append(i)
    onward: dict[int, int] = {}
    for point in sorted(unworked):
        if len(arriving[point]) != len(leaving[point]):
            raise InputError(
                f"{point_name(point)} has no stitch, but {len(arriving[point])} pair(s) arrive "
                f"there and {len(leaving[point])} leave"
            )
        onward.update(zip(arriving[point], leaving[point]))
    joined = []
    for i, (x, y, dx, dy) in enumerate(arcs):
        if (x, y) not in unworked:
            while i in onward:
                i = onward.pop(i)
                dx, dy = dx + arcs[i].dx, dy + arcs[i].dy
            joined.append(Arc(x, y, dx, dy))
    if onward:
        point = min(arcs[i] for i in onward).end(period)
        raise InputError(f"the pair through {point_name(point)} meets no stitch")
    return joined


def _chains(period: Period, arcs: list[Arc]) -> list[Chain]:
    doubled = {arc.start: arc for arc, times in Counter(arcs).items() if times > 1}
    leaving = Counter(arc.start for arc in arcs)
    for point in sorted(doubled):
        if leaving[point] != 2:
            raise InputError(f"{leaving[point]} pairs leave {point_name(point)}, not two")
    chains = []
    for point in sorted(doubled.keys() - {arc.end(period) for arc in doubled.values()}):
        chains.append([(point, (0, 0))])
        while arc := doubled.pop(point, None):
            point, (dx, dy) = arc.end(period), chains[-1][-1][1]
            chains[-1].append((point, (dx + arc.dx, dy + arc.dy)))
    if doubled:
        raise InputError(
            f"two pairs run side by side through {point_name(min(doubled))} for ever, "
            "and meet no others"
        )
    return chains


def _merged(period: Period, arcs: list[Arc], chains: list[Chain], kept: list[int]) -> list[Arc]:
    """The arcs, with each chain drawn together on the stitch that is kept of it."""
    moves = {
        point: (stitches[i][1][0] - dx, stitches[i][1][1] - dy)
        for stitches, i in zip(chains, kept)
        for point, (dx, dy) in stitches
    }
    inner = {point for stitches in chains for point, _ in stitches[:-1]}
    merged = []
    for arc in arcs:
        if arc.start not in inner:
            (i, j), (k, m) = moves.get(arc.start, (0, 0)), moves.get(arc.end(period), (0, 0))
            merged.append(Arc(arc.x + i, arc.y + j, arc.dx + k - i, arc.dy + m - j))
    return merged


def _placings(chains: list[Chain]) -> Iterator[list[int]]:
    """GroundForge keeps the last stitch of a chain. Another may do where arcs would then cross."""
    alike = [[len(c) - 1 for c in chains], [0 for _ in chains], [len(c) // 2 for c in chains]]
    mixed = map(list, product(*(range(len(c))[::-1] for c in chains)))
    return islice(chain(alike, mixed), _PLACINGS if chains else 1)


def _drawn(period: Period, arcs: list[Arc], chains: list[Chain]) -> tuple[Ground, list[int]]:
    crossings = []
    for kept in _placings(chains):
        ground = Ground.from_arcs(period, _merged(period, arcs, chains, kept))
        faults = [fault.place for fault in check(ground).faults if fault.property == "non-crossing"]
        if not faults:
            return ground, kept
        crossings += faults
    raise InputError(
        Message(
            "bent_pair",
            "a pair bends round a point with no stitch, which straight arcs cannot "
            "represent: {crossing}",
            crossing=crossings[0],
        )
    )


class Remainder(NamedTuple):
    """The ground and the single stitches that are left, and notes that say what was changed."""

    ground: Ground
    stitches: dict[Point, str]
    notes: tuple[str, ...]


def drop_stitches(
    period: Period, arcs: list[Arc], unworked: set[Point], stitches: Mapping[Point, str]
) -> Remainder:
    """Take out the stitches at the `unworked` points, and merge those that a doubled arc joins."""
    stitches, notes = dict(stitches), []
    if unworked:
        arcs = _straightened(period, arcs, unworked)
        notes.append(
            f"pairs pass {len(unworked)} point(s) without a stitch, and were drawn straight"
        )
    if chains := _chains(period, arcs):
        notes.append("stitches that follow each other on the same two pairs were made one")
    if notes:
        ground, kept = _drawn(period, arcs, chains)
    else:
        ground, kept = Ground.from_arcs(period, arcs), []
    for merged, i in zip(chains, kept):
        lowest = stitches.get(merged[-1][0])
        stitches.pop(merged[i][0], None)
        stitches |= {merged[i][0]: lowest} if lowest else {}
    vertices = {arc.start for arc in ground.arcs}
    words_kept = {point: word for point, word in stitches.items() if point in vertices}
    return Remainder(ground, words_kept, tuple(notes))

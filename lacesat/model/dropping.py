"""Dropping stitches from a ground, as the lacemakers' web tool GroundForge does.

A pair that passes a point without a stitch is redrawn straight from one stitch to its next. That
can leave two stitches in a row on the same two pairs, joined by a doubled arc. They are merged into
one (an edge contraction), which is worked as the lower one was:

    \\ /
     a           \\   /
     ‖            \\ /
     b             b
    / \\           / \\
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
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

_MAX_POSITION_CHOICES = 256
"""How many ways to place the merged stitches are tried."""
_MAX_ARCS_CHECKED = 100_000
"""In a large ground fewer ways are tried, but at least three: each one is a check of all arcs."""

Namer = Callable[[Point], str]
"""A function that gives what an error calls a point."""

StitchChain = list[tuple[Point, Step]]
"""Stitches to be merged, from the top: each one's point, and its offset from the first."""


def _straightened(period: Period, arcs: list[Arc], unworked: set[Point], name: Namer) -> list[Arc]:
    """Replace each path of arcs through `unworked` points by one straight arc.

    Where two pairs pass a point, the left arc in continues as the left arc out, and the right as
    the right. So the pairs touch there, and do not cross.
    """
    arriving: dict[Point, list[int]] = defaultdict(list)
    leaving: dict[Point, list[int]] = defaultdict(list)
    slopes = [atan2(arc.dy, arc.dx) for arc in arcs]
    for i in sorted(range(len(arcs)), key=slopes.__getitem__):
        arriving[arcs[i].end(period)].append(i)
    for i in sorted(range(len(arcs)), key=lambda i: -slopes[i]):
        leaving[arcs[i].start].append(i)
    onward: dict[int, int] = {}  # the index of an arc -> that of the arc which continues it
    for point in sorted(unworked):
        if len(arriving[point]) != len(leaving[point]):
            raise InputError(
                f"{name(point)} has no stitch, but {len(arriving[point])} pair(s) arrive "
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
        raise InputError(f"the pair through {name(point)} meets no stitch")
    return joined


def _chains(period: Period, arcs: list[Arc], name: Namer) -> list[StitchChain]:
    """Return each maximal run of stitches that are joined by doubled arcs."""
    doubled = {arc.start: arc for arc, times in Counter(arcs).items() if times > 1}
    leaving = Counter(arc.start for arc in arcs)
    for point in sorted(doubled):
        if leaving[point] != 2:
            raise InputError(f"{leaving[point]} pairs leave {name(point)}, not two")
    chains = []
    tops = doubled.keys() - {arc.end(period) for arc in doubled.values()}
    for point in sorted(tops):
        chains.append([(point, (0, 0))])
        while arc := doubled.pop(point, None):
            point, (dx, dy) = arc.end(period), chains[-1][-1][1]
            chains[-1].append((point, (dx + arc.dx, dy + arc.dy)))
    if doubled:
        raise InputError(
            f"two pairs run side by side through {name(min(doubled))} for ever, and meet no others"
        )
    return chains


def _merged(
    period: Period, arcs: list[Arc], chains: list[StitchChain], kept: list[int]
) -> list[Arc]:
    """Return the arcs after each chain is contracted to its stitch with the index in `kept`."""
    moves = {
        point: (stitches[i][1][0] - dx, stitches[i][1][1] - dy)
        for stitches, i in zip(chains, kept)
        for point, (dx, dy) in stitches
    }
    inner = {point for stitches in chains for point, _ in stitches[:-1]}
    merged = []
    for arc in arcs:
        if arc.start not in inner:
            start_dx, start_dy = moves.get(arc.start, (0, 0))
            end_dx, end_dy = moves.get(arc.end(period), (0, 0))
            dx, dy = arc.dx + end_dx - start_dx, arc.dy + end_dy - start_dy
            merged.append(Arc(arc.x + start_dx, arc.y + start_dy, dx, dy))
    return merged


def _position_choices(chains: list[StitchChain]) -> Iterator[list[int]]:
    """Yield choices of where the merged stitches stand, as one index into each chain.

    The last stitch of every chain is tried first, as GroundForge keeps that one. In case arcs then
    cross, the first of every chain follows, then the middle one, and then mixed choices.
    """
    alike = [[len(c) - 1 for c in chains], [0 for _ in chains], [len(c) // 2 for c in chains]]
    mixed = map(list, product(*(range(len(c))[::-1] for c in chains)))
    return islice(chain(alike, mixed), _MAX_POSITION_CHOICES if chains else 1)


def _merged_without_crossings(
    period: Period, arcs: list[Arc], chains: list[StitchChain]
) -> tuple[Ground, list[int]]:
    """Return the first merged ground in which no arcs cross, and the positions that gave it."""
    crossings = []
    for kept in islice(_position_choices(chains), 3 + _MAX_ARCS_CHECKED // (len(arcs) + 1)):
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
    period: Period,
    arcs: list[Arc],
    unworked: set[Point],
    stitches: Mapping[Point, str],
    name: Namer = point_name,
) -> Remainder:
    """Take out the stitches at the `unworked` points, and merge those that a doubled arc joins.

    `stitches` gives the words, such as "CTC", of single points. Raise InputError if the result
    cannot be drawn with straight arcs that do not cross.
    """
    stitches, notes = dict(stitches), []
    if unworked:
        arcs = _straightened(period, arcs, unworked, name)
        notes.append(
            f"pairs pass {len(unworked)} point(s) without a stitch, and were drawn straight"
        )
    if chains := _chains(period, arcs, name):
        notes.append("stitches that follow each other on the same two pairs were made one")
    if notes:
        ground, kept = _merged_without_crossings(period, arcs, chains)
    else:
        ground, kept = Ground.from_arcs(period, arcs), []
    for merged, i in zip(chains, kept):
        lowest = stitches.get(merged[-1][0])
        stitches.pop(merged[i][0], None)
        if lowest:
            stitches[merged[i][0]] = lowest
    vertices = {arc.start for arc in ground.arcs}
    words_kept = {point: word for point, word in stitches.items() if point in vertices}
    return Remainder(ground, words_kept, tuple(notes))

"""Where a gimp lies among the threads: between the two of each pair that it passes."""

from itertools import pairwise
from typing import NamedTuple

from lacesat.lace.pieces.piece import crossing
from lacesat.lace.strips.strip import Strip
from lacesat.pictures.threads import Curve, Weave, part

_TIMES = [i / 20 for i in range(6, 15)]
"""A gimp keeps to the middle of a stretch of thread, clear of the twists at its ends."""


class Lay(NamedTuple):
    """Each gimp as a closed chain of curves, and the stretches of thread that lie over one."""

    gimps: list[list[Curve]]
    over: list[Curve]


def _point(curve: Curve, time: float) -> complex:
    return part(curve, time, time)[0]


def _nearest(outline: tuple[complex, ...], point: complex) -> tuple[float, float]:
    """The distance to the outline, and how far round it the nearest place is."""
    found = []
    for i, (a, b) in enumerate(pairwise([*outline, outline[0]])):
        share = min(1.0, max(0.0, ((point - a) / (b - a)).real))
        found.append((abs(a + share * (b - a) - point), i + share))
    return min(found)


def _smooth(points: list[complex]) -> list[Curve]:
    count = len(points)
    ways = [points[(i + 1) % count] - points[i - 1] for i in range(count)]
    ends = [(point, way / abs(way) if way else 0j) for point, way in zip(points, ways)]
    return [
        (a, a + u * abs(b - a) / 3, b - v * abs(b - a) / 3, b)
        for (a, u), (b, v) in pairwise([*ends, ends[0]])
    ]


def lay(strip: Strip, woven: Weave) -> Lay:
    outlines = strip.piece.outlines if strip.piece else []
    held: list[list[tuple[float, complex]]] = [[] for _ in outlines]
    over = []
    for item, curves in zip(strip.passes, woven.passed):
        outline = outlines[item.gimp]
        times = [min(_TIMES, key=lambda t: _nearest(outline, _point(c, t))[0]) for c in curves]
        over.append(part(curves[0], max(0, times[0] - 0.4), min(1, times[0] + 0.4)))
        at = crossing(outline, item.arc)
        assert at
        place = _nearest(outline, complex(at.x, at.y))[1]
        held[item.gimp].append((place, sum(map(_point, curves, times)) / 2))
    gimps = []
    for outline, places in zip(outlines, held):
        corners = [
            (i, c) for i, c in enumerate(outline) if all(abs(c - p) > 0.5 for _, p in places)
        ]
        gimps.append(_smooth([p for _, p in sorted([*places, *corners], key=lambda item: item[0])]))
    return Lay(gimps, over)

"""The path of each gimp, a thick outlining thread, in a thread diagram.

A gimp runs between the two threads of each pair that it passes: under the left one, and over the
right. A *stretch* is a thread from one crossing to the next, as a cubic Bézier curve. Points are
complex numbers, x + yj.
"""

from typing import NamedTuple

import numpy as np

from lacesat.lace.drawing.diagrams.tension import unit
from lacesat.lace.drawing.diagrams.threads import Weave, part, points_at
from lacesat.lace.strips.strip import Strip

_TIMES = np.arange(6, 15) / 20
"""The curve parameters at which a gimp may cross a stretch: its middle, clear of the twists."""


class GimpCurves(NamedTuple):
    """Each gimp as a closed chain of Bézier curves, and the bits of thread that lie `over` one."""

    gimps: list[np.ndarray]
    over: np.ndarray


def _nearest(outline: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each point's distance to a closed polygon, and where the nearest place on it is.

    That place is the index of a side, plus the fraction of the way along it.
    """
    steps = np.roll(outline, -1) - outline
    shares = np.clip(((points[:, None] - outline) / steps).real, 0, 1)
    distances = np.abs(outline + shares * steps - points[:, None])
    sides = distances.argmin(1)
    return distances.min(1), sides + shares[np.arange(len(points)), sides]


def _smooth(points: np.ndarray) -> np.ndarray:
    """Return a smooth closed curve through the points, as four control points a segment."""
    following = np.roll(points, -1)
    ways, reach = unit(following - np.roll(points, 1)), np.abs(following - points) / 3
    return np.column_stack(
        [points, points + ways * reach, following - np.roll(ways, -1) * reach, following]
    )


def lay(strip: Strip, woven: Weave) -> GimpCurves:
    """Route each gimp along its outline: over its pin, and through the pairs that it passes."""
    outlines = [np.array(outline) for outline in strip.gimps]
    passages = [[ends.pin] for ends in strip.gimp_ends]
    over = np.zeros((len(strip.passes), 4), complex)
    passed = set()
    for i, (item, stretches) in enumerate(zip(strip.passes, woven.passed)):
        left, right = points_at(woven.curves[list(stretches)], _TIMES)
        # The gimp crosses each of the pair's two threads where that comes closest to the outline.
        a, b = (_nearest(outlines[item.gimp], points)[0].argmin() for points in (left, right))
        over[i] = part(
            woven.curves[stretches[0]], max(0, _TIMES[a] - 0.35), min(1, _TIMES[a] + 0.35)
        )
        if (item.gimp, item.arc) not in passed:  # where the two ends overlap, one is drawn
            passages[item.gimp].append((left[a] + right[b]) / 2)
        passed.add((item.gimp, item.arc))
    gimps = []
    for outline, places in zip(outlines, passages):
        # Keep the outline's corners that are far from any passage, and sort all round the outline.
        corners = [corner for corner in outline if all(abs(corner - p) > 0.8 for p in places)]
        points = np.array([*places, *corners])
        gimps.append(_smooth(points[np.argsort(_nearest(outline, points)[1])]))
    return GimpCurves(gimps, over)

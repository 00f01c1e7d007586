"""Where a gimp lies among the threads: between the two of each pair that it passes."""

from math import comb
from typing import NamedTuple

import numpy as np

from lacesat.lace.drawing.tension import unit
from lacesat.lace.drawing.threads import Weave, part
from lacesat.lace.strips.strip import Strip

_TIMES = np.arange(6, 15) / 20
"""A gimp keeps to the middle of a stretch of thread, clear of the twists at its ends."""
_ALONG = np.array([[comb(3, i) * t**i * (1 - t) ** (3 - i) for i in range(4)] for t in _TIMES])
"""The weights of a curve's four points at each of those times."""


class Lay(NamedTuple):
    """Each gimp as a closed chain of curves, and the stretches of thread that lie over one."""

    gimps: list[np.ndarray]
    over: np.ndarray


def _nearest(outline: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each point's distance to the outline, and how far round it the nearest place is."""
    steps = np.roll(outline, -1) - outline
    shares = np.clip(((points[:, None] - outline) / steps).real, 0, 1)
    distances = np.abs(outline + shares * steps - points[:, None])
    sides = distances.argmin(1)
    return distances.min(1), sides + shares[np.arange(len(points)), sides]


def _smooth(points: np.ndarray) -> np.ndarray:
    following = np.roll(points, -1)
    ways, reach = unit(following - np.roll(points, 1)), np.abs(following - points) / 3
    return np.column_stack(
        [points, points + ways * reach, following - np.roll(ways, -1) * reach, following]
    )


def lay(strip: Strip, woven: Weave) -> Lay:
    outlines = [np.array(outline) for outline in strip.gimps]
    held: list[list[complex]] = [[] for _ in outlines]
    over = np.zeros((len(strip.passes), 4), complex)
    for i, (item, stretches) in enumerate(zip(strip.passes, woven.passed)):
        left, right = woven.curves[list(stretches)] @ _ALONG.T
        a, b = (_nearest(outlines[item.gimp], points)[0].argmin() for points in (left, right))
        over[i] = part(
            woven.curves[stretches[0]], max(0, _TIMES[a] - 0.35), min(1, _TIMES[a] + 0.35)
        )
        held[item.gimp].append((left[a] + right[b]) / 2)
    gimps = []
    for outline, places in zip(outlines, held):
        corners = [corner for corner in outline if all(abs(corner - p) > 0.8 for p in places)]
        points = np.array([*places, *corners])
        gimps.append(_smooth(points[np.argsort(_nearest(outline, points)[1])]))
    return Lay(gimps, over)

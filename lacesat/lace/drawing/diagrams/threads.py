r"""The threads of a strip as smooth curves through their crossings, which `tension` places.

*Lane* k holds whichever thread hangs at position k from the left. Its n crossings cut it into n + 1
*stretches*, each a cubic Bézier curve. Stretches are numbered lane by lane, so the one that leads
to `braid.ends[i]` in lane k is number i + k. With two lanes and one crossing:

  0 \ / 2
     X        one thread is the stretches 0 and 3, and the other is 2 and 1
  1 / \ 3

Crossing c has the *ends* 2c (left) and 2c + 1 (right). Points are complex numbers, x + yj.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from lacesat.lace.drawing.diagrams.tension import Braid, at_rest, braid_of, stretch_at, unit
from lacesat.lace.strips.strip import Strip, Work

_LEAST_ANGLE = 1.15
"""The least angle at which two threads cross, in radians, as they do in a twist."""


class Weave(NamedTuple):
    """The geometry of a strip's threads, in columns and rows."""

    curves: np.ndarray
    """The four control points of each stretch."""
    threads: list[np.ndarray]
    """Each thread's stretches. The threads are in the order in which they hang at the start."""
    bridges: np.ndarray
    """For each crossing, the stretches of the thread on top: before it and after it."""
    pins: np.ndarray
    """The position of each pin."""
    passed: list[tuple[int, int]]
    """The two stretches that a gimp goes between, at each of its passes."""


def part(curves: np.ndarray, start: float, end: float) -> np.ndarray:
    """Return the part of a cubic Bézier curve between two parameters, by blossoming.

    `curves` is four control points, or an array with a row of four for each curve.

    >>> part(np.array([0, 2, 4, 6]), 0, 0.5).tolist()
    [0.0, 1.0, 2.0, 3.0]
    """

    def blossom(*times: float) -> np.ndarray:
        weights = np.ones(1)
        for t in times:
            weights = np.convolve(weights, [1 - t, t])
        return np.asarray((curves * weights).sum(-1))

    a, b = start, end
    return np.stack([blossom(a, a, a), blossom(a, a, b), blossom(a, b, b), blossom(b, b, b)], -1)


def points_at(curves: np.ndarray, t: np.ndarray | float) -> np.ndarray:
    """Return the points of cubic Bézier curves at the parameter t, or at each of several."""
    return np.asarray(curves @ [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])


def _loose_ends(strip: Strip, inner: np.ndarray, which: int) -> tuple[np.ndarray, np.ndarray]:
    """Return where each lane starts (`which` is 0) or stops (-1), and its direction outwards.

    The point lies on the way from the pair's first or last stitch to the pair's end, beyond the
    lane's first or last crossing. `inner` has those crossings, or NaN for a lane that has none.
    """
    tails = np.array(strip.ends)[:, which]
    middles = (
        strip.sites[route[which]].position if route else sum(ends) / 2
        for route, ends in zip(strip.routes, strip.ends)
    )
    inside, outside = np.repeat(list(middles), 2), np.repeat(tails, 2)
    way, inner = unit(outside - inside), np.where(np.isnan(inner), inside, inner)
    reach = ((inner - inside) / way).real + 0.3
    aside = np.tile([1j, -1j], strip.pairs) * (1 if which else -1)
    if (finish := strip.finish[which]) == "cut":
        reach = np.maximum(reach, 0.75 * np.minimum(np.abs(outside - inside), 1.3))
        return inside + way * (reach + 0.08 * aside), way
    if which and finish == "pointed":  # side by side into the tassel
        return outside + np.linspace(-0.3, 0.3, len(outside)), np.full(len(outside), 1j)
    if not which and finish == "flat":  # round the starting pin
        return outside - 0.14j, -way * aside
    # The two threads meet in a loop or a knot, close to the lace.
    return inside + way * np.repeat(reach.reshape(-1, 2).max(1) - 0.1, 2), -way * aside


def _tangents(here: np.ndarray, before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """Return the direction, at its crossing, of the thread that enters by each end.

    It follows the thread's crossings `before` and `after`, but the two threads of a crossing are
    spread to at least `_LEAST_ANGLE`.
    """
    ways = unit(unit(here - before) + unit(after - here))
    rightwards, leftwards = ways[::2], ways[1::2]
    middle = unit(rightwards + leftwards)
    rotation = np.exp(0.5j * np.maximum(np.angle(leftwards / rightwards), _LEAST_ANGLE))
    return np.column_stack([middle / rotation, middle * rotation]).ravel()


@cache
def _pins_of(stitch: str) -> list[tuple[int, int, bool]]:
    """Return (crossings before it, cross, is closed) for each pin in a stitch's word.

    The cross is the index of the last C before the pin, or else the first after it, or -1 if there
    is none. A pin is closed if it has a cross both before and after it.

    >>> _pins_of("CTpCT")
    [(3, 0, True)]
    """
    work, done, crosses, pins = Work((0, 0), (0, 1), stitch), 0, [], []
    for action in stitch:
        pins += [done] if action == "p" else []
        crosses += [done] if action == "C" else []
        done += len(work.crossings(action))
    found = []
    for pin in pins:
        above = [cross for cross in crosses if cross < pin]
        found.append((pin, (above[-1:] or crosses[:1] or [-1])[0], 0 < len(above) < len(crosses)))
    return found


def _pin_positions(
    strip: Strip, braid: Braid, places: np.ndarray, curves: np.ndarray
) -> np.ndarray:
    """Return the positions of all pins, given the `places` of the crossings.

    A pin beside a stitch stands at the stitch's position. A pin within a stitch lies between the
    two inner threads, close to the stitch's cross.
    """
    firsts = np.searchsorted(braid.work, np.arange(len(strip.work))).tolist()
    beside, within = [], []
    for work, site, first in zip(strip.work, strip.sites, firsts):
        if site.pin:
            beside.append(site.position)
        elif work.pairs[1:]:
            within += [
                (2 * work.pairs[0] + 1, first + done, first + cross if cross >= 0 else -1, closed)
                for done, cross, closed in _pins_of(work.stitch)
            ]
    lane, done, cross, is_closed = np.array(within, int).reshape(-1, 4).T
    # Key each end by (lane, crossing), so that a binary search finds the stretches beside a pin.
    stride = len(places) + 1
    keys = np.repeat(np.arange(2 * strip.pairs), np.diff(braid.lanes)) * stride + braid.ends // 2
    left, right = (curves[np.searchsorted(keys, k * stride + done) + k] for k in (lane, lane + 1))
    centre = (left[:, 0] + left[:, 3] + right[:, 0] + right[:, 3]) / 4
    crosses = np.where(cross < 0, centre, np.append(places, 0)[cross])
    reach = np.minimum(np.abs(centre - crosses) * np.where(is_closed, 0.67, 1), 0.3)
    beside += [ends.pin for ends in strip.gimp_ends]
    if strip.finish[0] == "flat":
        beside += dict.fromkeys(start for start, _ in strip.ends)
    return np.concatenate([np.array(beside, complex), crosses + unit(centre - crosses) * reach])


def weave(strip: Strip) -> Weave:
    """Compute the curves of a strip's threads, which thread is on top, and the pins."""
    braid, count = braid_of(strip), 2 * strip.pairs
    places = np.repeat(at_rest(strip, braid), 2)  # of each end
    # For each end, the stretch that leads into it, and the one on which that thread goes onward.
    # `tops` and `bottoms` are each lane's first and last stretch.
    into = np.empty(len(places), int)
    into[braid.ends] = np.arange(len(places)) + np.repeat(np.arange(count), np.diff(braid.lanes))
    onward = into[np.arange(len(places)) ^ 1] + 1  # a thread leaves on the other side
    tops, bottoms = braid.lanes[:-1] + np.arange(count), braid.lanes[1:] + np.arange(count)

    # Each stretch's two end points, and its direction at each: a cubic Hermite curve.
    start, stop, leaving, arriving = np.full((4, len(places) + count), np.nan, complex)
    stop[into], start[onward] = places, places
    if strip.is_closed:
        way = unit(stop[tops] - start[bottoms])
        stop[bottoms] = start[tops] = (stop[tops] + start[bottoms]) / 2
        leaving[tops] = arriving[bottoms] = way
    else:
        last, arriving[bottoms] = _loose_ends(strip, start[bottoms], -1)
        start[tops], upwards = _loose_ends(strip, stop[tops], 0)
        stop[bottoms], leaving[tops] = last, -upwards
    arriving[into] = leaving[onward] = _tangents(places, start[into], stop[onward])
    reach = np.minimum(np.abs(stop - start) * 0.38, 0.2)
    curves = np.column_stack([start, start + reach * leaving, stop - reach * arriving, stop])

    # Follow each thread from the top of its lane, from stretch to stretch.
    following, threads = dict(zip(into.tolist(), onward.tolist())), []
    for stretch in tops.tolist():
        thread = [stretch]
        while (stretch := following.get(stretch, -1)) >= 0:
            thread.append(stretch)
        threads.append(np.array(thread))
    on_top = 2 * np.arange(len(braid.lane)) + 1 - braid.lane % 2
    passed = [
        (
            stretch_at(braid, left := 2 * item.pair, item.done) + left,
            stretch_at(braid, left + 1, item.done) + left + 1,
        )
        for item in strip.passes
    ]
    bridges = np.column_stack([into[on_top], onward[on_top]])
    return Weave(
        curves, threads, bridges, _pin_positions(strip, braid, places[::2], curves), passed
    )

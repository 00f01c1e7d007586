"""The threads of a strip as smooth curves. Points are complex numbers, x + yj.

A lane with n crossings has n + 1 *stretches* of thread, each a cubic Bézier curve. They are
numbered lane by lane, so the one that leads to `braid.ends[i]` in lane k is number i + k.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from lacesat.lace.drawing.tension import Braid, at_rest, braid_of, stretch_at, unit
from lacesat.lace.strips.strip import Strip, Work

_LEAST_ANGLE = 1.15
"""Threads that are twisted together cross at this angle, in radians."""


class Weave(NamedTuple):
    curves: np.ndarray
    """Four points for each stretch."""
    threads: list[np.ndarray]
    """Each thread's stretches. The threads are in the order in which they hang at the start."""
    bridges: np.ndarray
    """For each crossing, the stretches of the thread on top: before it and after it."""
    pins: np.ndarray
    passed: list[tuple[int, int]]
    """The two stretches that a gimp goes between, at each of its passes."""


def part(curves: np.ndarray, start: float, end: float) -> np.ndarray:
    """The same share of one curve or of many, by blossoming."""

    def blossom(*times: float) -> np.ndarray:
        weights = np.ones(1)
        for t in times:
            weights = np.convolve(weights, [1 - t, t])
        return np.asarray((curves * weights).sum(-1))

    a, b = start, end
    return np.stack([blossom(a, a, a), blossom(a, a, b), blossom(a, b, b), blossom(b, b, b)], -1)


def _loose_ends(strip: Strip, inner: np.ndarray, which: int) -> tuple[np.ndarray, np.ndarray]:
    """Where each lane starts (0) or stops (-1), and its heading outwards there.

    That is past its `inner` crossing, on the way from the pair's stitch to the pair's end.
    """
    tails = np.array(strip.ends)[:, which]
    middles = (
        strip.sites[route[which]].position if route else sum(ends) / 2
        for route, ends in zip(strip.routes, strip.ends)
    )
    inside, outside = np.repeat(list(middles), 2), np.repeat(tails, 2)
    way, inner = unit(outside - inside), np.where(np.isnan(inner), inside, inner)
    reach = 0.75 * np.minimum(np.abs(outside - inside), 1.3)
    reach = np.maximum(reach, ((inner - inside) / way).real + 0.3)
    sideways = np.tile([0.08j, -0.08j], strip.pairs) * (1 if which else -1)
    return inside + way * (reach + sideways), way


def _headings(here: np.ndarray, before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """Of the thread that enters by each end: towards its next crossings, but never parallel."""
    ways = unit(unit(here - before) + unit(after - here))
    rightwards, leftwards = ways[::2], ways[1::2]
    middle = unit(rightwards + leftwards)
    turn = np.exp(0.5j * np.maximum(np.angle(leftwards / rightwards), _LEAST_ANGLE))
    return np.column_stack([middle / turn, middle * turn]).ravel()


@cache
def _pins_of(stitch: str) -> list[tuple[int, int, bool]]:
    """For each pin: the crossings before it, the nearest cross or -1, and if it is closed."""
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


def _pins(strip: Strip, braid: Braid, places: np.ndarray, curves: np.ndarray) -> np.ndarray:
    """One within a stitch lies between the two inner threads, and close to the stitch's cross."""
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
    stride = len(places) + 1
    keys = np.repeat(np.arange(2 * strip.pairs), np.diff(braid.lanes)) * stride + braid.ends // 2
    left, right = (curves[np.searchsorted(keys, k * stride + done) + k] for k in (lane, lane + 1))
    centre = (left[:, 0] + left[:, 3] + right[:, 0] + right[:, 3]) / 4
    crosses = np.where(cross < 0, centre, np.append(places, 0)[cross])
    reach = np.minimum(np.abs(centre - crosses) * np.where(is_closed, 0.67, 1), 0.3)
    return np.concatenate([np.array(beside, complex), crosses + unit(centre - crosses) * reach])


def weave(strip: Strip) -> Weave:
    braid, count = braid_of(strip), 2 * strip.pairs
    places = np.repeat(at_rest(strip, braid), 2)  # of each end
    into = np.empty(len(places), int)
    into[braid.ends] = np.arange(len(places)) + np.repeat(np.arange(count), np.diff(braid.lanes))
    onward = into[np.arange(len(places)) ^ 1] + 1  # a thread leaves on the other side
    tops, bottoms = braid.lanes[:-1] + np.arange(count), braid.lanes[1:] + np.arange(count)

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
    arriving[into] = leaving[onward] = _headings(places, start[into], stop[onward])
    reach = np.minimum(np.abs(stop - start) * 0.38, 0.2)
    curves = np.column_stack([start, start + reach * leaving, stop - reach * arriving, stop])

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
    return Weave(curves, threads, bridges, _pins(strip, braid, places[::2], curves), passed)

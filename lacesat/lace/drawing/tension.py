"""Where the crossings of threads come to rest.

Each piece of thread between two crossings is a spring, tighter inside a stitch. Each stitch is
drawn towards its own place, and each crossing towards a right angle, which keeps stitches open. All
three forces are linear.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from lacesat.lace.strips.strip import Strip, Work

_INSIDE_STITCH = 1.7
_TO_PLACE, _TO_PIN = 2.5, 20
"""A stitch that hangs round a pin is held more firmly."""
_BESIDE_PIN = {1: 0.26, 2: 0.36}
"""How far the middle of such a stitch is from its pin, for one pair and for two."""
_LOOSE_END = 0.4
_ROUND_A_GIMP = 0.35
"""Slack threads leave room for the gimp between two stitches."""
_TO_RIGHT_ANGLES = 0.22


class Braid(NamedTuple):
    """A strip's crossings, in the order of work.

    Crossing c has the ends 2c (left) and 2c + 1 (right), above it and below it. Threads change
    places, but each *lane* stays: lane i is whichever thread hangs i from the left.
    """

    work: np.ndarray
    """The stitch that each crossing is part of."""
    lane: np.ndarray
    """The left one of its two. In an odd lane it is a cross, and the left thread is on top."""
    is_core: np.ndarray
    """Whether it lies from the first cross to the last of its stitch, or the stitch has none."""
    ends: np.ndarray
    """All ends, lane by lane and from the top down."""
    lanes: np.ndarray
    """Where each lane begins in `ends`, and then where the last stops."""


@cache
def _spelt(stitch: str, pairs: int) -> np.ndarray:
    """Two columns: each crossing's lane within the stitch, and whether it is of the core."""
    work = Work((0, 0), (0, 1)[:pairs], stitch)
    lanes = [lane for action in stitch for lane, _ in work.crossings(action)]
    core = [1 not in lanes or (1 in lanes[: i + 1] and 1 in lanes[i:]) for i in range(len(lanes))]
    return np.array([lanes, core], int).T


def braid_of(strip: Strip) -> Braid:
    spelt = [_spelt(work.stitch, len(work.pairs)) for work in strip.work]
    work = np.repeat(np.arange(len(spelt)), np.array(list(map(len, spelt)), int))
    within, is_core = np.concatenate([np.zeros((0, 2), int), *spelt]).T
    lane = 2 * np.array([item.pairs[0] for item in strip.work], int)[work] + within
    of_end = np.repeat(lane, 2) + np.tile([0, 1], len(lane))
    ends = np.argsort(of_end, kind="stable")
    lanes = np.searchsorted(of_end[ends], np.arange(2 * strip.pairs + 1))
    return Braid(work, lane, is_core > 0, ends, lanes)


def unit(vectors: np.ndarray) -> np.ndarray:
    lengths = np.abs(vectors)
    return np.where(lengths > 1e-9, vectors / np.maximum(lengths, 1e-9), 1j)


def _anchors(strip: Strip) -> tuple[np.ndarray, np.ndarray]:
    """Where each stitch is drawn to, and how hard."""
    places = np.array([site.position for site in strip.sites], complex)
    anchors, strengths = places.copy(), np.full(len(places), _TO_PLACE)
    for pair, route in enumerate(strip.routes):
        line = [strip.ends[pair][0], *places[route], strip.ends[pair][1]]
        for before, i, after in zip(line, route, line[2:]):
            pin, pairs = strip.sites[i].pin, strip.work[i].pairs
            if pin and pair == pairs[0 if pin > 0 else -1]:
                rightwards = (after - before) / (1j * abs(after - before) or 1)
                anchors[i] -= pin * _BESIDE_PIN[len(pairs)] * rightwards
                strengths[i] = _TO_PIN
    return anchors, strengths


def stretch_at(braid: Braid, lane: int, done: int) -> int:
    """The place in `ends` of a lane's next crossing, once so many stitches are done."""
    first, last = braid.lanes[lane : lane + 2]
    return int(first + np.searchsorted(braid.work[braid.ends[first:last] // 2], done))


def _gathered(index: np.ndarray, values: np.ndarray, size: int) -> np.ndarray:
    return np.bincount(index, values.real, size) + 1j * np.bincount(index, values.imag, size)


def _springs(strip: Strip, braid: Braid, anchors: np.ndarray) -> tuple[np.ndarray, ...]:
    """For each lower end: the upper end that its thread goes to, the way there and the stiffness.

    Then the pull of the loose ends on each crossing. So that each crossing has four neighbours, a
    lane's last is tied to its first, which takes no force unless the piece is closed.
    """
    (work, _, is_core, ends, lanes), size = braid, len(braid.work)
    used = np.flatnonzero(np.diff(lanes))
    firsts, lasts = ends[lanes[used]], ends[lanes[used + 1] - 1]
    arrival = np.empty(2 * size, int)
    arrival[ends[:-1]] = ends[1:]
    arrival[lasts] = firsts
    start, end = np.arange(2 * size) // 2, arrival // 2
    span = anchors[work[end]] - anchors[work[start]]
    is_tight = (work[start] == work[end]) & is_core[start] & is_core[end]
    stiffness = np.where(is_tight, _INSIDE_STITCH, 1 / np.maximum(1, np.abs(span) / 1.4))
    for item in strip.passes:
        for lane in (2 * item.pair, 2 * item.pair + 1):
            if (at := stretch_at(braid, lane, item.done)) > lanes[lane]:
                stiffness[ends[at - 1]] *= _ROUND_A_GIMP
    pulls = np.zeros(size, complex)
    if not strip.is_closed:
        tails = np.array(strip.ends)[used // 2]
        span[lasts], stiffness[lasts] = 0.3j, 0
        for tail, crossings in zip(tails.T, (firsts // 2, lasts // 2)):
            pulls += _gathered(crossings, _LOOSE_END * unit(tail - anchors[work[crossings]]), size)
    return arrival, span, stiffness, pulls


def at_rest(strip: Strip, braid: Braid) -> np.ndarray:
    """Each crossing's place, as x + yj."""
    if not (size := len(braid.work)):
        return np.zeros(0, complex)
    (anchors, strengths), work = _anchors(strip), braid.work
    arrival, span, stiffness, loose = _springs(strip, braid, anchors)
    end, departure = arrival // 2, np.argsort(arrival)
    is_unjoined = np.bincount(work, braid.lane % 2)[work] == 0  # so each pair is held by itself
    knot = 2 * work + is_unjoined * (braid.lane // 2 % 2)
    share = braid.is_core / np.bincount(knot, braid.is_core)[knot]
    holding = strengths[work] * share

    def net(stretch: np.ndarray) -> np.ndarray:
        """The force on each crossing when the pieces of thread have these vectors."""
        incoming = stretch[departure]
        rightwards, leftwards = incoming[::2] + stretch[1::2], incoming[1::2] + stretch[::2]
        skew = _TO_RIGHT_ANGLES * (leftwards - 1j * rightwards)
        leaving, arriving = np.outer(skew, [1, 1j]).ravel(), np.outer(skew, [1j, 1]).ravel()
        pulls = stiffness * stretch + leaving + arriving[arrival]
        balance = pulls - pulls[departure]
        return np.asarray(balance[::2] + balance[1::2])

    def restoring(x: np.ndarray) -> np.ndarray:
        centres = _gathered(knot, share * x, 2 * len(anchors))
        return np.asarray(net(np.repeat(x, 2) - x[end]) + holding * centres[knot])

    solution = np.zeros(size, complex)
    direction = residual = net(span) + loose
    error = float((residual.real**2 + residual.imag**2).sum())
    for _ in range(2000):  # conjugate gradients
        if error < 1e-7 * size:
            break
        pushed = restoring(direction)
        step = error / (direction.conj() * pushed).real.sum()
        solution, residual = solution + step * direction, residual - step * pushed
        earlier, error = error, float((residual.real**2 + residual.imag**2).sum())
        direction = residual + error / earlier * direction
    return np.asarray(anchors[work] + solution)

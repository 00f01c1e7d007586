"""Placing the crossings of a thread diagram, as the equilibrium of a spring model.

There are three forces. The thread between two crossings is a spring, which is stiffer inside a
stitch. Each stitch is pulled towards its anchor, its place in the strip. Each crossing is pulled
towards a right angle, which keeps stitches open. All three are linear, so the equilibrium is one
sparse linear system, which is solved by conjugate gradients without building its matrix.

Points and forces are complex numbers, x + yj, in columns and rows.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from lacesat.lace.strips.strip import Strip, Work

_CORE_STIFFNESS = 1.7
_ANCHOR_STIFFNESS, _PIN_STIFFNESS = 2.5, 20
"""How firmly a stitch is held at its anchor: usually, and if it hangs round a pin."""
_OFFSET_FROM_PIN = {1: 0.26, 2: 0.36}
"""How far the middle of a stitch that hangs round a pin is from it, for one pair and for two."""
_LOOSE_END_PULL = 0.4
_GIMP_SLACK = 0.35
"""The factor on a thread's stiffness where a gimp passes, which leaves room for the gimp."""
_ANGLE_STIFFNESS = 0.22


class Braid(NamedTuple):
    r"""A strip's thread crossings, numbered in working order, as parallel arrays.

    Threads change places, but a *lane* stays: lane i holds whichever thread hangs at position i
    from the left. Crossing c has the *ends* 2c, in its left lane, and 2c + 1, in its right lane. An
    end's number serves both above the crossing and below it. In the half stitch CT:

      lane   0   1   2   3
             |    \ /    |
             |     0     |      crossing 0 is the cross, with the ends 0 and 1
             |    / \    |
              \ /     \ /
               1       2        crossings 1 and 2 are the twists, with the ends 2, 3 and 4, 5
              / \     / \

    There `lane` is [1, 0, 2], `ends` is [2, 0, 3, 1, 4, 5], and `lanes` is [0, 1, 3, 5, 6].
    """

    work: np.ndarray
    """For each crossing, the index of its stitch in `Strip.work`."""
    lane: np.ndarray
    """Each crossing's left lane. An odd one means a cross, with the left thread on top."""
    is_core: np.ndarray
    """Whether each lies from the first cross to the last of its stitch, or the stitch has none."""
    ends: np.ndarray
    """All ends, lane by lane and from the top down."""
    lanes: np.ndarray
    """Where each lane begins in `ends`, and then where the last stops."""


@cache
def _crossings_of(stitch: str, pairs: int) -> np.ndarray:
    """Return a row for each crossing of a stitch: its lane in the stitch, and `is_core`."""
    work = Work((0, 0), (0, 1)[:pairs], stitch)
    lanes = [lane for action in stitch for lane, _ in work.crossings(action)]
    core = [1 not in lanes or (1 in lanes[: i + 1] and 1 in lanes[i:]) for i in range(len(lanes))]
    return np.array([lanes, core], int).T


def braid_of(strip: Strip) -> Braid:
    """List a strip's crossings, and sort their ends by lane."""
    per_stitch = [_crossings_of(work.stitch, len(work.pairs)) for work in strip.work]
    work = np.repeat(np.arange(len(per_stitch)), np.array(list(map(len, per_stitch)), int))
    within, is_core = np.concatenate([np.zeros((0, 2), int), *per_stitch]).T
    lane = 2 * np.array([item.pairs[0] for item in strip.work], int)[work] + within
    of_end = np.repeat(lane, 2) + np.tile([0, 1], len(lane))
    ends = np.argsort(of_end, kind="stable")
    lanes = np.searchsorted(of_end[ends], np.arange(2 * strip.pairs + 1))
    return Braid(work, lane, is_core > 0, ends, lanes)


def unit(vectors: np.ndarray) -> np.ndarray:
    """Scale vectors to length 1. A zero vector is made to point downwards."""
    lengths = np.abs(vectors)
    return np.where(lengths > 1e-9, vectors / np.maximum(lengths, 1e-9), 1j)


def _anchors(strip: Strip) -> tuple[np.ndarray, np.ndarray]:
    """Return the point that each stitch is pulled towards, and the stiffness of that pull.

    The point is the stitch's position, moved aside if the stitch hangs round a pin there.
    """
    places = np.array([site.position for site in strip.sites], complex)
    anchors, strengths = places.copy(), np.full(len(places), _ANCHOR_STIFFNESS)
    for pair, route in enumerate(strip.routes):
        line = [strip.ends[pair][0], *places[route], strip.ends[pair][1]]
        for before, i, after in zip(line, route, line[2:]):
            pin, pairs = strip.sites[i].pin, strip.work[i].pairs
            if pin and pair == pairs[0 if pin > 0 else -1]:
                rightwards = (after - before) / (1j * abs(after - before) or 1)
                anchors[i] -= pin * _OFFSET_FROM_PIN[len(pairs)] * rightwards
                strengths[i] = _PIN_STIFFNESS
    return anchors, strengths


def stretch_at(braid: Braid, lane: int, done: int) -> int:
    """Return the index in `ends` of a lane's next crossing, after `done` stitches."""
    first, last = braid.lanes[lane : lane + 2]
    return int(first + np.searchsorted(braid.work[braid.ends[first:last] // 2], done))


def _sum_by_index(index: np.ndarray, values: np.ndarray, size: int) -> np.ndarray:
    """Add up complex values by their index, into an array of `size` sums."""
    return np.bincount(index, values.real, size) + 1j * np.bincount(index, values.imag, size)


def _springs(strip: Strip, braid: Braid, anchors: np.ndarray) -> tuple[np.ndarray, ...]:
    """Return the springs, one for the thread that leaves each end, and the pulls from outside.

    The first three arrays give each spring's end of arrival, the vector between the anchors of its
    two stitches, and its stiffness. The fourth is the pull of the threads' loose ends on each
    crossing. So that every crossing has four neighbours, a lane's last is joined to its first, by a
    spring of no stiffness unless the lace is closed.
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
    stiffness = np.where(is_tight, _CORE_STIFFNESS, 1 / np.maximum(1, np.abs(span) / 1.4))
    for item in strip.passes:
        for lane in (2 * item.pair, 2 * item.pair + 1):
            if (at := stretch_at(braid, lane, item.done)) > lanes[lane]:
                stiffness[ends[at - 1]] *= _GIMP_SLACK
    pulls = np.zeros(size, complex)
    if not strip.is_closed:
        tails = np.array(strip.ends)[used // 2]
        span[lasts], stiffness[lasts] = 0.3j, 0
        for tail, crossings in zip(tails.T, (firsts // 2, lasts // 2)):
            pulls += _sum_by_index(
                crossings, _LOOSE_END_PULL * unit(tail - anchors[work[crossings]]), size
            )
    return arrival, span, stiffness, pulls


def at_rest(strip: Strip, braid: Braid) -> np.ndarray:
    """Return each crossing's position when the forces balance."""
    if not (size := len(braid.work)):
        return np.zeros(0, complex)
    (anchors, strengths), work = _anchors(strip), braid.work
    arrival, span, stiffness, loose = _springs(strip, braid, anchors)
    end, departure = arrival // 2, np.argsort(arrival)
    # An anchor holds the centre of a group of crossings: the core of a stitch, or each pair by
    # itself if the stitch has no cross to join them.
    is_unjoined = np.bincount(work, braid.lane % 2)[work] == 0
    group = 2 * work + is_unjoined * (braid.lane // 2 % 2)
    share = braid.is_core / np.bincount(group, braid.is_core)[group]
    holding = strengths[work] * share

    def net_force(stretch: np.ndarray) -> np.ndarray:
        """Return the force on each crossing when the springs have these vectors."""
        incoming = stretch[departure]
        rightwards, leftwards = incoming[::2] + stretch[1::2], incoming[1::2] + stretch[::2]
        # The skew is zero when the two threads' directions are of one length and at a right angle.
        skew = _ANGLE_STIFFNESS * (leftwards - 1j * rightwards)
        leaving, arriving = np.outer(skew, [1, 1j]).ravel(), np.outer(skew, [1j, 1]).ravel()
        pulls = stiffness * stretch + leaving + arriving[arrival]
        balance = pulls - pulls[departure]
        return np.asarray(balance[::2] + balance[1::2])

    def restoring(x: np.ndarray) -> np.ndarray:
        """Multiply by the system's matrix: the force that resists the displacements x."""
        centres = _sum_by_index(group, share * x, 2 * len(anchors))
        return np.asarray(net_force(np.repeat(x, 2) - x[end]) + holding * centres[group])

    # The unknowns are the crossings' displacements from their anchors.
    solution = np.zeros(size, complex)
    direction = residual = net_force(span) + loose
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

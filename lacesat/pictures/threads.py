"""The threads of a strip as smooth curves. Points are complex numbers, x + yj."""

import cmath
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from lacesat.lace.strips.strip import Strip, end_of
from lacesat.model.period import Point
from lacesat.pictures.tension import offsets

Curve = tuple[complex, complex, complex, complex]
"""A cubic Bézier curve."""

_EDGE_PULL = 0.7
_LEAST_ANGLE = 1.15
"""Threads that are twisted together cross at this angle, in radians."""


@dataclass
class Knot:
    """A thread's passage through a crossing, or one of its ends, where `over` is None."""

    place: complex
    over: bool | None = None
    heading: complex = 1j


@dataclass
class Thread:
    knots: list[Knot] = field(default_factory=list)

    def curve(self, knot: int) -> Curve:
        """The one that leads to a knot."""
        a, b = self.knots[knot - 1], self.knots[knot]
        reach = min(abs(b.place - a.place) * 0.38, 0.2)
        return a.place, a.place + reach * a.heading, b.place - reach * b.heading, b.place

    def curves(self) -> Iterator[Curve]:
        return map(self.curve, range(1, len(self.knots)))


class Weave(NamedTuple):
    """The threads, by their place at the top; the pins; the two threads at each gimp's pass."""

    threads: list[Thread]
    pins: list[complex]
    passed: list[list[Curve]]


def part(curve: Curve, start: float, end: float) -> Curve:
    """A stretch of a curve, by blossoming."""

    def blossom(*times: float) -> complex:
        points = list(curve)
        for t in times:
            points = [a + t * (b - a) for a, b in pairwise(points)]
        return points[0]

    a, b = start, end
    return blossom(a, a, a), blossom(a, a, b), blossom(a, b, b), blossom(b, b, b)


def _unit(vector: complex) -> complex:
    return vector / abs(vector) if abs(vector) > 1e-9 else 1j


_Spot = tuple[Thread, int]
"""A thread, and the number of one of its knots."""


def _aim(rightwards: _Spot, leftwards: _Spot) -> None:
    """Set the headings at a crossing: towards the next knots, but never nearly parallel."""
    headings = []
    for thread, i in (rightwards, leftwards):
        before, here, after = (knot.place for knot in thread.knots[i - 1 : i + 2])
        headings.append(_unit(_unit(here - before) + _unit(after - here)))
    middle = _unit(headings[0] + headings[1])
    turn = cmath.rect(1, max(cmath.phase(headings[1] / headings[0]), _LEAST_ANGLE) / 2)
    for (thread, i), heading in ((rightwards, middle / turn), (leftwards, middle * turn)):
        thread.knots[i].heading = heading


def _pin(sides: list[_Spot], cross: complex | None, closed: bool) -> complex:
    """Between the two inner threads. An open pin stays close to its stitch's cross."""
    centre = sum(t.knots[i].place + t.knots[i + 1].place for t, i in sides) / 4
    if cross is None:
        return centre
    return cross + _unit(centre - cross) * min(abs(centre - cross) * (0.67 if closed else 1), 0.3)


def _settle(edge: list[tuple[complex, _Spot, _Spot]]) -> None:
    """Let the twists at the edge pins find room between their neighbours."""
    for _ in range(12):
        for anchor, *spots in edge:
            around = sum(thread.knots[i + step].place for thread, i in spots for step in (-1, 1))
            for thread, i in spots:
                thread.knots[i].place = (around + _EDGE_PULL * anchor) / (4 + _EDGE_PULL)


def _edge_pin(first: _Spot, second: _Spot, inwards: complex) -> complex:
    a, b = (thread.knots[i].place for thread, i in (first, second))
    return (a + b) / 2 + _unit(b - a) * inwards * 0.14


def _loose_end(inside: complex, outside: complex, last: complex, side: complex, sense: int) -> Knot:
    """Where a thread ends: past its `last` crossing, towards the first vertex beyond the strip."""
    way = _unit(outside - inside)
    reach = max(0.75 * min(abs(outside - inside), 1.3), ((last - inside) / way).real + 0.3)
    return Knot(inside + way * (reach + sense * side), heading=way * sense)


def weave(strip: Strip) -> Weave:
    rest = offsets(strip)
    hanging = [Thread([Knot(0j)]) for _ in range(2 * strip.pairs)]
    threads = list(hanging)
    crossings: list[tuple[_Spot, _Spot]] = []
    edge: list[tuple[complex, _Spot, _Spot]] = []
    pins: list[Callable[[], complex]] = []  # placed last, when the threads round them are known
    arrivals: dict[tuple[Point, int], list[_Spot]] = {}
    for work in strip.work:
        point, first = strip.place(work.point), len(crossings)
        for pair in work.pairs:
            arrivals[work.point, pair] = [
                (t, len(t.knots)) for t in hanging[2 * pair : 2 * pair + 2]
            ]
        crosses: list[complex] = []
        pinned = []
        for action in work.stitch:
            if action == "p":
                inner = hanging[2 * work.pairs[0] + 1 :][:2]
                pinned.append(([(t, len(t.knots) - 1) for t in inner], len(crosses)))
            for i, sign in work.crossings(action):
                left, right = hanging[i], hanging[i + 1]
                at = point + rest(work.point, len(crossings) - first)
                crossings.append(((left, len(left.knots)), (right, len(right.knots))))
                left.knots.append(Knot(at, over=sign > 0))
                right.knots.append(Knot(at, over=sign < 0))
                hanging[i], hanging[i + 1] = right, left
                crosses += [at] if sign > 0 else []
        if not work.pairs[1:]:
            edge += [(point, *twist) for twist in crossings[first:]]
            inwards = -1j if work.pairs[0] == 0 else 1j
            pins.append(partial(_edge_pin, crossings[first][0], crossings[-1][0], inwards))
            continue
        for sides, above in pinned:
            nearest = crosses[max(0, above - 1)] if crosses else None
            pins.append(partial(_pin, sides, nearest, 0 < above < len(crosses)))

    for position, (top, bottom) in enumerate(zip(threads, hanging)):
        path = list(map(strip.place, strip.paths[position // 2]))
        side = (0.5 - position % 2) * 0.16j
        top.knots[0] = _loose_end(path[1], path[0], path[1], side, -1)
        last = bottom.knots[-1].place if bottom.knots[1:] else path[-2]
        bottom.knots.append(_loose_end(path[-2], path[-1], last, side, 1))
    _settle(edge)
    for crossing in crossings:
        _aim(*crossing)
    for pair, (*_, end) in enumerate(strip.paths):
        arrivals[end, pair] = [(t, len(t.knots) - 1) for t in hanging[2 * pair : 2 * pair + 2]]
    passed = [
        [thread.curve(i) for thread, i in arrivals[end_of(item.arc), item.pair]]
        for item in strip.passes
    ]
    return Weave(threads, [pin() for pin in pins], passed)

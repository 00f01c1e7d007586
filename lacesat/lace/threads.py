"""The threads of a strip as smooth curves. Points are complex numbers, x + yj."""

import cmath
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from lacesat.lace.strip import Strip, Work
from lacesat.lace.tension import offsets

Curve = tuple[complex, complex, complex, complex]
"""A cubic Bézier curve."""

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

    def curves(self) -> Iterator[Curve]:
        """One from each knot to the next."""
        for a, b in pairwise(self.knots):
            reach = min(abs(b.place - a.place) * 0.38, 0.2)
            yield a.place, a.place + reach * a.heading, b.place - reach * b.heading, b.place


class Weave(NamedTuple):
    """The threads, by their position at the top, and the pins."""

    threads: list[Thread]
    pins: list[complex]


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


def weave(strip: Strip) -> Weave:
    period, rest = strip.pattern.ground.period, offsets(strip.pattern)
    hanging = [Thread([Knot(0j)]) for _ in range(2 * strip.pairs)]
    threads, crossings, pins, open_pins = list(hanging), [], [], []
    edges = {  # the directions in which an outer pair arrives at a point and leaves it
        here: (_unit(complex(*here) - complex(*before)), _unit(complex(*after) - complex(*here)))
        for path in (strip.paths[0], strip.paths[-1])
        for before, here, after in zip(path, path[1:], path[2:])
    }

    def place(work: Work, number: int) -> complex:
        if work.pairs[1:]:
            return complex(*work.point) + rest[period.wrap(*work.point), number]
        return complex(*work.point) + edges[work.point][number] * (0.3 if number else -0.3)

    for work in strip.work:
        crosses: list[complex] = []
        made, pinned = 0, []
        for action in work.stitch:
            if action == "p" and work.pairs[1:]:
                inner = hanging[2 * work.pairs[0] + 1 :][:2]
                pinned.append(([(t, len(t.knots) - 1) for t in inner], len(crosses)))
            elif action == "p":
                inwards = -1j if work.pairs[0] == 0 else 1j
                between = (place(work, 0) + place(work, 1)) / 2
                pins.append(between + _unit(sum(edges[work.point])) * inwards * 0.12)
            for i, sign in work.crossings(action):
                left, right, at = hanging[i], hanging[i + 1], place(work, made)
                crossings.append(((left, len(left.knots)), (right, len(right.knots))))
                left.knots.append(Knot(at, over=sign > 0))
                right.knots.append(Knot(at, over=sign < 0))
                hanging[i], hanging[i + 1], made = right, left, made + 1
                crosses += [at] if sign > 0 else []
        for sides, above in pinned:
            nearest = crosses[max(0, above - 1)] if crosses else None
            open_pins.append((sides, nearest, 0 < above < len(crosses)))

    for position, (top, bottom) in enumerate(zip(threads, hanging)):
        path = [complex(*point) for point in strip.paths[position // 2]]
        side = (0.5 - position % 2) * 0.16j
        top.knots[0] = _loose_end(path[1], path[0], side, -1)
        bottom.knots.append(_loose_end(path[-2], path[-1], side, 1))
    for crossing in crossings:
        _aim(*crossing)
    return Weave(threads, pins + [_pin(*pin) for pin in open_pins])


def _loose_end(inside: complex, outside: complex, side: complex, sense: int) -> Knot:
    """Where a thread ends, on its way to the first vertex beyond the strip."""
    heading = _unit(outside - inside) * sense
    return Knot(inside + (outside - inside) * 0.75 + heading * side, heading=heading)

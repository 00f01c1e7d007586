"""Where the crossings of threads come to rest.

Each piece of thread between two crossings is a spring, tighter inside a stitch. Each stitch is
drawn towards its own place, and each crossing towards a right angle, which keeps stitches open. All
three forces are linear. A ground on a lattice is solved on the torus, so all repeats look the same.
"""

from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise
from math import hypot

import numpy as np

from lacesat.lace.strips.strip import Strip, Work, end_of
from lacesat.model.pattern import Pattern
from lacesat.model.period import Point
from lacesat.structure.embedding import meetings

_INSIDE_STITCH = 1.7
_TO_PLACE = 2.5
_LOOSE_END = 0.4
_ROUND_A_GIMP = 0.35
"""Slack threads leave room for the gimp between two stitches."""
_TO_RIGHT_ANGLES = 0.22

Crossing = tuple[Point, int]
"""A vertex, and a crossing's place in the order of its stitch."""


def _threads_crossed(stitch: str, pairs: int = 2) -> list[int]:
    """For each crossing of a stitch, the left one of its two threads: 0, 1 or 2."""
    work = Work((0, 0), (0, 1)[:pairs], stitch)
    return [thread for action in stitch for thread, _ in work.crossings(action)]


def _stiffness(word: list[int], first: int, second: int, length: float) -> float:
    """Between two crossings of a word, or with no word, between two stitches so far apart."""
    is_tight = 1 in word[: first + 1] and 1 in word[second:]
    return _INSIDE_STITCH if is_tight else 1 / max(1.0, length / 1.4)


def _springs(
    pattern: Pattern, words: dict[Point, list[int]], number: dict[Crossing, int]
) -> np.ndarray:
    """Two rows a crossing, its left and right thread out: (from, to, dx, dy, stiffness, side).

    (dx, dy) leads from vertex to vertex, and `side` is 1 if the thread arrives on the right.
    """
    around, period, springs = meetings(pattern.ground), pattern.ground.period, []
    for (vertex, place), start in number.items():
        word = words[vertex]
        for thread in (word[place], word[place] + 1):
            point, after, dx, dy = vertex, place + 1, 0, 0
            while not (
                later := [
                    i for i, t in enumerate(words[point]) if i >= after and 0 <= thread - t <= 1
                ]
            ):
                arc = around[point].left_out if thread < 2 else around[point].right_out
                point, after, dx, dy = arc.end(period), 0, dx + arc.dx, dy + arc.dy
                thread = thread % 2 + (0 if around[point].left_in == arc else 2)
            stiffness = _stiffness(word if after else [], place, later[0], hypot(dx, dy))
            side = thread - words[point][later[0]]
            springs.append((start, number[point, later[0]], dx, dy, stiffness, side))
    return np.array(springs, float)


def _strip_springs(
    strip: Strip, words: dict[Point, list[int]], number: dict[Crossing, int]
) -> tuple[np.ndarray, np.ndarray]:
    """As `_springs`, and the pull of the loose ends on each crossing.

    So that each crossing has four neighbours, the ends are tied to the starts, with no force.
    """
    slack = {(p.arc.start, end_of(p.arc)) for p in strip.passes}
    met: dict[int, list[tuple[Crossing, int]]] = defaultdict(list)
    for point, (pair, *_), _ in strip.work:
        for place, thread in enumerate(words[point]):
            for side in (0, 1):
                met[2 * pair + thread + side].append(((point, place), side))
    springs, pulls = np.zeros((2 * len(number), 6)), np.zeros(len(number), complex)
    for position, ends in met.items():
        for end, inside in ((0, 1), (-1, -2)):
            path = strip.paths[position // 2]
            way = strip.place(path[end]) - strip.place(path[inside])
            pulls[number[ends[end][0]]] += _LOOSE_END * way / abs(way)
        for i, ((first, out), (second, side)) in enumerate(pairwise([*ends, ends[0]]), 1):
            (here, place), (there, later) = first, second
            way = strip.place(there) - strip.place(here)
            stiffness = _stiffness(words[here] if here == there else [], place, later, abs(way))
            stiffness *= _ROUND_A_GIMP if (here, there) in slack else 1
            span = (way.real, way.imag, stiffness) if i < len(ends) else (0, 0.3, 0)
            springs[2 * number[first] + out] = number[first], number[second], *span, side
    return springs, pulls


def offsets(strip: Strip) -> Callable[[Point, int], complex]:
    """Gives a `Crossing`'s place, relative to its stitch's."""
    pattern = strip.pattern
    if strip.piece or strip.places or not isinstance(pattern, Pattern):
        words = {w.point: _threads_crossed(w.stitch, len(w.pairs)) for w in strip.work}
        rest = _at_rest(words, lambda number: _strip_springs(strip, words, number))
        return lambda point, place: rest[point, place]
    words = {p: _threads_crossed(pattern.stitch_at(p)) for p in pattern.ground.vertices}
    rest = _at_rest(words, lambda number: (_springs(pattern, words, number), np.zeros(len(number))))
    return lambda point, place: rest.get((pattern.ground.period.wrap(*point), place), 0)


def _at_rest(
    words: dict[Point, list[int]],
    forces: Callable[[dict[Crossing, int]], tuple[np.ndarray, np.ndarray]],
) -> dict[Crossing, complex]:
    """`forces` gives the springs and the pull of the loose ends, for numbered crossings."""
    crossings = [(point, place) for point, word in words.items() for place in range(len(word))]
    if not crossings:
        return {}
    springs, loose = forces({crossing: i for i, crossing in enumerate(crossings)})
    start, end = springs[:, 0].astype(int), springs[:, 1].astype(int)
    span, stiffness = springs[:, 2] + 1j * springs[:, 3], springs[:, 4]

    # The pull acts on the middle of a stitch: its crossings from the first cross to the last.
    stitch = np.repeat(np.arange(len(words)), [len(word) for word in words.values()])
    middle = np.array([
        1 not in words[p] or (1 in words[p][: i + 1] and 1 in words[p][i:]) for p, i in crossings
    ])  # fmt: skip
    share = middle / np.bincount(stitch, middle)[stitch]

    def gathered(index: np.ndarray, values: np.ndarray, size: int) -> np.ndarray:
        return np.bincount(index, values.real, size) + 1j * np.bincount(index, values.imag, size)

    arrival = 2 * end + springs[:, 5].astype(int)
    left_in, right_in = np.argsort(arrival).reshape(-1, 2).T

    def net(stretch: np.ndarray) -> np.ndarray:
        """The force on each crossing when the pieces of thread have these vectors."""
        rightwards, leftwards = stretch[left_in] + stretch[1::2], stretch[right_in] + stretch[::2]
        skew = _TO_RIGHT_ANGLES * (leftwards - 1j * rightwards)
        leaving, arriving = np.outer(skew, [1, 1j]).ravel(), np.outer(skew, [1j, 1]).ravel()
        pulls = stiffness * stretch + leaving + arriving[arrival]
        return gathered(start, pulls, len(share)) - gathered(end, pulls, len(share))

    def restoring(x: np.ndarray) -> np.ndarray:
        centres = gathered(stitch, share * x, len(words))
        return net(x[start] - x[end]) + _TO_PLACE * share * centres[stitch]

    solution = np.zeros(len(share), complex)
    direction = residual = net(span) + loose
    for _ in range(2000):  # conjugate gradients
        error = np.vdot(residual, residual).real
        if error < 1e-12:
            break
        pushed = restoring(direction)
        step = error / np.vdot(direction, pushed).real
        solution, residual = solution + step * direction, residual - step * pushed
        direction = residual + np.vdot(residual, residual).real / error * direction
    return dict(zip(crossings, solution.tolist()))

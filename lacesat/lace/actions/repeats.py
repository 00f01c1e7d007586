"""Shortening a list of actions, by replacing steps that come again with a `Repeat`.

    a b c b c b c d    becomes    a b c (work 2 to 3 again, 2 times) d

Steps come again if they do the same to the same pairs, and one rigid motion takes the holes of each
round to those of the next. Repeats nest: a side of a mat holds repeats, and is itself repeated. If
the last round stops short, it is a `Repeat` of its own.
"""

from collections.abc import Sequence
from itertools import accumulate

from lacesat.lace.actions.kinds import (
    Action,
    EndGimp,
    HangGimp,
    PassGimp,
    Repeat,
    Step,
    Stitch,
    Turn,
    Twist,
)

_SAME_PLACE = 1e-6
_LEAST_PART = 30
"""The fewest steps for which a round that stops short is worth a `Repeat`."""


def _what_is_done(step: Action) -> object:
    """Return what two steps must share to be the same, wherever they are and whichever the gimp."""
    match step:
        case Stitch():
            return step.pairs, step.word, step.side, step.finishes
        case HangGimp():
            return HangGimp, step.gap
        case PassGimp():
            return PassGimp, step.pair, step.rightwards
        case Twist() | Turn():
            return step
    return type(step)


def _holes(step: Action) -> tuple[complex, ...]:
    if isinstance(step, HangGimp):
        return (step.hole,)
    return step.holes if isinstance(step, Stitch) else ()


class _Folder:
    """Finds the repeats in a list of steps, and collects the shortened list in `folded`.

    `after` has, for each step, the actions that follow it and are no steps. They are done only
    once, so a step that has any cannot be left to a repeat.
    """

    def __init__(self, actions: Sequence[Action]) -> None:
        self.folded: list[Action] = []
        self.numbered = 0
        self.steps: list[Step] = []
        self.after: list[list[Action]] = []
        for action in actions:
            if isinstance(action, Step):
                self.steps.append(action)
                self.after.append([])
            else:
                (self.after[-1] if self.steps else self.folded).append(action)
        self.finish = self.after[-1] if self.steps else []
        self.after[-1:] = [[]]
        self.keys = list(map(_what_is_done, self.steps))
        self.stitches = [i for i, step in enumerate(self.steps) if isinstance(step, Stitch)]
        self.stitches_before = [0, *accumulate(isinstance(s, Stitch) for s in self.steps)]
        changes = (isinstance(s, HangGimp) - isinstance(s, EndGimp) for s in self.steps)
        self.gimps_before = [0, *accumulate(changes)]

    def _may_begin_at(self, i: int) -> bool:
        """Return whether a repeat may begin at a step: not amid a gimp, a motif or a footside."""
        parts = [getattr(step, "part", "") for step in self.steps[max(i - 1, 0) : i + 1]]
        return not self.gimps_before[i] and not (i and parts[0] and parts[0] == parts[1])

    def _motion(self, start: int, length: int) -> tuple[complex, complex]:
        """Return the rotation and shift that take a round's holes to those of the next round."""
        moves = [
            move
            for i in range(start, start + length)
            for move in zip(_holes(self.steps[i]), _holes(self.steps[i + length]))
        ]
        if not moves:
            return 1, 0
        (a, moved_a), (b, moved_b) = moves[0], max(moves, key=lambda m: abs(m[0] - moves[0][0]))
        rotation = (moved_b - moved_a) / (b - a) if b != a else 1
        return rotation, moved_a - rotation * a

    def _rows_on(self, start: int, length: int) -> int:
        """Return how many rows lie between a round and the next, or 0 if it names no rows."""
        for step, again in zip(self.steps[start : start + length], self.steps[start + length :]):
            match step, again:
                case Stitch(point=(_, row), number=0), Stitch(point=(_, next_row)):
                    return next_row - row
        return 0

    def _matching(self, start: int, length: int, stop: int) -> int:
        """Count the steps from `start` that come again `length` steps later, before `stop`."""
        last = next(
            (
                i
                for i in range(start, stop - length)
                if self.keys[i] != self.keys[i + length] or self.after[i + length]
            ),
            stop - length,
        )
        if last - start >= length:
            rotation, shift = self._motion(start, length)
            for i in range(start, last):
                for a, b in zip(_holes(self.steps[i]), _holes(self.steps[i + length])):
                    if abs(rotation * a + shift - b) > _SAME_PLACE:
                        return i - start
        return max(0, last - start)

    def _part_of_a_round(self, start: int, most: int) -> int:
        """Return how many steps of a round, up to `most`, to repeat once more, or 0 for none.

        They end where a repeat may begin, or at a pin with no gimp under way.
        """
        for stop in range(start + most, start + _LEAST_PART - 1, -1):
            is_at_pin = _holes(self.steps[stop - 1]) and not self.gimps_before[stop]
            if is_at_pin or self._may_begin_at(stop):
                return stop - start
        return 0

    def _add(self, repeat: Repeat) -> None:
        self.folded.append(repeat)
        self.numbered += 1

    def fold(self, start: int, stop: int, periods: Sequence[int]) -> None:
        """Add the steps from `start` to `stop`, with repeats of each period in turn."""
        if not periods:
            for i in range(start, stop):
                self.folded += [self.steps[i], *self.after[i]]
            self.numbered += stop - start
            return
        (period, *shorter), at = periods, start
        while at < stop and (stitch := self.stitches_before[at]) + period < len(self.stitches):
            length = self.stitches[stitch + period] - self.stitches[stitch]
            same = self._matching(at, length, stop) if self._may_begin_at(at) else 0
            if same < length:
                at += same + 1  # no round that holds the step that differs can come again
                continue
            self.fold(start, at, shorter)
            first, times = self.numbered + 1, same // length
            part = 0 if shorter else self._part_of_a_round(at, same % length)
            self.fold(at, at + length, shorter)
            rotation, shift = self._motion(at, length)
            rows = self._rows_on(at, length)
            self._add(Repeat(first, self.numbered, times, rotation, shift, rows))
            if part:
                shift *= sum(rotation**i for i in range(times + 1))
                rotation **= times + 1
                self._add(Repeat(first, first + part - 1, 1, rotation, shift, rows * (times + 1)))
            start = at = at + length * (times + 1) + part
        self.fold(start, stop, shorter)


def with_repeats(actions: Sequence[Action], periods: Sequence[int]) -> list[Action]:
    """Return the actions with repeats. `periods` are the numbers of stitches after which the work
    may come again, the longest first.
    """
    folder = _Folder(actions)
    folder.fold(0, len(folder.steps), [period for period in periods if period])
    return folder.folded + folder.finish

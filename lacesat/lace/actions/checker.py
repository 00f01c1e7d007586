"""Checking a pattern by working its actions, one by one, on a simulated pillow.

The checker knows only the actions and the holes of the pricking. It shares no code with what made
them, so it is an independent test. It follows pins, threads and gimps, and knows nothing of
tension: a pattern that passes can be followed, but may still make poor lace.

A pair is one thread folded over its starting pin, and that fold is its *loop*. A cross catches the
loops of its four threads on all four. A loop is *held* once a thread that has caught it comes to a
pin. Until then the pair would drop if its starting pin came out.

In a solid area, a pair that goes round a pin alone is the *worker*. It changes places with the
other pair at each stitch, until it comes to its next pin.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from lacesat.lace.actions.kinds import (
    Action,
    CrossGimp,
    EndGimp,
    Hang,
    HangGimp,
    Keep,
    Link,
    PassGimp,
    Pin,
    Repeat,
    Step,
    Stitch,
    TakeOut,
    TieOff,
    Turn,
    Twist,
)

LEAST_OVERLAP = 2
"""A gimp's two ends must lie together in at least this many pairs."""
_SAME_PLACE = 1e-4


class _Fault(Exception):
    """What makes the pattern impossible to follow."""


@dataclass
class _Thread:
    """A bobbin's thread: the pair that it was hung with, and the loops that it has caught."""

    loop: int
    caught: set[int] = field(default_factory=set)


@dataclass
class _Pair:
    """The two bobbins at one position, and the loop that was hung there.

    `start` is the hole of the loop's starting pin, and `held_at` that of the pin that first held
    it. `last_pin` is the hole that the bobbins now hang from. `gimps` has the gimp threads, as
    (gimp, thread), that have gone through the pair since it was last twisted.

    `last_stitch` is the time of its last stitch, and `met_next` that of its last with the pair on
    its right. Its pin `is_open` if it stands in a solid area, and no cross has come after it.
    """

    threads: list[_Thread]
    start: int
    last_pin: int
    held_at: int | None = None
    is_linked_to_next: bool = False
    is_twisted: bool = False
    is_finished: bool = False
    is_open: bool = False
    last_stitch: int = 0
    met_next: int = 0
    gimps: list[tuple[int, int]] = field(default_factory=list)


@dataclass
class _Gimp:
    """A gimp's two threads from left to right, and the number of pairs to the left of each."""

    gaps: list[int]
    threads: list[int] = field(default_factory=lambda: [0, 1])
    overlap: int = 0


class _Pillow:
    """The pricking with its pins, and the bobbins. Holes are known by their index in `holes`.

    `near` finds the holes round a lattice point. `pins` has the holes that are taken now, and
    `used` those that ever were. `loose_loops` are the loops that no pin of the lace holds yet.
    `kept` has the name of each pin that is to stay in for the join. `time` counts the stitches and
    the pillow's turns. `workers` has the position of each worker, and whether it is in mid-row.
    """

    def __init__(self, holes: Sequence[complex]) -> None:
        self.holes = holes
        self.near: dict[tuple[int, int], list[int]] = {}
        for i, hole in enumerate(holes):
            reach = (hole + _SAME_PLACE * corner for corner in (1 + 1j, -1 - 1j, 1 - 1j, 1j - 1))
            for cell in {(round(at.real), round(at.imag)) for at in reach}:
                self.near.setdefault(cell, []).append(i)
        self.pins: set[int] = set()
        self.used: set[int] = set()
        self.pairs: dict[int, _Pair] = {}
        self.tied: set[int] = set()
        self.gimps: dict[int, _Gimp] = {}
        self.loose_loops: set[int] = set()
        self.kept: dict[int, str] = {}
        self.time = 0
        self.workers: dict[int, bool] = {}

    def hole_at(self, place: complex) -> int:
        for i in self.near.get((round(place.real), round(place.imag)), ()):
            if abs(self.holes[i] - place) < _SAME_PLACE:
                return i
        raise _Fault(f"the pin at {_where(place)} has no hole")

    def hanging(self, number: int) -> _Pair:
        if number not in self.pairs or number in self.tied:
            raise _Fault(f"pair {number + 1} hangs from nothing")
        return self.pairs[number]

    def put_pin(self, place: complex) -> int:
        if (hole := self.hole_at(place)) in self.pins:
            raise _Fault(f"the hole at {_where(place)} is used while it is taken")
        self.pins.add(hole)
        self.used.add(hole)
        return hole

    def hang(self, numbers: tuple[int, ...], place: complex) -> None:
        hole = self.hole_at(place)
        for number in numbers:
            if hole not in self.pins:
                raise _Fault(f"pair {number + 1} hangs from nothing")
            if number in self.pairs:
                raise _Fault(f"pair {number + 1} is hung twice")
            self.pairs[number] = _Pair([_Thread(number), _Thread(number)], hole, hole)
            self.loose_loops.add(number)

    def link(self, left: int) -> None:
        if self.hanging(left).start != self.hanging(left + 1).start:
            raise _Fault(f"pairs {left + 1} and {left + 2} are linked, but are not on one pin")
        self.pairs[left].is_linked_to_next = True

    def keep(self, place: complex, name: str) -> None:
        hole = self.hole_at(place)
        if name in self.kept.values() or hole in self.kept:
            raise _Fault(f"pin {name} is named twice")
        if hole not in self.pins or all(pair.held_at != hole for pair in self.pairs.values()):
            raise _Fault(f"pin {name} is kept for the join, but holds no starting loop")
        self.kept[hole] = name

    def take_out(self, place: complex) -> None:
        if (hole := self.hole_at(place)) not in self.pins:
            raise _Fault(f"there is no pin to take out at {_where(place)}")
        for number, pair in self.pairs.items():
            if pair.start == hole and number in self.loose_loops:
                is_needed = True
            else:
                is_needed = pair.last_pin == hole != pair.start and number not in self.tied
            if is_needed:
                raise _Fault(f"a pin comes out too soon: pair {number + 1} hangs from it")
        self.pins.remove(hole)

    def twist(self, pair: _Pair) -> None:
        pair.threads.reverse()
        pair.is_twisted = True
        pair.gimps.clear()

    def require_gimps_held(self, number: int) -> None:
        if passed := self.pairs[number].gimps:
            gimp, _ = passed[0]
            raise _Fault(f"gimp {gimp + 1} is loose: pair {number + 1} is not twisted after it")

    def cross(self, numbers: tuple[int, ...]) -> None:
        if len(numbers) != 2 or numbers[1] != numbers[0] + 1:
            raise _Fault("a cross needs two neighbouring pairs")
        for number, gimp in self.gimps.items():
            if numbers[1] in gimp.gaps:
                raise _Fault(f"gimp {number + 1} lies between the pairs of the stitch")
        left, right = self.pairs[numbers[0]], self.pairs[numbers[1]]
        for number in numbers:
            self.require_gimps_held(number)
        left.is_twisted = right.is_twisted = False
        left.met_next = self.time
        left.threads[1], right.threads[0] = right.threads[0], left.threads[1]
        if self.loose_loops:
            threads = left.threads + right.threads
            for thread in threads:
                thread.caught.update(other.loop for other in threads)

    def pin_pairs(self, pairs: list[_Pair], place: complex) -> None:
        hole = self.put_pin(place)
        for pair in pairs:
            pair.last_pin = hole
            for loop in self.loose_loops & (pair.threads[0].caught | pair.threads[1].caught):
                self.pairs[loop].held_at = hole
                self.loose_loops.remove(loop)

    def follow_workers(self, stitch: Stitch) -> None:
        """Require that a row goes on at once. Only at a pin where two meet may one worker wait."""
        workers = {n: self.workers.pop(n) for n in stitch.pairs if n in self.workers}
        if not stitch.is_solid:
            return
        for number, is_in_mid_row in workers.items():
            has_waited = self.pairs[number].last_stitch != self.time - 1
            if is_in_mid_row and has_waited and len(workers) == 1:
                raise _Fault(f"the worker, pair {number + 1}, was left in mid-row with no pin")
            if not stitch.holes:
                self.workers |= {other: True for other in stitch.pairs if other != number}
        if len(stitch.pairs) == 1:
            self.workers[stitch.pairs[0]] = False

    def close_pins(self, stitch: Stitch, pairs: list[_Pair]) -> None:
        """Require that a solid area's open pin is closed, by a stitch of its two pairs alone."""
        are_open = [pair.is_open for pair in pairs]
        if any(are_open) and (are_open != [True, True] or stitch.holes):
            raise _Fault(f"the last pin of pair {stitch.pairs[are_open.index(True)] + 1} is open")
        ends_with_pin = stitch.word.rfind("p") > stitch.word.rfind("C")
        for pair in pairs:
            pair.is_open = stitch.is_solid and len(pairs) == 2 and ends_with_pin

    def stitch(self, stitch: Stitch, places: list[complex]) -> None:
        pairs = [self.hanging(number) for number in stitch.pairs]
        self.time += 1
        self.follow_workers(stitch)
        self.close_pins(stitch, pairs)
        for number, pair in zip(stitch.pairs, pairs):
            if pair.is_finished:
                raise _Fault(f"pair {number + 1} is worked after its last stitch")
            pair.is_finished = number in stitch.finishes
            pair.last_stitch = self.time
        if len(places) != stitch.word.count("p"):
            raise _Fault("a pin has no hole, or a hole no pin")
        for letter in stitch.word:
            if letter == "C":
                self.cross(stitch.pairs)
            elif letter == "p":
                self.pin_pairs(pairs, places.pop(0))
            else:
                for pair in {"T": pairs, "L": pairs[:1], "R": pairs[1:]}[letter]:
                    self.twist(pair)

    def gimp(self, number: int) -> _Gimp:
        if number not in self.gimps:
            raise _Fault(f"gimp {number + 1} is loose: it hangs from nothing")
        return self.gimps[number]

    def hang_gimp(self, number: int, place: complex, gap: int) -> None:
        if number in self.gimps:
            raise _Fault(f"gimp {number + 1} is hung twice")
        self.put_pin(place)
        self.gimps[number] = _Gimp([gap, gap])

    def pass_gimp(self, action: PassGimp) -> None:
        gimp, pair, name = self.gimp(action.gimp), self.hanging(action.pair), action.gimp + 1
        before, after = (action.pair, action.pair + 1)[:: 1 if action.rightwards else -1]
        beside = [i for i in (0, 1) if gimp.gaps[i] == before]
        if not beside:
            raise _Fault(f"gimp {name} does not lie next to pair {action.pair + 1}")
        if not pair.is_twisted:
            raise _Fault(f"gimp {name} is loose: pair {action.pair + 1} is not twisted before it")
        which = beside[-1 if action.rightwards else 0]
        gimp.gaps[which] = after
        gimp.overlap += (action.gimp, 1 - gimp.threads[which]) in pair.gimps
        pair.gimps.append((action.gimp, gimp.threads[which]))

    def cross_gimp(self, number: int) -> None:
        gimp = self.gimp(number)
        if gimp.gaps[0] != gimp.gaps[1]:
            raise _Fault(f"the threads of gimp {number + 1} are crossed before they meet")
        gimp.threads.reverse()

    def end_gimp(self, number: int) -> None:
        if self.gimp(number).overlap < LEAST_OVERLAP:
            raise _Fault(f"gimp {number + 1} is loose: its ends do not overlap")
        del self.gimps[number]

    def require_point_closed(self, numbers: tuple[int, ...]) -> None:
        """Require that no two neighbours both go on after their last cross, which leaves a slit."""
        for number in numbers[:-1]:
            left, right = self.hanging(number), self.hanging(number + 1)
            if left.met_next < min(left.last_stitch, right.last_stitch):
                raise _Fault(f"the point is open between pairs {number + 1} and {number + 2}")

    def tie_off(self, action: TieOff) -> None:
        if action.how == "tassel":
            self.require_point_closed(action.pairs)
        for number in action.pairs:
            pair = self.hanging(number)
            self.require_gimps_held(number)
            if action.how == "loop" and (
                action.hole is None or pair.held_at != self.hole_at(action.hole)
            ):
                raise _Fault(f"pair {number + 1} is tied where its starting loop is not")
            if action.how == "loop" and pair.held_at not in self.kept:
                raise _Fault(f"pair {number + 1} is tied at a pin that was not kept in")
            self.tied.add(number)

    def do(self, action: Action, rotation: complex, shift: complex) -> None:
        """Do one action, with its holes moved as the repeats round it say."""
        match action:
            case Stitch():
                self.stitch(action, [rotation * hole + shift for hole in action.holes])
            case Pin():
                self.put_pin(action.hole)
            case Hang():
                self.hang(action.pairs, action.hole)
            case Link():
                self.link(action.left)
            case Twist():
                self.twist(self.hanging(action.pair))
            case HangGimp():
                self.hang_gimp(action.gimp, rotation * action.hole + shift, action.gap)
            case PassGimp():
                self.pass_gimp(action)
            case CrossGimp():
                self.cross_gimp(action.gimp)
            case EndGimp():
                self.end_gimp(action.gimp)
            case Turn():
                self.time += 1
            case Keep():
                self.keep(action.hole, action.name)
            case TakeOut():
                self.take_out(action.hole)
            case TieOff():
                self.tie_off(action)

    def leave(self) -> None:
        """Check what is left when all the actions are done."""
        for number, pair in sorted(self.pairs.items()):
            if number not in self.tied:
                raise _Fault(f"pair {number + 1} is left untied")
            other = self.pairs.get(number + 1)
            if other and other.start == pair.start and not pair.is_linked_to_next:
                raise _Fault(f"pairs {number + 1} and {number + 2} share a pin, but are not linked")
        if self.gimps:
            raise _Fault(f"gimp {min(self.gimps) + 1} is loose: it is never ended")
        if unused := set(range(len(self.holes))) - self.used:
            raise _Fault(f"the hole at {_where(self.holes[min(unused)])} has no pin")


def _where(place: complex) -> str:
    """Name a place on the pricking, with rows and columns counted from 1."""
    return f"row {place.imag + 1:.3g}, column {place.real + 1:.3g}"


def _spelt_out(
    action: Action, steps: list[Step], rotation: complex = 1, shift: complex = 0
) -> Iterator[tuple[Action, complex, complex]]:
    """Yield the action, or all that a `Repeat` stands for, each with the motion of its holes.

    `steps` has the steps that come before the action.
    """
    if not isinstance(action, Repeat):
        yield action, rotation, shift
        return
    if not 1 <= action.first <= action.last <= len(steps):
        raise _Fault("a repeat names steps that have not been worked")
    for _ in range(action.times):
        rotation, shift = rotation * action.rotation, rotation * action.shift + shift
        for i in range(action.first - 1, action.last):
            earlier = steps[:i] if isinstance(steps[i], Repeat) else steps
            yield from _spelt_out(steps[i], earlier, rotation, shift)


def first_fault(actions: Iterable[Action], holes: Sequence[complex]) -> str | None:
    """Work the actions on a pricking with these holes, and return the first fault, or None.

    >>> start = [Pin(-1j, True), Hang((0, 1), -1j), Link(0)]
    >>> stitch, knots = Stitch((0, 1), "CTpCT", (0j,)), TieOff((0, 1), "knot")
    >>> first_fault([*start, stitch, TakeOut(-1j), knots], [-1j, 0j])
    >>> first_fault([*start, TakeOut(-1j), stitch, knots], [-1j, 0j])
    'before step 1, a pin comes out too soon: pair 1 hangs from it'
    """
    pillow, steps, when = _Pillow(holes), list[Step](), ""
    try:
        for action in actions:
            when = "at" if isinstance(action, Step) else "before"
            for done in _spelt_out(action, steps):
                pillow.do(*done)
            if isinstance(action, Step):
                steps.append(action)
        when = ""
        pillow.leave()
    except _Fault as fault:
        return f"{when} step {len(steps) + 1}, {fault}" if when else str(fault)
    return None

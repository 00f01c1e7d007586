"""Making the list of actions for a `Strip`: its start, its stitches and gimps, and its finish.

A *hole* is a place on the pricking, as column + row * 1j. Each pair is one thread folded over a
starting pin, and that fold is its *loop*. How lace begins and ends:

                      start                                   finish
    a flat end        on pins that stay in                    each pair in a knot
    a pointed end     on temporary pins                       all pairs in a tassel
    cut straight off  on temporary pins                       each pair in a knot
    closed lace       on temporary pins, in the last holes    each pair into its own loop

In closed lace the loops come to lie at the first pins of the lace itself. Those get letters, and
stay in to the end.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, groupby, pairwise, product
from string import ascii_uppercase
from typing import NamedTuple

from lacesat.errors import InputError, RunError
from lacesat.lace.actions.checker import first_fault
from lacesat.lace.actions.kinds import (
    Action,
    CrossGimp,
    EndGimp,
    Explain,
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
from lacesat.lace.actions.repeats import with_repeats
from lacesat.lace.strips.ends import END, START
from lacesat.lace.strips.stitches import is_twisted
from lacesat.lace.strips.strip import Site, Strip, Work

_SPREAD_OF_PINS = 0.8
"""The pins of a stitch that has several share this many rows."""


class Further(NamedTuple):
    """The `repeat` to work more often for a longer piece, and the `stitches` of its first round."""

    repeat: Repeat
    stitches: range


@dataclass(frozen=True)
class Plan:
    """All the `actions` of a pattern, and the `order` that is printed: the same, with repeats."""

    actions: Sequence[Action]
    order: Sequence[Action]

    @cached_property
    def pins(self) -> list[complex]:
        """The hole of each pin that stays in the lace."""
        holes: list[complex] = []
        for action in self.actions:
            if isinstance(action, Stitch):
                holes += action.holes
            elif isinstance(action, HangGimp | Pin) and not getattr(action, "is_temporary", False):
                holes.append(action.hole)
        return holes

    @property
    def temporary_pins(self) -> list[complex]:
        """The hole of each starting pin that comes out again."""
        return [a.hole for a in self.actions if isinstance(a, Pin) and a.is_temporary]

    @property
    def holes(self) -> list[complex]:
        """Each hole of the pricking, once."""
        return list(dict.fromkeys(self.pins + self.temporary_pins))

    @property
    def kept_pins(self) -> dict[complex, str]:
        """The name of each pin that stays in for the join, by its hole."""
        return {action.hole: action.name for action in self.actions if isinstance(action, Keep)}

    @property
    def stitches(self) -> int:
        return sum(isinstance(action, Stitch) for action in self.actions)

    @cached_property
    def further(self) -> Further | None:
        """The last whole repeat after any corner, or None. Closed lace has none."""
        found = None
        done = [0]  # the number of stitches that are done after each step
        for step in (action for action in self.order if isinstance(action, Step)):
            stitches = int(isinstance(step, Stitch))
            if isinstance(step, Turn):
                found = None
            elif isinstance(step, Repeat):
                first_round = range(done[step.first - 1], done[step.last])
                stitches = step.times * len(first_round)
                if step.last == len(done) - 1:
                    found = Further(step, first_round)
            done.append(done[-1] + stitches)
        return None if self.kept_pins else found


def _holes_of(work: Work, site: Site) -> tuple[complex, ...]:
    """Return a hole for each pin of a stitch. Several stand one below the other."""
    count = work.stitch.count("p")
    if count < 2:
        return (site.position,) * count
    offsets = (i / (count - 1) - 0.5 for i in range(count))
    return tuple(site.position + 1j * _SPREAD_OF_PINS * offset for offset in offsets)


def _gimp_steps(strip: Strip) -> dict[int, list[Step]]:
    """Return the steps of the gimps, keyed by how many stitches are done before them.

    A gimp's ends overlap from where it first passes an arc for the second time.
    """
    steps = defaultdict[int, list[Step]](list)
    remaining = Counter(item.gimp for item in strip.passes)
    passed, crossed = defaultdict[int, set[object]](set), set[int]()
    for done, gimp, pair, rightwards, arc in strip.passes:
        if not passed[gimp]:
            steps[done].append(HangGimp(gimp, strip.gimp_ends[gimp].pin, pair + (not rightwards)))
        if arc in passed[gimp] and gimp not in crossed:
            steps[done].append(CrossGimp(gimp))
            crossed.add(gimp)
        passed[gimp].add(arc)
        steps[done].append(PassGimp(gimp, pair, rightwards))
        remaining[gimp] -= 1
        if not remaining[gimp]:
            steps[done].append(EndGimp(gimp))
    return steps


def steps_of(strip: Strip) -> Iterator[Step]:
    """Yield a strip's stitches, the steps of its gimps and the turns of the pillow, in order."""
    between = _gimp_steps(strip)
    for done, degrees in strip.pillow_turns:  # after the gimps that end, before those that begin
        ended = [i + 1 for i, step in enumerate(between[done]) if isinstance(step, EndGimp)]
        between[done].insert(max(ended, default=0), Turn(degrees))
    finished = defaultdict[int, tuple[int, ...]](tuple)
    for pair, route in enumerate(() if strip.is_closed else strip.routes):
        if route:
            finished[route[-1]] += (pair,)
    solids = strip.piece.solid_areas if strip.piece else ()
    for i, (work, site) in enumerate(zip(strip.work, strip.sites)):
        yield from between.get(i, ())
        holes = _holes_of(work, site)
        is_on_grid = not site.part or (holes and site.part not in (START, END))
        yield Stitch(
            work.pairs, work.stitch, holes, site.pin, finished.get(i, ()),
            work.point if is_on_grid else None, site.part, site.number, site.part in solids,
        )  # fmt: skip
    yield from between.get(len(strip.work), ())


def _with_gimps_held(steps: Iterator[Step]) -> Iterator[Step]:
    """Add a `Twist` wherever the stitches leave a pair untwisted before or after a gimp.

    That is next to a start or a finish, and in a piece from a file of format version 1 or 2.
    """
    twisted, holding = set[int](), set[int]()
    for step in steps:
        if isinstance(step, PassGimp):
            if step.pair not in twisted:
                yield Twist(step.pair)
            twisted.add(step.pair)
            holding.add(step.pair)
        elif isinstance(step, Stitch):
            for side, pair in enumerate(step.pairs):
                if pair in holding and not is_twisted(step.word, side, at_start=True):
                    yield Twist(pair)
                holding.discard(pair)
                if is_twisted(step.word, side, at_start=False):
                    twisted.add(pair)
                elif "C" in step.word:
                    twisted.discard(pair)
        yield step
    yield from map(Twist, sorted(holding))


def starting_pins(strip: Strip) -> list[Hang]:
    """Return which pairs hang from which hole, from left to right.

    Closed lace hangs from holes of its last stitches, so that its pricking needs no others.
    """
    places = [complex(round(start.real, 6), round(start.imag, 6)) for start, _ in strip.ends]
    if strip.is_closed:
        late = list(zip(strip.work, strip.sites))[-len(strip.work) // 4 :]
        holes = [hole for work, site in late for hole in _holes_of(work, site)]
        places = [min(holes, key=lambda hole: abs(hole - at), default=at) for at in places]
    runs = groupby(range(strip.pairs), places.__getitem__)
    return [Hang(tuple(pairs), hole) for hole, pairs in runs]


def _holding_pins(steps: list[Step], pairs: int) -> dict[int, tuple[int, complex]]:
    """Return, for each pair's loop, the index of the step that first holds it, and that pin's hole.

    A loop is held when a thread that has been in a cross with it comes to a pin. So "CTp" holds the
    loops of both its pairs, but "CTC" holds neither until one of its threads is pinned later.
    """
    # For each thread, from left to right: its own loop, and the loops that it has crossed.
    loops = [thread // 2 for thread in range(2 * pairs)]
    met: list[frozenset[int]] = [frozenset()] * (2 * pairs)
    held: dict[int, tuple[int, complex]] = {}
    for i, step in enumerate(steps):
        if len(held) == pairs:
            break
        if isinstance(step, Twist):
            step = Stitch((step.pair,), "T")
        if not isinstance(step, Stitch):
            continue
        work, holes = Work((0, 0), step.pairs, step.word), iter(step.holes)
        threads = slice(2 * step.pairs[0], 2 * step.pairs[-1] + 2)
        for letter in step.word:
            if letter == "C":
                met[threads] = [others.union(loops[threads]) for others in met[threads]]
            elif letter == "p":
                hole = next(holes)
                for loop in frozenset[int]().union(*met[threads]):
                    held.setdefault(loop, (i, hole))
            for k, _ in work.crossings(letter):
                loops[k], loops[k + 1] = loops[k + 1], loops[k]
                met[k], met[k + 1] = met[k + 1], met[k]
    return held


def _letters() -> Iterator[str]:
    """Yield A to Z, then AA, AB and so on."""
    for size in count(1):
        yield from map("".join, product(ascii_uppercase, repeat=size))


def _kept_pins(held: dict[int, tuple[int, complex]]) -> Iterator[tuple[int, Keep]]:
    """Yield each pin that holds a loop, lettered from the left, after the index of its step."""
    pins = dict.fromkeys(held[pair] for pair in sorted(held))
    for (step, hole), name in zip(pins, _letters()):
        yield step, Keep(hole, name)


def _finish(strip: Strip, held: dict[int, tuple[int, complex]]) -> Iterator[Action]:
    """Yield the actions that tie off all the pairs. `held` says at which pin each loop lies."""
    everyone = tuple(range(strip.pairs))
    if not strip.is_closed:
        yield TieOff(everyone, "tassel" if strip.finish[1] == "pointed" else "knot")
        return
    at_pin = defaultdict[complex | None, tuple[int, ...]](tuple)
    for pair in everyone:
        at_pin[held[pair][1] if pair in held else None] += (pair,)
    for hole, pairs in at_pin.items():
        if hole is not None:
            yield TakeOut(hole)
        yield TieOff(pairs, "loop", hole)


def _actions(strip: Strip) -> Iterator[Action]:
    """Yield all the actions, with no repeats."""
    steps = list(_with_gimps_held(steps_of(strip)) if strip.passes else steps_of(strip))
    held, is_temporary = _holding_pins(steps, strip.pairs), strip.finish[0] != "flat"
    pairs_on = defaultdict[complex, list[int]](list)
    for hang in starting_pins(strip):
        if hang.hole not in pairs_on:
            yield Pin(hang.hole, is_temporary)
        pairs_on[hang.hole] += hang.pairs
        yield hang
        yield from map(Link, hang.pairs[:-1])
    after = defaultdict[int, list[Action]](list)  # what is done after each step
    for i, keep in _kept_pins(held) if strip.is_closed else ():
        after[i].append(keep)
    for hole, pairs in pairs_on.items():
        if is_temporary and held.keys() >= set(pairs):
            after[max(held[pair][0] for pair in pairs)].append(TakeOut(hole))
    for i, step in enumerate(steps):
        yield step
        yield from after.get(i, ())
    yield from _finish(strip, held)


def _explained(order: Sequence[Action], paragraphs: Mapping[str, str]) -> Iterator[Action]:
    """Yield the actions, with each motif's paragraph before its first run of several stitches.

    A lone stitch, such as the first pin of a fan, may come long before the rest of its motif.
    """
    stitches = [(i, action.part) for i, action in enumerate(order) if isinstance(action, Stitch)]
    in_runs = {i for (i, part), (_, next_part) in pairwise(stitches) if part == next_part}
    unread = dict(paragraphs)
    for i, action in enumerate(order):
        if isinstance(action, Stitch) and action.part in unread and i in in_runs:
            yield Explain(action.part, unread.pop(action.part))
        yield action


def _periods(strip: Strip) -> list[int]:
    """Return the numbers of stitches after which the work may repeat, the longest first."""
    if not strip.piece:
        ground = strip.pattern.ground
        rows = ground.period.rows if ground.period else 0
        inner = (w for w, site in zip(strip.work, strip.sites) if site.part not in (START, END))
        return [sum(rows <= work.point[1] < 2 * rows for work in inner)]
    if len(strip.turns) == 4:  # a mat has four equal sides, or two and two
        first, second, third, _ = (done for done, _ in strip.pillow_turns)
        return [len(strip.work) // (4 if second - first == third - second else 2), strip.repeat]
    return [strip.repeat]


def _require_crosses(strip: Strip) -> None:
    """Raise InputError if two neighbouring pairs meet between the ends, but never in a cross.

    No thread would then pass from the lace on their left to the lace on their right.
    """
    inner = [work for work, site in zip(strip.work, strip.sites) if site.part not in (START, END)]
    crossed = {work.pairs for work in inner if "C" in work.stitch}
    for work in inner:
        if len(work.pairs) == 2 and work.pairs not in crossed:
            left, right = work.pairs
            raise InputError(
                f"the lace would fall apart between pairs {left + 1} and {right + 1}, since none "
                "of their stitches has a cross"
            )


def plan_of(strip: Strip) -> Plan:
    """Return the actions that make a strip, or raise RunError if the checker finds a fault.

    Raise InputError if the strip's stitches would not hold it together.
    """
    _require_crosses(strip)
    actions = list(_actions(strip))
    paragraphs = strip.piece.motifs_in_words if strip.piece else {}
    plan = Plan(actions, list(_explained(with_repeats(actions, _periods(strip)), paragraphs)))
    if fault := first_fault(plan.order, plan.holes):
        raise RunError(f"the pattern could not be followed, so it is not printed: {fault}")
    return plan

"""Finding the nearest places at which a design's regions work: fit, and join with no flaw.

Regions that are to blame for a fault are set aside until the rest works. Each is then put back at
the nearest place where the design works with it. So the last design that is tried is the result.

One region is the *subject*: the one that the user has changed, or else the last that is to blame.
Two arrangements are compared. In one the subject gives way, and in the other its neighbours do:

    as it is        the subject (S) gives way       its neighbour gives way
      A                 A                               A
      S B overlap       B                               S
                        S  7 rows down                  B  1 row down, which is nearer

A design is given by its keys, and a `Reader` turns them into a `Design`.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby, islice, product, takewhile
from math import hypot, inf
from typing import NamedTuple, TypeGuard

from lacesat.errors import InputError
from lacesat.lace.pieces.compose import fault_of, plain_fault
from lacesat.lace.pieces.design.design import (
    Design,
    Fault,
    Region,
    motifs_off_the_pins,
    require_apart,
    require_fit,
)
from lacesat.lace.pieces.design.placing import Keys, Reader, moved_table
from lacesat.model.period import Point

TRIALS = 12
"""The solver tries at most this many places for a region."""
_POINTS, _LEAST_DESIGNS, _MOST_DESIGNS = 16_000, 6, 32
"""One search solves designs of about this many points in all, and between these numbers of them."""
_GAP = 3
"""A place is *roomy* if it is this many steps from other regions, and from the edges."""
_NEIGHBOUR_WEIGHT = 2
"""To move a neighbour counts this many times as much as to move the subject."""
_OFF_CENTRE = 6
"""To leave the middle column spoils a symmetry, so it counts as this many rows more."""
_SUBJECT_PLACES = 3
"""Neighbours are moved aside for the subject at this many places: where it is, and the nearest."""
_NEIGHBOUR_REACH = 6
"""A neighbour gives way by less than this distance, in rows."""

Shifts = dict[int, Point]
"""How far each region is moved, by its index. A region that is set aside is left out."""


class Wish(NamedTuple):
    """The `region` that the user has changed, if any, and where it should go if it cannot stay.

    With `keeps_column`, as when it is added by a tap, it looks for room in its own column first.
    With a `step`, it goes on by such steps until a place works.
    """

    region: int | None = None
    keeps_column: bool = False
    step: Point | None = None


def _is_roomy(design: Design, region: Region) -> bool:
    """Return whether a region keeps away from the design's regions, and from the edges if it can.

    Motifs with no seam and no gimp need only a line of the background between them.
    """

    def gap_round(each: Region) -> int:
        return _GAP if each.seam or each.gimp else 2

    shape = region.shape
    margins = shape.left, design.width - 1 - shape.right
    if not region.rim_stitch and min(margins) < min(gap_round(region), sum(margins) // 2):
        return False
    return all(
        design.depth(other.shape, *point) >= max(gap_round(region), gap_round(other))
        for other, point in product(design.regions, shape.points())
    )


def _roomy_first(places: Iterable[tuple[Point, bool]]) -> Iterator[Point]:
    """Yield the shifts of the roomy places, and then those of the others."""
    tight = []
    for shift, is_roomy in places:
        if is_roomy:
            yield shift
        else:
            tight.append(shift)
    yield from tight


def _has_diagonals_for_corners(design: Design) -> bool:
    """Return whether a repeat has a diagonal each way that meets no region, if corners need one."""
    if not design.form or design.form.name not in ("corner", "square"):
        return True
    for way in (-1, 1):
        met: set[int] = set()
        for region in design.regions:
            if region.shape.solid and region.shape.solid.is_endless:  # it ends at any diagonal
                continue
            is_bare = region.motif and not region.gimp
            points = region.patch(design.width) if is_bare else region.shape.points()
            levels = [y + way * x for x, y in points]
            met.update(level % design.length for level in range(min(levels), max(levels) + 1))
        if len(met) == design.length:
            return False
    return True


class Search:
    """A search for the nearest places that work, for one design and one wish.

    With fewer `trials` than usual it is a quick search, in which no neighbour gives way.
    """

    def __init__(self, keys: Keys, read: Reader, wish: Wish, trials: int = TRIALS) -> None:
        self.keys = keys
        self.design = read(keys)
        self.unmoved: Shifts = dict.fromkeys(range(len(self.design.regions)), (0, 0))
        self._read = read
        self._wish = wish
        self._trials = trials
        designs = _POINTS // (self.design.width * self.design.length)
        self._budget = min(max(designs, _LEAST_DESIGNS), _MOST_DESIGNS)
        self._faults: dict[frozenset[tuple[int, Point]], Fault | None] = {}

    def keys_with(self, shifts: Shifts) -> Keys:
        """Return the design's keys with these shifts made. All the regions are still in them."""
        tables = list(self.keys.get("region", []))
        for index, shift in shifts.items():
            if shift != (0, 0):
                tables[index] = moved_table(tables[index], *shift)
        return self.keys | {"region": tables} if tables else self.keys

    def _design_with(self, shifts: Shifts) -> Design:
        """Return the design with these shifts made, and without the regions that are set aside."""
        design = self._read(self.keys_with(shifts))
        return replace(design, regions=tuple(design.regions[index] for index in sorted(shifts)))

    def fault(self, shifts: Shifts) -> Fault | None:
        """Return why the design does not work with these shifts, or None if it does."""
        key = frozenset(shifts.items())
        if key not in self._faults:
            design = self._design_with(shifts)
            fault = plain_fault(design)
            if not fault:
                self._budget -= 1
                fault = fault_of(design)
            if fault:
                fault = fault._replace(culprits=tuple(sorted(shifts)[i] for i in fault.culprits))
            self._faults[key] = fault
        return self._faults[key]

    def _works(self, shifts: Shifts) -> bool:
        """Return whether the design is shown to work. Once the budget is spent, none is."""
        return self._budget > 0 and not self.fault(shifts)

    def is_whole(self, shifts: Shifts | None) -> TypeGuard[Shifts]:
        """Return whether the result of `nearest` has a place for every region."""
        return shifts is not None and len(shifts) == len(self.unmoved)

    def _centre(self, index: int) -> Point:
        """Return a region's centre as its keys give it, or else the middle of its shape."""
        x, y = self.keys["region"][index].get("centre", self.design.regions[index].shape.centre)
        return int(x), int(y)

    def _distance(self, index: int, shift: Point) -> float:
        """Return how far a shift takes a region, in rows. A column counts as two."""
        dx, dy = shift
        is_centred = 2 * self.design.regions[index].shape.centre[0] == self.design.width - 1
        return hypot(2 * dx, dy) + (_OFF_CENTRE if dx and is_centred else 0)

    def _steps(self, index: int, step: Point) -> Iterator[Point]:
        """Yield the shifts by one step, by two, and so on across the piece.

        A motif that would miss the pins in a column goes to the other row of its pair of rows,
        which are 0 and 1, or 2 and 3, and so on. Steps back therefore bring it back.
        """
        x, y = self._centre(index)
        for count in range(1, max(self.design.width, self.design.length)):
            dx, dy = count * step[0], count * step[1]
            if not (0 <= x + dx < self.design.width and 0 <= y + dy <= self.design.length):
                break
            if not dy and self._misses_the_pins(index, dx):
                dy = -1 if y % 2 else 1
            yield dx, dy

    def _misses_the_pins(self, index: int, dx: int) -> bool:
        regions = list(self.design.regions)
        regions[index] = regions[index].moved(dx, 0)
        is_on_the_grid = self.design.lattice.holds(*regions[index].shape.top_pin)
        moved = replace(self.design, regions=tuple(regions))
        is_off = not is_on_the_grid or motifs_off_the_pins(moved)
        return bool(regions[index].motif and is_off)

    def _shifts(self, index: int) -> list[Point]:
        """Return the shifts that may be tried for a region, in order.

        Of two that are equally near, the one within its pair of rows is first, so that a region
        which is changed to and fro does not drift.
        """
        design, wish = self.design, self._wish
        is_subject = index == wish.region
        is_fan = bool(design.regions[index].rim_stitch)
        is_in_one_column = is_fan or self.keys["region"][index].get("shape") == "band"
        if is_subject and wish.step:
            steps = self._steps(index, wish.step)
            return [(dx, dy) for dx, dy in steps if not (dx and is_in_one_column)]
        x, y = self._centre(index)
        columns = [0] if is_in_one_column else range(-x, design.width - x)
        shifts = {(0, 0), *product(columns, range(-y, design.length + 1 - y))}

        def order(shift: Point) -> tuple[float, ...]:
            dx, dy = shift
            from_column = abs(dx) if is_subject and wish.keeps_column else 0
            return from_column, self._distance(index, shift), (y + dy) // 2 != y // 2, -dy, dx

        return sorted(shifts, key=order)

    def _fitting(self, index: int, shifts: Shifts) -> Iterator[tuple[Point, bool]]:
        """Yield each shift after which a region fits among the others, and whether it is roomy."""
        design = self._design_with(shifts)
        is_fixed_to_the_grid = "shift" in self.keys["region"][index]
        for shift in self._shifts(index):
            if is_fixed_to_the_grid and not design.lattice.holds(*shift):
                continue
            region = self.design.regions[index].moved(*shift)
            try:
                require_fit(design, region)
                for other in design.regions:
                    require_apart(design, region, other)
            except InputError:
                continue
            whole = replace(design, regions=(*design.regions, region))
            if not motifs_off_the_pins(whole) and _has_diagonals_for_corners(whole):
                yield shift, _is_roomy(design, region)

    def _worth_trying(self, index: int, shifts: Shifts, within: float) -> Iterator[Point]:
        """Yield the shifts of a region that the solver should try, up to the distance `within`.

        Half of the trials go to the nearest places. Where those fail, the ones next to them would
        too, so roomy places come next. A region that keeps its column has no place of its own to
        be near. It takes a roomy place in that column, then a tight one, and then other columns.
        """
        half = self._trials // 2
        places = self._fitting(index, shifts)
        if index == self._wish.region and self._wish.keeps_column:
            for _, in_a_column in groupby(places, key=lambda place: abs(place[0][0])):
                yield from _roomy_first(in_a_column)
            return
        near = takewhile(lambda place: self._distance(index, place[0]) < within, places)
        yield from (shift for shift, _ in islice(near, half))
        yield from _roomy_first(near)

    def _put_back(self, index: int, shifts: Shifts, within: float = inf) -> Shifts:
        """Return the shifts with a region at the nearest place that works, or without it."""
        for shift in islice(self._worth_trying(index, shifts, within), self._trials):
            if self._works(shifts | {index: shift}):
                return shifts | {index: shift}
        return shifts

    def _without_culprits(self, shifts: Shifts, kept: int | None = None) -> Shifts | None:
        """Set regions aside until the rest works. Return None if it never does."""
        shifts = dict(shifts)
        while fault := self.fault(shifts):
            culprits = set(fault.culprits) - {kept} or shifts.keys() - {kept}
            if not culprits or self._budget <= 0:
                return None
            del shifts[max(culprits)]
        return shifts

    def _first_guess(self, subject: int) -> Shifts:
        """Return the shifts that the solver would try first, found with no solver."""
        shifts = {i: (0, 0) for i in self.unmoved if i != subject}
        while fault := plain_fault(self._design_with(shifts)):
            del shifts[sorted(shifts)[max(fault.culprits)]]
        for index in self._set_aside(shifts, subject):
            for shift in islice(self._worth_trying(index, shifts, inf), 1):
                shifts = shifts | {index: shift}
        return shifts

    def _set_aside(self, shifts: Shifts, subject: int) -> list[int]:
        """Return the regions to put back, in order. The subject is last."""
        return [*sorted(self.unmoved.keys() - shifts.keys() - {subject}), subject]

    def _subject_gives_way(self, subject: int) -> Shifts | None:
        guess = self._first_guess(subject)
        if self.is_whole(guess) and self._works(guess):
            return guess
        shifts = self._without_culprits({i: (0, 0) for i in self.unmoved if i != subject})
        if shifts is None:
            return None
        for index in self._set_aside(shifts, subject):
            shifts = self._put_back(index, shifts)
        return shifts

    def _neighbours_give_way(self, subject: int, shift: Point, within: float) -> Shifts | None:
        """Return shifts in which the subject has this one, unless they would cost `within`."""
        reach = (within - self._distance(subject, shift)) / _NEIGHBOUR_WEIGHT
        if reach <= 1 or self._budget <= 0:  # to move a neighbour by one row would cost too much
            return None
        shifts = self._without_culprits(self.unmoved | {subject: shift}, subject)
        if shifts is None:
            return None
        for index in sorted(self.unmoved.keys() - shifts.keys()):
            shifts = self._put_back(index, shifts, min(reach, _NEIGHBOUR_REACH))
            if index not in shifts:
                return None
        return shifts

    def at_the_expense_of_others(self, subject: int) -> Shifts | None:
        """Return shifts that hold the subject, and leave out the regions that are in its way."""
        alone = self._put_back(subject, {})
        return self._without_culprits(self.unmoved | alone, subject) if alone else None

    def _cost(self, shifts: Shifts | None, subject: int) -> float:
        if not self.is_whole(shifts):
            return inf
        weights = {i: 1 if i == subject else _NEIGHBOUR_WEIGHT for i in shifts}
        return sum(weights[i] * self._distance(i, shift) for i, shift in shifts.items())

    def nearest(self) -> Shifts | None:
        """Return the shifts of the nearest arrangement that works.

        It leaves out the regions for which no place was found. None means that nothing was found
        to work, even without them.
        """
        subject, keeps_column, step = self._wish
        if subject is None or not (keeps_column or step):
            fault = self.fault(self.unmoved)
            if not fault:
                return self.unmoved
            if not self.unmoved:
                return None
            if subject is None:
                subject = max(fault.culprits or self.unmoved)
        best = self._subject_gives_way(subject)
        is_quick = self._trials < TRIALS
        if step or is_quick or (keeps_column and self.is_whole(best)):
            return best
        for shift, _ in islice(self._fitting(subject, {}), _SUBJECT_PLACES):
            other = self._neighbours_give_way(subject, shift, self._cost(best, subject))
            if self._cost(other, subject) < self._cost(best, subject):
                best = other
        return best

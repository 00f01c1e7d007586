"""Numbered arcs, and grounds as arrays of labels: the bulk form that engines and runs exchange.

`Rows` is an array with a row for each ground and a column for each point, in reading order. An
entry is the number of the point's label (see alphabet.py). For the period 2x3:

    points   0 1 2      one row   [label at 0, label at 1, ..., label at 5]
             3 4 5

An equivalence is a translation followed by a flip, and an image is what it makes of a ground. The
canonical form is the lexicographically least image.
"""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property, lru_cache

import numpy as np

from lacesat.model import notation
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.lattice import SQUARE, Lattice
from lacesat.model.period import Period
from lacesat.model.steps import StepSet
from lacesat.search.problem.alphabet import alphabet
from lacesat.search.problem.problem import Problem

Rows = np.ndarray
Cube = tuple[int, ...]
"""A prefix of a canonical form: the labels of its first few points."""


class Torus:
    """All the possible arcs of a period, numbered from 0: point by point, then step by step.

    Only the lattice's `points` have arcs, and `is_used` marks them. `Rows` have a column for every
    point of the period all the same.
    """

    def __init__(self, period: Period, steps: StepSet, lattice: Lattice = SQUARE) -> None:
        self.period, self.steps, self.lattice = period, steps, lattice
        self.alphabet, self.points = alphabet(steps), lattice.points(period)
        self.arcs = [Arc(x, y, dx, dy) for x, y in self.points for dx, dy in steps]
        self.number = {arc: i for i, arc in enumerate(self.arcs)}
        self._y, self._x = np.divmod(np.arange(period.area), period.columns)
        self.is_used = (self._x + self._y) % lattice.spacing == 0
        self.first_arc = (np.cumsum(self.is_used) - 1) * len(steps)
        self._signs = np.array(self.alphabet.flips)
        self.slot_arcs = np.empty((period.area, len(self.alphabet.slots)), np.int64)
        """slot_arcs[point, slot] is the arc in that slot. It means nothing at an unused point."""
        for i, (step, leaves) in enumerate(self.alphabet.slots):
            start = self.shifted(0, 0) if leaves else self.shifted(-step[0], -step[1])
            self.slot_arcs[:, i] = self.first_arc[start] + steps.index(step)
        self._leaving = np.array([
            [self.steps.index(s.step) for s in (self.alphabet.slots[i] for i in label) if s.leaves]
            or [-1, -1]
            for label in self.alphabet.labels
        ])  # fmt: skip

    def shifted(self, dx: int, dy: int) -> np.ndarray:
        """Return, for each point, the index of the point that is (dx, dy) away from it."""
        rows, columns = self.period.rows, self.period.columns
        return (self._y + dy) % rows * columns + (self._x + dx) % columns

    def sources(
        self, flip: np.ndarray, origin: np.ndarray, length: int | None = None
    ) -> np.ndarray:
        """Return, for each equivalence (flip[i], origin[i]), the preimage of each point.

        The image's label at point j is the flipped label of point result[i, j]. With `length`, only
        the first so many points are covered.
        """
        rows, columns = self.period.rows, self.period.columns
        x = self._x[origin, None] + self._signs[flip, :1] * self._x[:length]
        y = self._y[origin, None] + self._signs[flip, 1:] * self._y[:length]
        return y % rows * columns + x % columns

    def group_sources(self, length: int | None = None) -> tuple[np.ndarray, np.ndarray]:
        """Return the flip and the `sources` of every equivalence, the identity first."""
        flip, origin = np.divmod(np.arange(len(self._signs) * self.period.area), self.period.area)
        flip, origin = flip[self.is_used[origin]], origin[self.is_used[origin]]
        return flip, self.sources(flip, origin, length)

    def rows_of_arcs(
        self, arcs: np.ndarray, sizes: list[int] | np.ndarray, shared: np.ndarray | None = None
    ) -> Rows:
        """Make rows from the arc numbers of several grounds, given one ground after another.

        `sizes` says how many each has there. Every ground has the `shared` arcs besides.
        """
        area = self.period.area
        masks = np.zeros((len(sizes), area))  # sums of up to 30 bits, which a float holds exactly
        first = np.repeat(np.arange(len(sizes)) * area, sizes)
        for points, bits in self._ends:
            masks += np.bincount(first + points[arcs], bits[arcs], masks.size).reshape(masks.shape)
            if shared is not None:
                masks += np.bincount(points[shared], bits[shared], area)
        return self.alphabet.numbers(masks.astype(np.int64))

    @cached_property
    def _ends(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Two pairs of arrays, for the arcs' starts and ends: the point, and the slot's bit."""
        points, bits = np.zeros((2, len(self.arcs)), np.int64), np.zeros((2, len(self.arcs)))
        used = np.flatnonzero(self.is_used)
        for i, slot in enumerate(self.alphabet.slots):
            end, arcs = int(not slot.leaves), self.slot_arcs[used, i]
            points[end, arcs], bits[end, arcs] = used, 1 << i
        return list(zip(points, bits))

    def rows_of(self, grounds: Iterable[Ground]) -> Rows:
        numbers = [[self.number[arc] for arc in ground.arcs] for ground in grounds]
        flat = np.array([n for ground in numbers for n in ground], np.int64)
        return self.rows_of_arcs(flat, list(map(len, numbers)))

    def arcs_of(self, rows: Rows) -> list[list[int]]:
        """Return the numbers of the arcs of each row."""
        steps = self._leaving[rows]
        arcs = (steps + self.first_arc[:, None])[steps >= 0].tolist()
        ends = np.cumsum(2 * (rows != self.alphabet.empty).sum(axis=1)).tolist()
        return [arcs[start:end] for start, end in zip([0, *ends], ends)]

    def has_arcs(self, rows: Rows) -> np.ndarray:
        """Return a table of booleans that says, by [row, arc], which arcs each row has."""
        steps, table = self._leaving[rows], np.zeros((len(rows), len(self.arcs)), bool)
        row, point, _ = np.nonzero(steps >= 0)
        table[row, self.first_arc[point] + steps[steps >= 0]] = True
        return table

    def grounds(self, rows: Rows) -> Iterator[Ground]:
        for start in range(0, len(rows), 1024):
            for numbers in self.arcs_of(rows[start : start + 1024]):
                arcs = frozenset(map(self.arcs.__getitem__, numbers))
                yield Ground(self.period, arcs, self.lattice.name)

    def meet(self, rows: Rows, problem: Problem, constraints: Collection[str]) -> np.ndarray:
        """Return a mask of the rows whose grounds meet the named constraints of a problem."""
        if not constraints:
            return np.ones(len(rows), bool)
        return np.array([problem.accepts(each, constraints) for each in self.grounds(rows)], bool)

    @cached_property
    def _characters(self) -> np.ndarray:
        """Each label's character in tile notation, as a byte, or 0 if it has none."""
        slots = self.alphabet.slots
        arriving = [
            frozenset(slots[i].step for i in label if not slots[i].leaves)
            for label in self.alphabet.labels
        ]
        return np.array([ord(notation.CHARACTERS.get(s, "\0")) for s in arriving], np.uint8)

    def text(self, rows: Rows) -> str:
        """Return `Ground.bare_text` for each row, each followed by a newline."""
        characters = self._characters[rows]
        if not characters.all():
            return "".join(f"{ground.bare_text}\n" for ground in self.grounds(rows))
        shape = len(rows), self.period.rows, self.period.columns
        page = np.full((*shape[:2], shape[2] + 1), ord(","), np.uint8)
        page[:, :, :-1] = characters.reshape(shape)
        page[:, -1, -1] = ord("\n")
        return page.tobytes().decode("ascii")

    def images(self, rows: Rows, least_first: bool) -> tuple[Rows, np.ndarray]:
        """Return the distinct images of all rows, and the index of the row that each comes from.

        With `least_first`, only the images that begin with the least possible label are kept. The
        result is sorted by row and then by image, so each row's first is its canonical form.
        """
        flipped = self.alphabet.flipped[:, rows]
        bound = flipped.min(axis=(0, 2))[:, None] if least_first else len(self.alphabet)
        flip, row, origin = np.nonzero((flipped <= bound) & self.is_used)
        images = flipped[flip[:, None], row[:, None], self.sources(flip, origin)]
        owners = np.stack([row >> 16, row & 0xFFFF], axis=1)
        first = distinct(np.hstack([owners, images]))
        return images[first], row[first]

    def canonical(self, rows: Rows) -> Rows:
        """Return the canonical form of each row."""
        images, owners = self.images(rows, least_first=True)
        return images[np.unique(owners, return_index=True)[1]]

    def are_canonical(self, rows: Rows) -> np.ndarray:
        """Return a mask of the rows that are no greater than any of their images."""
        flipped = self.alphabet.flipped[:, rows]
        flip, row, origin = np.nonzero(flipped <= rows[:, :1])
        rivals = (flip | origin) > 0
        flip, row, origin = flip[rivals], row[rivals], origin[rivals]
        images, own = flipped[flip[:, None], row[:, None], self.sources(flip, origin)], rows[row]
        first = np.arange(len(row)), (images != own).argmax(axis=1)
        keep = np.ones(len(rows), bool)
        keep[row[images[first] < own[first]]] = False
        return keep


def distinct(rows: Rows) -> np.ndarray:
    """Return the index of the first occurrence of each distinct row, in the rows' sorted order."""
    packed = np.ascontiguousarray(rows, ">u2")
    return np.unique(packed.view(f"V{2 * rows.shape[1]}").ravel(), return_index=True)[1]


def in_cube(rows: Rows, cube: Cube) -> np.ndarray:
    """Return a mask of the rows that begin with the cube's labels."""
    return (rows[:, : len(cube)] == np.array(cube, np.uint16)).all(axis=1)


torus = lru_cache(maxsize=8)(Torus)


def torus_of(problem: Problem) -> Torus:
    """Return the numbering of arcs that the problem's formula and cubes use."""
    return torus(problem.period, problem.steps, problem.lattice)

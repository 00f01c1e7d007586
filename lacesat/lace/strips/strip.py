"""`Strip`, the value that describes worked lace: its stitches in order, their places, its braid."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Protocol

from lacesat.errors import InputError, require_whole
from lacesat.lace.strips.band import Band
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.period import Point
from lacesat.model.stitched import StitchedGround

EDGE_STITCH = "TpT"
"""Twist, pin, twist: what an outer pair does where it has no partner."""
MAX_POINTS = 100_000

BraidGenerator = tuple[int, int]
"""(i, 1) is σ_i: thread i passes over its right neighbour. (i, -1) passes under."""


class Work(NamedTuple):
    """One step of the work: a stitch of two neighbouring pairs, or one pair round a pin.

    `pairs` has their positions, from 0 at the left. `stitch` is a word over C (cross), T (twist
    both pairs), L and R (twist one) and p (pin). `point` is the lattice point (x, y). For a stitch
    off the lattice it is a point nearby, which several stitches may share.
    """

    point: Point
    pairs: tuple[int, ...]
    stitch: str

    def crossings(self, action: str) -> list[BraidGenerator]:
        """Return the braid generators of one letter. Pair i has the threads 2i and 2i + 1.

        >>> Work((0, 0), (1, 2), "CT").crossings("T")
        [(2, -1), (4, -1)]
        """
        twists = [(2 * pair, -1) for pair in self.pairs]
        cross = [(2 * self.pairs[0] + 1, 1)]
        return {"C": cross, "T": twists, "L": twists[:1], "R": twists[1:], "p": []}[action]


class Site(NamedTuple):
    """Where a stitch lies, and what it belongs to."""

    position: complex
    """The stitch's place as x + yj, in columns and rows, with y downwards."""
    pin: int = 0
    """Where its pin goes: between its pairs (0), or to the left (-1) or right (1) of them all."""
    part: str = ""
    """The name of its footside or motif, or "" in the ground."""
    number: int = 0
    """Which stitch of a lace graph it is, from 1, or 0 on a lattice."""


class GimpPass(NamedTuple):
    """One passage of a gimp, a thick outlining thread, between the two threads of a pair.

    It comes after `done` stitches of the work. `gimp` and `pair` count from 0, and `arc` is the arc
    of the pair that the gimp crosses.
    """

    done: int
    gimp: int
    pair: int
    rightwards: bool
    arc: Arc


class GimpEnds(NamedTuple):
    """The position of the `pin` that a gimp hangs from, and the line where its ends overlap."""

    pin: complex
    overlap: tuple[complex, ...]


class GridNumber(NamedTuple):
    """The `number` of a row or a column, from 1, and the `position` at which to print it.

    A row's stands outside the lace, in the direction `outwards`. For a column that is 0.
    """

    number: int
    position: complex
    outwards: complex


class PieceWithStitches(Protocol):
    """The part of a composed `Piece` that a strip uses. This module may not import `Piece`."""

    @property
    def stitches(self) -> Mapping[Point, str]: ...

    @property
    def solid_areas(self) -> frozenset[str]: ...

    @property
    def motifs_in_words(self) -> Mapping[str, str]: ...


@dataclass(frozen=True)
class Strip:
    """A length of worked lace: its stitches in working order, and the path of each pair.

    `lacesat.strip` returns one. Pairs and threads are numbered by their position at that moment,
    from 0 at the left, and pair i holds the threads 2i and 2i + 1. A point is a lattice point (x,
    y). A position is a complex number x + yj, in columns and rows. In both, y grows downwards.
    """

    pattern: StitchedGround
    """The ground with its stitches. With edges it is the whole width, edges included, and for a
    composed piece it is the background.
    """
    work: tuple[Work, ...]
    """The stitches in an order in which they can be worked, each with its `point`, its `pairs` and
    its `stitch`, a word such as "CTpCT".
    """
    paths: tuple[tuple[Point, ...], ...]
    """For each pair, the points that it passes, from above the strip to below it."""
    passes: tuple[GimpPass, ...] = ()
    """Each passage of a gimp through a pair, in working order."""
    band: Band | None = field(default=None, repr=False, compare=False)
    """The ground and its edges as one repeating pattern, if the strip was cut from such a band."""
    piece: PieceWithStitches | None = field(default=None, repr=False, compare=False)
    """The composed piece that the strip works, or None for a strip of one ground."""
    sites: tuple[Site, ...] = field(default=(), repr=False, compare=False)
    """For each stitch of `work`: its exact `position`, the side of its `pin`, the `part` (footside
    or motif) that it belongs to, and its `number` in a lace graph.
    """
    ends: tuple[tuple[complex, complex], ...] = field(default=(), repr=False, compare=False)
    """For each pair, the position that it hangs from, and the one that it would go to next."""
    gimps: tuple[tuple[complex, ...], ...] = field(default=(), repr=False, compare=False)
    """The outline that each gimp follows, as the positions of a polygon's corners."""
    gimp_ends: tuple[GimpEnds, ...] = field(default=(), repr=False, compare=False)
    """For each gimp, the `pin` that it hangs from, and the line along which its ends `overlap`."""
    finish: tuple[str, str] = field(default=("cut", "cut"), repr=False, compare=False)
    """How the start and the end are made: "flat", "pointed", "joined", or "cut" with no edge."""
    pillow_turns: tuple[tuple[int, float], ...] = field(default=(), repr=False, compare=False)
    """When the pillow is turned: after how many stitches, and by how many degrees clockwise."""
    grid_numbers: tuple[GridNumber, ...] = field(default=(), repr=False, compare=False)
    """Where to print the numbers of rows and columns, if the lace is bent or its rows shifted."""
    turns: tuple[tuple[complex, complex], ...] = field(default=(), repr=False, compare=False)
    """The lines at which the pillow is turned for a corner, each as its two end positions."""
    is_closed: bool = field(default=False, repr=False, compare=False)
    """Whether the lace ends at its own start, as a ring or the border of a mat does."""
    repeat: int = field(default=0, repr=False, compare=False)
    """The number of stitches after which the work repeats, or 0 if none is recorded."""
    slant: float = field(default=0, repr=False, compare=False)
    """The columns by which the strip moves to the right in each row, if its pairs drift."""

    @cached_property
    def routes(self) -> list[list[int]]:
        """For each pair, the indices in `work` of its stitches, in order."""
        routes: list[list[int]] = [[] for _ in self.paths]
        for i, work in enumerate(self.work):
            for pair in work.pairs:
                routes[pair].append(i)
        return routes

    @property
    def pairs(self) -> int:
        """The number of pairs of bobbins."""
        return len(self.paths)

    @property
    def braid(self) -> list[BraidGenerator]:
        """Every crossing of two threads in working order, as generators of the braid group.

        (i, 1) is σ_i, in which thread i passes over thread i + 1. In (i, -1) it passes under.
        """
        return [g for work in self.work for action in work.stitch for g in work.crossings(action)]

    @property
    def braid_word(self) -> str:
        """The braid as text, in which s1 is σ_1 and s0^-1 the inverse of σ_0."""
        return " ".join(f"s{i}" if sign > 0 else f"s{i}^-1" for i, sign in self.braid)


def end_of(arc: Arc) -> Point:
    """Return the point at which an arc ends in the plane, not wrapped into a period."""
    return arc.x + arc.dx, arc.y + arc.dy


def default_size(side: int, least: int = 8) -> int:
    """Return the default width or length for a period with this `side`, in whole repeats.

    That is at least `least` points, and at least two repeats if the side is 16 or less.
    """
    repeats_for_least = -(-least // side)  # rounded up
    return side * max(2 if side <= 16 else 1, repeats_for_least)


def checked_size(ground: Ground, width: int | None, length: int | None) -> tuple[int, int]:
    """Return a strip's width and length, checked, with the ground's defaults for None."""
    width = (
        default_size(ground.period.columns, 8 * ground.drawing_lattice.spacing)
        if width is None
        else width
    )
    length = default_size(ground.period.rows) if length is None else length
    return require_size(width, length)


def require_size(width: int, length: int) -> tuple[int, int]:
    """Return the size, or raise InputError unless it is whole, positive and within the limit."""
    require_whole("the width", width, 1)
    require_whole("the length", length, 1)
    if width * length > MAX_POINTS:
        raise InputError(
            f"{width} columns by {length} rows are past the limit of {MAX_POINTS:,} points"
        )
    return width, length

"""Worked lace: which pairs meet, where, in which order, and the braid that they make."""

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
MAX_POINTS = 100_000

BraidGenerator = tuple[int, int]
"""(i, 1) is σ_i: thread i passes over its right neighbour. (i, -1) passes under."""


class Work(NamedTuple):
    """A stitch of two neighbouring pairs at a point, or one pair that goes round a pin.

    Off the lattice, the point is a near one, and several stitches may share it.
    """

    point: Point
    pairs: tuple[int, ...]
    stitch: str

    def crossings(self, action: str) -> list[BraidGenerator]:
        """What one letter of the stitch does. Pair i holds the threads 2i and 2i + 1."""
        twists = [(2 * pair, -1) for pair in self.pairs]
        cross = [(2 * self.pairs[0] + 1, 1)]
        return {"C": cross, "T": twists, "L": twists[:1], "R": twists[1:], "p": []}[action]


class Site(NamedTuple):
    """Where a stitch lies, as x + yj in columns and rows, and what it belongs to.

    Its `pin` is between its pairs (0), or left (-1) or right (1) of them all. `part` names its
    footside or motif, and `number` says which stitch of a graph it is.
    """

    position: complex
    pin: int = 0
    part: str = ""
    number: int = 0


class GimpPass(NamedTuple):
    """A gimp goes between the two threads of a pair, once so many stitches are `done`."""

    done: int
    gimp: int
    pair: int
    rightwards: bool
    arc: Arc


class PieceWithStitches(Protocol):
    """What a strip needs of the composed `Piece` that it works, which is in a higher layer."""

    @property
    def stitches(self) -> Mapping[Point, str]: ...


@dataclass(frozen=True)
class Strip:
    """The work in order, and each pair's path from above the strip to below it.

    Pairs and threads are numbered by position, from 0 at the left. With edges, it has a `band`, and
    `pattern` is the whole width of that. Of a composed `piece`, `pattern` is the background.

    Pictures see only positions: the `sites` of the work, the `ends` where each pair hangs from and
    goes on to, the outlines of the `gimps`, and the lines where the pillow `turns`. A piece that
    `is_closed` ends at its own start, and one that repeats does so after `repeat` stitches.
    """

    pattern: StitchedGround
    work: tuple[Work, ...]
    paths: tuple[tuple[Point, ...], ...]
    passes: tuple[GimpPass, ...] = ()
    band: Band | None = field(default=None, repr=False, compare=False)
    piece: PieceWithStitches | None = field(default=None, repr=False, compare=False)
    sites: tuple[Site, ...] = field(default=(), repr=False, compare=False)
    ends: tuple[tuple[complex, complex], ...] = field(default=(), repr=False, compare=False)
    gimps: tuple[tuple[complex, ...], ...] = field(default=(), repr=False, compare=False)
    turns: tuple[tuple[complex, complex], ...] = field(default=(), repr=False, compare=False)
    is_closed: bool = field(default=False, repr=False, compare=False)
    repeat: int = field(default=0, repr=False, compare=False)

    @cached_property
    def routes(self) -> list[list[int]]:
        """Each pair's stitches, by their places in `work`."""
        routes: list[list[int]] = [[] for _ in self.paths]
        for i, work in enumerate(self.work):
            for pair in work.pairs:
                routes[pair].append(i)
        return routes

    @property
    def pairs(self) -> int:
        return len(self.paths)

    @property
    def braid(self) -> list[BraidGenerator]:
        return [g for work in self.work for action in work.stitch for g in work.crossings(action)]

    @property
    def braid_word(self) -> str:
        """The braid as text, in which s1 is σ_1 and s0^-1 the inverse of σ_0."""
        return " ".join(f"s{i}" if sign > 0 else f"s{i}^-1" for i, sign in self.braid)


def end_of(arc: Arc) -> Point:
    return arc.x + arc.dx, arc.y + arc.dy


def default_size(side: int, least: int = 8) -> int:
    """Whole repeats, two if they are not large, and at least `least` points."""
    return side * max(2 if side <= 16 else 1, -(-least // side))


def checked_size(ground: Ground, width: int | None, length: int | None) -> tuple[int, int]:
    width = (
        default_size(ground.period.columns, 8 * ground.drawing_lattice.spacing)
        if width is None
        else width
    )
    length = default_size(ground.period.rows) if length is None else length
    return require_size(width, length)


def require_size(width: int, length: int) -> tuple[int, int]:
    require_whole("the width", width, 1)
    require_whole("the length", length, 1)
    if width * length > MAX_POINTS:
        raise InputError(
            f"{width} columns by {length} rows are past the limit of {MAX_POINTS:,} points"
        )
    return width, length

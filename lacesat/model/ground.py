"""A ground on a lattice: a set of arcs that repeats with a rectangular period."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from lacesat.errors import InputError, Message
from lacesat.model import notation
from lacesat.model.arc import Arc
from lacesat.model.base_ground import BaseGround
from lacesat.model.equivalence import Equivalence, to_canonical
from lacesat.model.faces import Links, links_between, meetings
from lacesat.model.lattice import LATTICES, SQUARE, Lattice, lattice_named
from lacesat.model.period import Period, Point
from lacesat.model.steps import Step, step_set


@dataclass(frozen=True, repr=False)
class Ground(BaseGround):
    """A lace ground on a lattice: a set of arcs on a torus.

    It need not be valid lace: `verify` says whether it is. `period` is the rectangle that repeats,
    and `arcs` the arcs that start inside it. `lattice` is "square" or "triangular". `str(ground)`
    is its tile, or an arc list if it has no tile. On the triangular lattice "@triangular" follows.
    `Ground.parse` reads all of these.

    A ground is frozen and hashable. Equality is exact, so compare `canonical()` forms to ignore
    position and mirroring.

    >>> torchon = Ground.parse("-5,5-")
    >>> torchon.period, len(torchon.arcs)
    (Period(rows=2, columns=2), 4)
    >>> print(torchon.canonical())
    5-,-5
    """

    period: Period
    arcs: frozenset[Arc]
    lattice: str = field(default=SQUARE.name, compare=False)
    """The name of the lattice on which it is drawn. It affects the symmetry, but not equality."""

    @classmethod
    def from_arcs(
        cls, period: Period | str | tuple[int, int], arcs: Iterable[tuple[int, int, int, int]]
    ) -> "Ground":
        """Return the ground with the arcs (x, y, dx, dy), which may start outside the period.

        Raise InputError for an arc that has no length, goes more than 32 in x or y, or is repeated.
        """
        period = Period.parse(period)
        found: set[Arc] = set()
        for item in arcs:
            arc = Arc(*item).wrapped(period)
            if arc.step == (0, 0):
                raise InputError(Message("empty_arc", "the arc {arc} goes nowhere", arc=arc))
            if max(abs(arc.dx), abs(arc.dy)) > notation.MAX_READ_STEP:
                raise InputError(
                    Message(
                        "long_arc",
                        "the arc {arc} is longer than the limit {limit}",
                        arc=arc,
                        limit=notation.MAX_READ_STEP,
                    )
                )
            if arc in found:
                raise InputError(Message("repeated_arc", "the arc {arc} is given twice", arc=arc))
            found.add(arc)
        return cls(period, frozenset(found))

    @classmethod
    def parse(cls, text: str) -> "Ground":
        """Read a tile or an arc list, as `str(ground)` gives. `lacesat.read` takes more forms."""
        bare, lattice = notation.split_lattice_mark(text)
        if notation.is_arc_list(bare):
            ground = cls.from_arcs(*notation.parse_arc_list(bare))
        else:
            ground = ground_of_rows(notation.tile_rows(bare))
        return ground.on(lattice) if lattice else ground

    @cached_property
    def tile(self) -> str | None:
        """The ground in GroundForge's tile notation, or None if it cannot be written so.

        A tile has one character a point, for the two steps that arrive there, and commas between
        its rows. Torchon is "5-,-5".
        """
        return notation.tile_of(self.period, self.arcs)

    @property
    def bare_text(self) -> str:
        """The tile or the arc list, with no lattice mark."""
        return self.tile or notation.arc_list_of(self.period, self.arcs)

    @property
    def vertices(self) -> list[Point]:
        """The points where arcs start, row by row."""
        return sorted({arc.start for arc in self.arcs}, key=lambda point: point[::-1])

    @property
    def drawing_lattice(self) -> Lattice:
        """The `Lattice` that `lattice` names."""
        return LATTICES[self.lattice]

    def to_links(self) -> Links:
        """Return a 2-regular, monotonic ground as a plane graph, in the order of `vertices`."""
        found = meetings(self.period, self.arcs)
        return links_between([found[point] for point in self.vertices])

    def canonical(self, steps: str | Iterable[Step] | None = None) -> "Ground":
        """Return the canonical form, which is equal for all equivalent grounds of a period.

        Of the ground's images under translations, mirrors and the rotation by 180°, it is the one
        whose vertex labels are least, row by row. Give the step set as `steps` if it is not closed
        under mirroring: the mirrors are then left out.
        """
        allowed = None if steps is None else step_set(steps)
        return image(self, to_canonical(self.period, self.arcs, allowed))

    def on(self, lattice: str) -> "Ground":
        """Return the same arcs on the lattice "square" or "triangular".

        Raise InputError if the period or a step does not fit that lattice.
        """
        if (wanted := lattice_named(lattice)).name == self.lattice:
            return self
        wanted.require(self.period, {arc.step for arc in self.arcs})
        return Ground(self.period, self.arcs, wanted.name)

    def __str__(self) -> str:
        return self.bare_text + notation.lattice_mark(self.lattice)

    def __repr__(self) -> str:
        return f"Ground.parse({str(self)!r})"


def ground_of_rows(rows: list[str]) -> Ground:
    """Return the ground of a tile's rows, which `notation.tile_rows` has already checked."""
    ground = Ground(*notation.parse_rows(rows))
    vars(ground)["tile"] = ",".join(rows)  # fills the cache of `Ground.tile`
    return ground


def image(ground: Ground, equivalence: Equivalence) -> Ground:
    """Return the image of a ground under an equivalence."""
    period = ground.period
    arcs = frozenset(equivalence(arc).wrapped(period) for arc in ground.arcs)
    return Ground(period, arcs, ground.lattice)


def is_primitive(ground: Ground) -> bool:
    """Return whether no smaller rectangle than the period repeats the ground's arcs."""
    arcs, rows, columns = ground.arcs, ground.period.rows, ground.period.columns
    shifts = [(n, 0) for n in range(1, columns) if columns % n == 0]
    shifts += [(0, n) for n in range(1, rows) if rows % n == 0]
    for i, j in shifts:
        for x, y, dx, dy in arcs:
            if ((x + i) % columns, (y + j) % rows, dx, dy) not in arcs:
                break
        else:
            return False
    return True

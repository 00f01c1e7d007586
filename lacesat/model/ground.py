"""A set of arcs on a torus."""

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
    """Arcs on a torus. It need not be valid lace: `verify` says whether it is.

    Equality is exact, so compare `canonical()` forms to ignore position and mirroring.

    >>> torchon = Ground.parse("-5,5-")
    >>> torchon.period, len(torchon.arcs)
    (Period(rows=2, columns=2), 4)
    >>> print(torchon.canonical())
    5-,-5
    """

    period: Period
    arcs: frozenset[Arc]
    lattice: str = field(default=SQUARE.name, compare=False)
    """How it is drawn. That decides its symmetry, and has no part in equality."""

    @classmethod
    def from_arcs(
        cls, period: Period | str | tuple[int, int], arcs: Iterable[tuple[int, int, int, int]]
    ) -> "Ground":
        """A ground from arcs (x, y, dx, dy), which may start outside the period."""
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
        """The inverse of `str(ground)`: a tile or an arc list. `lacesat.read` takes more."""
        if notation.is_arc_list(text):
            return cls.from_arcs(*notation.parse_arc_list(text))
        return ground_of_rows(notation.tile_rows(text))

    @cached_property
    def tile(self) -> str | None:
        """The tile notation, or None where the steps have none."""
        return notation.tile_of(self.period, self.arcs)

    @property
    def vertices(self) -> list[Point]:
        """The points where arcs start, row by row."""
        return sorted({arc.start for arc in self.arcs}, key=lambda point: point[::-1])

    @property
    def drawing_lattice(self) -> Lattice:
        return LATTICES[self.lattice]

    def to_links(self) -> Links:
        """Return a 2-regular, monotonic ground as a plane graph, in the order of `vertices`."""
        found = meetings(self.period, self.arcs)
        return links_between([found[point] for point in self.vertices])

    def canonical(self, steps: str | Iterable[Step] | None = None) -> "Ground":
        """The image with the least labels. Give `steps` if they are not closed under a mirror."""
        allowed = None if steps is None else step_set(steps)
        return image(self, to_canonical(self.period, self.arcs, allowed))

    def on(self, lattice: str) -> "Ground":
        """The same arcs on the lattice "square" or "triangular"."""
        if (wanted := lattice_named(lattice)).name == self.lattice:
            return self
        wanted.require(self.period, {arc.step for arc in self.arcs})
        return Ground(self.period, self.arcs, wanted.name)

    def __str__(self) -> str:
        return self.tile or notation.arc_list_of(self.period, self.arcs)

    def __repr__(self) -> str:
        lattice = "" if self.lattice == SQUARE.name else f".on({self.lattice!r})"
        return f"Ground.parse({str(self)!r}){lattice}"


def ground_of_rows(rows: list[str]) -> Ground:
    """The ground of a tile's checked rows."""
    ground = Ground(*notation.parse_rows(rows))
    vars(ground)["tile"] = ",".join(rows)  # so that it need not be worked out again
    return ground


def image(ground: Ground, equivalence: Equivalence) -> Ground:
    """The ground as an equivalence moves it."""
    period = ground.period
    arcs = frozenset(equivalence(arc).wrapped(period) for arc in ground.arcs)
    return Ground(period, arcs, ground.lattice)


def is_primitive(ground: Ground) -> bool:
    """Whether the period is the ground's least rectangle."""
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

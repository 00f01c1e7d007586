"""A composed piece of lace, as the solver left it. `working` makes the lace itself of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lacesat.lace.pieces.motif import PlacedMotif
from lacesat.lace.strips.footsides import Footsides
from lacesat.model.arc import Arc
from lacesat.model.pattern import Pattern
from lacesat.model.period import Point

MAX_WIDTH, MAX_LENGTH, MAX_POINTS = 64, 400, 8000
MAX_REPEATED_POINTS, MAX_REGIONS = 20_000, 200
FORMS = ["straight", "corner", "square", "ring"]


class Area(NamedTuple):
    """A region as it was worked. `gimp` is its outline, clockwise from the top, if it has one."""

    name: str
    ground: str
    gimp: tuple[complex, ...] = ()


class Form(NamedTuple):
    """How a piece that repeats after so many `rows` is laid out.

    `repeats` is for the first side and the second. `outside` is "left" or "right".
    """

    name: str
    rows: int
    repeats: tuple[int, int]
    outside: str

    @property
    def sides(self) -> list[int]:
        """The repeats on each side in turn."""
        return {"corner": [*self.repeats], "square": [*self.repeats] * 2}.get(
            self.name, [self.repeats[0]]
        )

    @property
    def is_closed(self) -> bool:
        return self.name in ("square", "ring")


@dataclass(frozen=True)
class Piece:
    """Arcs on the lattice, and the stitch at each vertex, before footsides and motifs are put in.

    An arc that starts at no vertex is a pair that is hung, and one that ends at none is tied off.
    With a `form` they are those of one repeat. `wraps` are the thread's to the centimetre.
    """

    title: str
    background: Pattern
    arcs: frozenset[Arc]
    stitches: Mapping[Point, str] = field(hash=False)
    regions: tuple[Area, ...]
    angle: float
    pin_distance: float
    sides: Footsides | None = None
    motifs: tuple[PlacedMotif, ...] = ()
    form: Form | None = None
    wraps: float | None = None
    thread: str = ""

    @property
    def pairs(self) -> int:
        """Those to hang, passives included."""
        if self.form:
            ground = sum(arc.dy for arc in self.arcs) // self.form.rows
        else:
            ground = sum(arc.start not in self.stitches for arc in self.arcs)
        return ground + sum(side.passives - (not side.is_sewn) for side in self.sides or ())

    @property
    def gimps(self) -> list[Area]:
        return [area for area in self.regions if area.gimp]

    @property
    def outlines(self) -> list[tuple[complex, ...]]:
        """The line of each gimp."""
        return [area.gimp for area in self.gimps]

    @property
    def width(self) -> int:
        return 1 + max(x for x, _ in self.stitches)

    def unrolled(self, first: int, stop: int) -> "Piece":
        """These rows of a piece that repeats, with the motifs and gimps that lie wholly in them."""
        assert self.form
        rows = self.form.rows
        drops = range((first // rows - 2) * rows, stop + 2 * rows, rows)
        stitches = {
            (x, y + drop): word
            for drop in drops
            for (x, y), word in self.stitches.items()
            if first <= y + drop < stop
        }
        arcs = (arc._replace(y=arc.y + drop) for drop in drops for arc in self.arcs)
        motifs = (placed.lowered(drop) for drop in drops for placed in self.motifs)
        gimps = (
            area._replace(gimp=tuple(corner + 1j * drop for corner in area.gimp))
            for drop in drops
            for area in self.gimps
        )
        return replace(
            self,
            arcs=frozenset(arc for arc in arcs if arc.y < stop and arc.y + arc.dy >= first),
            stitches=stitches,
            regions=tuple(a for a in gimps if all(first <= c.imag < stop - 1 for c in a.gimp)),
            motifs=tuple(m for m in motifs if all(first <= y < stop for _, y in m.points + m.rim)),
            form=None,
        )

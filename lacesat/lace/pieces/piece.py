"""A composed piece of lace, as the solver left it.

`working.strip_of_piece` turns it into stitches in an order of work.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lacesat.lace.pieces.motifs.motif import PlacedMotif
from lacesat.lace.pieces.motifs.words import in_a_paragraph, is_solid
from lacesat.lace.strips.footsides import Footsides
from lacesat.model.arc import Arc
from lacesat.model.pattern import Pattern
from lacesat.model.period import Point

MAX_WIDTH, MAX_LENGTH, MAX_POINTS = 64, 400, 8000
MAX_REPEATED_POINTS, MAX_REGIONS = 20_000, 200
FORMS = ["straight", "corner", "square", "ring"]
END_SHAPES = ["flat", "pointed"]
JOINED = "joined", "joined"
"""The `ends` of a square or a ring."""


class Area(NamedTuple):
    """A region of a finished piece: its name, its ground in tile notation, and its gimp.

    `gimp` has the corners of the gimp's outline as x + yj, clockwise from the top, or is empty.
    `stitch` is the ground's usual stitch, if it has one. Some grounds are named by it.
    """

    name: str
    ground: str
    gimp: tuple[complex, ...] = ()
    stitch: str | None = None


class Form(NamedTuple):
    """How the repeats of a piece are laid out.

    `name` is one of `FORMS`, and `rows` is the length of one repeat. `repeats` counts those on the
    first side and on the second; only a corner or a square uses the second. `outside` is the edge,
    "left" or "right", that is on the outside of a corner or a ring.
    """

    name: str
    rows: int
    repeats: tuple[int, int]
    outside: str

    @property
    def sides(self) -> list[int]:
        """The number of repeats on each side, in the order of work."""
        first, second = self.repeats
        if self.name == "corner":
            return [first, second]
        if self.name == "square":
            return [first, second, first, second]
        return [first]

    @property
    def is_closed(self) -> bool:
        """Whether the end of the lace is joined to its start."""
        return self.name in ("square", "ring")


@dataclass(frozen=True)
class Piece:
    """A piece of lace, composed of grounds and motifs, as `compose` returns it.

    Pass it to `strip` for its order of work, or to `draw` for a picture. It holds the lattice as
    the solver left it, before footsides and motifs are put in. Points are (column, row), counted
    from 0 at the top left. Of a piece that repeats, it holds one repeat.

    The public members are:

    - `title`: the heading of the printed pattern.
    - `pairs`: how many pairs of bobbins to hang, passives included and gimps not.
    - `arcs`: a frozenset of arcs (x, y, dx, dy), each the way of one pair from the point (x, y) to
      (x + dx, y + dy). Unless the piece repeats, an arc that starts at no stitch is a pair that is
      hung, and one that ends at none is tied off.
    - `stitches`: a mapping from each point that has a stitch to its word, such as "CTpCT". C is a
      cross, T a twist of both pairs, L or R a twist of the left or right pair, and p a pin.

    The other members serve lacesat's own drawing and storing.
    """

    title: str
    """The heading of the printed pattern."""
    background: Pattern
    """The ground that fills the piece outside its regions, in position."""
    arcs: frozenset[Arc]
    """Each way of a pair from one point to the next, as (x, y, dx, dy)."""
    stitches: Mapping[Point, str] = field(hash=False)
    """The stitch word at each vertex."""
    regions: tuple[Area, ...]
    """The design's regions, in its order."""
    angle: float
    """The angle between the grid's diagonals and the vertical, in degrees."""
    pin_distance: float
    """The distance between two footside pins, in millimetres."""
    sides: Footsides | None = None
    """The left and right footsides. With None, the arcs are worked just as they stand."""
    motifs: tuple[PlacedMotif, ...] = ()
    """The motifs, each with the stitches that it replaces."""
    form: Form | None = None
    """How the repeats are laid out, or None if the piece does not repeat."""
    wraps: float | None = None
    """The thread's thickness in wraps to the centimetre, if the design gives it."""
    thread: str = ""
    """The thread's name, if the design gives it."""
    ends: tuple[str, str] | None = None
    """How the start and the end are finished: each one of `END_SHAPES`, or both `JOINED`. With
    None, as in a file of version 1 or 2, no stitch is added at the ends or round a gimp.
    """

    @property
    def pairs(self) -> int:
        """The number of pairs of bobbins to hang, passives included and gimps not."""
        if self.form:  # in one repeat, each pair descends by all the rows
            ground = sum(arc.dy for arc in self.arcs) // self.form.rows
        else:
            ground = sum(arc.start not in self.stitches for arc in self.arcs)
        # A footside that is not sewn has no edge pair, although the arcs include one.
        return ground + sum(side.passives - (not side.is_sewn) for side in self.sides or ())

    @property
    def gimps(self) -> list[Area]:
        """The regions that are outlined by a gimp, which is a thicker thread."""
        return [area for area in self.regions if area.gimp]

    @property
    def solid_areas(self) -> frozenset[str]:
        """The names that only solid areas have. A piece with no `ends` is worked just as it is
        written, and names none.
        """
        others = {placed.name for placed in self.motifs if not is_solid(placed.motif)}
        return frozenset(placed.name for placed in self.motifs if self.ends) - others

    @property
    def motifs_in_words(self) -> dict[str, str]:
        """A paragraph on how each motif is worked, by its name. Motifs may share a name."""
        paragraphs: dict[str, dict[str, None]] = {}
        for placed in self.motifs:
            paragraphs.setdefault(placed.name, {})[in_a_paragraph(placed.motif)] = None
        return {name: " ".join(texts) for name, texts in paragraphs.items()}

    @property
    def width(self) -> int:
        """The number of lattice columns, both edges included."""
        return 1 + max(x for x, _ in self.stitches)

    def unrolled(self, first: int, stop: int) -> "Piece":
        """Return rows `first` to `stop - 1` of a repeating piece, as a piece that does not repeat.

        `first` may be negative. Only the motifs and gimps that lie wholly in those rows are kept.
        """
        assert self.form
        rows = self.form.rows
        offsets = range((first // rows - 2) * rows, stop + 2 * rows, rows)
        stitches = {
            (x, y + offset): word
            for offset in offsets
            for (x, y), word in self.stitches.items()
            if first <= y + offset < stop
        }
        arcs = (arc._replace(y=arc.y + offset) for offset in offsets for arc in self.arcs)
        motifs = (placed.lowered(offset) for offset in offsets for placed in self.motifs)
        gimps = (
            area._replace(gimp=tuple(corner + 1j * offset for corner in area.gimp))
            for offset in offsets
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

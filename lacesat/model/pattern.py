"""A ground on a lattice, with a stitch at each vertex."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from lacesat.errors import InputError, Message, excerpt
from lacesat.model.dropping import drop_stitches
from lacesat.model.ground import Ground
from lacesat.model.period import Point
from lacesat.model.point_names import named_point, point_name
from lacesat.model.stitch_words import DEFAULT_STITCH
from lacesat.model.stitched import StitchedGround

DROPPED = "-"
"""The word that takes a stitch out."""


@dataclass(frozen=True)
class _GroundField:
    """The first field of a `Pattern`. A dataclass takes the fields of its last base first."""

    ground: Ground


@dataclass(frozen=True)
class Pattern(StitchedGround, _GroundField):
    """A ground on a lattice, together with the stitch that is worked at each vertex.

    `ground` is the bare `Ground`. `stitch` is the default stitch, or None if none was given, which
    means "CTpCT". `stitches` holds the exceptions, by the vertex's (x, y). `stitch_at` looks one
    up, and `with_stitches` gives a pattern with others.

    `source` says where the pattern was read, and `notes` what the reader set aside or assumed. It
    has a `name` if a table gave it one, and a `link` if it came from GroundForge. These four have
    no part in equality.

    >>> torchon = Pattern(Ground.parse("5-,-5")).with_stitches("CT", "b2=CTC")
    >>> torchon.stitch_names, torchon.words
    (['a1', 'b2'], ['CT', 'CTC'])
    """

    ground: Ground
    stitches: Mapping[Point, str] = field(default_factory=dict, hash=False)
    link: str = field(default="", compare=False, repr=False)

    def _keys(self) -> list[Point]:
        return self.ground.vertices

    def _name_of(self, key: Point) -> str:
        return point_name(key)

    def _key_of(self, name: str) -> Point:
        if not (point := named_point(name)):
            raise InputError(f"{excerpt(name)} names no point; write a1 for the top left one")
        return point

    def _no_such_stitch(self, key: Point) -> InputError:
        vertices = self.ground.vertices
        names = ", ".join(map(point_name, vertices[:20])) + (", ..." if vertices[20:] else "")
        return InputError(
            Message(
                "no_such_vertex",
                "{name} is no vertex; the vertices are {names}",
                name=point_name(key),
                names=names,
            )
        )

    def stitch_at(self, point: Point) -> str:
        """Return the stitch at a vertex, in any repeat."""
        return self.stitches.get(self.ground.period.wrap(*point), self.stitch or DEFAULT_STITCH)

    def _with_words(self, default: str | None, single: dict[Point, str]) -> Self:
        """Set stitches as the base class does, and drop those whose word is "-"."""
        dropped = {point for point, word in single.items() if word.strip() == DROPPED}
        # The dropped points get a word at first, so that their names are checked.
        pattern = super()._with_words(default, single | dict.fromkeys(dropped, DEFAULT_STITCH))
        if not dropped:
            return pattern
        ground = pattern.ground
        left = drop_stitches(ground.period, sorted(ground.arcs), dropped, pattern.stitches)
        notes, ground = (*pattern.notes, *left.notes), left.ground.on(ground.lattice)
        return replace(pattern, ground=ground, stitches=left.stitches, notes=notes)

    def on(self, lattice: str) -> Self:
        """Return the same pattern on the lattice "square" or "triangular"."""
        ground = self.ground.on(lattice)
        return self if ground is self.ground else replace(self, ground=ground)

    def downwards(self) -> Self:
        """Return the pattern, rotated by 180° unless its arcs already run downwards overall."""
        period, arcs = self.ground.period, self.ground.arcs
        if sum(arc.dy for arc in arcs) > 0:
            return self
        ground = Ground.from_arcs(period, [(-x, -y, -dx, -dy) for x, y, dx, dy in arcs])
        stitches = {period.wrap(-x, -y): word for (x, y), word in self.stitches.items()}
        return replace(self, ground=ground.on(self.ground.lattice), stitches=stitches)


def require_lattice(lace: StitchedGround, need: str) -> Pattern:
    """Return the lace if it is a `Pattern`, and raise InputError if it is a graph.

    `need` names, for the message, the thing that needs a lattice.
    """
    if not isinstance(lace, Pattern):
        raise InputError(
            Message(
                "needs_lattice",
                "{need} needs a lattice, and {graph} is a graph with none; `find --like` "
                "looks for a tile of it",
                need=need,
                graph=excerpt(str(lace)),
            )
        )
    return lace


def moved(pattern: Pattern, dx: int, dy: int, mirrored: bool = False) -> Pattern:
    """Return the pattern mirrored about column 0 if asked, and then translated by (dx, dy).

    Mirroring also swaps the left and right twists, L and R, in each stitch.
    """
    period, sign = pattern.ground.period, -1 if mirrored else 1
    arcs = [(sign * x + dx, y + dy, sign * i, j) for x, y, i, j in pattern.ground.arcs]
    sides = str.maketrans("LR", "RL" if mirrored else "LR")
    stitches = {
        period.wrap(sign * x + dx, y + dy): word.translate(sides)
        for (x, y), word in pattern.stitches.items()
    }
    stitch = pattern.stitch and pattern.stitch.translate(sides)
    ground = Ground.from_arcs(period, arcs).on(pattern.ground.lattice)
    return replace(pattern, ground=ground, stitch=stitch, stitches=stitches)

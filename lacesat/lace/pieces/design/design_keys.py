"""The schema of a design file: each key with its type, its range and its default.

docs/reference/pieces.md says what the keys mean. A default of None depends on other keys, and
`design_file` works it out.
"""

from typing import Annotated, Any

from msgspec import field

from lacesat.lace.pieces.motifs.solid_outline import HEART_TIPS
from lacesat.lace.pieces.piece import FORMS, MAX_LENGTH, MAX_WIDTH
from lacesat.model.lattice import LATTICES
from lacesat.support.schema import (
    Flag,
    Positive,
    Prose,
    Stitches,
    Table,
    Text,
    TwoWholes,
    Whole,
    items,
    one_of,
    takes,
    whole,
)

COMMON_KEYS = ["name", "gimp", "seam"]
"""The keys that any region may have."""
SHAPE_KEYS = {"diamond": ["centre", "radius"], "rectangle": ["columns", "rows"], "band": ["rows"]}
"""The keys that each shape of region needs."""
MOTIF_KEYS = {
    "spider": ["centre", "legs", "stitch"],
    "diamond": ["centre", "radius", "stitch"],
    "heart": ["centre", "radius", "tip", "stitch"],
    "trail": ["centre", "pins", "swing", "slopes", "first", "stitch"],
    "solid": ["outline", "stitch"],
    "fan": ["centre", "radius", "stitch"],
    "star": ["centre"],
}
"""The keys that each built-in motif may have. It needs the first, which gives its place."""

_Count = Annotated[int, whole(1)]
_Seam = Annotated[int, whole(0)]
_Size = Annotated[Whole | Text, takes('a whole number, or a length such as "30mm"')]
_Distance = Annotated[Positive | Text, takes('millimetres above 0, or a length such as "0.25in"')]
_End = Annotated[str, one_of(["flat", "pointed"])]
_Edges = Annotated[Text | list[Text], takes("a footside's name, or a list of the left and right")]
_Passives = Annotated[Whole | Text | list[Any], takes("a whole number, or one for each side")]
_Repeats = Annotated[
    _Count | Annotated[list[_Count], items(2)],
    takes("a whole number of at least 1, or two as in [4, 6]"),
]
_Work = Annotated[str | list[Text], takes('a list of steps, as in ["1+2 CTC", "2+3 CTC"]')]
_Corners = Annotated[
    list[TwoWholes], takes("a list of corners, as in [[4, 2], [7, 5], [5, 7], [2, 4]]")
]
_Regions = Annotated[
    list[Any], takes("tables, each under its own line [[region]] with two brackets")
]
_Motifs = Annotated[dict[Text, Any], takes("tables, each under a line such as [motif.leaf]")]
_Ground = Annotated[Any, takes("a ground")]
"""Text, or from Python a `Pattern` too. The caller's reader of grounds checks it."""


class DesignKeys(Table):
    """The keys at the top of a design."""

    width: _Size
    length: _Size
    version: _Count = 1
    title: Prose = "A piece of lace"
    start: _End = "flat"
    end: _End = "flat"
    edge: _Edges = "straight"
    passives: _Passives | None = None
    seam: _Seam | None = None
    angle: Positive | None = None
    pin_distance: _Distance | None = None
    wraps: Positive | None = None
    thread: Prose = ""
    lattice: Annotated[str, one_of(LATTICES)] | None = None
    repeats: _Repeats | None = None
    form: Annotated[str, one_of(FORMS)] | None = None
    outside: Annotated[str, one_of(["left", "right"])] | None = None
    background: _Ground = "torchon"  # or a table of `GroundKeys`
    region: _Regions = field(default_factory=list)  # tables of `RegionKeys`
    motif: _Motifs = field(default_factory=dict)  # tables of `OwnMotifKeys`, by name

    @property
    def is_repeated(self) -> bool:
        """Whether the design repeats downwards, so that `length` is that of one repeat."""
        return bool(self.repeats or self.form or self.outside)


class GroundKeys(Table):
    """The keys of a ground with its stitches: those of [background], and some of a [[region]]."""

    ground: _Ground = None
    stitch: Text | None = None
    stitches: Stitches = field(default_factory=dict)
    shift: TwoWholes | None = None


class RegionKeys(GroundKeys):
    """The keys of a [[region]]. Its `shape` or `motif` decides which it needs and may have."""

    name: Prose | None = None
    gimp: Flag = False
    seam: _Seam | None = None
    shape: Annotated[str, one_of(SHAPE_KEYS)] | None = None
    motif: Text | None = None
    centre: TwoWholes = (0, 0)
    radius: _Count | None = None
    columns: TwoWholes = (0, 0)
    rows: TwoWholes = (0, 0)
    legs: Annotated[int, whole(8)] = 8
    tip: Annotated[str, one_of(HEART_TIPS)] = "down"
    pins: Annotated[int, whole(2, 12)] = 3
    swing: Annotated[int, whole(1, MAX_WIDTH)] | None = None
    slopes: Annotated[int, whole(1, MAX_LENGTH)] | None = None
    first: Annotated[str, one_of(["right", "left"])] = "right"
    outline: _Corners = field(default_factory=list)


class OwnMotifKeys(Table):
    """The keys of a [motif.NAME]."""

    pairs: Annotated[int, whole(2)]
    work: _Work


SCHEMAS = DesignKeys, RegionKeys, OwnMotifKeys

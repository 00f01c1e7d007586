"""The studio's file: a ground with its stitches, how it is worked, a sketch and a design.

docs/reference/studio.md lists the keys. It names no other file.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any

from msgspec import Meta, field

from lacesat.errors import InputError
from lacesat.formats import tile
from lacesat.formats.traditional import NAMED_GROUNDS, name_in
from lacesat.model.ground import Ground
from lacesat.model.pattern import Pattern
from lacesat.model.stitched import StitchedGround
from lacesat.model.verify import drift
from lacesat.support.format_version import require_version
from lacesat.support.keys import plain_keys, within
from lacesat.support.schema import (
    AnyTable,
    Flag,
    Positive,
    Stitches,
    Table,
    Text,
    Whole,
    items,
    prose,
    takes,
    whole,
)

FORMAT, VERSION = "lacesat-studio", 3
"""In version 1, the name "rose" stood for its tile with the default stitch at every point. Version
3 adds the strip's `ground_angle`."""
MAX_TITLE = 200

Data = dict[str, Any]

_Count = Annotated[int, whole(1)]
_Edges = Annotated[list[Text], items(2), takes('the two edges, as in ["straight", "plain"]')]
_Passives = Annotated[list[Whole], items(2), takes("two whole numbers, as in [1, 0]")]
_Arcs = Annotated[list[Annotated[list[Whole], items(4)]], takes("a list of arcs [x, y, dx, dy]")]
_Colours = Annotated[
    dict[Annotated[str, Meta(pattern=r"\A\d{1,9}\Z")], Text],
    takes('numbers and colours, as in {"5": "red"}'),
]


class _Lace(Table):
    ground: Annotated[str, takes("text in quotes")] = ""  # the readers of grounds limit its size
    lattice: Text = "square"
    stitch: Text | None = None
    stitches: Stitches = field(default_factory=dict)


class _Strip(Table):
    width: _Count = 12
    length: _Count = 16
    edge: _Edges = field(default_factory=lambda: ["straight", "straight"])
    passives: _Passives = field(default_factory=lambda: [1, 1])
    angle: Positive | None = None
    ground_angle: Positive | None = None  # the `angle` that came with the ground, and goes with it
    wraps: Positive = 20
    relax: Flag = False


class _Sketch(Table):
    period: Text = "4x4"
    lattice: Text = "square"
    symmetry: Text = ""
    drawn: _Arcs = field(default_factory=list)
    added: _Arcs = field(default_factory=list)
    way: Annotated[int, whole(0)] = 0


class _StudioFile(Table, kw_only=True):
    """The schema of a studio file. The design and the piece are checked by their own readers."""

    format: Text
    version: _Count
    title: Annotated[str, prose(MAX_TITLE)] = ""
    lace: _Lace
    strip: _Strip = field(default_factory=_Strip)
    threads: _Colours = field(default_factory=dict)
    sketch: _Sketch = field(default_factory=_Sketch)
    design: AnyTable | None = None
    piece: AnyTable | None = None


def _with_rose_as_tile(value: Any, key: str = "") -> Any:
    """Return part of a file of version 1 with the tile for "rose", which keeps its stitches."""
    if isinstance(value, Mapping):
        return {name: _with_rose_as_tile(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return list(map(_with_rose_as_tile, value))
    is_ground = isinstance(value, str) and str(key).strip().lower() in ("ground", "background")
    return (
        NAMED_GROUNDS["rose"].text if is_ground and name_in(tile.bare(value)) == "rose" else value
    )


def _ground_angle(file: _StudioFile) -> float | None:
    """Return the angle of a file before version 3 if it is its named ground's own, or None."""
    held = file.lace.ground, file.lace.stitch, file.strip.angle
    is_own = any(held == (one.text, one.stitches, one.angle) for one in NAMED_GROUNDS.values())
    return file.strip.angle if is_own else None


def checked(given: Any) -> Data:
    """Check a studio file's decoded JSON, and return it in today's version, with all its keys.

    Each value gets its type and range checked. The lace is not verified here.
    """
    if not isinstance(given, Mapping) or given.get("format") != FORMAT:
        raise InputError(f'this is not a studio file: it lacks "format": "{FORMAT}"')
    require_version("the studio file", given.get("version"), VERSION)
    file = _StudioFile.of(given)
    with within("stitches"):
        plain_keys(file.lace.stitches)  # refuses "a1" beside "A1"
    data: Data = file.as_dict() | {"version": VERSION}
    if file.version == 1:
        data |= {key: _with_rose_as_tile(data[key]) for key in ("lace", "design")}
    if file.version < 3:
        data["strip"]["ground_angle"] = _ground_angle(file)
    return data


def lace_data(lace: StitchedGround) -> Data:
    """Return the value that a studio file's "lace" key has for this pattern or graph."""
    return {
        "ground": lace.ground.bare_text if isinstance(lace, Pattern) else str(lace.ground),
        "lattice": lace.ground.drawing_lattice.name,
        "stitch": lace.stitch,
        "stitches": lace.stitches_by_name,
    }


def lace_of(given: Data) -> StitchedGround:
    """Return the pattern or graph, with its stitches, that a studio file's data holds."""
    data = checked(given)["lace"]
    lace = tile.read(data["ground"])
    if "@" not in data["ground"]:  # which states its own lattice
        lace = lace.on(data["lattice"])
    lace = replace(lace, notes=())  # the studio showed these when it first read the ground
    settings = [f"{name}={word}" for name, word in data["stitches"].items()]
    return lace.with_stitches(*filter(None, [data["stitch"]]), *settings)


def sketch_of(data: Data, *keys: str) -> Ground:
    """Return the sketch's arcs under the given keys, "drawn" or "added", as one ground."""
    sketch = data["sketch"]
    arcs = [tuple(arc) for key in keys for arc in sketch[key]]
    return Ground.from_arcs(sketch["period"], arcs).on(sketch["lattice"])


def takes_edges(data: Data, lace: StitchedGround) -> bool:
    """Return whether the lace can have footsides: it is not a graph, relaxed, or drifting."""
    return isinstance(lace, Pattern) and not data["strip"]["relax"] and not drift(lace.ground)


def strip_options(data: Data, lace: StitchedGround) -> Data:
    """Return the keyword arguments of `strip` that a studio file's data sets.

    Lace that takes no edges gets plain ones here, while the file keeps those that the user chose.
    """
    options = dict(data["strip"])
    del options["ground_angle"]
    if not takes_edges(data, lace):
        options["edge"] = ["plain", "plain"]
    sides = zip(options["edge"], options["passives"])
    options["passives"] = [count * (edge != "plain") for edge, count in sides]
    if options["edge"] == ["plain", "plain"]:
        options["edge"] = "plain"
    return options

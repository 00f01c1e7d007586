"""The studio's file: a ground with its stitches, how it is worked, a sketch and a design.

docs/reference/studio.md lists the keys. It names no other file.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from lacesat.errors import InputError, require_positive
from lacesat.formats import tile
from lacesat.model.ground import Ground
from lacesat.model.pattern import Pattern
from lacesat.model.stitched import StitchedGround
from lacesat.model.verify import drift
from lacesat.support.format_version import require_version
from lacesat.support.keys import table_of, text_in, whole_in, within

FORMAT, VERSION = "lacesat-studio", 1
MAX_TITLE = 200

Data = dict[str, Any]

_DEFAULTS: Data = {
    "format": FORMAT,
    "version": VERSION,
    "title": "",
    "lace": {"ground": "", "lattice": "square", "stitch": None, "stitches": {}},
    "strip": {
        "width": 12, "length": 16, "edge": ["straight", "straight"], "passives": [1, 1],
        "angle": None, "wraps": 20, "relax": False,
    },
    "threads": {},
    "sketch": {
        "period": "4x4", "lattice": "square", "symmetry": "", "drawn": [], "added": [], "way": 0,
    },
    "design": None,
    "piece": None,
}  # fmt: skip


def _require_lists(table: Mapping[str, Any], key: str, kinds: list[type], many: bool) -> None:
    """Raise InputError unless the key's value is a list with exactly the types in `kinds`.

    With `many`, the value must be a list of such lists.
    """
    value = table[key]
    for item in value if many and isinstance(value, list) else [value]:
        if not isinstance(item, list) or list(map(type, item)) != kinds:
            raise InputError(f"{key} cannot hold {item!r:.40}")


def _require_types(data: Data) -> None:
    """Raise InputError if a value has the wrong type or range. The lace is not verified here."""
    lace, strip, sketch = data["lace"], data["strip"], data["sketch"]
    if len(text_in(data, "title", "")) > MAX_TITLE:
        raise InputError(f"the title is past the limit of {MAX_TITLE} letters")
    for table, keys in ((lace, "ground lattice"), (sketch, "period lattice symmetry")):
        for key in keys.split():
            text_in(table, key, "")
    if lace["stitch"] is not None:
        text_in(lace, "stitch", "")
    for name, table in (("stitches", lace["stitches"]), ("threads", data["threads"])):
        with within(name):
            for key in table_of(table, None, []) and table:
                text_in(table, key, "")
    if not all(key.isdecimal() and len(key) < 10 for key in data["threads"]):
        raise InputError('threads takes numbers and colours, as in {"5": "red"}')
    for table, key, least in ((strip, "width", 1), (strip, "length", 1), (sketch, "way", 0)):
        whole_in(table, key, 0, least)
    require_positive("wraps", strip["wraps"])
    if strip["angle"] is not None:
        require_positive("angle", strip["angle"])
    _require_lists(strip, "edge", [str, str], many=False)
    _require_lists(strip, "passives", [int, int], many=False)
    for key in ("drawn", "added"):
        _require_lists(sketch, key, [int] * 4, many=True)
    for key in ("design", "piece"):
        with within(key):
            table_of({} if data[key] is None else data[key], None, [])


def checked(given: Any) -> Data:
    """Check a studio file's decoded JSON, and return it with defaults for the missing keys."""
    if not isinstance(given, Mapping) or given.get("format") != FORMAT:
        raise InputError(f'this is not a studio file: it lacks "format": "{FORMAT}"')
    require_version("the studio file", given.get("version"), VERSION)
    data = _DEFAULTS | table_of(given, list(_DEFAULTS), ["lace"])
    for key in ("lace", "strip", "sketch"):
        with within(key):
            data[key] = _DEFAULTS[key] | table_of(data[key], list(_DEFAULTS[key]), [])
    _require_types(data)
    return data


def lace_data(lace: StitchedGround) -> Data:
    """Return the value that a studio file's "lace" key has for this pattern or graph."""
    return {
        "ground": str(lace.ground),
        "lattice": lace.ground.drawing_lattice.name,
        "stitch": lace.stitch,
        "stitches": lace.stitches_by_name,
    }


def lace_of(given: Data) -> StitchedGround:
    """Return the pattern or graph, with its stitches, that a studio file's data holds."""
    data = checked(given)["lace"]
    lace = tile.read(data["ground"]).on(data["lattice"])
    lace = replace(lace, notes=())  # the studio showed these when it first read the ground
    settings = [f"{name}={word}" for name, word in data["stitches"].items()]
    return lace.with_stitches(*filter(None, [data["stitch"]]), *settings)


def sketch_of(data: Data, *keys: str) -> Ground:
    """Return the sketch's arcs under the given keys, "drawn" or "added", as one ground."""
    sketch = data["sketch"]
    arcs = [tuple(arc) for key in keys for arc in sketch[key]]
    return Ground.from_arcs(sketch["period"], arcs).on(sketch["lattice"])


def strip_options(data: Data, lace: StitchedGround) -> Data:
    """Return the keyword arguments of `strip` that a studio file's data sets.

    A graph, a relaxed drawing and a ground that drifts can have no footsides. They get plain edges
    here, while the file keeps the edges that the user chose.
    """
    options = dict(data["strip"])
    if not isinstance(lace, Pattern) or options["relax"] or drift(lace.ground):
        options["edge"] = ["plain", "plain"]
    sides = zip(options["edge"], options["passives"])
    options["passives"] = [count * (edge != "plain") for edge, count in sides]
    if options["edge"] == ["plain", "plain"]:
        options["edge"] = "plain"
    return options

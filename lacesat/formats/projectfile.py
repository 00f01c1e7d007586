"""The studio's file: a ground with its stitches, how it is worked, a sketch and a design.

docs/studio.md lists the keys. It names no other file.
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

_BLANK: Data = {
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
    value = table[key]
    for item in value if many and isinstance(value, list) else [value]:
        if not isinstance(item, list) or list(map(type, item)) != kinds:
            raise InputError(f"{key} cannot hold {item!r:.40}")


def _require_shapes(data: Data) -> None:
    """Each value is of the right type. Whether it makes lace is seen when it is used."""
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
    for key in ("wraps", "angle")[: 1 + (strip["angle"] is not None)]:
        require_positive(key, strip[key])
    _require_lists(strip, "edge", [str, str], many=False)
    _require_lists(strip, "passives", [int, int], many=False)
    for key in ("drawn", "added"):
        _require_lists(sketch, key, [int] * 4, many=True)
    for key in ("design", "piece"):
        with within(key):
            table_of({} if data[key] is None else data[key], None, [])


def checked(given: Any) -> Data:
    """With the usual value for each key that is left out."""
    if not isinstance(given, Mapping) or given.get("format") != FORMAT:
        raise InputError(f'this is no studio file: it lacks "format": "{FORMAT}"')
    require_version("the studio file", given.get("version"), VERSION)
    data = _BLANK | table_of(given, list(_BLANK), ["lace"])
    for key in ("lace", "strip", "sketch"):
        with within(key):
            data[key] = _BLANK[key] | table_of(data[key], list(_BLANK[key]), [])
    _require_shapes(data)
    return data


def lace_data(lace: StitchedGround) -> Data:
    return {
        "ground": str(lace.ground),
        "lattice": lace.ground.drawing_lattice.name,
        "stitch": lace.stitch,
        "stitches": lace.stitches_by_name,
    }


def lace_of(given: Data) -> StitchedGround:
    data = checked(given)["lace"]
    lace = tile.read(data["ground"]).on(data["lattice"])
    lace = replace(lace, notes=())  # the studio said them when it first read the ground
    settings = [f"{name}={word}" for name, word in data["stitches"].items()]
    return lace.with_stitches(*filter(None, [data["stitch"]]), *settings)


def sketch_of(data: Data, *keys: str) -> Ground:
    sketch = data["sketch"]
    arcs = [tuple(arc) for key in keys for arc in sketch[key]]
    return Ground.from_arcs(sketch["period"], arcs).on(sketch["lattice"])


def strip_options(data: Data, lace: StitchedGround) -> Data:
    """The footsides stay in the file while a ground that can have none is worked without them."""
    options = dict(data["strip"])
    if not isinstance(lace, Pattern) or options["relax"] or drift(lace.ground):
        options["edge"] = ["plain", "plain"]
    sides = zip(options["edge"], options["passives"])
    options["passives"] = [count * (edge != "plain") for edge, count in sides]
    if options["edge"] == ["plain", "plain"]:
        options["edge"] = "plain"
    return options

"""What step 4 offers: the first design, the things to put on it, and the fields of each.

The keys are those of docs/reference/pieces.md.
"""

from collections.abc import Callable, Mapping
from typing import Any

from lacesat import Project
from lacesat.support.keys import two_in

Keys = dict[str, Any]

FIRST_DESIGN: Keys = {
    "width": 15,
    "length": 32,
    "end": "pointed",
    "edge": ["twisted", "twisted"],
    "passives": [1, 1],
    "wraps": 20,
    "region": [],
}


def own_ground(project: Project) -> Keys:
    """Return the keys that fill a region or the background with the project's ground."""
    return {
        key: value
        for key in ("ground", "stitch", "stitches")
        if (value := project["lace"][key]) is not None
    }


def _motif(name: str, **keys: Any) -> Callable[[int, int, Project], Keys]:
    return lambda x, y, _: {"motif": name, "centre": [x, y], **keys}


THINGS: dict[str, Callable[[int, int, Project], Keys]] = {
    "Spider": _motif("spider", legs=12),
    "Diamond": _motif("diamond", radius=3),
    "Heart": _motif("heart", radius=5, tip="down"),
    "Trail": _motif("trail"),
    "Fan": _motif("fan", radius=4),
    "Star": _motif("star"),
    "Diamond of my ground": lambda x, y, project: (
        {"shape": "diamond", "centre": [x, y], "radius": 4} | own_ground(project)
    ),
    "Block of my ground": lambda x, y, project: (
        {"shape": "rectangle", "columns": [x - 3, x + 3], "rows": [y - 3, y + 3]}
        | own_ground(project)
    ),
}
"""The shelf: for each label, the function that gives the region's keys at a column and a row."""

_MOTIF_FIELDS: dict[str, Keys] = {
    "spider": {"legs": 8, "stitch": "CTC", "gimp": False},
    "diamond": {"radius": 3, "stitch": "CTC", "gimp": False},
    "heart": {"radius": 4, "tip": "left", "stitch": "CTC"},
    "trail": {"pins": 3, "swing": None, "slopes": None, "first": "right", "stitch": "CTC"},
    "solid": {"stitch": "CTC"},
    "fan": {"radius": 3, "stitch": "CTC"},
}
"""The fields of each motif that has more than a gimp, with the values of keys that are left out."""
_SPANS = {"across": "columns", "down": "rows"}
"""The fields that give a size, and the keys that hold it as a first and a last."""


def fields_of(region: Mapping[str, Any]) -> Keys:
    """Return the fields in which a region can be changed, with their values.

    >>> fields_of({"shape": "band", "rows": [4, 9], "ground": "kat"})
    {'gimp': False, 'down': 6}
    """
    usual = _MOTIF_FIELDS.get(str(region.get("motif")).lower(), {"gimp": False})
    fields = {key: region.get(key, value) for key, value in usual.items()}
    if "radius" in region:
        fields["radius"] = region["radius"]
    spans = {field: region[key] for field, key in _SPANS.items() if key in region}
    return fields | {field: last - first + 1 for field, (first, last) in spans.items()}


def with_field(region: Keys, field: str, value: Any) -> Keys:
    """Return a region with one of its `fields_of` changed. None puts back its usual value."""
    if _SPANS.get(field) in region and isinstance(value, int):
        first, _ = two_in(region, _SPANS[field])
        return region | {_SPANS[field]: [first, first + value - 1]}
    return {key: item for key, item in (region | {field: value}).items() if item is not None}

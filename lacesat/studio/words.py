"""The page's vocabulary: the names of what it offers, and a lacemaker's wording of each message.

The API speaks of vertices, arcs, lattices and periods, counts from 0, and may advise a flag. The
page speaks of stitches, pairs, grids and repeats, counts from 1, and advises only what it can do.
"""

import re
from collections.abc import Callable, Sequence
from inspect import signature
from typing import Any

from lacesat.errors import Message, message_of

GROUNDS = [
    *("torchon", "rose", "honeycomb", "dieppe", "brussels", "point"),
    *("kat", "bias", "cloth", "spider"),
]
STITCHES = {
    "CTpCT": "Torchon",
    "CT": "Half stitch",
    "CTC": "Cloth stitch",
    "CTCT": "Cloth and twist",
    "CTp": "Half stitch, pin",
    "CTCTp": "Cloth, twist, pin",
    "CTCpCTC": "Cloth, pin, cloth",
    "CTCTpCTCTT": "Brussels",
    "CTpCTT": "Dieppe",
    "CTTpCTT": "Honeycomb",
    "CTTTp": "Point ground",
    "CTCTCT": "Plait",
}
EDGES = {
    "straight": "Sewn footside",
    "twisted": "Twisted footside",
    "winkie": "Winkie pin",
    "twisted winkie": "Twisted winkie pin",
    "plain": "Plain, round pins",
}
SYMMETRIES = {
    "square": {
        "p4m": "Quarter turns and mirrors",
        "p4g": "Quarter turns between mirrors",
        "p4": "Quarter turns",
        "pmm": "Mirrors both ways",
        "cmm": "Mirrors both ways, staggered",
        "pmg": "Mirrors and half turns",
        "pm": "Mirrors one way",
        "cm": "Mirrors one way, staggered",
        "pgg": "Herringbone",
        "pg": "Footprints",
        "p2": "Half turns",
    },
    "triangular": {
        "p6m": "Sixfold, with mirrors",
        "p6": "Sixfold",
        "p3m1": "Threefold, on mirrors",
        "p31m": "Threefold, between mirrors",
        "p3": "Threefold",
    },
}
_SIDES = {"p6": 8, "p3m1": 12, "p31m": 6, "p3": 6}
"""The side of the smallest square repeat with a ground of each symmetry, if 4 is too small."""

_THINGS = {"lattice": "grid", "symmetry group": "symmetry"}


def _at(x: int, y: int) -> str:
    return f"column {x + 1}, row {y + 1}"


def _pair(arc: Sequence[int]) -> str:
    """Name an arc (x, y, dx, dy) by its start and, since two pairs start there, its direction."""
    x, y, dx, dy = arc
    ways = {"down": dy > 0, "up": dy < 0, "left": dx < 0, "right": dx > 0}
    way = " and ".join(name for name, goes in ways.items() if goes)
    return f"the pair going {way} from {_at(x, y)}" if way else f"the pair from {_at(x, y)}"


def size_advice(symmetry: str) -> str:
    """Name a size of repeat at which there is a ground of this symmetry."""
    side = _SIDES.get(symmetry, 4)
    return f"Try {side} rows and {side} columns."


def counted(count: int, noun: str) -> str:
    plural = f"{noun}es" if noun.endswith("ch") else f"{noun}s"
    return f"{count} {noun if count == 1 else plural}"


def listed(phrases: Sequence[str]) -> str:
    """Join phrases as in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(phrases[:-1]), phrases[-1]]))


def _wrong_file(name: str, found: str, key: str) -> str:
    if key == "picture":
        return f"{name} is a picture, which cannot be read back; open its studio file or its link"
    return f"{name} is {found}, which cannot be opened here"


def _bad_tile(text: str, names: str, cause: str) -> str:
    """Word a fault in a tile. `names` is set if the text is a word, and so was hardly a tile."""
    if names:
        return f"{text} is not a ground that the studio knows; it has {', '.join(GROUNDS)}"
    return f"{text} is no tile: {cause}"


WORDINGS: dict[str, str | Callable[..., str]] = {
    # Messages that hold other messages
    "note": "{note}",
    "warning": "{warning}",
    "joined": lambda separator, parts: separator.join(map(_worded, parts)),
    "fault": "{where}",
    # Reading what is pasted or opened
    "unknown": lambda what, name, guess, choices: (
        f"unknown {_THINGS.get(what, what)} {name}{guess}; the choices are {choices}"
    ),
    "wrong_file": _wrong_file,
    "loose_toml": "{name} is loosely typed; it was read with {lines}",
    "set_aside": "{text} is taken for {what}",
    "two_readings": "{text} could be {first} or {second}; {advice}",
    "bad_tile": _bad_tile,
    "several_columns": "the columns {columns} each hold grounds; paste just one of them",
    "arc_list_version": "this list of pairs begins {given}, which this lacesat cannot read",
    "bad_arc_list": "this list of pairs needs the size of its repeat, and then the pairs",
    "bad_arc": "{text} is no pair; that takes four whole numbers",
    "bad_period": "{text} is no size of a repeat; write rows by columns, as in 3x4",
    "empty_period": "the repeat {period} needs at least one row and one column",
    "large_period": "the repeat {period} is past the limit of {limit} rows and columns",
    "empty_arc": lambda arc: f"{_pair(arc)} goes nowhere",
    "long_arc": lambda arc, limit: f"{_pair(arc)} goes further than {limit} rows or columns",
    "repeated_arc": lambda arc: f"{_pair(arc)} is given twice",
    "bent_pair": "a pair would have to bend where there is no stitch, or else {crossing}",
    "piece_is_no_ground": "this is a whole piece, and no ground",
    "ground_is_no_file": "{cause} (here, a ground cannot be a file)",
    # Why a ground is not lace
    "not_lace": "the ground {ground} is no lace: {faults}",
    "wrong_degree": lambda x, y, arriving, leaving: (
        f"the stitch at {_at(x, y)} has {counted(arriving, 'pair')} coming in and {leaving} "
        "going out, but needs two of each"
    ),
    "arc_meets_itself": lambda arc: f"{_pair(arc)} runs into its own repeat",
    "arcs_cross": lambda first, second: (
        f"{_pair(first)} runs into {_pair(second)} where there is no stitch"
    ),
    "directed_cycle": lambda arc: f"{_pair(arc)} goes round a hole in a circle",
    "not_conserved": lambda count, way: (
        f"in each repeat, {counted(count, 'pair')} would drift to the {way}"
    ),
    "not_joined": lambda x0, y0, x, y: (
        f"nothing joins the stitch at {_at(x0, y0)} to the one at {_at(x, y)}"
    ),
    "repeats_not_joined": lambda x, y: (
        f"it would fall apart, as the stitch at {_at(x, y)} is not joined to all its repeats"
    ),
    # Sketches
    "odd_period": "the {lattice} grid needs an even number of rows and of columns, not {period}",
    "step_off_lattice": "a pair ends between the dots of the {lattice} grid",
    "upward_step": "a pair of this drawing goes upwards; rub it out to have the drawing finished",
    "long_step": "a pair goes further than {limit} rows or columns; rub it out",
    "group_needs_triangular": "this symmetry needs the triangular grid",
    # Stitches, strips and what is taken away
    "no_such_vertex": "{name} is no stitch of this ground; its stitches are {names}",
    "needs_lattice": "this ground has no grid; put it on one first",
    "drift": "the pairs drift to the {way}, so it is worked on the slant",
    "bad_edges": "these edges do not fit the ground: {fault}",
    "no_tile_character": "GroundForge cannot show this ground; take it as an Inkscape template",
    "empty_template": "a template cannot hold a ground with no pairs",
    # Designs
    "no_design": "there is no piece yet; lay one out in step 4",
    "outside_piece": "{name!r} lies outside the piece; move it in, or make the piece larger",
    "overlap": lambda first, second, x, y: f"{first!r} and {second!r} overlap at {_at(x, y)}",
    "fan_off_edge": "the centre of the fan {name!r} must be on the left or the right edge",
    # Joined pieces
    "no_join": "{fault}; {advice}",
    "unworkable_piece": "the piece cannot be worked: {fault}",
    "damaged_piece": "the piece is damaged: {fault}",
    "piece_bug": "the joined piece is wrong ({fault}); this is a bug in lacesat",
    "stray_arc": lambda arc: f"{_pair(arc)} goes upwards, or meets no stitch",
    "not_neighbours": lambda x, y: f"the pairs at {_at(x, y)} do not hang side by side",
}
"""The wording of each kind of `Message`: a template over its fields, or a function of them.

A function is given the fields that its parameters name. A field that is a message is worded first.
"""


def _worded(value: Any) -> Any:
    """Return a `Message` in the studio's words, after its place. Return anything else as it is."""
    if not isinstance(value, Message) or value.kind not in WORDINGS:
        return value
    wording = WORDINGS[value.kind]
    fields = {name: _worded(field) for name, field in value.fields.items()}
    if isinstance(wording, str):
        text = wording.format(**fields)
    else:
        text = wording(**{name: fields[name] for name in signature(wording).parameters})
    return f"{value.place}: {text}" if value.place else text


def plainly(message: Exception | str) -> str:
    """Return an error or a note as a sentence for the page, reworded if its kind has a wording.

    >>> plainly(Message("overlap", "overlap at [{x}, {y}]", first="a", second="b", x=0, y=4))
    "'a' and 'b' overlap at column 1, row 5."
    >>> plainly("the tile is empty")
    'The tile is empty.'
    """
    text = str(_worded(message_of(message)))
    text = re.sub(r"^region \d+: ", "", text)  # the plan calls its regions "fan 2" and the like
    if text.partition(" ")[0].removesuffix(":").isalpha():  # not a name such as a1 or mat.toml
        text = text[0].upper() + text[1:]
    return text if text.endswith(".") else f"{text}."

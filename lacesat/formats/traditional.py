"""The grounds that lacemakers know by name, and the stitches in which they are taught.

Several share a tile, and differ only in their stitch. docs/reference/pieces.md lists the sources.
"""

import re
from functools import cache
from typing import NamedTuple

from lacesat.model.base_ground import BaseGround
from lacesat.model.graph import is_links
from lacesat.model.ground import Ground


class NamedGround(NamedTuple):
    """A traditional ground: its title, its tile or graph, and its stitches.

    `stitches` is as `with_stitches` takes it, or empty for the default "CTpCT" everywhere.
    `other_names` are in lower case, without spaces and without the word "ground". A `note` is
    shown whenever the ground is read by its name, and an `angle` is then the grid's default.
    """

    title: str
    text: str
    stitches: str = ""
    other_names: tuple[str, ...] = ()
    note: str = ""
    angle: float | None = None


_TORCHON, _KAT = "5-,-5", "B-C-,---5,C-B-,-5--"
NAMED_GROUNDS = {
    "torchon": NamedGround("torchon ground", _TORCHON),
    "cloth": NamedGround("cloth ground", "8,1", "CTC"),
    # Four pins to a unit. The crossings at its corners have none.
    "rose": NamedGround("rose ground", "5831,-4-7,3158,-7-4", "b1=CTCT,d1=CTCT,b3=CTCT,d3=CTCT"),
    "kat": NamedGround("kat ground", _KAT, other_names=("katstitch",)),
    "bias": NamedGround("bias ground", "483,348,834"),
    # The body is in cloth stitch round one pin, and each leg has three twists.
    "spider": NamedGround(
        "spider ground",
        "links1:3,4,8,6,7,11,9,10,1,12,13,0,5,2",
        "CTC,4=CTCpCTC,5=CTCLLL,6=CTCRRR,7=CTCTTT",
    ),
    "honeycomb": NamedGround("honeycomb ground", _KAT, "CTTpCTT", ("honeycombnet",)),
    "dieppe": NamedGround("Dieppe ground", _TORCHON, "CTpCTT"),
    "brussels": NamedGround("Brussels ground", _TORCHON, "CTCTpCTCTT"),
    # The pin is left open: no stitch follows it.
    "point": NamedGround(
        "point ground",
        _TORCHON,
        "CTTTp",
        ("buckspoint", "buckspointnet"),
        "point ground is pricked at an angle of 52 to 70 degrees, and usually of 60",
        angle=60,
    ),
}
TRADITIONAL = {name: ground.text for name, ground in NAMED_GROUNDS.items()}

_SPELLINGS = {
    spelling: name
    for name, ground in NAMED_GROUNDS.items()
    for spelling in (name, *ground.other_names)
}


def name_in(text: str) -> str | None:
    """Return the key in `NAMED_GROUNDS` of the ground that a text names, or None.

    >>> [name_in(text) for text in ("Torchon Ground", "honey-comb", "Bucks point", "5-,-5")]
    ['torchon', 'honeycomb', 'point', None]
    """
    joined = re.sub(r"(?<=[a-z])[ _-]+", "", text[:40].lower().strip())
    return None if text[40:].strip() else _SPELLINGS.get(joined.removesuffix("ground"))


def angle_named_by(source: object) -> float | None:
    """Return the grid angle of the ground that a source names, if it has one of its own.

    >>> angle_named_by("Bucks point"), angle_named_by("torchon"), angle_named_by("5-,-5")
    (60, None, None)
    """
    name = name_in(source) if isinstance(source, str) else None
    return NAMED_GROUNDS[name].angle if name else None


@cache
def _tile(text: str) -> Ground:
    return Ground.parse(text).canonical()


def name_of(ground: BaseGround, stitch: str | None = None) -> str | None:
    """Return the title of a traditional ground in any position, or of a graph as it is numbered.

    Where several grounds share a tile, the default `stitch` decides. With any other stitch, the
    tile has the name that comes first in `NAMED_GROUNDS`.

    >>> [name_of(Ground.parse("-5,5-"), stitch) for stitch in (None, "CTpCTT", "CTC")]
    ['torchon ground', 'Dieppe ground', 'torchon ground']
    """

    def is_same(text: str) -> bool:
        if is_links(text) or not isinstance(ground, Ground):
            return text == str(ground)
        return _tile(text).period == ground.period and _tile(text) == ground.canonical()

    alike = [named for named in NAMED_GROUNDS.values() if is_same(named.text)]
    best = min(alike, key=lambda named: named.stitches != stitch, default=None)
    return best.title if best else None

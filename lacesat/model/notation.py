"""The two one-line text forms of a ground: the tile and the arc list.

A *tile* is the notation of GroundForge, the lacemakers' web tool. It has one character a point,
which names the two steps that arrive there, and commas between rows. An *arc list* spells out each
arc, so it can hold any steps. Here is torchon in both:

    5-,-5        arcs1:2x2:0,0,-1,1/0,0,1,1/1,1,-1,1/1,1,1,1

Either may end with a *lattice mark*, as in `5-,-5@triangular`. The square lattice needs none.
"""

import re
from collections import defaultdict
from collections.abc import Collection
from functools import lru_cache
from itertools import count, repeat

from lacesat.errors import InputError, Message, excerpt
from lacesat.model.arc import Arc
from lacesat.model.lattice import SQUARE, lattice_named
from lacesat.model.period import Period, Point
from lacesat.model.steps import Step

_E, _W, _S, _SE, _SW = (1, 0), (-1, 0), (0, 1), (1, 1), (-1, 1)
_E2, _W2, _S2 = (2, 0), (-2, 0), (0, 2)

ARRIVALS: dict[str, tuple[Step, ...]] = {
    "-": (),
    "0": (_SW, _W), "1": (_S, _W), "2": (_SE, _W), "3": (_E, _W), "4": (_S, _SW),
    "5": (_SE, _SW), "6": (_E, _SW), "7": (_SE, _S), "8": (_E, _S), "9": (_E, _SE),
    "A": (_S2, _W), "B": (_S2, _SW), "C": (_SE, _S2), "D": (_E, _S2), "E": (_SW, _W2),
    "F": (_S, _W2), "G": (_S2, _W2), "H": (_SE, _W2), "I": (_E, _W2), "J": (_E2, _W),
    "K": (_E2, _W2), "L": (_E2, _SW), "M": (_E2, _S), "N": (_E2, _S2), "O": (_E2, _SE),
}  # fmt: skip
"""The steps that arrive at a point, by its tile character: the left one, then the right."""

PASSING: dict[str, Step] = {"V": _E, "W": _SE, "X": _S, "Y": _SW, "Z": _W}
"""The step that arrives at a point which one pair passes without a stitch."""

DOUBLED: dict[str, Step] = {"P": _E, "Q": _SE, "R": _S, "S": _SW, "T": _W}
"""The step by which two pairs arrive side by side."""

CHARACTERS = {frozenset(steps): character for character, steps in ARRIVALS.items()}
ARC_LIST = "arcs1"
MAX_READ_STEP = 32

PLAIN_TILE = re.compile(r"[-0-9A-O]++(?:,[-0-9A-O]++)*+")
# Interning: equal values are one object, so sets and dicts can match them by identity.
_arc, _period = lru_cache(maxsize=1 << 14)(Arc), lru_cache(maxsize=64)(Period)


def lattice_mark(lattice: str) -> str:
    """Return what follows the text of each ground on this lattice."""
    return "" if lattice == SQUARE.name else f"@{lattice}"


def split_lattice_mark(text: str) -> tuple[str, str | None]:
    """Return a ground's text without its lattice mark, and the lattice that it names, if any.

    >>> split_lattice_mark("5-,-5@Triangular"), split_lattice_mark("5-,-5")
    (('5-,-5', 'triangular'), ('5-,-5', None))
    """
    bare, mark, name = text.partition("@")
    return bare, lattice_named(name).name if mark else None


def tile_of(period: Period, arcs: Collection[Arc]) -> str | None:
    """Return the tile of these arcs, or None if no character fits the arrivals at some point."""
    arriving: dict[Point, set[Step]] = defaultdict(set)
    for arc in arcs:
        arriving[arc.end(period)].add(arc.step)
    grid = [["-"] * period.columns for _ in range(period.rows)]
    for (x, y), steps in arriving.items():
        if frozenset(steps) not in CHARACTERS:
            return None
        grid[y][x] = CHARACTERS[frozenset(steps)]
    return ",".join(map("".join, grid))


def plain_rows(text: str) -> list[str] | None:
    """Return the rows of a tile that is spelt exactly as lacesat writes it, or else None."""
    rows = text.split(",")
    return rows if PLAIN_TILE.fullmatch(text) and len(set(map(len, rows))) == 1 else None


def tile_rows(text: str, also: Collection[str] = ()) -> list[str]:
    """Return a tile's rows in upper case, or raise InputError if the text is no tile.

    `also` holds further characters to accept.
    """
    if rows := plain_rows(text):
        return rows
    rows = [row for row in re.split(r"[,;\s]+", text) if row]
    if not rows:
        raise InputError("the tile is empty")
    Period(len(rows), len(rows[0]))  # raises if the tile is too large
    for y, row in enumerate(rows, 1):
        for x, character in enumerate(row, 1):
            upper = character.upper()
            if not character.isascii() or (upper not in ARRIVALS and upper not in also):
                raise InputError(f"{character!r} in row {y}, column {x} is not a tile character")
        if len(row) != len(rows[0]):
            raise InputError(
                f"row {y} of the tile has {len(row)} characters and row 1 has {len(rows[0])}"
            )
    return [row.upper() for row in rows]


@lru_cache(maxsize=1 << 14)
def _row_arcs(row: str, y: int, rows: int) -> frozenset[Arc]:
    """Return the arcs that arrive in row `y` of a tile that has `rows` rows."""
    return frozenset(
        _arc((x - dx) % len(row), (y - dy) % rows, dx, dy)
        for x, character in enumerate(row)
        for dx, dy in ARRIVALS[character]
    )


def parse_rows(rows: list[str]) -> tuple[Period, frozenset[Arc]]:
    """Return the period and arcs of a tile's rows, which `tile_rows` has already checked."""
    period = _period(len(rows), len(rows[0]))  # first, as it raises if the tile is too large
    return period, frozenset().union(*map(_row_arcs, rows, count(), repeat(period.rows)))


def arc_list_of(period: Period, arcs: Collection[Arc]) -> str:
    """Return the text `arcs1:ROWSxCOLUMNS:x,y,dx,dy/x,y,dx,dy/...`, with the arcs sorted."""
    return f"{ARC_LIST}:{period}:" + "/".join(",".join(map(str, arc)) for arc in sorted(arcs))


def is_arc_list(text: str) -> bool:
    """Return whether the text begins like an arc list, of any format version."""
    return ":" in text and bool(re.match(r"\s*arcs[0-9]+:", text, re.IGNORECASE))


def parse_arc_list(text: str) -> tuple[Period, list[Arc]]:
    """Return the period and arcs of the text that `arc_list_of` writes."""
    words = " ".join(text.lower().split())
    parts = re.sub("(?<![0-9]) | (?![0-9])", "", words).split(":")  # never join two numbers
    if parts[0] != ARC_LIST:
        raise InputError(
            Message(
                "arc_list_version",
                "this lacesat reads {known!r} arc lists, not {given}",
                known=ARC_LIST,
                given=excerpt(parts[0]),
            )
        )
    if len(parts) != 3:
        raise InputError(
            Message(
                "bad_arc_list",
                "an arc list has the form {prefix}:ROWSxCOLUMNS:x,y,dx,dy/...",
                prefix=ARC_LIST,
            )
        )
    arcs = []
    for item in filter(None, parts[2].split("/")):
        if not re.fullmatch(r"-?[0-9]{1,9}(,-?[0-9]{1,9}){3}", item):
            raise InputError(
                Message("bad_arc", "{text} is no arc; write x,y,dx,dy", text=excerpt(item))
            )
        arcs.append(Arc(*map(int, item.split(","))))
    return Period.parse(parts[1]), arcs

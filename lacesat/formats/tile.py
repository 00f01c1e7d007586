"""One ground on one line or in one cell: a tile, an arc list, a graph or a traditional name."""

import re
from contextlib import suppress
from dataclasses import replace

from lacesat.errors import InputError, Message, excerpt, message_of
from lacesat.formats.grid import EXTRA_CHARACTERS, pattern_of_rows
from lacesat.formats.lines import plain
from lacesat.model import notation
from lacesat.model.base_ground import BaseGround
from lacesat.model.graph import Graph, is_links
from lacesat.model.ground import Ground, ground_of_rows
from lacesat.model.pattern import Pattern
from lacesat.model.stitched import StitchedGround
from lacesat.model.verify import check, faults_in_working

TRADITIONAL = {
    "torchon": "5-,-5",
    "cloth": "8,1",
    "rose": "5831,-4-7,3158,-7-4",
    "kat": "B-C-,---5,C-B-,-5--",
    "bias": "483,348,834",
    "spider": "links1:3,4,8,6,7,11,9,10,1,12,13,0,5,2",
}
_OWN_STITCHES = {"cloth": "CTC", "spider": "CTC,4=CTCpCTC,5=CTCLLL,6=CTCRRR,7=CTCTTT"}
"""A spider's body is in cloth stitch round one pin, and each leg has three twists."""
UNREADABLE, INVALID, SLANTED, VALID = range(4)

LONG_DASH = re.compile("[–—―]")
_HYPHENS = [(1, 1), (1, 2), (2, 3), (2, 2), (1, 3)]
"""How many hyphens a word processor may have made into an en dash, and into an em dash."""
_COMMENT = re.compile(r"(#|\s//).*")


def bare(text: str) -> str:
    """Without a trailing comment, or the quotes round it.

    >>> bare("‘5–,–5’  # torchon")
    '5-,-5'
    """
    return _COMMENT.sub("", plain(text)).strip().removeprefix("=").strip("\"'`; \t")


def name_in(text: str) -> str | None:
    """
    >>> name_in("Torchon Ground"), name_in("5-,-5")
    ('torchon', None)
    """
    name = text[:40].lower().strip().removesuffix("ground").rstrip(" _-")
    return name if name in TRADITIONAL else None


def _read(text: str) -> StitchedGround:
    if is_links(text):
        return Graph.parse(text)
    if name := name_in(text):
        pattern = _read(TRADITIONAL[name])
        pattern = pattern.with_stitches(_OWN_STITCHES[name]) if name in _OWN_STITCHES else pattern
        return replace(pattern, name=name) if is_links(TRADITIONAL[name]) else pattern
    if notation.is_arc_list(text):
        return Pattern(Ground.parse(text))
    if "," in text and re.search(r"[^,\s][^\S\n]+[^,\s]", text):
        raise InputError(f"{excerpt(text)} has both commas and spaces; put one tile on a line")
    try:
        return pattern_of_rows(notation.tile_rows(text, EXTRA_CHARACTERS))
    except InputError as error:
        names = f", nor a name ({', '.join(TRADITIONAL)})" if text.isalpha() else ""
        raise InputError(
            Message(
                "bad_tile",
                "{text} is no tile{names}: {cause}",
                text=excerpt(text),
                names=names,
                cause=message_of(error),
            )
        ) from None


def read(text: str) -> StitchedGround:
    if rows := notation.plain_rows(text):
        return Pattern(ground_of_rows(rows))
    for en, em in _HYPHENS if LONG_DASH.search(text) else ():
        with suppress(InputError):
            pattern = _read(bare(re.sub("[—―]", "-" * em, text.replace("–", "-" * en))))
            if not faults_in_working(pattern.ground):
                return pattern
    return _read(bare(text))


def name_of(ground: BaseGround) -> str | None:
    """Return the traditional name of a ground in any position, or of a graph as it is numbered."""
    if not isinstance(ground, Ground):
        return next((name for name, text in TRADITIONAL.items() if text == str(ground)), None)
    tiles = {name: Ground.parse(text) for name, text in TRADITIONAL.items() if not is_links(text)}
    alike = (name for name, tile in tiles.items() if tile.period == ground.period)
    return next((name for name in alike if tiles[name].canonical() == ground.canonical()), None)


def merit(text: str) -> int:
    """How good a ground the text is, for choosing between readings."""
    try:
        ground = read(text).ground
    except InputError:
        return UNREADABLE
    return VALID if check(ground) else INVALID if faults_in_working(ground) else SLANTED


def is_marked(text: str) -> bool:
    """Whether the text begins with the name of its format, as an arc list and a graph do."""
    return notation.is_arc_list(text) or is_links(text)


def has_rows(text: str) -> bool:
    """Whether the text has the shape of a tile of several rows."""
    rows = re.split(r"[,;\s]+", bare(text).strip(","))
    is_even = len(rows) > 1 and len(set(map(len, rows))) == 1
    return is_even and bool(re.fullmatch(r"[-0-9A-Za-z]+", "".join(rows)))


def has_words(text: str) -> bool:
    """Nearly every letter is a tile character, so words are told from rows by their look.

    >>> [has_words(text) for text in ("Lace", "MY GROUNDS", "b-c-,---5", "LOH5-8-4")]
    [True, True, False, False]
    """
    runs = re.findall(r"[^\W\d_]{3,}|[^\W\d_\0-\x7f]+", text)
    is_most = 3 * sum(map(len, runs)) >= 2 * len("".join(text.split()))
    is_spelt = any(not run.isupper() or "U" in run for run in runs)
    return bool(runs) and (is_most or is_spelt) and not ("," in text and has_rows(text))

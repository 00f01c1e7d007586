"""One ground on one line or in one cell: a tile, an arc list, a graph or a traditional name."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from lacesat.errors import InputError, Message, excerpt, message_of
from lacesat.formats.grid import EXTRA_CHARACTERS, pattern_of_rows
from lacesat.formats.lines import plain
from lacesat.formats.traditional import NAMED_GROUNDS, TRADITIONAL, name_in
from lacesat.model import notation
from lacesat.model.graph import Graph, is_links
from lacesat.model.ground import Ground, ground_of_rows
from lacesat.model.pattern import Pattern
from lacesat.model.period import MAX_SIDE
from lacesat.model.stitched import StitchedGround
from lacesat.model.verify import check, faults_in_working

_UNREADABLE, _INVALID, _DRIFTING, _VALID = range(4)
"""How good a ground a text is, worst first. A drifting one is valid but for moving sideways."""

_LONG_DASH = re.compile("[–—―]")
_HYPHENS = [(1, 1), (1, 2), (2, 3), (2, 2), (1, 3)]
"""How many hyphens a word processor may have made into an en dash, and into an em dash."""
_MAX_TILE = (MAX_SIDE + 3) ** 2
"""More characters than the largest tile has, with its commas."""
_QUOTED_ROW = re.compile(r'(?<![^,;\s])"([-\w]++)"(?![^,;\s])')


def write(pattern: Pattern) -> str:
    """Return the pattern's ground as a tile, or as an arc list if it has no tile."""
    return str(pattern.ground)


def bare(text: str) -> str:
    """Return the text in plain punctuation, without the quotes round it or round its rows.

    >>> bare("‘5–,–5’"), bare('158,"75-","4-5"')
    ('5-,-5', '158,75-,4-5')
    """
    text = plain(text).strip().removeprefix("=")
    return (_QUOTED_ROW.sub(r"\1", text) if '"' in text else text).strip("\"'`*,; \t")


def is_plain(text: str) -> bool:
    """Return whether the text has only capitals, digits, hyphens and commas, as lacesat's tiles."""
    return bool(notation.PLAIN_TILE.fullmatch(text))


def _read_tile(text: str) -> Pattern:
    """Parse a tile, whose rows may be parted by commas, semicolons or spaces."""
    # Every valid tile has a digit or a hyphen: a letter's long step needs an empty point to pass.
    if not re.search("[-0-9]", text) and re.search(r"[^\W\d]{3}", text):
        raise InputError("it has only letters")
    separators = {found.strip()[:1] or found[0] for found in re.findall(r"[,;\s]+", text)}
    if len(separators - {"\n"}) > 1:
        raise InputError("its rows are parted in several ways; put one tile on a line, with commas")
    if re.search(r"[,;\t] *[,;\t]", text.replace(",\t", ",")):
        raise InputError("one of its rows is empty")
    return pattern_of_rows(notation.tile_rows(text, EXTRA_CHARACTERS))


def _read(text: str) -> StitchedGround:
    """Parse a graph, a traditional name, an arc list or a tile, from text that `bare` cleaned."""
    if "@" in text:
        text, lattice = notation.split_lattice_mark(text)
        return _read(text.strip()).on(str(lattice))
    if is_links(text):
        return Graph.parse(text)
    if name := name_in(text):
        named = NAMED_GROUNDS[name]
        lace = _read(named.text).with_stitches(*filter(None, [named.stitches]))
        lace = replace(lace, notes=(named.note,)) if named.note else lace
        return replace(lace, name=name) if is_links(named.text) else lace
    if notation.is_arc_list(text):
        return Pattern(Ground.parse(text))
    try:
        return _read_tile(text)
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
    """Return the pattern or graph that one line or cell gives, or raise InputError.

    A long dash may stand for several hyphens. The first expansion that gives workable lace is
    taken, and failing that each dash is one hyphen.
    """
    if not text.isalpha() and (rows := notation.plain_rows(text)):
        return Pattern(ground_of_rows(rows))
    has_dashes = len(text) < _MAX_TILE and _LONG_DASH.search(text)
    for en, em in _HYPHENS if has_dashes else ():
        with suppress(InputError):
            pattern = _read(bare(re.sub("[—―]", "-" * em, text.replace("–", "-" * en))))
            if not faults_in_working(pattern.ground):
                return pattern
    return _read(bare(text))


@lru_cache(maxsize=32)
def _grade(text: str) -> int:
    """Return how good a ground the text is, from _UNREADABLE to _VALID."""
    try:
        ground = read(text).ground
    except InputError:
        return _UNREADABLE
    if check(ground):
        return _VALID
    return _INVALID if faults_in_working(ground) else _DRIFTING


def is_readable(text: str) -> bool:
    """Return whether the text is spelt as a ground, be it valid or not."""
    return _grade(text) != _UNREADABLE


def is_lace(text: str) -> bool:
    """Return whether the text is a ground that can be worked, if only on the slant."""
    return _grade(text) in (_DRIFTING, _VALID)


def is_valid(text: str) -> bool:
    """Return whether the text is a ground that `verify` accepts."""
    return _grade(text) == _VALID


def is_arcs_or_graph(text: str) -> bool:
    """Return whether the text begins as an arc list or a graph does: `arcs1:` or `links1:`."""
    return notation.is_arc_list(text) or is_links(text)

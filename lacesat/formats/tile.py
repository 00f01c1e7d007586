"""One ground on one line or in one cell: a tile, an arc list, a graph or a traditional name."""

import re
from contextlib import suppress
from dataclasses import replace

from lacesat.errors import InputError, Message, excerpt, message_of
from lacesat.formats.grid import EXTRA_CHARACTERS, pattern_of_rows
from lacesat.formats.lines import HASH, plain, remembered
from lacesat.formats.traditional import NAMED_GROUNDS, TRADITIONAL, name_in
from lacesat.model import notation
from lacesat.model.graph import Graph, is_links
from lacesat.model.ground import Ground, ground_of_rows
from lacesat.model.pattern import Pattern
from lacesat.model.period import MAX_SIDE
from lacesat.model.stitched import StitchedGround
from lacesat.model.verify import check, faults_in_working

UNREADABLE, INVALID, SLANTED, VALID = range(4)
"""The values of `merit`, worst first. A slanted ground is valid but for drifting sideways."""

LONG_DASH = re.compile("[–—―]")
_HYPHENS = [(1, 1), (1, 2), (2, 3), (2, 2), (1, 3)]
"""How many hyphens a word processor may have made into an en dash, and into an em dash."""
_MAX_TILE = (MAX_SIDE + 3) ** 2
"""More characters than the largest tile has, with its commas."""
_QUOTED_ROW = re.compile(r'(?<![^,;\s])"([-\w]++)"(?![^,;\s])')
_COMMENT = re.compile(rf"({HASH}|\s//).*")


def bare(text: str) -> str:
    """Return the text in plain punctuation, without a comment, or quotes round it or its rows.

    >>> bare("‘5–,–5’  # torchon"), bare('158,"75-","4-5"')
    ('5-,-5', '158,75-,4-5')
    """
    text = _COMMENT.sub("", plain(text)).strip().removeprefix("=")
    return (_QUOTED_ROW.sub(r"\1", text) if '"' in text else text).strip("\"'`; \t")


def _read_tile(text: str) -> Pattern:
    """Parse a tile, whose rows may be parted by commas, semicolons or spaces."""
    # Every valid tile has a digit or a hyphen: a letter's long step needs an empty point to pass.
    if not re.search("[-0-9]", text) and re.search(r"[^\W\d]{3}", text):
        raise InputError("it has only letters")
    if "," in text and re.search(r"[^,\s][^\S\n]+[^,\s]", text):
        raise InputError("it has both commas and spaces; put one tile on a line")
    return pattern_of_rows(notation.tile_rows(text, EXTRA_CHARACTERS))


def _read(text: str) -> StitchedGround:
    """Parse a graph, a traditional name, an arc list or a tile, from text that `bare` cleaned."""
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
    has_dashes = len(text) < _MAX_TILE and LONG_DASH.search(text)
    for en, em in _HYPHENS if has_dashes else ():
        with suppress(InputError):
            pattern = _read(bare(re.sub("[—―]", "-" * em, text.replace("–", "-" * en))))
            if not faults_in_working(pattern.ground):
                return pattern
    return _read(bare(text))


@remembered
def merit(text: str) -> int:
    """Return how good a ground the text is, from UNREADABLE to VALID, to compare readings."""
    try:
        ground = read(text).ground
    except InputError:
        return UNREADABLE
    if check(ground):
        return VALID
    return INVALID if faults_in_working(ground) else SLANTED


def is_lace(text: str) -> bool:
    """Return whether the text is a ground that can be worked, if only on the slant."""
    return merit(text) >= SLANTED


def is_marked(text: str) -> bool:
    """Return whether the text begins with its format's name, as arc lists and graphs do."""
    return notation.is_arc_list(text) or is_links(text)


def has_rows(text: str) -> bool:
    """Return whether the text has the shape of a tile of several rows."""
    rows = re.split(r"[,;\s]+", bare(text).strip(","))
    is_even = len(rows) > 1 and len(set(map(len, rows))) == 1
    return is_even and bool(re.fullmatch(r"[-0-9A-Za-z]+", "".join(rows)))


def has_words(text: str) -> bool:
    """Return whether the text looks like words and not like the rows of a tile.

    Nearly every letter is a tile character, so this is a guess from the runs of letters. They must
    make up two thirds of the text, or one must have lower case or a U, which no tile has.

    >>> [has_words(text) for text in ("Lace", "MY GROUNDS", "b-c-,---5", "LOH5-8-4")]
    [True, True, False, False]
    """
    runs = re.findall(r"[^\W\d_]{3,}|[^\W\d_\0-\x7f]+", text)
    is_mostly_letters = 3 * sum(map(len, runs)) >= 2 * len("".join(text.split()))
    has_word_spelling = any(not run.isupper() or "U" in run for run in runs)
    return (
        bool(runs)
        and (is_mostly_letters or has_word_spelling)
        and not ("," in text and has_rows(text) and re.search("[-0-9]", text))
    )

"""Finding grounds among other words by their shape: arc lists, graphs and tiles of several rows."""

import re
from functools import lru_cache
from itertools import chain, groupby, islice, product, takewhile

from lacesat.formats import tile
from lacesat.formats.lines import Span, plain

MAX_WORDS = 4096
"""The most words, rows and marks in a line. An arc list or a graph counts as one."""

_WORD = r"""[^\s"'`*()[\]<>|│]++"""
_ARCS_OR_GRAPH = re.compile(
    r"(?i)(?<![a-z0-9])(?:arcs|links)(?:[0-9]++\s*+:|:(?=[0-9\[(]))\s*+"
    rf"(?:[\[(][^][()]*+[])]|{_WORD}"
    # It goes on past a space if a separator stands beside that, or numbers follow.
    r"(?:(?:(?<=[,;/:]) ++(?![a-z]{2}|-\s)"
    rf"|\s++(?=[,;/:]|-?[0-9][-0-9,;/:x]*+(?!\w))){_WORD})*+)?"
)
_ROW = r"""[^\s,;:"'`*()[\]<>|│=\0]"""
_QUOTED_OR_BARE_ROW = rf'(?:"{_ROW}++"|(?<!{_ROW}){_ROW}++)'


def marked_spans(line: str) -> list[Span]:
    """Return where each arc list and graph stands in a line.

    >>> marked_spans("Mine: links1: 1, 0 is nice")
    [(6, 18)]
    """
    spans = []
    for match in _ARCS_OR_GRAPH.finditer(line):
        text = match[0].rstrip(".: " if "," in match[0] else ". ")  # not the colon of `links1:`
        spans.append((match.start(), match.start() + len(text)))
    return spans


def rows_of(text: str) -> list[str]:
    """Return the pieces of a text in plain punctuation that could each be a tile's row."""
    return re.findall(rf"{_ROW}+", text)


@lru_cache
def _rows_between(separator: str) -> re.Pattern[str]:
    """Return the pattern of two or more rows with a separator between them."""
    return re.compile(rf"{_QUOTED_OR_BARE_ROW}(?:{separator}{_QUOTED_OR_BARE_ROW})++")


def _without_end_words(line: str, match: re.Match[str]) -> Span:
    """Return the span of some rows without the words at its ends, as in `Mine,5-,-5,nice`.

    Nearly every letter is a tile's character, so a word of the rows' width may be a row. It stays
    if that makes as good a tile.
    """
    rows = list(re.compile(_QUOTED_OR_BARE_ROW).finditer(match.string, *match.span()))
    texts, shortest = [row[0].strip('".!') for row in rows], 1 if " " in match[0] else 3
    kept = [i for i, text in enumerate(texts) if not text.isalpha() or len(text) < shortest]
    if not kept:
        return match.start(), match.start()
    first, last = kept[0], kept[-1]
    above = takewhile(lambda i: len(texts[i]) == len(texts[first]), range(first, -1, -1))
    below = takewhile(lambda i: len(texts[i]) == len(texts[last]), range(last, len(rows)))
    starts = [rows[i].start() for i in islice(above, 4)][::-1]
    ends = [rows[i].start() + len(rows[i][0].rstrip(".!")) for i in islice(below, 4)][::-1]
    spans = list(product(starts, ends))  # the longest is first
    least = tile.SLANTED if " " in match[0] else tile.INVALID
    readable = [span for span in spans[:-1] if tile.merit(line[slice(*span)]) >= least]
    if not readable:
        return spans[-1]
    return max([*readable, spans[-1]], key=lambda span: tile.merit(line[slice(*span)]))


def _is_tile(text: str) -> bool:
    """Return whether some rows can only be meant as a tile, though perhaps a mistyped one."""
    rows = rows_of(flat := plain(text))
    if not rows[1:] or not re.search("[-0-9]", flat):
        return False
    is_even = len(set(map(len, rows))) == 1
    has_hyphens_and_digits = "-" in flat and bool(re.search("[0-9]", flat))
    if not re.search(r"\s", flat):
        return is_even or has_hyphens_and_digits or len(rows) > 2
    is_separated = "," in flat or "\t" in flat
    return (is_separated and is_even and has_hyphens_and_digits) or tile.is_lace(text)


def tile_spans(line: str, rest: str, part: Span) -> list[Span]:
    """Return the spans of a part's tiles of several rows. `rest` is the line, plain and masked."""
    for separator in (r"[ \n]*+,[, \n]*+", ",++", r"[ \n]*+;[; \n]*+", r"\t++", r"[ \n]++"):
        matches = _rows_between(separator).finditer(rest, *part)
        spans = (_without_end_words(line, match) for match in matches)
        if found := [span for span in spans if _is_tile(line[slice(*span)])]:
            return found
    return []


def shifted(before: str, ground: str, after: str) -> str | None:
    """Return the other tile that is meant if a tile begins or ends a row from where it seems to.

    That can happen only where no mark parts it from the words `before` and `after` it.

    >>> shifted("158 ", "75-,4-5", ""), shifted("Mine ", "158,75-,4-5", " is nice")
    ('158,75-,4-5', '75-,4-5')
    """
    rows = rows_of(ground)
    if not rows or (before.endswith('"') and after.startswith('"')):
        return None
    is_row = re.compile(f"[-0-9A-Za-z]{{{len(rows[0])}}}").fullmatch
    above = list(takewhile(is_row, rows_of(before)[::-1]))
    below = list(takewhile(is_row, rows_of(after)))
    longer = ",".join([*above[::-1], *rows, *below])
    nearest = "".join(above[:1] + below[:1])
    is_word = nearest.isalpha() and (tile.is_lace(ground) or not nearest.isupper())
    if nearest and (not is_word or tile.is_lace(longer)):
        return longer
    # An outer row may share a cell with the words, as in "Ground 12,5-,-5" or "8,1, 2 pairs".
    shorter = []
    if re.search(r"[^\s,;|] \Z", before) and re.search("[,;\t]", ground):
        shorter.append(",".join(rows[1:]))
    if re.match(r" \w", after) and re.search(r"[\t ][0-9]+\Z", ground):
        shorter.append(",".join(rows[:-1]))
    return next((text for text in shorter if tile.merit(text) == tile.VALID), None)


def with_row_from(label: str, ground: str) -> str | None:
    """Return the longer tile, if a label ends in a row that makes lace with the ground.

    >>> with_row_from("Mine—158", "75-,4-5"), with_row_from("Mine—159", "75-,4-5")
    ('158,75-,4-5', None)
    """
    width = ground.find(",")
    row = width > 0 and re.search(rf"[^\W\d]{{2}}\W{{1,3}}([-0-9A-Z]{{{width}}})\Z", plain(label))
    longer = f"{row[1]},{ground}" if row else None
    return longer if longer and tile.is_lace(longer) else None


def is_ground(text: str) -> bool:
    """Return whether a text is lace as a whole. A mere number, such as a page's, must be valid."""
    return tile.merit(text) >= (tile.VALID if tile.bare(text).isdigit() else tile.SLANTED)


def ground_among(words: str, anywhere: bool = False) -> str | None:
    """Return a ground that stands by itself between some punctuation, or `anywhere` in the words.

    Neighbouring words of one width count anywhere, as the rows of a tile.

    >>> ground_among('Mine "rose", new'), ground_among("My rose"), ground_among("My rose", True)
    ('rose', None, 'rose')
    >>> ground_among("see 5- -5 here")
    '5-,-5'
    """
    for piece in re.split(r"""["'`*()[\]|:]| --? | = """, plain(words), maxsplit=MAX_WORDS):
        single = re.split(r"[,;\s.]+", piece, maxsplit=MAX_WORDS)
        cells = single if anywhere else re.split(r"[,;\t]|\. ", piece, maxsplit=MAX_WORDS)
        rows = (",".join(alike) for _, alike in groupby(single, lambda w: (len(w), w.isalpha())))
        tiles = (text for text in rows if "," in text and tile.merit(text) == tile.VALID)
        for text in (text.strip(",; \t") for text in chain([piece], cells, tiles)):
            if text and is_ground(text):
                return text
    return None

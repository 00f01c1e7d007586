"""Splitting one line of a list into its label, its ground and its remark.

    3. Mine: 158,75-,4-5 (too open)  # a comment
       ----  -----------  --------
       label ground       remark

Colons, brackets and spaced dashes are *marks*, which cut the line into *parts*. Links, arc lists,
graphs and tiles of several rows are known by their shape wherever they stand. Any other ground,
such as `rose` or `22`, must fill a part. All text before the ground is its label, and all after it
is a remark. If the line can be read as another ground too, it is refused.
"""

import re
from bisect import bisect
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import chain, groupby, islice, pairwise, product, takewhile
from typing import NamedTuple

from lacesat.errors import InputError, Message, excerpt
from lacesat.formats import groundforge, tile
from lacesat.formats.lines import Entry, Span, plain, remembered, set_aside, unreadable, visible
from lacesat.model.notation import PLAIN_TILE

MAX_WORDS = 4096
"""The most words, rows and marks in a line. An arc list or a graph counts as one."""

_NUMBER_SIGN = r"#[0-9]{1,9}[.:)]?\s"
_COMMENT = re.compile(rf"(?<!\S)(?:[^\s#=/]*+(?!{_NUMBER_SIGN})(#)|(//)(?![\w.-]+/))")
_UNDECORATED = re.compile(
    r"[A-Za-z]++"
    r"|(?![A-Za-z]++,)[-0-9A-Za-z]++(?:,[-0-9A-Za-z]++)*+(?<![A-Za-z]{3})"  # no word at either end
    r"|https://[-\w./]++\?(?:[-\w=,]*+&)*?tile=[-\w=,&]++(?<!,)"
)
"""A name, tile or link that is plainly alone in its line. This only saves time."""
VERDICT = re.compile(r"\t(valid$|not [-\w]+: )")
"""What `verify` prints after a ground."""
_BULLETS = re.compile(
    rf"(?i)(?:(?:[*+>•·◦▪‣●○■→\uf0b7]|\(?(?:[0-9]{{1,9}}|[a-z])[.)](?=\s)|\[[0-9]{{1,9}}\](?=\s)"
    rf"|{_NUMBER_SIGN}|-\s++(?=\S\S))\s*+)*+"  # in "- 4 - 7", the hyphen is a cell
)
_MARK = re.compile(
    r"""[][()]|:(?![^\s"'`*])|(?<=[^\W\d]):| = """
    r"""|(?<=[-\w\0][^\s:,]) - | - (?=[-\w\0]{2}|["'`*])"""  # but not between cells: "5 - 3"
    r"|(?<=[^\W\d]{2}) -- | -- (?=[^\W\d]{2})"
)
_WORD_OR_MARK = re.compile(r"[^\s,;|:()[\]\"'<>]+|[:()[\]\"'<>]")
_WORD = r"""[^\s"'`*()[\]<>|│]++"""
_ARCS_OR_GRAPH = re.compile(
    r"(?i)(?<![a-z0-9])(?:arcs|links)(?:[0-9]++\s*+:|:(?=[0-9\[(]))\s*+"
    rf"(?:[\[(][^][()]*+[])]|{_WORD}"
    # It goes on past a space if a separator stands beside that, or numbers follow.
    rf"(?:(?:(?<=[,;/:]) ++(?![a-z]{{2}}|-\s)|\s++(?=[,;/:]|-?[0-9][-0-9,;/:x]*+(?!\w))){_WORD})*+)?"
)
_ROW = r"""[^\s,;:"'`*()[\]<>|│=\0]"""
_QUOTED_OR_BARE_ROW = rf'(?:"{_ROW}++"|(?<!{_ROW}){_ROW}++)'
_OUTER = " \t\n\"'`*"
"""What may stand round a label, a ground or a remark without being part of it."""


class Item(NamedTuple):
    """One line of a list, taken apart.

    `grounds` has the text of its ground, which may yet be unreadable. It has more than one only if
    they are links, or if the line is refused, and then `fault` says why.
    """

    grounds: tuple[str, ...]
    label: str = ""
    remark: str = ""
    has_bullet: bool = False
    is_sure: bool = False
    """Whether the line holds something that can only be meant as a ground."""
    is_set_off: bool = False
    """Whether the ground fills a part, and other parts or a bullet stand beside it."""
    fault: str = ""


class _Part(NamedTuple):
    """The text between two marks, without the spaces round it."""

    span: Span
    is_label: bool
    is_bracketed: bool


def label_of(text: str) -> str:
    """Return the text before a ground without its bullet, its number and the marks round it.

    >>> label_of('2. "Mine" - '), label_of("7;Mine (old);"), label_of("12: ")
    ('Mine', 'Mine (old)', '12')
    """
    text = re.sub(r"</?\w+>|<a href=|^\|?\s?[0-9]+\s?[,;|\t]", "", text.lstrip(_OUTER + "|"))
    text = text[_BULLETS.match(plain(text)).end() :]  # type: ignore[union-attr]
    return _unwrapped(text.rstrip(_OUTER + ",;:=|([<“‘„«"))


def remark_of(text: str) -> str:
    """Return the text after a ground without the marks round it.

    >>> remark_of('" - too open'), remark_of(" (nice)."), remark_of(").")
    ('too open', 'nice', '')
    """
    return _unwrapped(re.sub(r"</?\w+>", "", text).lstrip(_OUTER + ",;:.|)]>”’“»").rstrip(",;.|"))


def _unwrapped(text: str) -> str:
    """Return a label or remark without the quotes or brackets round it, or a dash at its side."""
    text = re.sub(r"^(--?|[–—])\s|\s(--?|[–—])$", "", text.strip()).strip(_OUTER + "“”„‘’«»")
    return text[1:-1].strip() if re.fullmatch(r"[\[(][^][()]*[])]", text) else text


def has_marks(line: str) -> bool:
    """Return whether a line has a bullet or a mark, as any has whose ground is set off."""
    line = plain(line)
    return bool(_MARK.search(line) or _BULLETS.match(line)[0])  # type: ignore[index]


def two_readings(text: str, first: str, second: str, advice: str) -> Message:
    """Return the message that refuses a text which could mean two things."""
    return Message(
        "two_readings",
        "{text} could be {first} or {second}; {advice}",
        text=excerpt(text, 60),
        first=first,
        second=second,
        advice=advice,
    )


def _masked(text: str, spans: Sequence[Span]) -> str:
    """Return the text with NULs in place of some sorted spans, so that no search looks inside."""
    pieces, done = [], 0
    for start, end in spans:
        pieces += [text[done:start], "\0" * (end - start)]
        done = end
    return "".join(pieces) + text[done:]


def _parts(text: str, start: int) -> Iterator[_Part]:
    """Yield the parts of the text from `start` on, but none that is empty."""
    depth = 0
    for mark in [*_MARK.finditer(text, start), None]:
        sign, end = (mark[0].strip(), mark.start()) if mark else ("", len(text))
        if (inner := text[start:end].rstrip(".").strip(" \t\n*")).strip(_OUTER):
            first = text.index(inner, start)
            yield _Part((first, first + len(inner)), sign in (":", "="), depth > 0)
        depth = max(0, depth + (sign in ("(", "[")) - (sign in (")", "]")))
        start = mark.end() if mark else end


def _rows(text: str) -> list[str]:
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
    readable = [span for span in spans[:-1] if tile.merit(line[slice(*span)])]
    if not readable:
        return spans[-1]
    return max([*readable, spans[-1]], key=lambda span: tile.merit(line[slice(*span)]))


def _is_tile(text: str) -> bool:
    """Return whether some rows can only be meant as a tile, though perhaps a mistyped one."""
    rows = _rows(flat := plain(text))
    if not rows[1:] or not re.search("[-0-9]", flat):
        return False
    is_even = len(set(map(len, rows))) == 1
    has_hyphens_and_digits = "-" in flat and bool(re.search("[0-9]", flat))
    if " " not in flat:
        return is_even or ("\t" not in flat and (has_hyphens_and_digits or len(rows) > 2))
    return ("," in flat and is_even and has_hyphens_and_digits) or tile.is_lace(text)


def _tiles(line: str, rest: str, part: _Part) -> list[Span]:
    """Return the spans of a part's tiles of several rows. `rest` is the line, plain and masked."""
    for separator in (r"[ \n]*+,[, \n]*+", ",++", r"[ \n]*+;[; \n]*+", r"\t++", r"[ \n]++"):
        matches = _rows_between(separator).finditer(rest, *part.span)
        spans = (_without_end_words(line, match) for match in matches)
        if found := [span for span in spans if _is_tile(line[slice(*span)])]:
            return found
    return []


def _shifted(before: str, ground: str, after: str) -> str | None:
    """Return the other tile that is meant if a tile begins or ends a row from where it seems to.

    That can happen only where no mark parts it from the words `before` and `after` it.

    >>> _shifted("158 ", "75-,4-5", ""), _shifted("Mine ", "158,75-,4-5", " is nice")
    ('158,75-,4-5', '75-,4-5')
    """
    rows = _rows(ground)
    if not rows or (before.endswith('"') and after.startswith('"')):
        return None
    is_row = re.compile(f"[-0-9A-Za-z]{{{len(rows[0])}}}").fullmatch
    above = list(takewhile(is_row, _rows(before)[::-1]))
    below = list(takewhile(is_row, _rows(after)))
    longer, shorter = ",".join([*above[::-1], *rows, *below]), ",".join(rows[1:])
    if (above or below) and (not "".join(above[:1] + below[:1]).isalpha() or tile.is_lace(longer)):
        return longer
    is_first_cell = re.search(r"[^\s,;|] \Z", before) and re.search("[,;\t]", ground)
    return shorter if is_first_cell and tile.merit(shorter) == tile.VALID else None


def _entries_of(place: str, text: str) -> list[Entry]:
    if groundforge.is_link(text):
        return groundforge.link_entries(place, text)
    return [Entry(place, tile.read, text)]


def _are_one(first: str, second: str) -> bool:
    """Return whether two texts give the same ground, as a link and its tile do."""
    with suppress(InputError):
        one, other = (_entries_of("", text)[0] for text in (first, second))
        return one.parse(one.data).ground == other.parse(other.data).ground
    return False


def _is_lace(text: str) -> bool:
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
        rows = (",".join(alike) for _, alike in groupby(single, len))
        tiles = (text for text in rows if "," in text and tile.merit(text) == tile.VALID)
        for text in (text.strip(",; \t") for text in chain([piece], cells, tiles)):
            if text and _is_lace(text):
                return text
    return None


class _Scan:
    """Where the grounds that are known by their shape, and the parts, stand in one line.

    `flat` is the line in plain punctuation. `rest` is that with its bullet blanked, and with its
    links, arc lists and graphs masked. All three have the same length.
    """

    def __init__(self, line: str) -> None:
        self.line, self.flat = line, plain(line)
        self.start = _BULLETS.match(self.flat).end()  # type: ignore[union-attr]
        matches = _ARCS_OR_GRAPH.finditer(self.flat)
        marked = [(m.start(), m.start() + len(m[0].rstrip(".: "))) for m in matches]
        rest = _masked(" " * self.start + self.flat[self.start :], marked)
        if next(islice(_WORD_OR_MARK.finditer(rest), MAX_WORDS, None), None):
            raise InputError(f"the line is past the limit of {MAX_WORDS:,} rows, cells and words")
        self.addresses = groundforge.link_spans(rest)
        self.links = [s for s in self.addresses if groundforge.gives_a_ground(self.flat[slice(*s)])]
        self.rest = _masked(rest, self.addresses)
        self.parts = list(_parts(self.rest, self.start))
        self.tiles = [
            span
            for part in self.parts
            for span in _tiles(line, self.rest, part)
            if not part.is_bracketed or tile.merit(line[slice(*span)]) == tile.VALID
        ]
        self.sure = self.links + sorted(
            marked + self.tiles, key=lambda s: self.part(s).is_bracketed
        )
        """What can only be meant as a ground, with the likeliest to be the line's own first."""

    def text(self, span: Span) -> str:
        return (self.flat if span in self.addresses else self.line)[slice(*span)]

    def part(self, span: Span) -> _Part:
        """Return the part in which a span starts."""
        return self.parts[bisect(self.parts, span[0], key=lambda part: part.span[1])]

    def beside(self, span: Span) -> tuple[str, str]:
        """Return what stands before and after a span in its part."""
        start, end = self.part(span).span
        return self.rest[start : span[0]], self.rest[span[1] : end]

    def likeliest(self) -> list[Span]:
        """Return the line's links, or else the one span that is most like a ground, if any is."""
        if self.sure:
            return self.links or self.sure[:1]
        spans = [part.span for part in self.parts if not (part.is_label or part.is_bracketed)]
        spans = [span for span in spans if "\0" not in self.rest[slice(*span)]]
        lace = [span for span in spans if _is_lace(self.text(span))]
        wordless = [span for span in spans if not tile.has_words(self.text(span))]
        return (lace or self.addresses or wordless or spans)[:1]

    def rival(self, item: Item, span: Span) -> str | None:
        """Return another ground that the line could mean, if the item's own is at `span`."""
        rivals = [self.text(other) for other in self.sure if other not in (span, *self.links)]
        ground, part = item.grounds[0], self.part(span)
        is_lace = span in self.links or tile.is_lace(ground)
        if not (item.is_sure and is_lace) or part.is_label or part.is_bracketed:
            has_colon = self.flat[: span[0]].rstrip(_OUTER).endswith(":")
            is_labelled = has_colon and (is_lace or not tile.has_words(ground))
            words = (item.remark,) if is_labelled else (item.label, item.remark)
            rivals += filter(None, map(ground_among, words))
        return next((r for r in rivals if not any(_are_one(r, own) for own in item.grounds)), None)

    def other_extent(self, span: Span) -> str | None:
        """Return the ground that is meant if it ends elsewhere than at the span's ends."""
        (before, after), text = self.beside(span), self.flat[slice(*span)]
        if span in self.links:
            return groundforge.other_extent(text, after)
        return _shifted(before, text, after) if span in self.tiles else None


def _split(line: str) -> Item:
    """Return the item of a line that has no comment."""
    scan = _Scan(line)
    is_decorated = scan.start > 0 or len(scan.parts) > 1
    if not (is_decorated or scan.sure or scan.addresses) or not (spans := scan.likeliest()):
        return Item((line,))
    between = " ".join(scan.flat[one[1] : other[0]] for one, other in pairwise(spans))
    before, after = scan.beside(spans[0])
    item = Item(
        tuple(map(scan.text, spans)),
        label_of(line[scan.start : spans[0][0]]),
        " ".join(filter(None, map(remark_of, (between, line[spans[-1][1] :])))),
        has_bullet=scan.start > 0,
        is_sure=bool(scan.sure),
        is_set_off=is_decorated and not (before + after).strip(_OUTER + "<>"),
    )
    ground = excerpt(item.grounds[0])
    if broken := groundforge.broken_link(scan.flat, scan.addresses):
        return item._replace(fault=broken)
    if rival := scan.rival(item, spans[0]):
        advice = "put one tile on a line, and any other after a #"
        fault = two_readings(line, ground, excerpt(rival), advice)
        return item._replace(grounds=(*item.grounds, rival), fault=fault)
    advice = "put a colon after a label, and a remark in brackets"
    if other := scan.other_extent(spans[-1]):
        return item._replace(fault=two_readings(line, ground, excerpt(other), advice))
    # Only plain words are a label without a mark after them. In "rose, like 8,1" they are a remark.
    is_unmarked = spans[0] in scan.tiles and re.search(r"\w \Z", before.rstrip('"`*'))
    if is_unmarked and not re.fullmatch(
        r"(?:[\w .#]|\b'\b)*+", scan.flat[scan.start : spans[0][0]].rstrip('"`*')
    ):
        return item._replace(fault=two_readings(line, ground, "a remark on another ground", advice))
    return item


@remembered
def item_of(line: str) -> Item:
    """Return a line, or a table's cell, as an `Item`. If no ground is found, all of it is one.

    >>> item_of("3. Mine: 158,75-,4-5 (too open)  # a comment")[:3]
    (('158,75-,4-5',), 'Mine', 'too open')
    >>> print(item_of("158 75-,4-5").fault)
    '158 75-,4-5' could be '75-,4-5' or '158,75-,4-5'; put a colon after a label, and a remark ...
    """
    if PLAIN_TILE.fullmatch(line) or _UNDECORATED.fullmatch(line):
        return Item((line,), is_sure="," in line or "=" in line)
    if verdict := VERDICT.search(line):
        return item_of(line[: verdict.start()])._replace(is_set_off=True)
    line = visible(line)
    if comment := _COMMENT.search(line):
        line = line[: comment.start(comment.lastindex or 0)]
    try:
        item = _split(line := line.strip())
    except InputError as error:
        return Item((line,), is_sure=True, fault=str(error))
    if (item.fault or item.label or item.remark) and tile.is_lace(line):
        return Item((line,), is_sure=True)  # what looked like words or marks are rows
    return item


def dressed(entries: Sequence[Entry], label: str, remark: str) -> list[Entry]:
    """Return a line's entries with its label as their name, and a note that names its remark."""
    found = [entry.named(label) for entry in entries]
    if remark and found:
        note = set_aside(remark, "a remark", found[0].place)
        found[0] = found[0]._replace(notes=(*found[0].notes, note))
    return found


def item_entries(place: str, item: Item) -> list[Entry]:
    """Return the entries of an item: one, unless it has several links or a link has patches."""
    if item.fault:
        return [unreadable(place, item.fault)]
    found = [entry for text in item.grounds for entry in _entries_of(place, text)]
    return dressed(found, item.label, item.remark)

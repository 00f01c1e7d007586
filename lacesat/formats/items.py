"""Splitting one line of a list into its label, its ground and its remark.

    3. Mine: 158,75-,4-5 (too open)  # a comment
       ----  -----------  --------
       label ground       remark

Links, arc lists, graphs and tiles of several rows are known by their shape wherever they stand. Any
other ground, such as `rose` or `22`, must fill one of the *parts* into which colons, brackets and
dashes cut the line. All text before the ground is its label, and all after it is a remark. If the
line can be read as another ground too, it is refused.
"""

import re
from bisect import bisect
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice, pairwise
from typing import NamedTuple

from lacesat.errors import InputError, Message, excerpt
from lacesat.formats import groundforge, marks, shapes, tile
from lacesat.formats.lines import (
    Entry,
    Line,
    Span,
    plain,
    remembered,
    set_aside,
    unreadable,
    visible,
)
from lacesat.formats.marks import OUTER, Part, label_of, remark_of
from lacesat.formats.shapes import MAX_WORDS, ground_among
from lacesat.model.notation import PLAIN_TILE

_UNDECORATED = re.compile(
    r"[A-Za-z]++"
    r"|(?![A-Za-z]++,)[-0-9A-Za-z]++(?:,[-0-9A-Za-z]++)*+(?<![A-Za-z]{3})"  # no word at either end
    r"|https://[-\w./]++\?(?=.*tile=)[-\w=,&]++(?<!,)"
)
"""A name, tile or link that is plainly alone in its line. This only saves time."""
_WORD_OR_MARK = re.compile(r"[^\s,;|:()[\]\"'<>]+|[:()[\]\"'<>]")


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
    is_label_guessed: bool = False
    """Whether the label ends in a number that could be the first row of a mistyped tile."""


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


class _Scan:
    """Where the grounds that are known by their shape, and the parts, stand in one line.

    `flat` is the line in plain punctuation. `rest` is that with its bullet blanked, and with its
    links, arc lists and graphs masked. All three have the same length.
    """

    def __init__(self, line: str) -> None:
        self.line, self.flat = line, plain(line)
        self.start = marks.bullet_end(self.flat)
        marked = shapes.marked_spans(self.flat)
        rest = _masked(" " * self.start + self.flat[self.start :], marked)
        if next(islice(_WORD_OR_MARK.finditer(rest), MAX_WORDS, None), None):
            raise InputError(f"the line is past the limit of {MAX_WORDS:,} rows, cells and words")
        self.addresses = groundforge.link_spans(rest)
        self.links = [s for s in self.addresses if groundforge.gives_a_ground(self.flat[slice(*s)])]
        self.rest = _masked(rest, self.addresses)
        self.parts = list(marks.parts(self.rest, self.start))
        self.tiles = [
            span
            for part in self.parts
            for span in shapes.tile_spans(line, self.rest, part.span)
            if not part.is_bracketed or tile.merit(line[slice(*span)]) == tile.VALID
        ]
        by_place = sorted(marked + self.tiles, key=lambda span: self.part(span).is_bracketed)
        self.sure = self.links + by_place
        """What can only be meant as a ground, with the likeliest to be the line's own first."""

    def text(self, span: Span) -> str:
        return (self.flat if span in self.addresses else self.line)[slice(*span)]

    def part(self, span: Span) -> Part:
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
        lace = [span for span in spans if shapes.is_ground(self.text(span))]
        wordless = [span for span in spans if not tile.has_words(self.text(span))]
        return (lace or self.addresses or wordless or spans)[:1]

    def rival(self, item: Item, span: Span) -> str | None:
        """Return another ground that the line could mean, if the item's own is at `span`.

        A second ground that is known by its shape always counts. A name or a number in the label
        or the remark counts only if the item's own is in doubt, so `8,1 (like rose)` is read.
        """
        rivals = [
            self.text(other) for other in self.sure if other != span and other not in self.links
        ]
        ground, part = item.grounds[0], self.part(span)
        is_lace = span in self.links or tile.is_lace(ground)
        if not (item.is_sure and is_lace) or part.is_label or part.is_bracketed:
            has_colon = self.flat[: span[0]].rstrip(OUTER).endswith(":")
            is_labelled = has_colon and (is_lace or not tile.has_words(ground))
            words = (item.remark,) if is_labelled else (item.label, item.remark)
            rivals += filter(None, map(ground_among, words))
        return next((r for r in islice(dict.fromkeys(rivals), 3) if not _are_one(r, ground)), None)

    def other_extent(self, span: Span) -> str | None:
        """Return the ground that is meant if it ends elsewhere than at the span's ends."""
        (before, after), text = self.beside(span), self.flat[slice(*span)]
        if span in self.links:
            return groundforge.other_extent(before, text, after)
        return shapes.shifted(before, text, after) if span in self.tiles else None

    def number_of_label(self, span: Span, other: str) -> str | None:
        """Return a tile's first row if it is rather the end of the label: `Ground 12,5-,-5`.

        It is if it is a number, and the tile is lace only as `other`, which lacks that row.
        """
        first, *rows = shapes.rows_of(self.flat[slice(*span)])
        is_shorter = span in self.tiles and other == ",".join(rows)
        is_number = is_shorter and first.isdigit() and not tile.is_lace(self.text(span))
        return first if is_number else None

    def may_be_in_a_remark(self, span: Span) -> bool:
        """Return whether a tile follows a word, with punctuation before that: `rose, like 8,1`.

        Only plain words are a label with no mark after them.
        """
        before = self.flat[self.start : span[0]].rstrip('"`*')
        follows_a_word = span in self.tiles and re.search(r"\w \Z", before)
        return bool(follows_a_word) and not re.fullmatch(r"(?:[\w .#]|\b'\b)*+", before)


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
        is_set_off=is_decorated and not (before + after).strip(OUTER + "<>"),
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
        if number := scan.number_of_label(spans[0], other):
            label = label_of(line[scan.start : spans[0][0]] + number)
            return item._replace(grounds=(other,), label=label, is_label_guessed=True)
        return item._replace(fault=two_readings(line, ground, excerpt(other), advice))
    if scan.may_be_in_a_remark(spans[0]):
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
    line = marks.uncommented(visible(line))
    try:
        item = _split(line)
    except InputError as error:
        return Item((line,), is_sure=True, fault=str(error))
    if (item.fault or item.label or item.remark) and tile.is_lace(line):
        return Item((line,), is_sure=True)  # what looked like words or marks are rows
    return item


def line_item(line: Line) -> Item:
    """Return the item of a line that is a ground by itself, and not one row of a tile.

    The hyphen of `- 8 1` could be a bullet or a row. At most one of the two gives lace.
    """
    item = item_of(line.text)
    text = item.grounds[0]
    if plain(text[:2]) in ("- ", "-\t") and tile.is_lace(text[2:]):
        return item._replace(grounds=(text[2:].strip(),))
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
    if item.is_label_guessed:
        note = set_aside(item.label, "a label, since its number as a row gives no lace", place)
        found = [entry._replace(notes=(note,)) for entry in found]
    return dressed(found, item.label, item.remark)

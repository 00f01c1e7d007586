"""JSON: our own object for a pattern, and any records that have a ground in one of their keys."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

import msgspec

from lacesat.errors import InputError, Message, excerpt, message_of
from lacesat.formats import columns, items, projectfile
from lacesat.formats.lines import Entry, Line, Lines, plain, unreadable
from lacesat.model.ground import Ground
from lacesat.model.lattice import SQUARE
from lacesat.model.pattern import Pattern
from lacesat.model.point_names import named_point, point_name
from lacesat.support import text
from lacesat.support.format_version import require_version
from lacesat.support.printable import printable

FORMAT = "lacesat-ground"
VERSION = 2
"""Version 2 adds `lattice`, which is left out if it is square."""
PIECE_FORMAT = "lacesat-piece"
MAX_DEPTH = MAX_DIGITS = 100
_START = re.compile(r'\{|\[\s*($|[{"“\]]|\[\s*("|[0-9]+,\s*"))')
_AFTER_VALUE = re.compile(r"[\s,]*+((#|//).*)?")
_STRING_OR_COMMENT = re.compile(r'"(?:[^"\\]|\\.)*+"?|#.*')


class _GroundJson(msgspec.Struct, forbid_unknown_fields=True):
    """The schema of a "lacesat-ground" object."""

    format: str
    version: int
    period: str
    arcs: list[tuple[int, int, int, int]]
    lattice: str = SQUARE.name
    stitch: str | None = None
    stitches: dict[str, str] | None = None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return a JSON object as a dict. Refuse a repeated key, whose first value would be lost."""
    if len(found := dict(pairs)) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {excerpt(key)} is given twice")
    return found


_DECODER = json.JSONDecoder(object_pairs_hook=_object)


def write(pattern: Pattern) -> str:
    """Return the pattern as a JSON object on one line."""
    data: dict[str, Any] = {"format": FORMAT, "version": VERSION}
    if pattern.ground.lattice != SQUARE.name:
        data["lattice"] = pattern.ground.lattice
    data |= {"period": str(pattern.ground.period), "arcs": sorted(pattern.ground.arcs)}
    if pattern.stitch:
        data["stitch"] = pattern.stitch
    if pattern.stitches:
        data["stitches"] = {point_name(point): word for point, word in pattern.stitches.items()}
    return json.dumps(data)


def _read(data: dict[str, Any]) -> Pattern:
    """Return the pattern of a decoded "lacesat-ground" object, after checking its keys."""
    require_version("the ground", data.get("version"), VERSION)
    try:
        stored = msgspec.convert(data, _GroundJson, strict=False)  # pandas writes 1 as 1.0
    except (msgspec.ValidationError, UnicodeEncodeError) as error:
        raise InputError(f"this JSON is not a ground: {printable(str(error))}") from None
    points = {}
    for name, word in (stored.stitches or {}).items():
        point = named_point(name)
        if point is None:
            raise InputError(f"{excerpt(name)} names no point; write a1 for the top left one")
        points[point] = word
    ground = Ground.from_arcs(stored.period, stored.arcs).on(stored.lattice)
    return Pattern(ground, stored.stitch, points)


def no_ground(piece: dict[str, Any]) -> Pattern:
    """Raise InputError. This is the parser for a composed piece, where a ground is wanted."""
    raise InputError(
        Message(
            "piece_is_no_ground",
            "this is a composed piece and no ground; `draw` and `strip` read it",
        )
    )


def _record_entries(lines: Lines, place: str, record: Any) -> list[Entry]:
    """Return the entries of one record: a string, an object of lacesat's, or a table's row."""
    if isinstance(record, str):
        return items.ground_entries(place, record)
    parsers = {FORMAT: _read, PIECE_FORMAT: no_ground, projectfile.FORMAT: projectfile.lace_of}
    keys = list(record) if isinstance(record, dict) else []
    if "format" in keys and str(record["format"]) in parsers:
        return [Entry(place, parsers[record["format"]], record)]
    values = record.values() if keys else record if isinstance(record, list) else []
    row = list(map(columns.cell_text, values))
    try:
        choice = columns.choose(keys, [row], lines.column)
    except InputError as error:
        return [unreadable(place, message_of(error))]
    return columns.row_entries(place, row, choice, lines.notes)


def _take_document(lines: Lines) -> tuple[list[Line], str]:
    """Consume the lines up to the one that closes the last open bracket.

    Return those lines, and all their text that is outside strings and comments.
    """
    taken: list[Line] = []
    outside = []
    depth = size = 0
    while line := lines.peek():
        if depth and taken[-1].text[-1] not in "[,:" and line.text.startswith("{"):
            break  # the line before was cut short
        taken.append(lines.take())
        if (size := size + len(line.text)) > text.MAX_LINE:
            place = lines.at(taken[0].number)
            raise InputError(f"{place}: past the limit of {text.MAX_LINE:,} characters")
        outside.append(rest := _STRING_OR_COMMENT.sub("", line.text))
        depth += rest.count("{") + rest.count("[") - rest.count("}") - rest.count("]")
        if depth <= 0:
            break
    return taken, "\n".join(outside)


def _past_limit(outside: str) -> str | None:
    """Name the limit that a document is past, if any, given its text outside strings."""
    if re.search(f"[0-9](?<![0-9]{{2}})[0-9]{{{MAX_DIGITS}}}", outside):
        return f"{MAX_DIGITS} digits in a number"
    if outside.count("[") + outside.count("{") > MAX_DEPTH:
        steps = (1 if sign in "[{" else -1 for sign in re.findall(r"[][{}]", outside))
        if any(depth > MAX_DEPTH for depth in accumulate(steps)):
            return f"{MAX_DEPTH} brackets inside each other"
    return None


def starts(line: Line, lines: Lines, ahead: int) -> bool:
    """Return whether JSON starts at a line, which is so many lines `ahead`."""
    return bool(_START.match(line.text))


def entries(lines: Lines) -> Iterator[Entry]:
    """Consume the JSON document at the next line, and yield the entries of each record in it."""
    taken, outside = _take_document(lines)
    place = lines.at(taken[0].number)
    if limit := _past_limit(outside):
        yield unreadable(place, f"this JSON is past the limit of {limit}")
        return
    document = "\n".join(line.text for line in taken)
    if '"' not in document:
        document = plain(document)
    try:
        value, end = _DECODER.raw_decode(document)
        if not _AFTER_VALUE.fullmatch(document, end):
            raise json.JSONDecodeError("write one value a line", document, end)
    except json.JSONDecodeError as error:
        yield unreadable(lines.at(taken[error.lineno - 1].number), f"not valid JSON: {error.msg}")
    except (ValueError, RecursionError) as error:
        yield unreadable(place, f"not valid JSON: {error}")
    else:
        for record in value if isinstance(value, list) else [value]:
            yield from _record_entries(lines, place, record)

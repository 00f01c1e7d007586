"""JSON: our own object for a pattern, and any records that have a ground in one of their keys."""

import json
import re
from collections.abc import Iterator
from typing import Any

from lacesat.errors import InputError, Message, excerpt, message_of, unknown
from lacesat.formats import columns, projectfile
from lacesat.formats.lines import Entry, Line, Lines, plain, unreadable
from lacesat.model.ground import Ground
from lacesat.model.lattice import SQUARE
from lacesat.model.pattern import Pattern
from lacesat.model.point_names import named_point, point_name
from lacesat.support import text
from lacesat.support.format_version import require_version

FORMAT = "lacesat-ground"
VERSION = 2
"""Version 2 adds `lattice`. A ground on the square lattice is still written as version 1."""
PIECE_FORMAT = "lacesat-piece"
_KEYS = ["format", "version", "period", "arcs", "stitch", "stitches", "lattice"]
_DECODER = json.JSONDecoder()
_BETWEEN_VALUES = re.compile(r"[\s,]*((#|//).*\s*)?")


def write(pattern: Pattern) -> str:
    """Return the pattern as a JSON object on one line."""
    data: dict[str, Any] = {"format": FORMAT, "version": 1}
    if pattern.ground.lattice != SQUARE.name:
        data |= {"version": 2, "lattice": pattern.ground.lattice}
    data |= {"period": str(pattern.ground.period), "arcs": sorted(pattern.ground.arcs)}
    if pattern.stitch:
        data["stitch"] = pattern.stitch
    if pattern.stitches:
        data["stitches"] = {point_name(point): word for point, word in pattern.stitches.items()}
    return json.dumps(data)


def _read(data: dict[str, Any]) -> Pattern:
    """Return the pattern of a decoded "lacesat-ground" object, after checking its keys."""
    require_version("the ground", data.get("version"), VERSION)
    for key in data.keys() - set(_KEYS):
        raise unknown("key", key, _KEYS)
    arcs, stitch, stitches = data.get("arcs"), data.get("stitch"), data.get("stitches") or {}
    if not isinstance(arcs, list) or not isinstance(data.get("period"), str):
        raise InputError(
            Message(
                "incomplete_json", 'a ground needs a "period" such as "3x4" and a list of "arcs"'
            )
        )
    for arc in arcs:
        if not isinstance(arc, list) or len(arc) != 4 or not all(map(_is_whole, arc)):
            raise InputError(
                Message(
                    "bad_arc",
                    "{text} is no arc; write [x, y, dx, dy]",
                    text=excerpt(json.dumps(arc)),
                )
            )
    if not isinstance(stitches, dict) or not all(
        isinstance(word, str) for word in ["" if stitch is None else stitch, *stitches.values()]
    ):
        raise InputError('"stitch" takes a word, and "stitches" an object such as {"a1": "CTC"}')
    points = {}
    for name, word in stitches.items():
        if (point := named_point(name)) is None:
            raise InputError(f"{excerpt(name)} names no point; write a1 for the top left one")
        points[point] = word
    ground = Ground.from_arcs(data["period"], (tuple(map(int, arc)) for arc in arcs))  # type: ignore[misc]
    return Pattern(ground.on(data.get("lattice", SQUARE.name)), stitch, points)


def _is_whole(value: object) -> bool:
    return type(value) is int or (type(value) is float and value.is_integer())


def no_ground(piece: dict[str, Any]) -> Pattern:
    """Raise InputError. This is the parser for a composed piece, where a ground is wanted."""
    raise InputError(
        Message(
            "piece_is_no_ground",
            "this is a composed piece and no ground; `draw` and `strip` read it",
        )
    )


def _records(value: Any) -> list[Any]:
    """Return a JSON value as a list of records, undoing the table layouts that pandas writes.

        {"columns": ["tile"], "data": [["8,1"]]}     headings and rows
        {"data": [{"tile": "8,1"}]}                  records under a key
        {"tile": {"0": "8,1"}}, {"tile": ["8,1"]}    column by column

    Any other list is taken as the records, and any other value as one record.
    """
    if isinstance(value, dict) and isinstance(value.get("data"), list):
        names = value.get("columns")
        is_split = isinstance(names, list) and all(isinstance(row, list) for row in value["data"])
        records: list[Any] = value["data"]
        if is_split:
            return [dict(zip(map(str, names or ()), row)) for row in records]
        return records
    if isinstance(value, dict) and value and all(type(v) in (list, dict) for v in value.values()):
        cells = (v.values() if isinstance(v, dict) else v for v in value.values())
        return [dict(zip(value, row)) for row in zip(*cells)]
    return value if isinstance(value, list) else [value]


def _record_entries(lines: Lines, place: str, record: Any) -> Iterator[Entry]:
    """Yield the entries of one record: a string, an object of lacesat's, or a table's row."""
    if isinstance(record, str):
        yield from columns.cell_entries(place, record)
        return
    if isinstance(record, dict) and record.get("format") == FORMAT:
        yield Entry(place, _read, record)
        return
    if isinstance(record, dict) and record.get("format") == PIECE_FORMAT:
        yield Entry(place, no_ground, record)
        return
    if isinstance(record, dict) and record.get("format") == projectfile.FORMAT:
        yield Entry(place, projectfile.lace_of, record)
        return
    keys = tuple(record) if isinstance(record, dict) else ()
    values = record.values() if keys else record if isinstance(record, list) else []
    row = list(map(columns.cell_text, values))
    if not (choice := lines.keys.get(keys)):
        has_ground_key = (
            lines.column is None and "ground" in keys and isinstance(record["ground"], str)
        )
        try:
            choice = columns.choose(keys, [row], "ground" if has_ground_key else lines.column)
        except InputError as error:
            yield unreadable(place, message_of(error))
            return
        if not choice:
            cause = f'it lacks "format": "{FORMAT}", and no key holds a tile or a link'
            yield unreadable(place, f"this JSON is not a ground: {cause}")
            return
        lines.keys = {keys: choice}
        lines.notes += choice.notes
    yield from columns.row_entries(place, row, choice, lines.notes)


def _take_document(lines: Lines) -> list[Line]:
    """Consume and return the lines up to the one that closes the last open bracket."""
    taken: list[Line] = []
    depth = size = 0
    while line := lines.peek():
        if depth and taken[-1].text[-1] not in "[,:" and line.text.startswith("{"):
            break  # the line before was cut short
        taken.append(lines.take())
        if (size := size + len(line.text)) > text.MAX_LINE:
            place = lines.at(taken[0].number)
            raise InputError(f"{place}: past the limit of {text.MAX_LINE:,} characters")
        # Brackets in strings and comments do not count.
        rest = re.sub(r'"(?:[^"\\]|\\.)*+"?|#.*', "", line.text)
        depth += rest.count("{") + rest.count("[") - rest.count("}") - rest.count("]")
        if depth <= 0:
            break
    return taken


def _entries(lines: Lines) -> Iterator[Entry]:
    """Consume one JSON document, and yield the entries of each value in it."""
    taken = _take_document(lines)
    document = "\n".join(line.text for line in taken)
    if '"' not in document:
        document = plain(document)
    position = row = 0
    while position < len(document):
        place = lines.at(taken[row].number)
        try:
            value, end = _DECODER.raw_decode(document, position)
        except json.JSONDecodeError as error:
            place = lines.at(taken[error.lineno - 1].number)
            yield unreadable(place, f"not valid JSON: {error.msg}")
            return
        except (RecursionError, ValueError):
            yield unreadable(place, "this JSON is too deep or its numbers too long")
            return
        for record in _records(value):
            yield from _record_entries(lines, place, record)
        end += len(match[0]) if (match := _BETWEEN_VALUES.match(document, end)) else 0
        position, row = end, row + document.count("\n", position, end)


def entries(lines: Lines) -> Iterator[Entry] | None:
    """Return the entries of the JSON that starts at the next line, or None if none does."""
    is_json = re.match(r'\{|\[\s*($|[{"“\]]|\[\s*("|[0-9]+,\s*"))', lines.next.text)
    return _entries(lines) if is_json else None

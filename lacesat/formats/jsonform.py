"""JSON: our own object for a pattern, and any records that have a ground in one of their keys."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from lacesat.errors import InputError, Message, excerpt, message_of, unknown
from lacesat.formats import columns, items, marks, projectfile
from lacesat.formats.lines import Entry, Line, Lines, plain, set_aside, unreadable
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
MAX_DEPTH = MAX_DIGITS = 100
_START = re.compile(r'\{|\[\s*($|[{"“\]]|\[\s*("|[0-9]+,\s*"))')
_MORE_JSON = re.compile(rf'{_START.pattern}|"\w|[]}}]')
_BETWEEN_VALUES = re.compile(r"[\s,]*((#|//).*\s*)?")
_STRING_OR_COMMENT = re.compile(r'"(?:[^"\\]|\\.)*+"?|#.*')


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return a JSON object as a dict. Refuse a repeated key, whose first value would be lost."""
    if len(found := dict(pairs)) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {excerpt(key)} is given twice")
    return found


_DECODER = json.JSONDecoder(object_pairs_hook=_object)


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
        cells = [v.values() if isinstance(v, dict) else v for v in value.values()]
        if len(set(map(len, cells))) == 1:  # or the longer columns would lose their ends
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


def _take_document(lines: Lines, start: int) -> tuple[list[Line], str]:
    """Consume the lines up to the one that closes the last open bracket.

    The document begins at `start` in the first line. Return its lines, and all their text that is
    outside strings and comments.
    """
    taken: list[Line] = []
    outside = []
    depth = size = 0
    while line := lines.peek():
        if depth and taken[-1].text[-1] not in "[,:" and line.text.startswith("{"):
            break  # the line before was cut short
        taken.append(line := lines.take()._replace(text=line.text[0 if taken else start :]))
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


def _entries(lines: Lines, start: int) -> Iterator[Entry]:
    """Consume one JSON document, and yield the entries of each value in it.

    The text before `start` in its first line is a label, and any after its last value a remark.
    """
    label = marks.label_of(lines.next.text[:start]) if start else ""
    taken, outside = _take_document(lines, start)
    if limit := _past_limit(outside):
        yield unreadable(lines.at(taken[0].number), f"this JSON is past the limit of {limit}")
        return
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
        except (ValueError, RecursionError) as error:
            yield unreadable(place, f"not valid JSON: {error}")
            return
        end += len(match[0]) if (match := _BETWEEN_VALUES.match(document, end)) else 0
        position, row = end, row + document.count("\n", position, end)
        rest = ""
        if row == len(taken) - 1 and not _MORE_JSON.match(document, end):
            rest, position = document[end:], len(document)
        if rest and (item := items.item_of(rest)).is_sure:
            yield _beside_another(lines, taken[row], item)
            return
        if remark := rest and marks.remark_of(rest):
            lines.notes.append(set_aside(remark, "a remark", lines.at(taken[row].number)))
        for record in _records(value):
            yield from (entry.named(label) for entry in _record_entries(lines, place, record))


def _beside_another(lines: Lines, line: Line, other: items.Item) -> Entry:
    """Return the entry that refuses a line which holds another ground besides its JSON."""
    fault = items.two_readings(line.text, "JSON", excerpt(other.grounds[0]), "put one on a line")
    return unreadable(lines.at(line.number), other.fault or fault)


def entries(lines: Lines) -> Iterator[Entry] | None:
    """Return the entries of the JSON that starts in the next line, or None if none does.

    A label may stand before an object. With a table's separator in it, only lacesat's own will do.
    """
    if _START.match(line := lines.next.text):
        return _entries(lines, 0)
    before, brace, after = line.partition("{")
    if not (brace and re.match(r'\s*("\w|“|$)', after)):
        return None
    is_cell = re.search("[\t,;|]", before) and not after.lstrip().startswith('"format"')
    if is_cell:
        return None
    if (label := items.item_of(before)).is_sure:
        return iter([_beside_another(lines, lines.take(), label)])
    return _entries(lines, len(before))

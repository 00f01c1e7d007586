"""Finding the grounds in lines of text, whatever their format."""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

from lacesat import text
from lacesat.errors import InputError, excerpt, located
from lacesat.formats import groundforge, inkscape
from lacesat.formats.grid import pattern_of_grid
from lacesat.formats.jsonform import read_json
from lacesat.model import notation
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.pattern import Pattern
from lacesat.model.period import Period

TRADITIONAL = {
    "torchon": "5-,-5",
    "cloth": "8,1",
    "rose": "5831,-4-7,3158,-7-4",
    "kat": "B-C-,---5,C-B-,-5--",
    "bias": "483,348,834",
}

Entry = tuple[str, Callable[[], Pattern]]
"""Where a ground stands, and how to parse it. A sampler parses only those that it keeps."""


class _AtLine(InputError):
    """An error that has its own line number, inside an entry of several lines."""


def _tile(line: str) -> Pattern:
    if "," in line and re.search(r"[^,\s]\s+[^,\s]", line):
        raise InputError(f"{excerpt(line)} has both commas and spaces; put one tile on a line")
    try:
        rows = notation.tile_rows(line, also=notation.PASSING)
    except InputError as error:
        names = f", nor a name ({', '.join(TRADITIONAL)})" if line.isalpha() else ""
        raise InputError(f"{excerpt(line)} is no tile{names}: {error}") from None
    if notation.PASSING.keys().isdisjoint("".join(rows)):
        return Pattern(Ground.parse(line))
    period = Period(len(rows), len(rows[0]))
    return pattern_of_grid(period, {(x, y): rows[y][x] for x, y in period.points()})


def _one_line(line: str) -> Pattern:
    if inkscape.is_cells(line):
        raise InputError("template cells need a first line with a name, the rows and the columns")
    line = line.strip("\"'; \t")
    if notation.is_arc_list(line):
        return Pattern(Ground.parse(line))
    return _tile(TRADITIONAL.get(line.lower(), line))


def _links(line: str) -> list[Callable[[], Pattern]]:
    """The links in a line, which may be a row of a table, Markdown or HTML."""
    pieces = re.split(r"""[\t"'<>()\[\]|]|\s+(?=https?://)""", line)
    links = [piece.strip() for piece in pieces if groundforge.is_link(piece)]
    strays = [p for p in pieces if not groundforge.is_link(p) and re.search(r"&(amp;)?\w+=", p)]

    def parse(link: str) -> Pattern:
        if strays:
            raise InputError(f"the link is broken apart before {excerpt(strays[0])}")
        # A space may stand between a tile's rows. After any other field it ends the link.
        link = re.sub(r"(?i)(&(?!tile=)[^&\s=]*=[^&\s]*)\s[^&]*$", r"\1", link)
        return groundforge.read_link(link.rstrip(".;,"))

    return [partial(parse, link) for link in links]


def _template(size: tuple[int, int], cells: list[tuple[str, str]]) -> Pattern:
    period, arcs = Period(*size), set[Arc]()
    for place, line in cells:
        try:
            more = inkscape.read_cells(line, period)
            for arc in arcs.intersection(more):
                raise InputError(f"the arc {arc} is given twice")
        except InputError as error:
            raise _AtLine(f"{place}: {error}") from None
        arcs.update(more)
    return Pattern(Ground(period, frozenset(arcs)))


def _json_entries(document: str, at: Callable[[int], str], first: int) -> Iterator[Entry]:
    """Values one after another, each an object or a list of them."""
    position, number, space = 0, first, re.compile(r"\s*")
    while position < len(document):
        try:
            value, end = json.JSONDecoder().raw_decode(document, position)
        except json.JSONDecodeError as error:
            raise InputError(
                f"{at(first + error.lineno - 1)}: not valid JSON: {error.msg}"
            ) from None
        except (RecursionError, ValueError):
            raise InputError(
                f"{at(number)}: this JSON is too deep or its numbers too long"
            ) from None
        for item in value if isinstance(value, list) else [value]:
            yield at(number), partial(_one_line if isinstance(item, str) else read_json, item)
        end += len(match[0]) if (match := space.match(document, end)) else 0
        position, number = end, number + document.count("\n", position, end)


def text_entries(lines: Iterator[str], name: str | None) -> Iterator[Entry]:
    def at(number: int) -> str:
        return f"{name}, line {number}" if name else f"line {number}" if number > 1 else ""

    stripped = ((number, line.strip()) for number, line in enumerate(lines, 1))
    rest = (
        (n, line)
        for n, line in stripped
        if line.strip('\t;," ') and not line.startswith(("#", "```"))
    )
    ahead = next(rest, None)
    while ahead:
        number, line = ahead
        if re.match(r'\{|\[\s*($|[{"\]])', line):
            if line[0] + line[-1] not in ("{}", "[]"):  # it goes on: the rest is one document
                line = text.joined(chain([line], lines), name or "the JSON").rstrip()
            yield from _json_entries(line, at, number)
            ahead = next(rest, None)
            continue
        ahead = next(rest, None)
        if groundforge.is_link(line):
            yield from ((at(number), parse) for parse in _links(line))
        elif ahead and inkscape.is_cells(ahead[1]) and (size := inkscape.header(line)):
            cells, length = [], 0
            while ahead and inkscape.is_cells(ahead[1]):
                cells.append((at(ahead[0]), ahead[1]))
                if (length := length + len(ahead[1])) > text.MAX_LINE:
                    raise InputError(
                        f"{at(number)}: past the limit of {text.MAX_LINE:,} characters"
                    )
                ahead = next(rest, None)
            yield at(number), partial(_template, size, cells)
        elif not (number == 1 and ahead and re.search(r"(?i)^\W*tiles?\W*$|\blinks?\b", line)):
            yield at(number), partial(_one_line, line)  # unless it is a table's heading


def parsed(entry: Entry) -> Pattern:
    place, parse = entry
    try:
        pattern = parse()
    except InputError as error:
        raise located(error, "" if isinstance(error, _AtLine) else place) from None
    return replace(pattern, source=place) if place else pattern

"""Templates of the Inkscape bobbin lace extension.

The first line has some words, the rows and the columns. Each cell after it is [x,y,x1,y1,x2,y2]:
a vertex and the ends of its two arcs.
"""

import re
from collections import Counter
from functools import lru_cache
from itertools import groupby
from operator import itemgetter

from lacesat.errors import InputError, Message, excerpt, located, message_of
from lacesat.formats.lines import Entry, Lines, LocatedError, plain, unreadable
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.pattern import Pattern
from lacesat.model.period import Period
from lacesat.support.text import MAX_LINE

_HEADER = re.compile(r"(?:^|[\s;,])([0-9]{1,9})(?:\.0+)?[\s;,]+([0-9]{1,9})(?:\.0+)?$")
_PADDING = " \t;,\"'"


def _header(line: str) -> tuple[int, int] | None:
    """The rows and columns, if the line could be a template's first."""
    match = _HEADER.search(line.replace('"', "").rstrip(_PADDING)[-60:])
    return (int(match[1]), int(match[2])) if match else None


def is_cells(line: str) -> bool:
    return bool(re.match(r"""[\s;,"']*\[\s*[-+0-9]""", line))


def _read_cells(line: str, period: Period) -> list[Arc]:
    """The arcs of one line."""
    if rest := re.sub(r"\[[^][]*\]", "", line).strip(_PADDING):
        raise InputError(f"{excerpt(rest)} is no cell; a cell is [x,y,x1,y1,x2,y2]")
    arcs = []
    for cell in re.findall(r"\[[^][]*\]", line):
        words = [word.strip() for word in cell[1:-1].split(",")]
        if len(words) != 6:
            raise InputError(f"the cell {excerpt(cell)} needs 6 numbers, and has {len(words)}")
        for word in words:
            if not re.fullmatch(r"[-+]?[0-9]{1,9}(\.0*)?", word):
                raise InputError(
                    Message(
                        "fractional_cell",
                        "{number} in {cell} is no whole number; "
                        "a vertex must lie on a lattice point",
                        number=excerpt(word),
                        cell=excerpt(cell),
                    )
                )
        x, y, x1, y1, x2, y2 = (int(float(word)) for word in words)
        arcs += [Arc(x, y, x1 - x, y1 - y), Arc(x, y, x2 - x, y2 - y)]
    return list(Ground.from_arcs(period, arcs).arcs)


def _read(template: tuple[tuple[int, int], list[tuple[str, str]]]) -> Pattern:
    period, arcs = Period(*template[0]), set[Arc]()
    for place, line in template[1]:
        try:
            more = _read_cells(line, period)
            for arc in arcs.intersection(more):
                raise InputError(Message("repeated_arc", "the arc {arc} is given twice", arc=arc))
        except InputError as error:
            raise LocatedError(message_of(located(error, place))) from None
        arcs.update(more)
    return Pattern(Ground(period, frozenset(arcs)))


def entries(lines: Lines) -> list[Entry] | None:
    first, place = plain(lines.next.text), lines.at(lines.next.number)
    if is_cells(first):
        lines.take()
        lacking = "template cells need a first line with a name, the rows and the columns"
        return [unreadable(place, lacking)]
    size = _header(first) or _header(first.partition("#")[0])
    if not (size and (line := lines.peek(1)) and is_cells(line.text)):
        return None
    lines.take()
    cells, length = [], 0
    while (line := lines.peek()) and is_cells(cell := plain(line.text).partition("#")[0]):
        cells.append((lines.at(lines.take().number), cell))
        if (length := length + len(cell)) > MAX_LINE:
            raise InputError(f"{place}: past the limit of {MAX_LINE:,} characters")
    return [Entry(place, _read, (size, cells))]


def write(pattern: Pattern) -> str:
    """The extension's reader takes no blank line, so a row with no vertex is left out."""
    ground = pattern.ground
    arcs = sorted(ground.arcs, key=itemgetter(1, 0, 2, 3))
    if not arcs:
        raise InputError(Message("empty_template", "a template cannot hold a ground with no arcs"))
    starts = [arc[:2] for arc in arcs]
    if starts[::2] != starts[1::2] or len(starts) != 2 * len(set(starts)):
        (x, y), number = min(item for item in Counter(starts).items() if item[1] != 2)
        raise InputError(
            Message(
                "template_degree",
                "a template needs two arcs from each vertex, but ({x},{y}) has {leaving}",
                x=x,
                y=y,
                leaving=number,
            )
        )
    rows = groupby(map(_cell, arcs[::2], arcs[1::2]), key=itemgetter(0))
    lines = ["\t".join(map(itemgetter(1), row)) for _, row in rows]
    return "\n".join([f"CHECKER\t{ground.period.rows}\t{ground.period.columns}", *lines])


@lru_cache(maxsize=1 << 12)
def _cell(first: Arc, second: Arc) -> tuple[int, str]:
    x, y = first.start
    return y, f"[{x},{y},{x + first.dx},{y + first.dy},{x + second.dx},{y + second.dy}]"

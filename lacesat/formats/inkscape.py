"""Templates of the Inkscape bobbin lace extension.

The first line ends with the numbers of rows and columns. Each cell after it is [x,y,x1,y1,x2,y2]: a
vertex and the ends of the two arcs that leave it. Torchon is:

    CHECKER  2  2
    [0,0,-1,1,1,1]
    [1,1,0,2,2,2]

The extension passes over the first word, so that keeps the lattice: `CHECKER@triangular`.
"""

import re
from collections import Counter
from functools import lru_cache
from itertools import groupby
from operator import itemgetter

from lacesat.errors import InputError, Message, excerpt, located, message_of
from lacesat.formats.lines import Entry, Line, Lines, LocatedError, plain, unreadable
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.notation import lattice_mark
from lacesat.model.pattern import Pattern
from lacesat.model.period import Period
from lacesat.model.point_names import point_name
from lacesat.support.text import MAX_LINE

_HEADER = re.compile(r"(?:^|[\s;,])([0-9]{1,9})(?:\.0+)?[\s;,]+([0-9]{1,9})(?:\.0+)?$")
_USUAL_WORDS = re.compile(r"(?i)checker|lattice path")
"""What the extension's own templates have before the size. Any other words are a name."""
_PADDING = " \t;,\"'"


def _header(line: str) -> tuple[str, int, int] | None:
    """Return (words, rows, columns) if the line could be a template's first, or else None."""
    line = plain(line).partition(" # ")[0].replace('"', "").rstrip(_PADDING)
    match = _HEADER.search(line, max(0, len(line) - 60))
    return (line[: match.start()], int(match[1]), int(match[2])) if match else None


def _is_cells(line: str) -> bool:
    """Return whether the line begins like a template's cell, and not with a number such as [1]."""
    return bool(re.match(r"""[\s;,"']*\[\s*(?![0-9]+\]\s)[-+0-9]""", plain(line)))


def _read_cells(line: str, period: Period) -> list[Arc]:
    """Return the arcs of one line of cells, wrapped into the period."""
    if rest := re.sub(r"\[[^][]*\]", "", line).strip(_PADDING):
        raise InputError(f"{excerpt(rest)} is no cell; a cell is [x,y,x1,y1,x2,y2]")
    arcs = []
    for cell in re.findall(r"\[[^][]*\]", line):
        words = [word.strip() for word in cell[1:-1].split(",")]
        if len(words) != 6:
            raise InputError(f"the cell {excerpt(cell)} needs 6 numbers, and has {len(words)}")
        for word in words:
            if not re.fullmatch(r"[-+]?[0-9]{1,9}(\.0*)?", word):
                raise InputError(f"{excerpt(word)} in {excerpt(cell)} is not a whole number")
        x, y, x1, y1, x2, y2 = (int(float(word)) for word in words)
        arcs += [Arc(x, y, x1 - x, y1 - y), Arc(x, y, x2 - x, y2 - y)]
    return list(Ground.from_arcs(period, arcs).arcs)


def _read(template: tuple[tuple[int, int], list[tuple[str, str]]]) -> Pattern:
    """Return the pattern of a template, given as its size and a (place, text) for each line."""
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


def starts(line: Line, lines: Lines, ahead: int) -> bool:
    """Return whether a template starts at a line, which is so many lines `ahead`."""
    below = _header(line.text) and lines.peek(ahead + 1)
    return _is_cells(line.text) or bool(below and _is_cells(below.text))


def entries(lines: Lines) -> list[Entry]:
    """Consume the template that starts at the next line, and return its entry."""
    first = lines.take()
    place = lines.at(first.number)
    header = None if _is_cells(first.text) else _header(first.text)
    cells, length = [], 0
    while (line := lines.peek()) and _is_cells(line.text):
        cells.append((lines.at(lines.take().number), plain(line.text).partition("#")[0]))
        if (length := length + len(line.text)) > MAX_LINE:
            raise InputError(f"{place}: past the limit of {MAX_LINE:,} characters")
    if header is None:
        lacking = "template cells need a first line with a name, the rows and the columns"
        return [unreadable(place, lacking)]
    name, _, lattice = _USUAL_WORDS.sub("", header[0]).partition("@")
    entry = Entry(place, _read, (header[1:], cells))
    return [entry.named(name.strip(_PADDING + ":")).on(lattice.strip(_PADDING))]


def write(pattern: Pattern) -> str:
    """Return the pattern's ground as a template.

    A row with no vertex is left out, because the extension cannot read a blank line.
    """
    ground = pattern.ground
    arcs = sorted(ground.arcs, key=itemgetter(1, 0, 2, 3))
    if not arcs:
        raise InputError(Message("empty_template", "a template cannot hold a ground with no arcs"))
    starts = [arc[:2] for arc in arcs]
    if starts[::2] != starts[1::2] or len(starts) != 2 * len(set(starts)):
        point, number = min(item for item in Counter(starts).items() if item[1] != 2)
        name = point_name(point)
        raise InputError(f"a template needs two pairs from each stitch, but {name} has {number}")
    rows = groupby(map(_cell, arcs[::2], arcs[1::2]), key=itemgetter(0))
    lines = ["\t".join(map(itemgetter(1), row)) for _, row in rows]
    kind = "CHECKER" + lattice_mark(ground.lattice)
    return "\n".join([f"{kind}\t{ground.period.rows}\t{ground.period.columns}", *lines])


@lru_cache(maxsize=1 << 12)
def _cell(first: Arc, second: Arc) -> tuple[int, str]:
    """Return the row and the cell text of the vertex that these two arcs leave."""
    x, y = first.start
    return y, f"[{x},{y},{x + first.dx},{y + first.dy},{x + second.dx},{y + second.dy}]"

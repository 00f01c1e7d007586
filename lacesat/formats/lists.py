"""Lists: a ground a line, among titles and comments. A tile may also have a row a line.

    5831        5  8  3  1        22
    -4-7        -  4  -  7        66

Each of these lines could also be a whole tile. So a *run* of such lines is tried in three
*readings*: a ground for each line, for each paragraph, and for the whole run. The first that gives
only *valid* grounds, which `verify` accepts, is taken. Failing that, the first that gives only
*lace* is: that may also drift sideways, as `7-,12,88` does. If none does, the run is refused.

An `Item` is a line taken apart. An `Entry` is a ground to be parsed later, or a refusal.
"""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise, zip_longest

from lacesat.errors import excerpt
from lacesat.formats import items, tile
from lacesat.formats.items import Item
from lacesat.formats.lines import COMMENT, Entry, Line, Lines, set_aside, two_readings, unreadable
from lacesat.model.period import MAX_SIDE

_LISTED = re.compile(
    r"([-0-9A-O]{2,}+(?:,[-0-9A-O]{2,}+)++|links1:[0-9,]++|arcs1:[-0-9x:,/]++)"
    r"(?:@([a-z]++))?(?:\tvalid)?"
)
"""A ground as lacesat lists or verifies it. Such a line is read at once, which only saves time."""
_DESCRIBED = re.compile(
    r"  (period +\d+x\d+|primitive +(yes|no)|(vertices {3}|pairs {6})\d+|holes +\d+ with .* sides"
    r"|symmetry +\w+ \(.*\)|family +\d+-[0-9a-f]{32}|lattice +triangular|drift +\d+ to the \w+) *"
)
"""A line that `describe` prints below a ground."""

Reading = list[list[Item]]
"""The lines of a run, in a group for each ground."""


def _rows(item: Item) -> list[str]:
    """Return the rows of a tile that a line could give. A character in each cell makes one row."""
    if item.is_from_verify:  # which prints each ground on one line
        return []
    if item.cells:
        return ["".join(cell or "-" for cell in item.cells)]
    text = tile.bare(item.ground).partition("@")[0]
    if tile.name_in(text) or not re.fullmatch(r"[-0-9A-Za-z,; ]+", text):
        return []
    return re.split(r"[,; ]+", text) if "," in text or " " not in text else []


def _is_broken(item: Item) -> bool:
    """Return whether a line ends with its rows' separator, so that its tile may go on below."""
    return item.ground.endswith("," if "," in item.ground else ";")


def _may_continue(above: Item, below: Item) -> bool:
    """Return whether two lines could be parts of one tile."""
    upper = _rows(above)
    lower = _rows(below)
    if not upper or not lower:
        return False
    is_even = len(upper[0]) == len(lower[0])
    if upper[1:] or lower[1:]:
        return is_even and _is_broken(above) and not (below.label or below.is_bulleted)
    # A row may have a long dash that stands for several hyphens, or may be mistyped.
    has_dashes = not (above.ground + below.ground).isascii()
    if is_even or has_dashes:
        return True
    is_next = below.line.number == above.line.number + 1
    return is_next and not (tile.is_lace(above.ground) or tile.is_lace(below.ground))


def _starts_a_paragraph(above: Item, below: Item, at_comments: bool = True) -> bool:
    """Return whether a line has a label or a bullet, or follows a blank line or a comment."""
    if below.label or below.is_bulleted or below.line.paragraph_start > above.line.number:
        return True
    return at_comments and below.line.number > above.line.number + 1


def _paragraphs(run: list[Item], at_comments: bool = True) -> Reading:
    found = [run[:1]]
    for above, below in pairwise(run):
        if _starts_a_paragraph(above, below, at_comments):
            found.append([])
        found[-1].append(below)
    return found


def _tile_of(group: list[Item]) -> str:
    """Return the tile that some lines make together. An empty cell is a point with no vertex."""
    if len(group) == 1:
        return group[0].ground
    if not all(item.cells for item in group):
        return ",".join(item.ground.strip("\"'`,; ") for item in group)
    columns = list(zip_longest(*(item.cells for item in group), fillvalue=""))
    filled = [x for x, column in enumerate(columns) if any(column)] or [0]
    rows = zip(*columns[filled[0] : filled[-1] + 1])
    return ",".join("".join(cell or "-" for cell in row) for row in rows)


def _best_readings(run: list[Item]) -> list[Reading]:
    """Return the readings of a run that are valid, or else those that are lace, finest first."""
    readings = [[[item] for item in run]]
    for reading in (_paragraphs(run), [run]):
        joins_items = any(item.label or item.is_bulleted for g in reading for item in g[1:])
        if len(reading) < len(readings[-1]) and not joins_items:
            readings.append(reading)
    for is_good in (tile.is_valid, tile.is_lace):
        good = [r for r in readings if all(is_good(_tile_of(group)) for group in r)]
        if good:
            return good
    return []


def _is_split_by_a_comment(run: list[Item], reading: Reading) -> bool:
    """Return whether a reading ends a tile of several lines at a comment that may be inside it."""
    joined = _paragraphs(run, at_comments=False)
    is_split = len(joined) < len(reading) < len(run)
    return is_split and all(tile.is_lace(_tile_of(group)) for group in joined)


class _ListReader:
    """Gathers a list's lines into runs, and keeps track of where a title may stand."""

    def __init__(self, lines: Lines) -> None:
        self.lines = lines
        self.run: list[Item] = []
        self.last_ground = -1
        """The number of the last line that was no title."""
        self.last_title = Line(-1, "", "")
        """The last title, whose last word may be the first row of a tile below it."""
        self.last_name = Line(-1, "", "")
        """The last ground's name that began a paragraph, unless it was the list's first ground."""
        self.one_row_width = 0
        """Once a paragraph has more lines than any tile has rows, the length of its lines."""

    def is_one_row_tile(self, line: Line) -> bool:
        """Return whether a line is one more in a paragraph that is too tall to be one tile."""
        is_next = line.number == self.last_ground + 1 and not self.run
        return is_next and len(line.text) == self.one_row_width and tile.is_plain(line.text)

    def refuse_name_above(self, item: Item) -> Iterator[Entry]:
        """Yield a refusal if `last_name` could be the heading of this line, just below it."""
        if item.ground and not (item.label or tile.name_in(tile.bare(item.ground))):
            advice = "end each heading with a colon, or leave a blank line below a ground's name"
            fault = two_readings(self.last_name.text, "a ground", "a heading", advice)
            yield unreadable(self.lines.at(self.last_name.number), fault)

    def add(self, item: Item) -> Iterator[Entry]:
        """Take the next line, and yield the entries that are then certain."""
        if self.run:
            # A run that is too tall for one tile ends with its paragraph, so that the list streams.
            is_full = len(self.run) > MAX_SIDE and _starts_a_paragraph(self.run[-1], item)
            if is_full or not _may_continue(self.run[-1], item):
                yield from self.end_run()
        self.run.append(item)
        is_too_tall = len(self.run) > MAX_SIDE and len(_paragraphs(self.run)[-1]) > MAX_SIDE
        self.one_row_width = len(item.line.text) if is_too_tall else 0
        if is_too_tall or not _rows(item) or _LISTED.fullmatch(item.line.text):
            yield from self.end_run()

    def end_run(self) -> Iterator[Entry]:
        """Return the entries of the lines gathered so far, and begin another run."""
        run = self.run
        self.run = []
        return self._run_entries(run)

    def _line_entries(self, item: Item) -> list[Entry]:
        """Return the entries of a line by itself. Amid grounds, only a colon ends a title."""
        line = item.line
        stands_apart = line.number > self.last_ground + 1 or line.text.endswith(":")
        if stands_apart and items.is_title(item):
            self.last_title = line
            self.lines.notes.append(set_aside(line.text, "a title", self.lines.at(line.number)))
            return []
        if self.last_ground > 0 and line.number == line.paragraph_start and tile.name_in(line.text):
            self.last_name = line
        self.last_ground = line.number
        return items.item_entries(self.lines.at(line.number), item)

    def _refusal(self, run: list[Item]) -> Entry:
        """Return the entry that refuses a run whose lines could be one ground or several."""
        self.last_ground = run[-1].line.number
        advice = "write each tile on one line, with commas only between its rows"
        fault = two_readings(_tile_of(run), "one tile", "several", advice)
        return unreadable(self.lines.at(run[0].line.number), fault)

    def _run_entries(self, run: list[Item]) -> Iterator[Entry]:
        """Yield the entries of a run, in its best reading."""
        if len(run) < 2 or len(_paragraphs(run)[0]) > MAX_SIDE:
            for item in run:
                yield from self._line_entries(item)
            return
        readings = _best_readings(run)
        if not readings:
            yield from self._without_titles(run)
            return
        best = readings[0]
        if self.last_title.number + 1 == run[0].line.number and len(best) < len(run):
            first_row = Item(self.last_title, "", self.last_title.text.split()[-1])
            if tile.is_lace(_tile_of([first_row, *best[0]])):  # as in "Mine 158"
                yield self._refusal([first_row, *run])
                return
        may_be_joined = len(readings) > 1 and len(best) == len(run)
        if (may_be_joined and any(map(_is_broken, run[:-1]))) or _is_split_by_a_comment(run, best):
            yield self._refusal(run)
            return
        if may_be_joined:
            whole = excerpt(_tile_of(readings[1][0]))
            self.lines.notes.append(f"each line is a ground; for one tile, write {whole}")
        self.last_ground = run[-1].line.number
        for group in best:
            entry = Entry(self.lines.at(group[0].line.number), tile.read, _tile_of(group))
            yield entry.named(group[0].label)

    def _without_titles(self, run: list[Item]) -> Iterator[Entry]:
        """Yield the entries of a run that is no lace. A title may have joined it by its width."""
        for is_title, group in groupby(run, items.is_title):
            part = list(group)
            if is_title:
                for item in part:
                    yield from self._line_entries(item)
            elif len(part) < len(run):
                yield from self._run_entries(part)
            else:
                yield self._refusal(run)


def title_entries(lines: Lines, titles: list[Line]) -> Iterator[Entry]:
    """Note the lines above a table, a template or JSON as titles, or else yield their refusals."""
    for line in titles:
        place = lines.at(line.number)
        if items.is_title(items.item_of(line)):
            lines.notes.append(set_aside(line.text.strip(",;"), "a title", place))
        else:
            yield items.not_one_ground(place, line.text)


def entries(lines: Lines) -> Iterator[Entry]:
    """Consume all the lines as a list, and yield its entries."""
    reader = _ListReader(lines)
    for line in lines.take_all():
        if line.number == reader.last_name.number + 1:
            yield from reader.refuse_name_above(items.item_of(line))
        listed = _LISTED.fullmatch(line.text)
        if listed and not reader.run:
            reader.last_ground = line.number
            yield Entry(lines.at(line.number), tile.read, listed[1], lattice=listed[2])
        elif reader.is_one_row_tile(line):
            reader.last_ground = line.number
            yield Entry(lines.at(line.number), tile.read, line.text)
        elif _DESCRIBED.fullmatch(line.raw):
            yield from reader.end_run()
        elif not COMMENT.match(line.text):
            yield from reader.add(items.item_of(line))
    yield from reader.end_run()

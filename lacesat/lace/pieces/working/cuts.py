"""Where one repeat of a piece ends and the next begins, and so where closed lace is joined.

The repeats are parted by a *line* across the lace, level or along a diagonal. A good one divides no
motif, and each pair that crosses it goes to a pin of plain ground, where its starting loop can lie.
A point's *level* is y + slope * x, so a line is a level at which to cut.
"""

from collections import defaultdict
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from lacesat.errors import InputError
from lacesat.lace.pieces.piece import Piece
from lacesat.lace.pieces.working.stretch import Stretch
from lacesat.lace.strips.strip import end_of
from lacesat.model.period import Point

_LEAVING_A_MOTIF, _ENTERING_A_MOTIF, _AT_A_GIMP, _DIVIDING = 1, 4, 20, 1000
"""The cost of a pair that crosses the line at such a place. To divide a part, or to cross a pair
backwards, costs most.
"""


class Line(NamedTuple):
    """The line before the points whose level, y + slope * x, is `first` or more."""

    first: int
    slope: int = 0


def indivisible_parts(stretch: Stretch) -> list[tuple[str, set[Point]]]:
    """Return the name and points of each motif and gimp region. No cut should divide these."""
    parts = [(placed.name, set(placed.points)) for placed in stretch.motifs]
    return parts + [(area.name, stretch.within(area.gimp)) for area in stretch.piece.gimps]


def unrolled_stretch(piece: Piece, last: int) -> Stretch:
    """Return rows 0 to `last` of a repeating piece, with a wide margin before and after.

    The margin holds any motif, gimp or diagonal that reaches past those rows.
    """
    assert piece.form
    spare = 3 * piece.form.rows + 2 * piece.width
    return Stretch.of(piece.unrolled(-spare, last + spare))


def _levels(stretch: Stretch, slope: int) -> dict[Point, int]:
    """Return each stitch's level. On a diagonal, the first pin of a fan stays with that fan."""
    levels = {(x, y): y + slope * x for x, y in stretch.nodes}
    for placed in stretch.motifs:
        if placed.rim and slope:
            levels[placed.rim[0]] = max(
                levels[placed.rim[0]], min(map(levels.__getitem__, placed.points))
            )
    return levels


@lru_cache(maxsize=1)
def line_of_join(piece: Piece) -> Line:
    """Choose the line on which closed lace starts and is joined. Of equals, a diagonal is best."""
    assert piece.form
    sample, rows = unrolled_stretch(piece, 0), piece.form.rows
    in_motif = {point for placed in sample.motifs for point in placed.points}
    in_gimp = set[Point]().union(*map(sample.within, sample.gimps))
    costs: dict[Line, int] = {}
    for slope in (1, -1, 0):
        levels = _levels(sample, slope)
        spans = [
            (min(map(levels.__getitem__, points)), max(map(levels.__getitem__, points)), _DIVIDING)
            for _, points in indivisible_parts(sample)
            if points and 0 <= min(y for _, y in points) < rows
        ]
        for arc in piece.arcs:
            start, end = arc.start, end_of(arc)
            cost = (
                _LEAVING_A_MOTIF * (start in in_motif)
                + _ENTERING_A_MOTIF * (end in in_motif)
                + _AT_A_GIMP * (start in in_gimp or end in in_gimp)
                + _DIVIDING * (levels[end] < levels[start])
            )
            spans.append((min(levels[start], levels[end]), max(levels[start], levels[end]), cost))
        costs |= {Line(first, slope): 0 for first in range(rows)}
        for low, high, cost in spans:
            for first in range(low + 1, high + 1):
                costs[Line(first % rows, slope)] += cost
    return min(costs, key=costs.__getitem__)


def numbered_repeats(stretch: Stretch, rows: int, line: Line) -> dict[Point, int]:
    """Return, for each stitch, the number of the repeat in which it is worked.

    Repeat 0 begins at the line. A repeat takes its own `rows` levels, the whole of each motif or
    gimp region that begins in them, and every stitch that must be worked before these.
    """
    predecessors: dict[Point, set[Point]] = defaultdict(set)
    for arc in stretch.piece.arcs:
        predecessors[end_of(arc)].add(arc.start)
    for _, points in indivisible_parts(stretch):
        # A cycle through its points keeps a motif, or a region with a gimp, in one repeat.
        for a, b in pairwise([*points, *list(points)[:1]]):
            predecessors[a].add(b)
    own = {p: (level - line.first) // rows for p, level in _levels(stretch, line.slope).items()}
    numbers: dict[Point, int] = {}
    for point in sorted(own, key=own.__getitem__):
        waiting = [point]
        for other in waiting:  # breadth-first search: the list grows while it is read
            if other in own and other not in numbers:
                numbers[other] = own[point]
                waiting += predecessors[other]
    if any(number < own[point] - 2 for point, number in numbers.items()):
        raise InputError(
            "the gimps and motifs leave no place for one repeat to end; move them further apart"
        )
    return numbers

"""Turning a piece into a `Strip`: every stitch in an order of work, at its final position.

The piece is split into straight sides (`Stretch`). Each gets its gimps, motifs, footsides and
ends, is moved into place by a `Bend`, and is joined to the side before it.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

from lacesat.lace.pieces.piece import JOINED, Form, Piece
from lacesat.lace.pieces.working import forms
from lacesat.lace.pieces.working.gimp_work import Outline, twist_round_gimps
from lacesat.lace.pieces.working.rows import keep_rows_whole
from lacesat.lace.pieces.working.stretch import Stretch
from lacesat.lace.strips.strip import GimpEnds, GridNumber, Strip
from lacesat.lace.strips.web import Web, pairs_at, strip_of_web
from lacesat.structure.stitch_layout import point_at


def _sides(piece: Piece, form: Form) -> list[tuple[Stretch, forms.Bend]]:
    """Return each straight side of a repeating piece, with the map that moves it into place.

    A square starts part of the way along its first side if there is room, so that side comes in two
    parts: first and last. The builtin `complex` serves as the identity map.
    """
    repeats = form.repeats[0]
    if form.name in ("straight", "ring"):
        bend = forms.ring(form, piece.width) if form.name == "ring" else complex
        join = (0, repeats - 1) if form.name == "ring" or piece.ends == JOINED else (None, None)
        return [(forms.side(piece, repeats, None, None, *join), bend)]
    start, stop, _ = forms.mitres(piece)
    cuts: list[tuple[Any, ...]] = [(repeats, None, stop), (form.repeats[1], start, None)]
    if form.is_closed:
        cuts = [(count, start, stop) for count in form.sides]
    if piece.ends == JOINED and (first := forms.repeat_of_join(piece, start, stop)) is not None:
        cuts = [(*cuts[0], first, None), *cuts[1:], (*cuts[0], None, first - 1)]
    bends = [*forms.turns(form, start, stop), complex]
    return [(forms.side(piece, *cut), bend) for cut, bend in zip(cuts, bends)]


def _subdivided(outline: Outline) -> list[complex]:
    """Return the outline with a corner about every step, so that it can be bent round a ring."""
    steps = ((a, b, max(1, round(abs(b - a)))) for a, b in pairwise([*outline, outline[0]]))
    return [a + (b - a) * i / count for a, b, count in steps for i in range(count)]


def _stitches_in_a_repeat(piece: Piece) -> int:
    """Return the number of stitches in one repeat, with footsides and motifs put in.

    The repeat is cut as for a ring, so that the stitch between two fans counts once.
    """
    one = forms.side(piece, 1, None, None, 0, 0)
    one.finish()
    return sum(not node.gimp for node in pairs_at(one.web))


def _grid_numbers(
    stretch: Stretch, form: Form, bend: forms.Bend, row_offset: int
) -> Iterator[GridNumber]:
    """Yield the numbers of every fifth row and column of a side that has not yet been moved.

    A row's stands beside the outer edge, or the inner one if it lies before a diagonal start. The
    columns' stand in the lace, between its stitches, soon after it has reached its full width.
    """
    width, rows = stretch.piece.width, sorted(y for _, y in stretch.nodes)
    outer = 1 if form.outside == "right" and form.name != "straight" else -1
    columns_reached = [node.position.real for chain in stretch.web for node in chain[1:-1]]
    edges = {-1: min(columns_reached), 1: max(columns_reached)}
    outer_rows = [y for x, y in stretch.nodes if x == (width - 1 if outer > 0 else 0)] or rows
    is_start = rows[0] + row_offset == 0
    for y in range(rows[0] if is_start else min(outer_rows), max(outer_rows) + 1):
        if (number := y + row_offset + 1) % 5 == 0 or number == 1:
            way = -outer if y < min(outer_rows) - 2 else outer
            at = bend(complex(edges[way], y))
            yield GridNumber(number, at, bend(complex(edges[way] + way / 100, y)) - at)
    middle = min(rows[len(rows) // 2], rows[0] + width + 4)
    in_motifs = {point for placed in stretch.motifs for point in placed.points}
    columns = [x for x in range(width) if x == 0 or x % 5 == 4]
    row = min(
        range(middle - 2, middle + 3),
        key=lambda y: sum((x, y + i) in in_motifs for x in columns for i in (-1, 0, 1, 2)),
    )
    for x in columns:
        yield GridNumber(x + 1, bend(complex(x, row + ((x, row) in stretch.nodes))), 0)


def _break_before(strip: Strip, done: int) -> int:
    """Go back from `done` stitches to a good moment for a break: not within a motif or a row."""
    part = strip.sites[done - 1].part
    while done and strip.sites[done - 1].part:
        if strip.sites[done - 1].part != part and "p" in strip.work[done - 1].stitch:
            break
        done -= 1
    return done


def _pillow_turns(
    form: Form, strip: Strip, corners: list[int], repeat: int
) -> tuple[tuple[int, float], ...]:
    """Return when and how far the pillow is turned: at `corners`, or in each repeat of a ring."""
    way, repeats = 1 if form.outside == "left" else -1, form.repeats[0]
    if form.name == "ring":
        moments = (_break_before(strip, repeat * (i + 1)) for i in range(repeats))
        return tuple((done, way * 360 / repeats) for done in moments)
    return tuple((done, way * 90) for done in corners)


def _inner_side(form: Form | None) -> int:
    """Return -1 or 1 if the left or the right is the inside of a corner or a ring, or else 0."""
    if not form or form.name == "straight":
        return 0
    return 1 if form.outside == "left" else -1


class _JoinedSides:
    """The sides of a piece so far, each moved into place and joined to the one before.

    `corners` has the number of stitches before each of the `turns`. The other lists are passed on
    to `strip_of_web` and `Strip`, which describe them.
    """

    def __init__(self, form: Form | None) -> None:
        self.form = form
        self.web: Web = []
        self.passes: Web = []
        self.gimps: list[Outline] = []
        self.gimp_ends: list[GimpEnds] = []
        self.turns: list[tuple[complex, complex]] = []
        self.corners: list[int] = []
        self.grid_numbers: list[GridNumber] = []
        self._next_row = 0

    def add(self, number: int, stretch: Stretch, bend: forms.Bend) -> None:
        """Add a finished side, whose `number` counts from 0."""
        row_offset = self._number_rows(stretch, self.form, bend) if self.form else 0
        for node in {node for chain in stretch.web for node in chain}:
            x, y = node.point or point_at(node.position)
            node.point = (max(x, 0) if node.part else x, y + row_offset)
            node.rank = (number, *node.rank)
            node.position = bend(node.position)
        if self.web:  # join each pair to its continuation, without the loose ends between the two
            self.web = [old[:-1] + new[1:] for old, new in zip(self.web, stretch.web)]
        else:
            self.web = stretch.web
        for a, b in stretch.turns:
            self.turns.append((bend(a), bend(b)))
            self.corners.append(sum(not node.gimp for node in pairs_at(self.web)))
        self._add_gimps(stretch, bend)

    def _number_rows(self, stretch: Stretch, form: Form, bend: forms.Bend) -> int:
        """Number a side's rows on from those of the side before, and return what that adds."""
        rows = [y for _, y in stretch.nodes]
        row_offset = self._next_row - min(rows)
        if form.name != "straight" or row_offset:  # or else they go round it, as on any strip
            self.grid_numbers += _grid_numbers(stretch, form, bend, row_offset)
        self._next_row = row_offset + max(rows) + 2
        return row_offset

    def _add_gimps(self, stretch: Stretch, bend: forms.Bend) -> None:
        is_ring = self.form and self.form.name == "ring"
        self.passes += stretch.passes
        for outline in stretch.gimps:
            corners = _subdivided(outline) if is_ring else outline
            self.gimps.append(tuple(map(bend, corners)))
        for pin, overlap in stretch.gimp_ends:
            self.gimp_ends.append(GimpEnds(bend(pin), tuple(map(bend, overlap))))


@lru_cache(maxsize=2)
def _worked(piece: Piece, _stitches: object) -> Strip:
    """Build the piece's strip. `_stitches` only extends the cache key, as a piece's hash omits
    them.
    """
    form = piece.form
    start, end = piece.ends or ("cut", "cut")
    sides = _sides(piece, form) if form else [(Stretch.of(piece), complex)]
    joined = _JoinedSides(form)
    for number, (stretch, bend) in enumerate(sides):
        stretch.finish(len(joined.gimps), tight=_inner_side(form))
        stretch.finish_ends(start if number == 0 else "", end if number == len(sides) - 1 else "")
        joined.add(number, stretch, bend)
    if piece.ends and joined.gimps:
        twist_round_gimps(joined.web)
    if solids := piece.solid_areas:
        keep_rows_whole(joined.web, joined.passes, solids)
    strip = strip_of_web(
        joined.web,
        piece.background,
        joined.passes,
        piece=piece,
        gimps=tuple(joined.gimps),
        gimp_ends=tuple(joined.gimp_ends),
        finish=(start, end),
    )
    if not form:
        return strip
    repeat = _stitches_in_a_repeat(piece)
    return replace(
        strip,
        is_closed=form.is_closed,
        repeat=repeat,
        turns=tuple(joined.turns),
        pillow_turns=_pillow_turns(form, strip, joined.corners, repeat),
        grid_numbers=tuple(joined.grid_numbers),
    )


def strip_of_piece(piece: Piece) -> Strip:
    """Return the piece as worked lace. The last two results are cached."""
    return _worked(piece, tuple(piece.stitches.items()))

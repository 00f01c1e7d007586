"""Turning a piece into a `Strip`: every stitch in an order of work, at its final position.

The piece is split into straight sides (`Stretch`). Each gets its gimps, motifs and footsides, is
moved into place by a `Bend`, and is joined to the side before it.
"""

from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from lacesat.lace.pieces import forms
from lacesat.lace.pieces.piece import Form, Piece
from lacesat.lace.pieces.stretch import Outline, Stretch
from lacesat.lace.strips.strip import Strip
from lacesat.lace.strips.web import Web, pairs_at, strip_of_web
from lacesat.structure.stitch_layout import point_at


def _sides(piece: Piece, form: Form) -> list[tuple[Stretch, forms.Bend]]:
    """Return each straight side of a repeating piece, with the map that moves it into place.

    The builtin `complex` serves as the identity map.
    """
    if form.name in ("straight", "ring"):
        bend = forms.ring(form, piece.width) if form.name == "ring" else complex
        return [(forms.side(piece, form.repeats[0], None, None), bend)]
    start, stop, _ = forms.mitres(piece)
    ends = [(start, stop)] * 4 if form.is_closed else [(None, stop), (start, None)]
    stretches = [forms.side(piece, repeats, *both) for repeats, both in zip(form.sides, ends)]
    return list(zip(stretches, forms.turns(form, start, stop)))


def _subdivided(outline: Outline) -> list[complex]:
    """Return the outline with a corner about every step, so that it can be bent round a ring."""
    steps = ((a, b, max(1, round(abs(b - a)))) for a, b in pairwise([*outline, outline[0]]))
    return [a + (b - a) * i / count for a, b, count in steps for i in range(count)]


def _stitches_in_a_repeat(piece: Piece, form: Form) -> int:
    """Return the number of stitches in one repeat, with footsides and motifs put in.

    The repeat is cut as for a ring, so that the stitch between two fans counts once.
    """
    one = forms.side(replace(piece, form=form._replace(name="ring")), 1, None, None)
    one.finish()
    return sum(not node.gimp for node in pairs_at(one.web))


@lru_cache(maxsize=2)
def _worked(piece: Piece, _stitches: object) -> Strip:
    """Build the piece's strip. `_stitches` only extends the cache key, as a piece's hash omits
    them.
    """
    form = piece.form
    sides = _sides(piece, form) if form else [(Stretch.of(piece), complex)]
    inner_side = 0  # -1 or 1 if the left or the right is the inside of a corner or a ring
    if form and form.name != "straight":
        inner_side = 1 if form.outside == "left" else -1
    web: Web = []
    passes: Web = []
    gimps: list[Outline] = []
    turns: list[tuple[complex, complex]] = []
    row_offset = 0
    for number, (stretch, bend) in enumerate(sides):
        stretch.finish(len(gimps), tight=inner_side)
        rows = [y for _, y in stretch.nodes]
        if form:  # each side's rows are numbered on from those of the side before
            row_offset -= min(rows)
        for node in {node for chain in stretch.web for node in chain}:
            x, y = node.point or point_at(node.position)
            node.point = (max(x, 0) if node.part else x, y + row_offset)
            node.rank = (number, *node.rank)
            node.position = bend(node.position)
        row_offset += max(rows) + 2
        # Join each pair to its continuation, without the loose ends between the two sides.
        web = [a[:-1] + b[1:] for a, b in zip(web, stretch.web)] if web else stretch.web
        passes += stretch.passes
        turns += [(bend(a), bend(b)) for a, b in stretch.turns]
        is_bent = form and form.name == "ring"
        gimps += [
            tuple(map(bend, _subdivided(line) if is_bent else line)) for line in stretch.gimps
        ]
    more = (
        {"is_closed": form.is_closed, "repeat": _stitches_in_a_repeat(piece, form)} if form else {}
    )
    return strip_of_web(
        web, piece.background, passes, piece=piece, gimps=tuple(gimps), turns=tuple(turns), **more
    )


def strip_of_piece(piece: Piece) -> Strip:
    """Return the piece as worked lace. The last two results are cached."""
    return _worked(piece, tuple(piece.stitches.items()))

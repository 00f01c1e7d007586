"""From a piece to its lace: every stitch in an order of work, each in its true place."""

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
    if form.name in ("straight", "ring"):
        bend = forms.ring(form, piece.width) if form.name == "ring" else complex
        return [(forms.side(piece, form.repeats[0], None, None), bend)]
    start, stop, _ = forms.mitres(piece)
    ends = [(start, stop)] * 4 if form.is_closed else [(None, stop), (start, None)]
    stretches = [forms.side(piece, repeats, *both) for repeats, both in zip(form.sides, ends)]
    return list(zip(stretches, forms.turns(form, start, stop)))


def _finely(outline: Outline) -> list[complex]:
    """With a corner at every step, so that it can be bent."""
    steps = ((a, b, max(1, round(abs(b - a)))) for a, b in pairwise([*outline, outline[0]]))
    return [a + (b - a) * i / count for a, b, count in steps for i in range(count)]


def _stitches_in_a_repeat(piece: Piece, form: Form) -> int:
    one = forms.side(replace(piece, form=form._replace(name="ring")), 1, None, None)
    one.finish()
    return sum(not node.gimp for node in pairs_at(one.web))


@lru_cache(maxsize=2)
def _worked(piece: Piece, _stitches: object) -> Strip:
    form = piece.form
    sides = _sides(piece, form) if form else [(Stretch.of(piece), complex)]
    inner = 0 if not form or form.name == "straight" else 1 if form.outside == "left" else -1
    web: Web = []
    passes: Web = []
    gimps: list[Outline] = []
    turns: list[tuple[complex, complex]] = []
    drop = 0
    for number, (stretch, bend) in enumerate(sides):
        stretch.finish(len(gimps), tight=inner)
        rows = [y for _, y in stretch.nodes]
        drop -= min(rows) if form else 0  # rows are counted on, from side to side
        for node in {node for chain in stretch.web for node in chain}:
            x, y = node.point or point_at(node.position)
            node.point, node.rank = (max(x, 0) if node.part else x, y + drop), (number, *node.rank)
            node.position = bend(node.position)
        drop += max(rows) + 2
        web = [a[:-1] + b[1:] for a, b in zip(web, stretch.web)] if web else stretch.web
        passes += stretch.passes
        turns += [(bend(a), bend(b)) for a, b in stretch.turns]
        is_bent = form and form.name == "ring"
        gimps += [tuple(map(bend, _finely(line) if is_bent else line)) for line in stretch.gimps]
    more = (
        {"is_closed": form.is_closed, "repeat": _stitches_in_a_repeat(piece, form)} if form else {}
    )
    return strip_of_web(
        web, piece.background, passes, piece=piece, gimps=tuple(gimps), turns=tuple(turns), **more
    )


def strip_of_piece(piece: Piece) -> Strip:
    return _worked(piece, tuple(piece.stitches.items()))

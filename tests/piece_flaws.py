"""The flaws of a finished piece, found from its stitches and not by the solver's constraints."""

from collections import Counter
from itertools import pairwise

from lacesat.api.designs import loose_design
from lacesat.lace.pieces.working.forms import mitres


def _distance(point, a, b):
    along = min(max(((point - a) / (b - a)).real, 0), 1)
    return abs(point - a - along * (b - a))


def _wobbling_gimps(piece):
    """A gimp along a diagonal is straight if no stitch is nearer to it than the next diagonal."""
    rows = piece.form.rows if piece.form else 0
    points = [complex(x, y + shift) for x, y in piece.stitches for shift in (-rows, 0, rows)]
    for area in piece.gimps:
        sides = [(a, b) for a, b in pairwise([*area.gimp, area.gimp[0]])]
        if all((b - a).real and (b - a).imag for a, b in sides):
            near = {
                p.real + p.imag for p in points if min(_distance(p, *side) for side in sides) < 0.4
            }
            if len({level % 2 for level in near}) > 1:
                yield f"the gimp of {area.name} wobbles"


def _disturbances(piece, design):
    """Stitches that the background has not, far from any region, edge and end."""
    ground, spacing = piece.background.ground, design.lattice.spacing
    is_torchon = {arc.step for arc in ground.arcs} == {(-1, 1), (1, 1)}
    with_seams = [r for r in design.regions if not (r.motif and is_torchon)]
    for x, y, dx, dy in piece.arcs:
        rows = design.rows_at(x)
        is_at_an_end = not design.form and not rows.start + 6 <= y < rows.stop - 6
        is_at_an_edge = not all(3 * spacing <= i < design.width - 3 * spacing for i in (x, x + dx))
        is_in_a_seam = any(design.depth(r.shape, x, y) <= 4 * spacing for r in with_seams)
        is_usual = (*ground.period.wrap(x, y), dx, dy) in ground.arcs
        if not (is_usual or is_at_an_end or is_at_an_edge or is_in_a_seam):
            yield f"the background is disturbed at {x}, {y}"


def flaws_of(piece, keys):
    """Return the flaws of the piece that was composed of a design's keys."""
    design = loose_design(keys)
    found = [*_wobbling_gimps(piece), *_disturbances(piece, design)]
    if len(Counter(sum(placed.points[0]) % 2 for placed in piece.motifs)) > 1:
        found.append("a motif is one row off")
    if piece.form and piece.form.name in ("corner", "square"):
        found += [f"a corner cuts {name}" for name in mitres(piece)[2]]
    return found

"""From a design to a verified piece."""

from collections.abc import Iterator
from contextlib import closing
from time import monotonic

from lacesat.errors import RunError, SearchTimeout
from lacesat.lace.pieces.design import Design, Region
from lacesat.lace.pieces.joining import first_join
from lacesat.lace.pieces.layout import Layout, middle
from lacesat.lace.pieces.piece import Area, Piece
from lacesat.lace.pieces.soundness import piece_fault
from lacesat.lace.strips.edges import FOOTSIDE_STITCH, PASSIVE_STITCH
from lacesat.lace.strips.strip import end_of
from lacesat.model.arc import Arc
from lacesat.model.lattice import SQUARE
from lacesat.model.pattern import Pattern
from lacesat.model.period import Point
from lacesat.workers.pool import in_processes


def _stitches(layout: Layout, arcs: set[Arc]) -> dict[Point, str]:
    """A seam has the background's stitch, without its pin where that would crowd another."""
    design, background = layout.design, layout.background
    usual, stitches, extra = set(background.ground.vertices), {}, []
    for x, y in sorted({arc.start for arc in arcs} & layout.points):
        depth = min(x, design.width - 1 - x)
        if depth <= design.passives:
            stitches[x, y] = PASSIVE_STITCH if depth else FOOTSIDE_STITCH
        elif (x, y) in layout.owner or background.ground.period.wrap(x, y) in usual:
            stitches[x, y] = layout.pattern_at((x, y)).stitch_at((x, y))
        else:
            extra.append((x, y))
    # Facing points are settled together, so that a symmetric piece gets symmetric pins.
    for x, y in sorted(extra, key=lambda point: (point[1], abs(2 * point[0] - design.width + 1))):
        beside = ((x + i, y + j) for i, j in SQUARE.neighbours)
        word = background.stitch_at((x, y))
        is_crowded = any("p" in stitches.get(point, "") for point in beside)
        stitches[x, y] = (is_crowded and word.replace("p", "")) or word
    return stitches


def _gimp(region: Region, arcs: set[Arc]) -> tuple[complex, ...]:
    """Half a step outside the region, or a whole step if nothing is in the way there."""
    depth = region.shape.depth
    ends = [(depth(arc.x, arc.y), depth(*end_of(arc)), arc) for arc in arcs]
    is_tight = any(1 in (a, b) or (min(a, b) > 1 >= depth(*middle(arc))) for a, b, arc in ends)
    return region.shape.outline(0.5 if is_tight else 1) if region.gimp else ()


def _composed(design: Design) -> Iterator[Piece]:
    from lacesat.lace.pieces.tidying import tidied  # OR-Tools takes a moment to load

    layout = Layout(design)
    arcs = tidied(layout, first_join(layout))
    regions = tuple(
        Area(region.name, str(region.filling.pattern.ground), _gimp(region, arcs))
        for region in design.regions
    )
    piece = Piece(
        design.title, Pattern(layout.background.ground), frozenset(arcs), _stitches(layout, arcs),
        regions, design.angle, design.pin_distance,
    )  # fmt: skip
    if fault := piece_fault(piece):
        raise RunError(f"the solver's piece fails the verifier ({fault}); this is a bug")
    yield piece


def composed(design: Design, timeout: float | None) -> Piece:
    """In a process of its own, so that a time limit or Ctrl-C stops it at once."""
    began = monotonic()

    def watch(_: object) -> None:
        if timeout is not None and monotonic() - began > timeout:
            raise SearchTimeout(f"no piece in time ({timeout:g} s); a longer search may succeed")

    with closing(in_processes(_composed, [design], 1, watch=watch)) as pieces:
        return next(pieces)

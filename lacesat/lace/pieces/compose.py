"""From a design to a verified piece."""

from collections.abc import Iterator
from contextlib import closing
from time import monotonic

from lacesat.errors import InputError, Message, RunError, SearchTimeout
from lacesat.lace.pieces import forms
from lacesat.lace.pieces.design import Design, Region
from lacesat.lace.pieces.design_layout import DesignLayout, middle
from lacesat.lace.pieces.flaws import flaws
from lacesat.lace.pieces.motif import PlacedMotif
from lacesat.lace.pieces.piece import Area, Piece
from lacesat.lace.pieces.solving import layout_of_design, solving
from lacesat.lace.pieces.verify_piece import lattice_fault, piece_fault
from lacesat.lace.strips.footsides import MIRRORED, SEWN_STITCH
from lacesat.lace.strips.strip import end_of
from lacesat.model.arc import Arc
from lacesat.model.lattice import SQUARE
from lacesat.model.pattern import Pattern
from lacesat.model.period import Point
from lacesat.support.workers.pool import in_processes
from lacesat.support.workers.progress import Progress, Reporter


def _stitches(layout: DesignLayout, arcs: set[Arc]) -> dict[Point, str]:
    """A seam has the background's stitch, without its pin where that would crowd another."""
    design, background, wrap = layout.design, layout.ground, layout.design.wrap
    usual, stitches, extra = set(background.ground.vertices), {}, []
    rims = {wrap(*p): r.rim_stitch for r in design.regions for p in r.rim()}
    for x, y in sorted({arc.start for arc in arcs} & layout.points):
        if x in (0, design.width - 1):
            stitches[x, y] = rims.get((x, y), SEWN_STITCH).translate(MIRRORED if x else {})
        elif (x, y) in layout.owner:
            stitches[x, y] = layout.region_stitch((x, y))
        elif background.ground.period.wrap(x, y) in usual:
            stitches[x, y] = background.stitch_at((x, y))
        else:
            extra.append((x, y))
    # Facing points are settled together, so that a symmetric piece gets symmetric pins.
    for x, y in sorted(extra, key=lambda point: (point[1], abs(2 * point[0] - design.width + 1))):
        beside = (wrap(x + i, y + j) for i, j in SQUARE.neighbours)
        word = background.stitch_at((x, y))
        is_crowded = any("p" in stitches.get(point, "") for point in beside)
        stitches[x, y] = (is_crowded and word.replace("p", "")) or word
    return stitches


def _gimp(design: Design, region: Region, arcs: set[Arc]) -> tuple[complex, ...]:
    """Half a step outside the region, or a whole step if nothing is in the way there."""
    if not region.gimp:
        return ()
    ends = [
        [design.depth(region.shape, *at) for at in (arc.start, end_of(arc), middle(arc))]
        for arc in arcs
    ]
    is_tight = any(1 in (a, b) or (min(a, b) > 1 >= between) for a, b, between in ends)
    return region.shape.outline(0.5 if is_tight else 1)


def _placed(design: Design, region: Region) -> PlacedMotif:
    """One in the right half is mirrored, so that the workers of two twins face each other."""
    assert region.motif
    x, y = map(int, region.shape.centre)
    motif = region.motif.mirrored() if 2 * x > design.width - 1 else region.motif
    points, rim = region.patch(design.width), region.rim()
    return PlacedMotif(region.name, motif, (x, y), tuple(sorted(points)), rim)


def _composed(design: Design) -> Iterator[float | tuple[Piece, list[str]]]:
    """The share that is done, from time to time, and then the result."""
    layout = layout_of_design(design)
    arcs = yield from solving(layout)
    regions = tuple(
        Area(r.name, str(r.filling.pattern.ground), _gimp(design, r, arcs)) for r in design.regions
    )
    piece = Piece(
        design.title, Pattern(layout.ground.ground), frozenset(arcs), _stitches(layout, arcs),
        regions, design.angle, design.pin_distance, design.sides,
        tuple(_placed(design, region) for region in design.regions if region.motif),
        design.form, design.wraps, design.thread,
    )  # fmt: skip
    if fault := lattice_fault(piece):
        raise RunError(
            Message(
                "piece_bug",
                "the solver's piece fails the verifier ({fault}); this is a bug",
                fault=fault,
            )
        )
    if fault := piece_fault(piece):
        raise InputError(
            Message("unworkable_design", "the design cannot be worked: {fault}", fault=fault)
        )
    warnings = flaws(layout, arcs)
    if design.form and design.form.name in ("corner", "square"):
        warnings += [
            f"each corner cuts through {name!r}, which there is left as plain ground with no gimp; "
            "move it, or lengthen the repeat"
            for name in sorted(forms.mitres(piece)[2])
        ]
    yield piece, warnings


def composed(
    design: Design, timeout: float | None, progress: Reporter | None = None
) -> tuple[Piece, list[str]]:
    """The piece and its flaws. A process of its own lets a time limit or Ctrl-C stop it at once."""
    began = monotonic()

    def watch(_: object) -> None:
        if timeout is not None and monotonic() - began > timeout:
            raise SearchTimeout(f"no piece in time ({timeout:g} s); a longer search may succeed")

    with closing(in_processes(_composed, [design], 1, watch=watch)) as messages:
        done = 0
        while isinstance(message := next(messages), float):
            watch(None)
            if progress:
                progress(Progress(done := max(done, int(100 * message)), 100))
        return message

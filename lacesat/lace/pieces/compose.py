"""Composing a design into a verified piece: solve its arcs, choose its stitches, and check it.

A design *works* if it gives a piece with no flaw. `fault_of` tells that without the slow tidying of
the seams, so that many places can be tried for a region. What it passes, `composing` composes.
"""

from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from time import monotonic

from lacesat.errors import InputError, LacesatError, Message, NoJoin, RunError, SearchTimeout
from lacesat.lace.pieces.design.design import Design, Fault, Region, misfits, motifs_off_the_pins
from lacesat.lace.pieces.joining.design_layout import DesignLayout, middle
from lacesat.lace.pieces.joining.joining import first_join
from lacesat.lace.pieces.joining.solving import layout_of_design, tidying
from lacesat.lace.pieces.motifs.motif import PlacedMotif
from lacesat.lace.pieces.piece import JOINED, Area, Piece
from lacesat.lace.pieces.working import forms
from lacesat.lace.pieces.working.verify_piece import lattice_fault, require_workable_piece
from lacesat.lace.strips.footsides import MIRRORED, SEWN_STITCH
from lacesat.lace.strips.strip import end_of
from lacesat.model.arc import Arc
from lacesat.model.lattice import SQUARE
from lacesat.model.pattern import Pattern
from lacesat.model.period import Point
from lacesat.support.workers.pool import in_processes
from lacesat.support.workers.progress import Progress, Reporter

Adviser = Callable[[LacesatError], LacesatError]
"""A function that adds advice to the error of a design that does not work."""


def _stitch_words(layout: DesignLayout, arcs: set[Arc]) -> dict[Point, str]:
    """Choose the stitch at each vertex, as a word such as "CTpCT" (cross, twist, pin, ...).

    The outer columns get the footside's stitch, or a fan's where a fan ends. A vertex of a region
    or of the background keeps its ground's stitch. A vertex that the solver added in a seam gets
    the background's stitch, without the pin if a neighbouring point already has one.
    """
    design, background, wrap = layout.design, layout.ground, layout.design.wrap
    background_vertices = set(background.ground.vertices)
    stitches: dict[Point, str] = {}
    seam_vertices = []
    fan_ends = {wrap(*p): r.rim_stitch for r in design.regions for p in r.rim()}
    for x, y in sorted({arc.start for arc in arcs} & layout.points):
        if x in (0, design.width - 1):
            stitches[x, y] = fan_ends.get((x, y), SEWN_STITCH).translate(MIRRORED if x else {})
        elif (x, y) in layout.owner:
            stitches[x, y] = layout.region_stitch((x, y))
        elif background.ground.period.wrap(x, y) in background_vertices:
            stitches[x, y] = background.stitch_at((x, y))
        else:
            seam_vertices.append((x, y))
    # Take each row from the middle outwards, so that a symmetric piece gets symmetric pins.
    for x, y in sorted(
        seam_vertices, key=lambda point: (point[1], abs(2 * point[0] - design.width + 1))
    ):
        beside = (wrap(x + i, y + j) for i, j in SQUARE.neighbours)
        word = background.stitch_at((x, y))
        is_crowded = any("p" in stitches.get(point, "") for point in beside)
        if is_crowded:
            word = word.replace("p", "") or word
        stitches[x, y] = word
    return stitches


def _gimp_outline(layout: DesignLayout, region: Region, arcs: set[Arc]) -> tuple[complex, ...]:
    """Return the corners of the region's gimp (a thick outlining thread), or () for no gimp.

    It runs at the layout's depth, or half a step further in if a stitch or an arc is in the way.
    """
    if not region.gimp:
        return ()
    depth = layout.gimp_depths[region.shape]
    ends = [
        [layout.design.depth(region.shape, *at) for at in (arc.start, end_of(arc), middle(arc))]
        for arc in arcs
    ]
    is_tight = any(depth in (a, b) or (min(a, b) > depth >= between) for a, b, between in ends)
    return region.shape.outline(depth - 0.5 if is_tight else depth)


def _area(layout: DesignLayout, region: Region, arcs: set[Arc]) -> Area:
    """Return what a piece keeps of a region. A motif has no ground, and so no usual stitch."""
    pattern, gimp = region.filling.pattern, _gimp_outline(layout, region, arcs)
    return Area(
        region.name, pattern.ground.bare_text, gimp, None if region.motif else pattern.stitch
    )


def _placed_motif(design: Design, region: Region) -> PlacedMotif:
    """Return the region's motif together with its place in the piece.

    A motif in the right half is mirrored, so that two motifs that face each other across the middle
    are worked as mirror images. One with an outline of its own is not, as that would change it.
    """
    assert region.motif
    x, y = map(int, region.shape.centre)
    is_mirrored = 2 * x > design.width - 1 and not region.shape.solid
    motif = region.motif.mirrored() if is_mirrored else region.motif
    points, rim = region.patch(design.width), region.rim()
    return PlacedMotif(region.name, motif, (x, y), tuple(sorted(points)), rim)


def _piece(layout: DesignLayout, arcs: set[Arc]) -> Piece | Fault:
    """Return the verified piece with these arcs, or what keeps it from being printed."""
    design = layout.design
    regions = tuple(_area(layout, region, arcs) for region in design.regions)
    background = Pattern(layout.ground.ground, layout.ground.stitch)
    piece = Piece(
        design.title, background, frozenset(arcs), _stitch_words(layout, arcs),
        regions, design.angle, design.pin_distance, design.sides,
        tuple(_placed_motif(design, region) for region in design.regions if region.motif),
        design.form, design.wraps, design.thread,
        JOINED if design.form and design.form.is_closed else (design.start, design.end),
    )  # fmt: skip
    if fault := lattice_fault(piece):
        raise RunError(
            Message("piece_bug", "the joined piece is wrong ({fault}); this is a bug", fault=fault)
        )
    try:
        has_corners = design.form and design.form.name in ("corner", "square")
        cut = forms.mitres(piece)[2] if has_corners else set()
        if cut:
            names = " and ".join(map(repr, sorted(cut)))
            culprits = tuple(i for i, region in enumerate(design.regions) if region.name in cut)
            return Fault(NoJoin(f"each corner would cut through {names}"), culprits)
        require_workable_piece(piece)
    except InputError as error:
        return Fault(error, tuple(range(len(regions))))
    return piece


def plain_fault(design: Design) -> Fault | None:
    """Return a fault that shows without solving: a misfit, or a motif off the pins."""
    return next(misfits(design), None) or motifs_off_the_pins(design)


def fault_of(design: Design) -> Fault | None:
    """Return why a design is not known to work, or None if it is sure to be composed."""
    if fault := plain_fault(design):
        return fault
    layout = layout_of_design(design)
    join = first_join(layout, is_patient=False)
    outcome = join if isinstance(join, Fault) else _piece(layout, join.arcs)
    return outcome if isinstance(outcome, Fault) else None


def composing(design: Design) -> Iterator[float | Piece]:
    """Compose a design. Yield the fraction done from time to time, and finally the piece.

    If it does not work, raise NoJoin or InputError, with no advice.
    """
    if fault := plain_fault(design):
        raise fault.error
    layout = layout_of_design(design)
    join = first_join(layout)
    if isinstance(join, Fault):
        raise join.error
    for fraction, arcs in tidying(layout, join):  # noqa: B007 (the last arcs are the result)
        yield fraction
    outcome = _piece(layout, arcs)
    if isinstance(outcome, Fault) and arcs != join.arcs:  # tidying knows nothing of corners
        outcome = _piece(layout, join.arcs)
    if isinstance(outcome, Fault):
        raise outcome.error
    yield outcome


def _composed_or_refused(advised: Adviser, design: Design) -> Iterator[float | Piece]:
    try:
        yield from composing(design)
    except (InputError, NoJoin) as error:
        raise advised(error) from None


def composed(
    design: Design, advised: Adviser, timeout: float | None, progress: Reporter | None = None
) -> Piece:
    """Compose the design, or raise the error that `advised` makes of its fault.

    The solvers run in a child process, so that Ctrl-C or the `timeout`, in seconds, stops them at
    once. A timeout raises SearchTimeout.
    """
    began = monotonic()

    def check_timeout(_: object) -> None:
        if timeout is not None and monotonic() - began > timeout:
            raise SearchTimeout(f"no piece in time ({timeout:g} s); a longer search may succeed")

    work = partial(_composed_or_refused, advised)
    with closing(in_processes(work, [design], 1, watch=check_timeout)) as messages:
        done = 0
        while isinstance(message := next(messages), float):
            check_timeout(None)
            if progress:
                done = max(done, int(100 * message))
                progress(Progress(done, 100))
        return message

"""Warnings about where a piece is less neat than its design, with a small change that mends it.

The flaws are a wide seam (the changed background round a region), an edge that changes away from
any region, and a lost left-right symmetry. A change of place or size is advised only after the
solver has joined the changed design and done better.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product

from lacesat.errors import InputError, Message, joined
from lacesat.lace.pieces.design.design import Design, Region, require_room
from lacesat.lace.pieces.joining.design_layout import DesignLayout, has
from lacesat.lace.pieces.joining.joining import narrowest_seam
from lacesat.lace.pieces.joining.solving import layout_of_design
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.period import Point
from lacesat.structure.embedding import pairs

WIDE = 4
"""A seam that reaches more columns and rows than this from its region is a flaw."""


def _changed_points(layout: DesignLayout, arcs: set[Arc]) -> set[Point]:
    """Return the points of the background that have lost an arc or gained one."""
    usual = {arc for arc in layout.mesh.arcs if has(layout.background, arc)}
    return {p for arc in usual ^ arcs for p in (arc.start, layout.mesh.end(arc))} & {*layout.seams}


def _seam_round(
    design: Design, changed_points: set[Point], region: Region
) -> tuple[int, set[Point]]:
    """Return how far the region's seam reaches from it, and the seam's points.

    Only changed points that are no nearer to another region count. The seam begins with those
    within two steps of the region, and spreads to any within two columns and one row of a point
    that it already has.
    """

    def depth(point: Point, of: Region = region) -> float:
        return design.depth(of.shape, *point)

    unseen = {
        p for p in changed_points if depth(p) == min(depth(p, other) for other in design.regions)
    }
    seam = [point for point in unseen if depth(point) <= 2]
    for x, y in seam:  # breadth-first search: the list grows while it is read
        unseen.discard((x, y))
        beside = unseen & {design.wrap(x + i, y + j) for i, j in product(range(-2, 3), (-1, 0, 1))}
        unseen -= beside
        seam += beside
    return int(max(map(depth, seam), default=0)), set(seam)


def _asymmetric_points(layout: DesignLayout, arcs: set[Arc]) -> set[Point]:
    """Return the starts of arcs that lack a mirror image, if the design is meant to have one."""
    if not layout.is_meant_symmetric:
        return set()
    return {arc.start for arc in arcs if arcs.isdisjoint(layout.images(arc))} & layout.points


def _bounding_box_text(points: set[Point]) -> str:
    """Return a phrase that names the rows and columns which the points span."""
    xs, ys = zip(*points)
    return Message(
        "area",
        "in rows {top} to {bottom} and columns {left} to {right}",
        top=min(ys),
        bottom=max(ys),
        left=min(xs),
        right=max(xs),
    )


def _recentred(design: Design, region: Region, more: int) -> Region:
    """Return the region as it should stand when the piece has `more` columns (or fewer).

    An even number is shared between the two sides. An odd column goes in or out at the middle:
    regions to its right move, and a rectangle that spans it changes its width.
    """
    left, _, right, *_ = shape = region.shape
    if more % 2 == 0 or 2 * left >= design.width:
        return region.moved(more if more % 2 else more // 2, 0, 0)
    is_across = 2 * right >= design.width and not shape.is_slanted
    return region._replace(shape=shape._replace(right=right + more * is_across))


def _small_changes(design: Design, regions: list[Region]) -> Iterator[tuple[str, Design]]:
    """Yield small changes to the design, each as advice in words and the changed design.

    Each of the `regions` is moved by a row or resized, together with any others in the same rows,
    such as its mirror image. Then the piece is given the next odd width up, and the next down.
    """
    for region in regions:
        rows = region.shape.top, region.shape.bottom
        level = [r for r in design.regions if r is region or (r.shape.top, r.shape.bottom) == rows]
        name = " and ".join(repr(r.name) for r in level)
        steps = [(0, 1), (0, -1)]  # how much it grows all round, and how far it moves down
        if not region.motif:  # only a region of ground can be resized
            steps += [(1, 0), (-1, 0), (-2, 0)]
        for growth, down in steps:
            changed = (r.moved(0, down, growth) if r in level else r for r in design.regions)
            words = f"move {name} one row {'down' if down > 0 else 'up'}"
            if growth:
                words = (
                    f"make {name} {abs(growth)} {'larger' if growth > 0 else 'smaller'} all round"
                )
            yield words, replace(design, regions=tuple(changed))
    for more in (1, -1) if design.width % 2 == 0 else (2, -2):
        wider = tuple(_recentred(design, region, more) for region in design.regions)
        words = f"make the width {design.width + more}"
        if wider:
            words += ", with the regions centred"
        yield words, replace(design, width=design.width + more, regions=wider)


def _advice_on_grounds(layout: DesignLayout, regions: list[Region]) -> str:
    """Advise on the regions' grounds, for when no small change helps.

    A ground with more or fewer pairs per column than the background needs a wide seam, since the
    difference must be led round it. The first such region is named.
    """

    def density(ground: Ground) -> float:
        """Return how many pairs the ground takes for 12 columns."""
        return 12 * pairs(ground) / ground.period.columns

    usual = density(layout.ground.ground)
    for region in regions:
        if (own := density(region.filling.pattern.ground)) != usual:
            return (
                f"give {region.name!r} a ground with {usual:.3g} pairs to 12 columns, as the "
                f"background has, where now it has {own:.3g}"
            )
    return "try another ground or shape"


def _remedy(layout: DesignLayout, regions: list[Region], max_depth: int) -> str:
    """Return, in words, the small change that gives the narrowest seams.

    Only the first two `regions` are tried. A change counts if its seams are at most `max_depth`
    deep, and if it keeps a symmetric design symmetric. If none does, advise another ground.
    """
    advice = f"no small change of place or size mends it, so {_advice_on_grounds(layout, regions)}"
    for words, design in _small_changes(layout.design, regions[:2]):
        with suppress(InputError):
            require_room(design)
            other = layout_of_design(design)
            if layout.is_meant_symmetric and not (
                other.is_meant_symmetric and other.symmetric_rows()
            ):
                continue
            if (depth := narrowest_seam(other, range(0, max_depth + 1, 2))) is not None:
                advice, max_depth = words, depth - 1
        if max_depth < 0:
            break
    return advice


def flaws(layout: DesignLayout, arcs: set[Arc]) -> list[str]:
    """Return one warning that lists the solved piece's flaws and a remedy, or [] if it has none.

    Rows and columns are counted from 0, as in the design.
    """
    found, wide, changed_points = [], [], _changed_points(layout, arcs)
    max_depth = WIDE
    for region in layout.design.regions:
        width, points = _seam_round(layout.design, changed_points, region)
        if width > WIDE or (width and region.motif and layout.is_torchon):
            found.append(
                Message(
                    "wide_seam",
                    "the seam round {name!r} reaches {width} out, {area}",
                    name=region.name,
                    width=width,
                    area=_bounding_box_text(points),
                )
            )
            wide.append(region)
            max_depth = min(max_depth, width - 1)
    far = {p for p in changed_points if layout.seams[p].owner == "the edge"}
    if far and layout.has_edges:
        found.append(
            Message(
                "edge_changes",
                "the edge changes away from any region, {area}",
                area=_bounding_box_text(far),
            )
        )
    if lopsided := _asymmetric_points(layout, arcs):
        found.append(
            Message(
                "lopsided",
                "the design is symmetric, but the piece is not, {area}",
                area=_bounding_box_text(lopsided),
            )
        )
    if not found:
        return []
    remedy = _remedy(layout, wide or [*layout.design.regions], max_depth)
    return [joined(": ", [joined("; ", found), remedy])]

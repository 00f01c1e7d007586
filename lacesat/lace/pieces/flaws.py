"""Where a piece is not as neat as its design, and which small change would mend that.

A change is only advised once the solver has joined the changed design, and done better.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product

from lacesat.errors import InputError, Message, joined
from lacesat.lace.pieces.design import Design, Region, require_room
from lacesat.lace.pieces.design_layout import DesignLayout, has
from lacesat.lace.pieces.joining import narrowest_seam
from lacesat.lace.pieces.solving import layout_of_design
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.period import Point
from lacesat.structure.embedding import pairs

WIDE = 4
"""A seam that reaches more columns and rows than this from its region is a flaw."""


def _scars(layout: DesignLayout, arcs: set[Arc]) -> set[Point]:
    """The points of the background that have lost an arc or gained one."""
    usual = {arc for arc in layout.mesh.arcs if has(layout.background, arc)}
    return {p for arc in usual ^ arcs for p in (arc.start, layout.mesh.end(arc))} & {*layout.seams}


def _seam(design: Design, scars: set[Point], region: Region) -> tuple[int, set[Point]]:
    """How far it reaches, and its points: the scars that lead to the region, and to no nearer."""

    def depth(point: Point, of: Region = region) -> float:
        return design.depth(of.shape, *point)

    left = {p for p in scars if depth(p) == min(depth(p, other) for other in design.regions)}
    seam = [point for point in left if depth(point) <= 2]
    for x, y in seam:
        left.discard((x, y))
        beside = left & {design.wrap(x + i, y + j) for i, j in product(range(-2, 3), (-1, 0, 1))}
        left -= beside
        seam += beside
    return int(max(map(depth, seam), default=0)), set(seam)


def _lopsided(layout: DesignLayout, arcs: set[Arc]) -> set[Point]:
    """Nothing, unless the design is its own mirror image."""
    if not layout.is_meant_symmetric:
        return set()
    return {arc.start for arc in arcs if arcs.isdisjoint(layout.images(arc))} & layout.points


def _where(points: set[Point]) -> str:
    xs, ys = zip(*points)
    return Message(
        "area",
        "in rows {top} to {bottom} and columns {left} to {right}",
        top=min(ys),
        bottom=max(ys),
        left=min(xs),
        right=max(xs),
    )


def _kept_in_the_middle(design: Design, region: Region, more: int) -> Region:
    """With one more column, which goes in the middle, a region that spans that is one wider."""
    left, _, right, _, _ = shape = region.shape
    if more % 2 == 0 or 2 * left >= design.width:
        return region.moved(more if more % 2 else more // 2, 0, 0)
    is_across = 2 * right >= design.width and not shape.is_diamond
    return region._replace(shape=shape._replace(right=right + more * is_across))


def _changes(design: Design, regions: list[Region]) -> Iterator[tuple[str, Design]]:
    """A region's twin across the middle changes with it."""
    for region in regions:
        rows = region.shape.top, region.shape.bottom
        both = [r for r in design.regions if r is region or (r.shape.top, r.shape.bottom) == rows]
        name = " and ".join(repr(r.name) for r in both)
        steps = [(0, 1), (0, -1)] + [(1, 0), (-1, 0), (-2, 0)] * (not region.motif)
        for growth, drop in steps:
            changed = (r.moved(0, drop, growth) if r in both else r for r in design.regions)
            words = f"move {name} one row {'down' if drop > 0 else 'up'}"
            if growth:
                words = (
                    f"make {name} {abs(growth)} {'larger' if growth > 0 else 'smaller'} all round"
                )
            yield words, replace(design, regions=tuple(changed))
    for more in (1, -1) if design.width % 2 == 0 else (2, -2):
        wider = tuple(_kept_in_the_middle(design, region, more) for region in design.regions)
        words = f"make the width {design.width + more}" + ", with the regions centred" * bool(wider)
        yield words, replace(design, width=design.width + more, regions=wider)


def _other_ground(layout: DesignLayout, regions: list[Region]) -> str:
    """Pairs that a region has no use for, or lacks, must be led round it."""

    def density(ground: Ground) -> float:
        return 12 * pairs(ground) / ground.period.columns

    usual = density(layout.ground.ground)
    for region in regions:
        if (own := density(region.filling.pattern.ground)) != usual:
            return (
                f"give {region.name!r} a ground with {usual:.3g} pairs to 12 columns, as the "
                f"background has, where now it has {own:.3g}"
            )
    return "try another ground or shape"


def _remedy(layout: DesignLayout, regions: list[Region], most: int) -> str:
    """The change with the narrowest seams, of `most` at the most."""
    advice = f"no small change of place or size mends it, so {_other_ground(layout, regions)}"
    for words, design in _changes(layout.design, regions[:2]):
        with suppress(InputError):
            require_room(design)
            other = layout_of_design(design)
            if layout.is_meant_symmetric and not (
                other.is_meant_symmetric and other.symmetric_rows()
            ):
                continue
            if (depth := narrowest_seam(other, range(0, most + 1, 2))) is not None:
                advice, most = words, depth - 1
        if most < 0:
            break
    return advice


def flaws(layout: DesignLayout, arcs: set[Arc]) -> list[str]:
    """Rows and columns are counted as in the design."""
    found, wide, scars = [], [], _scars(layout, arcs)
    most = WIDE
    for region in layout.design.regions:
        width, points = _seam(layout.design, scars, region)
        if width > WIDE or (width and region.motif and layout.is_torchon):
            found.append(
                Message(
                    "wide_seam",
                    "the seam round {name!r} reaches {width} out, {area}",
                    name=region.name,
                    width=width,
                    area=_where(points),
                )
            )
            wide.append(region)
            most = min(most, width - 1)
    if far := {p for p in scars if layout.seams[p].owner == "the edge"}:
        found += [
            Message(
                "edge_changes", "the edge changes away from any region, {area}", area=_where(far)
            )
        ] * layout.has_edges
    if lopsided := _lopsided(layout, arcs):
        found.append(
            Message(
                "lopsided",
                "the design is symmetric, but the piece is not, {area}",
                area=_where(lopsided),
            )
        )
    if not found:
        return []
    remedy = _remedy(layout, wide or [*layout.design.regions], most)
    return [joined(": ", [joined("; ", found), remedy])]

"""Where a piece is not as neat as its design, and which small change would mend that.

A change is only advised once the solver has joined the changed design, and done better.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from lacesat.errors import InputError, NoJoin
from lacesat.lace.pieces.design import Design, Region, require_room
from lacesat.lace.pieces.joining import Join, first_join
from lacesat.lace.pieces.layout import Layout, has
from lacesat.model.arc import Arc
from lacesat.model.period import Point

WIDE = 3
"""A seam of more steps than this is a flaw. On the triangular lattice a step is two columns."""


def _scars(layout: Layout, arcs: set[Arc]) -> set[Point]:
    """The points of the background that have lost an arc or gained one."""
    usual = {arc for arc in layout.mesh.arcs if has(layout.background, arc)}
    return {p for arc in usual ^ arcs for p in (arc.start, layout.mesh.end(arc))} & {*layout.seams}


def _seam(layout: Layout, arcs: set[Arc], region: Region) -> tuple[int, set[Point]]:
    """How many steps wide it is, and its points."""
    points = {p for p in _scars(layout, arcs) if layout.seams[p].owner == repr(region.name)}
    depth = max((layout.seams[point].depth for point in points), default=0)
    return -(-depth // layout.design.lattice.spacing), points


def _lopsided(layout: Layout, arcs: set[Arc]) -> set[Point]:
    """Nothing, unless the design is its own mirror image."""
    if not layout.is_meant_symmetric:
        return set()
    return {arc.start for arc in arcs if layout.mirrored(arc) not in arcs} & layout.points


def _where(points: set[Point]) -> str:
    xs, ys = zip(*points)
    return f"in rows {min(ys)} to {max(ys)} and columns {min(xs)} to {max(xs)}"


def _changes(design: Design, regions: list[Region]) -> Iterator[tuple[str, Design]]:
    """A region's twin across the middle changes with it."""
    for region in regions:
        rows = region.shape.top, region.shape.bottom
        both = [r for r in design.regions if r is region or (r.shape.top, r.shape.bottom) == rows]
        name = " and ".join(repr(r.name) for r in both)
        steps = [(0, 1), (0, -1)] + [(1, 0), (-1, 0)] * (not region.motif)
        for growth, drop in steps:
            changed = (r.moved(0, drop, growth) if r in both else r for r in design.regions)
            words = f"move {name} one row {'down' if drop > 0 else 'up'}"
            if growth:
                words = f"make {name} one step {'larger' if growth > 0 else 'smaller'} all round"
            yield words, replace(design, regions=tuple(changed))
    for more in (1, -1) if design.width % 2 == 0 else (2, -2):
        regions = [region.moved(more // 2, 0, 0) for region in design.regions]
        words = f"make the width {design.width + more}"
        words += f", and move the regions one column {'right' if more > 0 else 'left'}" * (
            bool(more // 2) and bool(regions)
        )
        yield words, replace(design, width=design.width + more, regions=tuple(regions))


def _badness(layout: Layout, join: Join) -> tuple[bool, int]:
    mirrored = {y for rows in join.symmetric_rows for y in rows}
    is_lost = layout.is_meant_symmetric and not mirrored >= set(range(layout.design.length))
    return is_lost, join.depth


def _remedy(layout: Layout, join: Join, regions: list[Region]) -> str:
    from lacesat.lace.pieces.compose import laid_out

    best, advice = _badness(layout, join), "no change of one row, step or column mends it"
    for words, design in _changes(layout.design, regions[:2]):
        with suppress(InputError, NoJoin):
            require_room(design)
            other = laid_out(design)
            if other.is_meant_symmetric >= layout.is_meant_symmetric:
                badness = _badness(other, first_join(other))
                best, advice = min((best, advice), (badness, words), key=lambda item: item[0])
    return advice


def flaws(layout: Layout, join: Join, arcs: set[Arc]) -> list[str]:
    """Rows and columns are counted as in the design."""
    found, wide = [], []
    for region in layout.design.regions:
        width, points = _seam(layout, arcs, region)
        if width > WIDE or (width and region.motif and layout.is_torchon):
            found.append(
                f"the seam round {region.name!r} is {width} step(s) wide, {_where(points)}"
            )
            wide.append(region)
    if far := {p for p in _scars(layout, arcs) if layout.seams[p].owner == "the edge"}:
        found += [f"the edge changes away from any region, {_where(far)}"] * layout.has_edges
    if lopsided := _lopsided(layout, arcs):
        found.append(f"the design is symmetric, but the piece is not, {_where(lopsided)}")
    if not found:
        return []
    return [f"{'; '.join(found)}: {_remedy(layout, join, wide or list(layout.design.regions))}"]

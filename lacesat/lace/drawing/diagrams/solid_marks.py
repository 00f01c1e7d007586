"""Shading a pricking's solid areas, so that cloth stitch and half stitch can be told apart.

Cloth is an even tint, and half stitch is hatched. They differ in black and white too.
Points are complex numbers, x + yj, in millimetres.
"""

from bisect import bisect
from collections.abc import Iterable, Iterator
from itertools import pairwise
from math import ceil

import numpy as np

from lacesat.lace.drawing.canvas.canvas import Canvas, Grid
from lacesat.lace.pieces.piece import Piece
from lacesat.lace.strips.strip import Strip

CLOTH, HALF = "cloth stitch", "half stitch"
_TINTS = {CLOTH: "#ecc9c4", HALF: "#e9f2fa"}
_HATCH = "#5b93c4"
_KEY_WIDTH = 26
"""The width of one entry of the key, in millimetres."""

Polygon = list[complex]
Areas = dict[str, list[Polygon]]
"""The small polygons that tile the solid areas, by the name of their stitch."""


def _faces(strip: Strip) -> Iterator[list[int]]:
    """Yield the stitches round each hole of the pair diagram, by their numbers in the work.

    A hole lies between two neighbouring pairs, from one of their stitches to their next.
    """
    for left, right in pairwise(strip.routes):
        on_right = {stitch: i for i, stitch in enumerate(right)}
        shared = [(i, on_right[stitch]) for i, stitch in enumerate(left) if stitch in on_right]
        for (top, top_right), (bottom, bottom_right) in pairwise(shared):
            yield [*left[top:bottom], *right[bottom_right:top_right:-1]]


def _parts_within(strip: Strip, face: list[int], solid: set[int]) -> Iterator[list[int]]:
    """Yield the stitches round each part of a hole that lies within the pins of a solid area.

    That is all of a hole in the weave. Of a hole beside the area, it is each bay between the
    worker's loops: a run of the `solid` stitches that has a pin only at its ends.
    """
    stops = [at for at, i in enumerate(face) if i not in solid or "p" in strip.work[i].stitch]
    if len(stops) < 2 and solid.issuperset(face):
        yield face
        return
    for first, last in pairwise([*stops, stops[0] + len(face)]):
        run = [i for i in (face + face)[first : last + 1] if i in solid]
        if len(run) > 2:
            yield run


def _solid_parts(strip: Strip, face: list[int], solids: set[str]) -> Iterator[list[int]]:
    """Yield the parts of a hole that the motifs named in `solids` cover.

    No motif goes round a corner, so a hole on the turning line is taken one side at a time.
    """
    corners = [done for done, _ in strip.pillow_turns] if strip.turns else []
    by_side: dict[int, set[int]] = {}
    for i in face:
        if strip.sites[i].part in solids:
            by_side.setdefault(bisect(corners, i), set()).add(i)
    for solid in by_side.values():
        yield from _parts_within(strip, face, solid)


def has_half_stitch(words: Iterable[str]) -> bool:
    """Return whether there is a half stitch, which has one cross, before or after any pin."""
    return any(stitch.count("C") == 1 for word in words for stitch in word.split("p"))


def solid_areas(strip: Strip, grid: Grid) -> Areas:
    """Return a strip's solid areas: its motifs in which a worker goes round a pin alone."""
    motifs = strip.piece.motifs if isinstance(strip.piece, Piece) else ()
    solids = {m.name for m in motifs if any(s.pin and not s.pairs[1:] for s in m.motif.steps)}
    # All of a half-stitch fan is hatched, though its outer pair is in cloth stitch. Motifs may
    # share a name, so where one of a name is in cloth, each hole is judged by its own stitches.
    with_cloth = {m.name for m in motifs if not has_half_stitch(s.word for s in m.motif.steps)}
    areas: Areas = {}
    for face in _faces(strip) if solids else ():
        for part in _solid_parts(strip, face, solids):
            is_cloth = strip.sites[part[0]].part in with_cloth
            is_cloth &= not has_half_stitch(strip.work[i].stitch for i in part)
            polygon = [grid(strip.sites[i].position) for i in part]
            areas.setdefault(CLOTH if is_cloth else HALF, []).append(polygon)
    return dict(sorted(areas.items()))


def _hatching(polygon: Polygon, gap: float) -> Iterator[list[complex]]:
    """Yield the parts inside a polygon of the vertical lines at each multiple of `gap`."""
    columns = [corner.real for corner in polygon]
    for x in gap * np.arange(ceil(min(columns) / gap), ceil(max(columns) / gap)):
        heights = sorted(
            a.imag + (b - a).imag * (x - a.real) / (b - a).real
            for a, b in pairwise([*polygon, polygon[0]])
            if (a.real <= x) != (b.real <= x)
        )
        yield from ([complex(x, a), complex(x, b)] for a, b in zip(heights[::2], heights[1::2]))


def _shade(canvas: Canvas, stitch: str, polygons: list[Polygon], gap: float) -> None:
    """Tint the polygons. Those of half stitch are also hatched along both diagonals."""
    canvas.fill(polygons, _TINTS[stitch])
    for turn in ((1 + 1j) / 2**0.5, (1 - 1j) / 2**0.5) if stitch == HALF else ():
        turned = ([corner / turn for corner in polygon] for polygon in polygons)
        lines = ([end * turn for end in line] for p in turned for line in _hatching(p, gap))
        canvas.stroke(lines, _HATCH, 0.1, capstyle="butt")


def draw_solid_areas(canvas: Canvas, areas: Areas, grid: Grid) -> None:
    """Shade the solid areas. The shading is opaque, so it goes before the lines and the pins."""
    for stitch, polygons in areas.items():
        _shade(canvas, stitch, polygons, grid.unit / 3)


def draw_solid_key(canvas: Canvas, at: complex, areas: Areas) -> None:
    """Draw a named sample of each shading, in a row whose left end is `at`."""
    for i, stitch in enumerate(areas):
        left = at + i * _KEY_WIDTH
        _shade(canvas, stitch, [[left - 2j, left + 5 - 2j, left + 5 + 2j, left + 2j]], 0.8)
        canvas.text(left + 6.5, stitch, 2.8)

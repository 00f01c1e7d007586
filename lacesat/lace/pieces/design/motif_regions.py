"""Reading a design's motifs: the [[region]] tables that name one, and the user's [motif.NAME].

While the design is solved, a patch of torchon stands in for each motif.
"""

from collections.abc import Mapping
from typing import Any

from lacesat.errors import InputError, unknown
from lacesat.lace.pieces.design.design import Design, Filling, Region, Shape
from lacesat.lace.pieces.design.design_keys import COMMON_KEYS, MOTIF_KEYS, OwnMotifKeys, RegionKeys
from lacesat.lace.pieces.motifs import library
from lacesat.lace.pieces.motifs.motif import OUT, Motif
from lacesat.lace.pieces.motifs.solid import solid
from lacesat.lace.pieces.motifs.solid_outline import (
    SolidOutline,
    diamond_outline,
    endless_outline,
    heart_outline,
    trail_outline,
)
from lacesat.lace.pieces.piece import MAX_LENGTH, MAX_WIDTH
from lacesat.lace.strips.footsides import Footside
from lacesat.model.ground import Ground
from lacesat.model.pattern import Pattern
from lacesat.model.stitch_words import DEFAULT_STITCH, stitch_word
from lacesat.support.keys import table_of, within
from lacesat.support.printable import printable

_MAX_PAIRS, _MAX_OWN_STEPS = 24, 1000
"""The most pairs in any motif but a trail or an outline, and the most steps in the user's own."""
_MAX_RADIUS = _MAX_PAIRS // 2 - 1
_RADIUS = {"diamond": (1, 3), "fan": (2, 3), "heart": (2, 5)}
"""The least and the default radius of each motif that has one."""
_SWING, _SLOPES = 4, 3
"""The defaults of a trail."""
_TORCHON = Ground.parse("5-,-5")


def _own_motif(name: str, keys: OwnMotifKeys) -> Motif:
    """Read one [motif.NAME] table."""
    if (pairs := keys.pairs) % 2:
        raise InputError(f"pairs must be even, not {pairs}: half come from each side")
    lines = keys.work.splitlines() if isinstance(keys.work, str) else keys.work
    lines = [line for line in lines if line.strip()]
    if pairs > _MAX_PAIRS or len(lines) > _MAX_OWN_STEPS:
        raise InputError(f"a motif has at most {_MAX_PAIRS} pairs and {_MAX_OWN_STEPS:,} steps")
    motif = Motif.of(name, pairs, lines)
    for step in motif.steps:
        if not step.pairs or step.word == OUT:
            raise InputError(f"'{step}' is only for solid areas, which lacesat works out itself")
        if step.at and abs(step.at.real) + abs(step.at.imag) > pairs // 2:
            raise InputError(
                f"'{step}' is outside the frame, which has the radius {pairs // 2 + 1}"
            )
    return motif


def own_motifs(tables: Mapping[str, Any]) -> dict[str, Motif]:
    """Read the user's [motif.NAME] tables, and return the motifs by their names in lower case."""
    found: dict[str, Motif] = {}
    for name, table in tables.items():
        with within(f"motif {name!r}"):
            keys = OwnMotifKeys.of(table)
            if name.lower() in found:
                raise InputError("it is given twice, as capitals do not tell motifs apart")
            found[name.lower()] = _own_motif(name, keys)
    return found


def _radius(kind: str, keys: RegionKeys) -> int:
    """Return the radius of a diamond, a fan or a heart."""
    least, default = _RADIUS[kind]
    radius = keys.radius or default
    if not least <= radius <= _MAX_RADIUS:
        raise InputError(f"a {kind} has a radius from {least} to {_MAX_RADIUS}, not {radius}")
    return radius


def _trail(keys: RegionKeys, repeat: int | None) -> SolidOutline:
    """Return a trail's outline. `repeat` is the length of one repeat, if the design has them."""
    (x, y), way = keys.centre, 1 if keys.first == "right" else -1
    if keys.slopes or not repeat:
        swing, slopes = keys.swing or _SWING, keys.slopes or _SLOPES
        if swing * slopes > MAX_LENGTH:
            raise InputError(f"{slopes} slopes of {swing} rows are longer than any piece")
        return trail_outline(keys.pins, way * swing, slopes).moved(x, y)
    swing = keys.swing or max(n for n in range(1, _SWING + 1) if repeat // 2 % n == 0)
    if repeat % (2 * swing):
        raise InputError(
            f"a trail with a swing of {swing} repeats after {2 * swing} rows, and the length "
            f"{repeat} is no multiple of that; change one of them, or give the trail its slopes"
        )
    return endless_outline(keys.pins, way * swing, y, repeat).moved(x, 0)


def _with_outline(
    blank: Region, kind: str, keys: RegionKeys, stitch: str, repeat: int | None
) -> Region:
    """Return the region of a heart, a trail, or a solid area with an outline of its own."""
    if kind == "heart":
        outline = heart_outline(_radius(kind, keys), keys.tip).moved(*keys.centre)
    elif kind == "trail":
        outline = _trail(keys, repeat)
    else:
        outline = SolidOutline.through(keys.outline)
    shape = Shape(*outline.bounds, solid=outline)
    if shape.right - shape.left > MAX_WIDTH - 3 or shape.bottom - shape.top > MAX_LENGTH:
        raise InputError(f"the {kind} is larger than any piece")
    if keys.gimp and not outline.is_convex:
        raise InputError(f"a gimp cannot follow this {kind}: it goes only round a convex outline")
    x, y = map(int, shape.centre)
    return blank._replace(shape=shape, motif=solid(kind, outline, stitch, (x, y)))


def _fan(blank: Region, keys: RegionKeys, stitch: str, design: Design) -> Region:
    """Return the region of a fan, which is the half of a diamond that lies within the edge."""
    radius = _radius("fan", keys)
    if design.sides[keys.centre[0] > 0] != Footside():
        raise InputError("the side with a fan takes a sewn footside (straight), with no passives")
    return blank._replace(
        shape=Shape.diamond(keys.centre, radius),
        motif=library.fan(radius, stitch),
        rim_stitch=library.fan_end(stitch),
    )


def _framed(blank: Region, keys: RegionKeys, motif: Motif) -> Region:
    """Return the region of a motif that hangs within a diamond of the ground's pins."""
    shape = Shape.diamond(keys.centre, motif.pairs // 2 + 1)
    return blank._replace(shape=shape, motif=motif, frame=True)


def _built_in(
    blank: Region, kind: str, keys: RegionKeys, design: Design, is_repeated: bool
) -> Region:
    """Return the region with the shape and the motif of one of `MOTIF_KEYS`."""
    stitch = stitch_word("CTC" if keys.stitch is None else keys.stitch)
    if "p" in stitch or "C" not in stitch:
        raise InputError("a motif's stitch has a cross and no pin, such as CTC or CT")
    if kind == "star":
        return _framed(blank, keys, library.star())
    if kind == "spider":
        if keys.legs % 4 or keys.legs > 2 * _MAX_PAIRS:
            raise InputError(f"legs go in fours up to {2 * _MAX_PAIRS}, not {keys.legs}")
        return _framed(blank, keys, library.spider(keys.legs, stitch))
    if kind == "fan":
        return _fan(blank, keys, stitch, design)
    if kind == "diamond":
        radius = _radius(kind, keys)
        motif = solid(kind, diamond_outline(radius), stitch)
        return blank._replace(shape=Shape.diamond(keys.centre, radius), motif=motif)
    return _with_outline(blank, kind, keys, stitch, design.length if is_repeated else None)


def motif_region(
    table: dict[str, Any], blank: Region, design: Design, own: dict[str, Motif], is_repeated: bool
) -> Region:
    """Read a [[region]] table that names a motif, either built in or one of the user's `own`.

    `blank` holds the keys that all regions have. The result adds the motif, its shape, and the
    torchon that stands in for it.
    """
    if (kind := table["motif"].lower()) not in (kinds := [*own, *MOTIF_KEYS]):
        raise unknown("motif", table["motif"], map(printable, kinds))
    place, *others = ["centre"] if kind in own else MOTIF_KEYS[kind]
    keys = RegionKeys(**table_of(table, [*COMMON_KEYS, "motif", place, *others], [place]))
    if kind in own:
        region = _framed(blank, keys, own[kind])
    else:
        region = _built_in(blank, kind, keys, design, is_repeated)
    is_in_torchon = {arc.step for arc in design.background.pattern.ground.arcs} == {(-1, 1), (1, 1)}
    usual = design.background.pattern.stitch or DEFAULT_STITCH
    torchon = Pattern(_TORCHON.on(design.lattice.name), usual if "p" in usual else DEFAULT_STITCH)
    return region._replace(
        name=blank.name if "name" in table else blank.name.replace("region", kind),
        filling=Filling(torchon, region.shape.top_pin),
        seam=0 if is_in_torchon else region.seam,  # there, any seam would be a flaw
    )

"""What follows from a change to a project's sketch or design, worked out on their keys.

`Project` calls these functions. docs/reference/studio.md and pieces.md list the keys.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from lacesat.api.designs import design_reader, loose_design
from lacesat.api.sources import log
from lacesat.errors import InputError, as_note, require_whole
from lacesat.lace.pieces.design.placing import recentred, with_region_moved
from lacesat.lace.strips.footsides import footsides
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.lattice import LATTICES, lattice_named
from lacesat.model.pattern import Pattern
from lacesat.model.period import Period, Point
from lacesat.model.steps import STEP_SETS
from lacesat.model.stitched import StitchedGround

Keys = dict[str, Any]


def listed(arcs: Iterable[Arc]) -> list[list[int]]:
    """Return arcs as a studio's file holds them: sorted, and each a list."""
    return list(map(list, sorted(arcs)))


def stroked(drawn: Ground, added: Ground, start: Point, end: Point) -> Keys:
    """Return a sketch's new keys after a stroke, which draws an arc or rubs out the one there."""
    (x, y), (i, j) = sorted([start, end], key=lambda point: point[1])
    arc, back = (
        a.wrapped(drawn.period) for a in (Arc(x, y, i - x, j - y), Arc(i, j, x - i, y - j))
    )
    lattice = LATTICES[drawn.lattice]
    if there := (drawn.arcs | added.arcs) & {arc, back}:
        return {"drawn": listed(drawn.arcs - there), "added": listed(added.arcs - there), "way": 0}
    if arc.step not in STEP_SETS[lattice.steps] or not lattice.holds(x, y):
        raise InputError("A pair cannot go so far. Take one of the dots with a ring round it.")
    return {"drawn": listed(drawn.arcs | {arc}), "way": 0}


def repapered(drawn: Ground, size: Period, lattice_name: str) -> Keys:
    """Return a sketch's new keys on other paper, with those of its `drawn` arcs that still fit.

    A side that the lattice cannot have goes one further the way that it was changed.
    """
    lattice = lattice_named(lattice_name)

    def allowed(side: int, old: int) -> int:
        excess = side % lattice.spacing
        return max(lattice.spacing, side - excess if side < old else side + excess)

    def fits(arc: Arc) -> bool:
        has_step = lattice.name == drawn.lattice or arc.step in STEP_SETS[lattice.steps]
        return has_step and lattice.holds(arc.x, arc.y) and arc.x < columns and arc.y < rows

    rows = allowed(size.rows, drawn.period.rows)
    columns = allowed(size.columns, drawn.period.columns)
    arcs = listed(filter(fits, drawn.arcs))
    return {"period": f"{rows}x{columns}", "lattice": lattice.name, "drawn": arcs, "added": []}


def is_made_from(sketch: Ground, lace: StitchedGround) -> bool:
    """Return whether a sketch is the lace's ground, perhaps altered: it has most of its arcs."""
    if not isinstance(lace, Pattern):
        return False
    return 2 * len(sketch.arcs & lace.ground.arcs) > len(lace.ground.arcs)


def redesigned(design: Mapping[str, Any], keys: Mapping[str, Any]) -> Keys:
    """Return a design with `keys` replaced, and without what they rule out. None removes a key.

    >>> redesigned({"width": 9, "end": "pointed"}, {"form": "ring"})
    {'width': 9, 'form': 'ring'}
    """
    follows: Keys = {}
    if "form" in keys:  # each form counts its repeats in its own way, and has flat ends
        ruled_out = ("start", "end") if keys["form"] else ("outside",)
        follows |= dict.fromkeys(("repeats", *ruled_out))
    if keys.get("form") in ("corner", "square", "ring"):  # which turn only at the usual angle
        follows["angle"] = None
    if keys.get("edge"):
        sides = footsides(design.get("edge", "straight"), design.get("passives"))
        kinds = [side.kind for side in footsides(keys["edge"], None)]
        follows["passives"] = [s.passives * (kind != "plain") for s, kind in zip(sides, kinds)]
    if keys.get("width") and design.get("region"):  # the regions stay round the middle
        with suppress(InputError):  # a faulty design is refused when it is next read
            old = loose_design(design)
            new = loose_design({**design, "width": keys["width"], "region": []})
            follows["region"] = recentred(dict(design), old.width, new.width)["region"]
    merged = {**design, **follows, **keys}
    return {key: value for key, value in merged.items() if value is not None}


def placed(design: Keys, region: int | None, by: Point, keeps_column: bool, is_step: bool) -> Keys:
    """Return a design with a region moved `by` a shift, and all at the nearest places that work."""
    from lacesat.lace.pieces import advice, nearest_place  # late: the solvers are slow to import

    read = design_reader(None)
    step = by if is_step and any(by) else None
    if region is not None:
        require_whole("the region", region, 0)
        design = with_region_moved(design, region, (0, 0) if step else by, read)
    design, notes = advice.placed(design, read, nearest_place.Wish(region, keeps_column, step))
    for note in notes:
        log.info(as_note(note))
    return design

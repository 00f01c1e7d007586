"""The steps of solving a design: the edges of the background alone, and the tidying of a join."""

from collections.abc import Iterator
from functools import lru_cache
from math import lcm

from lacesat.lace.pieces.design.design import EDGE_COLUMNS, Design, Fault, Filling
from lacesat.lace.pieces.joining.design_layout import DesignLayout, mirror_score
from lacesat.lace.pieces.joining.joining import Join, first_join
from lacesat.lace.pieces.piece import Form
from lacesat.lace.strips.footsides import Footside
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.lattice import Lattice
from lacesat.model.pattern import Pattern

_MAX_EDGE_ROWS = 24
"""The longest repeat for which edges are solved first. Longer ones are solved with the rest."""


def tidying(layout: DesignLayout, join: Join) -> Iterator[tuple[float, set[Arc]]]:
    """Return the steps of tidying a join's seams: each is the fraction done and the arcs so far."""
    from lacesat.lace.pieces.joining.tidying import tidied  # OR-Tools takes a moment to load

    return tidied(layout, join)


@lru_cache(maxsize=64)
def _edged(ground: Ground, lattice: Lattice, width: int, rows: int, seam: int) -> Ground | None:
    """Return a band of a ground, with both edges solved to repeat after `rows`, or None.

    The `lattice` is the ground's. It is given for the cache, as grounds compare equal without it.
    """
    design = Design(
        title="", width=width, length=rows, start="flat", end="flat",
        sides=(Footside(), Footside()), seam=seam, angle=lattice.angle, pin_distance=1,
        background=Filling(Pattern(ground), (0, 0)), regions=(),
        form=Form("straight", rows, (1, 1), "left"),
    )  # fmt: skip
    layout = DesignLayout(design)
    join = first_join(layout)
    if isinstance(join, Fault):
        return None
    _, arcs = list(tidying(layout, join))[-1]
    empty_columns = 2 + width % 2
    return Ground.from_arcs((rows, width + empty_columns), arcs).on(ground.lattice)


def layout_of_design(design: Design) -> DesignLayout:
    """Lay out the design, with its two edges solved beforehand where that is possible.

    The edges are solved on a short repeat of the background with no regions, so that they repeat
    all the way down the piece. If that fails, they are left to be solved with everything else.
    """
    layout = DesignLayout(design)
    ground = layout.ground.ground
    least_rows = lcm(ground.period.rows, 2)
    for rows in (least_rows, 2 * least_rows):
        if rows > _MAX_EDGE_ROWS or (design.form and design.length % rows):
            break
        band = _edged(ground, design.lattice, design.width, rows, design.seam)
        if band:
            if not mirror_score(band, design.width - 1):  # only symmetry is worth a deep edge
                band = _edged(ground, design.lattice, design.width, rows, EDGE_COLUMNS) or band
            return DesignLayout(design, Pattern(band))
    return layout

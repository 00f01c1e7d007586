"""Solving a design for its arcs: first the edges of the background alone, then the whole piece."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from math import lcm

from lacesat.errors import NoJoin
from lacesat.lace.pieces.design.design import Design, Filling
from lacesat.lace.pieces.joining.design_layout import DesignLayout
from lacesat.lace.pieces.joining.joining import first_join
from lacesat.lace.pieces.piece import Form
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.pattern import Pattern

_MAX_EDGE_ROWS = 24
"""The longest repeat for which edges are solved first. Longer ones are solved with the rest."""


def solving(layout: DesignLayout) -> Iterator[tuple[float, set[Arc]]]:
    """Join the design's grounds, or raise NoJoin, and return the steps of tidying the seams.

    Each step is the fraction done and the arcs so far. The last has the result.
    """
    from lacesat.lace.pieces.joining.tidying import tidied  # OR-Tools takes a moment to load

    return tidied(layout, first_join(layout))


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
        background_only = replace(
            design, length=rows, start="flat", end="flat", regions=(),
            background=Filling(layout.ground, (0, 0)), form=Form("straight", rows, (1, 1), "left"),
        )  # fmt: skip
        with suppress(NoJoin):
            _, arcs = list(solving(DesignLayout(background_only)))[-1]
            empty_columns = 2 + design.width % 2
            band = Ground.from_arcs((rows, design.width + empty_columns), arcs).on(ground.lattice)
            return DesignLayout(design, Pattern(band))
    return layout

"""The arcs of a design: first those of its edges, and then all."""

from collections.abc import Generator
from contextlib import suppress
from dataclasses import replace
from math import lcm

from lacesat.errors import NoJoin
from lacesat.lace.pieces.design import Design, Filling
from lacesat.lace.pieces.design_layout import DesignLayout
from lacesat.lace.pieces.joining import first_join
from lacesat.lace.pieces.piece import Form
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.pattern import Pattern

_MAX_EDGE_ROWS = 24
"""The edge of a taller ground is found along with the rest."""


def solving(layout: DesignLayout) -> Generator[float, None, set[Arc]]:
    """It yields the share that is done."""
    from lacesat.lace.pieces.tidying import tidied  # OR-Tools takes a moment to load

    return tidied(layout, first_join(layout))


def solved(layout: DesignLayout) -> set[Arc]:
    steps = solving(layout)
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return set(end.value)


def layout_of_design(design: Design) -> DesignLayout:
    """The edges are found first, for the background alone, so that they repeat all the way down."""
    layout = DesignLayout(design)
    ground = layout.ground.ground
    least = lcm(ground.period.rows, 2)
    for rows in (least, 2 * least):
        if rows > _MAX_EDGE_ROWS or (design.form and design.length % rows):
            break
        plain = replace(
            design, length=rows, start="flat", end="flat", regions=(),
            background=Filling(layout.ground, (0, 0)), form=Form("straight", rows, (1, 1), "left"),
        )  # fmt: skip
        with suppress(NoJoin):
            arcs = solved(DesignLayout(plain))
            spare = 2 + design.width % 2
            band = Ground.from_arcs((rows, design.width + spare), arcs).on(ground.lattice)
            return DesignLayout(design, Pattern(band))
    return layout

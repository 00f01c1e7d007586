"""Making lace of a lace graph, a ground with no lattice: its stitches' positions, and a strip.

Stitch i of a graph has the sides 2i (left) and 2i + 1 (right). The pair that leaves by side s
arrives at side `links[s]`. The positions come from the spring model in `lacesat.lace.relaxed`.
"""

import logging
from functools import lru_cache
from math import ceil

from lacesat.errors import RunError, as_warning
from lacesat.lace.strips.ends import strip_with_ends
from lacesat.lace.strips.pillow import Pillow
from lacesat.lace.strips.stitches import stiffness
from lacesat.lace.strips.strip import Strip, require_size
from lacesat.lace.strips.web import with_edge_pins
from lacesat.model.graph import Graph
from lacesat.model.pattern import Pattern
from lacesat.model.stitched import StitchedGround
from lacesat.structure.embedding import pair_cycles
from lacesat.structure.stitch_layout import StitchLayout


def graph_of(pattern: Pattern) -> Graph:
    """Return a workable pattern's graph, with the stitches numbered row by row from 1."""
    pattern = pattern.downwards()
    numbers = {point: number for number, point in enumerate(pattern.ground.vertices, 1)}
    stitches = {numbers[point]: word for point, word in pattern.stitches.items()}
    links, name = tuple(pattern.ground.to_links()), pattern.name or pattern.ground.bare_text
    return Graph(links, pattern.stitch, stitches, pattern.source, pattern.notes, name)


def _stiffness(graph: StitchedGround) -> list[float]:
    """Return the spring stiffness of the arc that leaves by each side."""
    words, links = graph.words, graph.ground.to_links()
    return [stiffness(words[i >> 1], words[j >> 1], i & 1, j & 1) for i, j in enumerate(links)]


def even_layout(graph: StitchedGround) -> StitchLayout:
    """Return the graph's relaxed layout (a Tutte embedding), which is used for diagrams."""
    from lacesat.lace.relaxed.relaxing import relaxed  # late: SciPy is slow to import

    return relaxed(graph.ground.to_links(), _stiffness(graph))


@lru_cache(maxsize=16)
def _eased_layout(links: tuple[int, ...], springs: tuple[float, ...]) -> StitchLayout:
    """Relax and ease a graph. It is cached, since a lacemaker tries many sizes of one ground."""
    from lacesat.lace.relaxed.easing import eased
    from lacesat.lace.relaxed.relaxing import relaxed

    return eased(relaxed(list(links), springs), springs)


def pricked_layout(graph: StitchedGround) -> StitchLayout:
    """Return a layout for a pricking: the relaxed one, adjusted so that it can be worked.

    Pins are moved apart, and arcs turned downwards. Logs a warning if some arcs still point
    upwards, and raises RunError if arcs cross.
    """
    from lacesat.lace.relaxed.checks import crossing_hole, upward_arcs

    layout = _eased_layout(tuple(graph.ground.to_links()), tuple(_stiffness(graph)))
    if (stitch := crossing_hole(layout)) is not None:
        raise RunError(f"no drawing was found in which the pairs below stitch {stitch + 1} part")
    if upwards := upward_arcs(layout):
        logging.getLogger("lacesat").warning(
            as_warning(f"{upwards} of the repeat's pairs must go upwards; follow the working order")
        )
    return layout


def layout_size(layout: StitchLayout, width: int | None, length: int | None) -> tuple[int, int]:
    """Return the checked width and length of a patch of a layout.

    A size of None defaults to two or three repeats, or to just over one if the repeat is large.
    """
    reach = max(abs(side) for side in layout.cell)
    usual = max(8, min(ceil(2.6 * reach), max(32, ceil(1.2 * reach))))
    return require_size(usual if width is None else width, usual if length is None else length)


def strip_of_graph(
    graph: StitchedGround,
    layout: StitchLayout,
    width: int | None,
    length: int | None,
    has_ends: bool,
) -> Strip:
    """Return a strip of a graph with plain edges, its leftmost node at x = 0.

    The left edge follows the pair that moves sideways least. If it `has_ends`, they lie beyond
    its rows.
    """
    width, length = layout_size(layout, width, length)
    cycles = pair_cycles(layout.links)
    straightest = min(cycles, key=lambda cycle: sum(abs(layout.arcs[side].real) for side in cycle))
    count = max(2, ceil(width * len(cycles) / layout.across.real - 1e-6))
    web = Pillow(layout, count, straightest[0]).web(length, graph.words, numbered=True)
    nodes = {node for chain in web for node in chain}
    left = min(node.position.real for node in nodes)
    for node in nodes:
        node.position -= left
    return strip_with_ends(with_edge_pins(web), graph, has_ends)

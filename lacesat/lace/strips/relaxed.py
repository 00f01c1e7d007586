"""A graph as lace: where its stitches lie, and a strip of it."""

import logging
from math import ceil

from lacesat.errors import RunError
from lacesat.lace.strips.pillow import Pillow, Spot
from lacesat.lace.strips.strip import Strip, downwards, in_order, require_size, work_at
from lacesat.model.graph import Graph
from lacesat.model.pattern import Pattern
from lacesat.model.period import Point
from lacesat.structure.embedding import pair_cycles
from lacesat.structure.layout import Layout, lattice_layout


def graph_of(pattern: Pattern | Graph) -> Graph:
    """A workable ground with its stitches, which are numbered row by row."""
    if isinstance(pattern, Graph):
        return pattern
    pattern = downwards(pattern)
    numbers = {point: number for number, point in enumerate(pattern.ground.vertices, 1)}
    stitches = {numbers[point]: word for point, word in pattern.stitches.items()}
    links = tuple(lattice_layout(pattern.ground).links)
    name = pattern.name or str(pattern.ground)
    return Graph(links, pattern.stitch, stitches, pattern.source, pattern.notes, name)


def _stiffness(graph: Graph) -> list[float]:
    """Twists take up length, so a spider's legs are longer than the arcs in its body."""
    parts = [word.split("C") for word in graph.words]

    def twists(side: int, end: int) -> int:
        actions = parts[side >> 1][end]
        return actions.count("T") + actions.count("LR"[side & 1])

    return [1 / (1 + twists(side, -1) + twists(end, 0)) for side, end in enumerate(graph.links)]


def even_layout(graph: Graph) -> Layout:
    """For a diagram."""
    from lacesat.graph.relaxing import relaxed  # not sooner: SciPy is slow to load

    return relaxed(list(graph.links), _stiffness(graph))


def pricked_layout(graph: Graph) -> Layout:
    """For lace that is to be worked."""
    from lacesat.graph.easing import eased
    from lacesat.graph.flaws import crossing_hole, upward_arcs

    layout = eased(even_layout(graph), _stiffness(graph))
    if (stitch := crossing_hole(layout)) is not None:
        raise RunError(f"no drawing was found in which the pairs below stitch {stitch + 1} part")
    if upwards := upward_arcs(layout):
        logging.getLogger("lacesat").warning(
            "warning: %s arc(s) of the repeat still point upwards; `strip` has the order", upwards
        )
    return layout


def layout_size(layout: Layout, width: int | None, length: int | None) -> tuple[int, int]:
    """Left open, it shows between two and three repeats each way, or one that is large."""
    reach = max(abs(side) for side in layout.cell)
    usual = max(8, min(ceil(2.6 * reach), max(32, ceil(1.2 * reach))))
    return require_size(usual if width is None else width, usual if length is None else length)


def strip_of_graph(graph: Graph, layout: Layout, width: int | None, length: int | None) -> Strip:
    """A point is (gap, round): between which pairs a stitch is, and how soon it can be worked."""
    width, length = layout_size(layout, width, length)
    cycles = pair_cycles(layout.links)
    straightest = min(cycles, key=lambda cycle: sum(abs(layout.arcs[side].real) for side in cycle))
    count = max(2, ceil(width * len(cycles) / layout.across.real - 1e-6))
    pillow = Pillow(layout, count, straightest[0])
    spots = pillow.paths(length)

    def stitch_of(spot: Spot) -> Spot:
        return spot if spot.is_left else spot.opposite

    gaps = {stitch_of(s): pair + s.is_left for pair, path in enumerate(spots) for s in path}
    chains = [list(map(stitch_of, path)) for path in spots]
    order = in_order((chain[1:-1] for chain in chains), pillow.place)
    rounds = dict.fromkeys((chain[0] for chain in chains), -1)
    reached = [-1] * (count + 2)  # by each pair, counting from 1
    for spot in order:
        beside = slice(gaps[spot], gaps[spot] + 2)
        rounds[spot] = 1 + max(reached[beside])
        reached[beside] = [rounds[spot]] * 2
    points: dict[Spot, Point] = {
        spot: (gap, rounds.get(spot, 1 + max(reached))) for spot, gap in gaps.items()
    }
    left = min(pillow.place(spot).real for spot in points)
    places = {point: pillow.place(spot) - left for spot, point in points.items()}
    numbers = {points[spot]: spot.side // 2 + 1 for spot in order}
    paths, words = tuple(tuple(points[spot] for spot in chain) for chain in chains), graph.words
    work = work_at(numbers, paths, lambda point: words[numbers[point] - 1])
    return Strip(graph, work, paths, places=places, numbers=numbers)

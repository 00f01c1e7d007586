"""The ground is a drawing of a given graph."""

from lacesat.errors import InputError
from lacesat.model.graph import Graph
from lacesat.search.encoding.formula import Formula
from lacesat.search.encoding.isometries import MAX_CLAUSES
from lacesat.search.encoding.sides import arcs_at
from lacesat.structure.embedding import Links
from lacesat.structure.family import flips, smallest


def _side_by_side(links: Links) -> Links:
    """The graph's different flips as one graph, in which a ground may take its names from any."""
    views = dict.fromkeys(tuple(smallest(view)) for view in flips(links))
    return [i * len(links) + side for i, view in enumerate(views) for side in view]


def drawing_of(formula: Formula, line: str) -> None:
    """Each vertex takes the name of one stitch of the graph, which is on its smallest torus.

    An arc that leaves the name v by side s arrives at the name, and by the side, that the links
    give. The same is said backwards, which follows, but lets a solver see it at once.
    """
    graph = Graph.parse(line).links
    if len(graph) // 2 > len(formula.points):
        formula.add([])
        return
    links = _side_by_side(list(graph))
    if 4 * len(links) * len(formula.torus.arcs) > MAX_CLAUSES:
        raise InputError(
            f"a graph of {len(graph) // 2} stitches on {formula.period} is past the limit of "
            f"{MAX_CLAUSES:,} clauses"
        )
    stitches = range(len(links) // 2)
    names = {p: [formula.variable(("name", p, v)) for v in stitches] for p in formula.points}
    leaving: dict[int, list[int]] = {}
    arriving: dict[int, list[int]] = {}
    for point in formula.points:
        formula.add([-formula.vertex(point), *names[point]])
        formula.at_most(names[point], 1)
        for name in names[point]:
            formula.add([-name, formula.vertex(point)])
        outs, ins = arcs_at(formula, point)
        leaving |= {arc: sides for arc, *sides in outs}
        arriving |= {arc: sides for arc, *sides in ins}
    for variable, arc in enumerate(formula.torus.arcs, 1):
        here, there = names[arc.start], names[arc.end(formula.period)]
        for start, end in enumerate(links):
            departure = leaving[variable][start % 2], here[start // 2]
            arrival = arriving[variable][end % 2], there[end // 2]
            for (side, name), other_end in ((departure, arrival), (arrival, departure)):
                for literal in other_end:
                    formula.add([-side, -name, literal])


def rooted_at_origin(formula: Formula, line: str) -> None:
    """Every drawing has each stitch, so some shift of it has the first one at (0, 0)."""
    graph = Graph.parse(line).links
    firsts = range(0, len(_side_by_side(list(graph))) // 2, len(graph) // 2)
    formula.add(formula.variable(("name", (0, 0), v)) for v in firsts)

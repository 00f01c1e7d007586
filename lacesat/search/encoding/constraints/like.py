"""Clauses that make the ground a drawing of a given lace graph, for the constraint `like`.

The solver looks for a covering map from the ground to the graph. The variable ("name", p, v) says
that the vertex at point p is a copy of the graph's stitch v. Each vertex has exactly one name.

Side 2v of the graph is the left of stitch v, and side 2v + 1 is its right. The arc that leaves by
side i arrives at side links[i]. If links[0] = 3, say, then for every arc from p to q:

    p is named 0, and the arc leaves it on the left
        <->  q is named 1, and the arc arrives on the right
"""

from lacesat.errors import InputError
from lacesat.model.graph import Graph
from lacesat.search.encoding.constraints.isometries import MAX_CLAUSES
from lacesat.search.encoding.constraints.sides import arcs_at
from lacesat.search.encoding.formula import Formula
from lacesat.structure.embedding import Links
from lacesat.structure.family import flips, smallest


def _union_of_flips(links: Links) -> Links:
    """Return the disjoint union of the graph's distinct flips, so that a ground may match any."""
    views = dict.fromkeys(tuple(smallest(view)) for view in flips(links))
    return [i * len(links) + side for i, view in enumerate(views) for side in view]


def drawing_of(formula: Formula, line: str) -> None:
    """Require the ground to draw the graph in `line`, which is in its smallest repeat.

    The implication from an arc's start to its end would be enough. The converse is added too,
    because it lets the solver propagate in both directions.
    """
    graph = Graph.parse(line).links
    if len(graph) // 2 > len(formula.points):
        formula.add([])
        return
    links = _union_of_flips(list(graph))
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
    """Break translation symmetry by putting a copy of the graph's first stitch at (0, 0).

    Every drawing has a copy of each stitch, so some translation of it satisfies this.
    """
    graph = Graph.parse(line).links
    firsts = range(0, len(_union_of_flips(list(graph))) // 2, len(graph) // 2)
    formula.add(formula.variable(("name", (0, 0), v)) for v in firsts)

"""What can be said of a lace graph."""

from lacesat.model.graph import Graph
from lacesat.structure.describe import Description
from lacesat.structure.embedding import hole_sizes, pair_cycles
from lacesat.structure.family import family_key, smallest
from lacesat.structure.graph_symmetry import drawable_group
from lacesat.structure.groups import ORBIFOLDS


def graph_description(graph: Graph) -> Description:
    """Describe a graph that is known to be lace."""
    links = list(graph.links)
    group = drawable_group(links)
    return Description(
        ground=str(graph),
        period=None,
        vertices=len(graph),
        pairs=len(pair_cycles(links)),
        holes=hole_sizes(links),
        primitive=len(smallest(links)) == len(links),
        symmetry=group,
        orbifold=ORBIFOLDS[group],
        family=family_key(links),
        drift=None,
        lattice=None,
    )

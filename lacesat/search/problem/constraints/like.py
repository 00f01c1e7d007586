"""The constraint `like`: the ground is a drawing of the same graph as a given ground."""

from lacesat.errors import InputError
from lacesat.model.base_ground import BaseGround
from lacesat.model.graph import Graph, is_links, text_of
from lacesat.model.verify import require_workable
from lacesat.search.problem.constraints.constraint import Constraint, Space
from lacesat.structure.embedding import links_of
from lacesat.structure.family import least_links


def _canonical_links(ground: BaseGround) -> str:
    """Return the line that `graphs` lists for this ground's graph, such as "links1:1,0"."""
    return text_of(least_links(links_of(ground)))


def _parse(given: object, space: Space) -> str:
    """Take a ground or graph that the API has read, or the line that a manifest has stored."""
    read = Graph.parse(given) if isinstance(given, str) and is_links(given) else given
    if not isinstance(ground := getattr(read, "ground", read), BaseGround):
        raise InputError(f"like takes a ground or a graph, not {given!r}")
    require_workable(ground)
    return _canonical_links(ground)


LIKE = Constraint(
    help="only drawings of the same graph as this ground or graph",
    metavar="SOURCE",
    parse=_parse,
    holds=lambda ground, links: _canonical_links(ground) == links,
    encoder="lacesat.search.encoding.constraints.like:drawing_of",
    is_exact=lambda _: True,
    is_source=True,
)

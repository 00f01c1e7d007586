"""Writing a ground as a graph on one line: `links1:1,3,0,2`. `tile.read` reads it."""

from lacesat.model.graph import text_of
from lacesat.model.stitched import StitchedGround
from lacesat.model.verify import require_workable
from lacesat.structure.embedding import links_of
from lacesat.structure.family import least_links


def write(pattern: StitchedGround) -> str:
    """Return the canonical line for the pattern's family, which is the one that `graphs` lists."""
    require_workable(pattern.ground)
    return text_of(least_links(links_of(pattern.ground)))

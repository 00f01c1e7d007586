"""The facts by which grounds are sorted and searched."""

from dataclasses import dataclass

from lacesat.model.base_ground import BaseGround
from lacesat.model.faces import hole_sizes
from lacesat.model.ground import Ground, is_primitive
from lacesat.model.verify import drift
from lacesat.structure.embedding import links_of, pair_cycles, pairs, vertices
from lacesat.structure.family import family_key, smallest
from lacesat.structure.graph_symmetry import drawable_group
from lacesat.structure.groups import ORBIFOLDS
from lacesat.structure.wallpaper import wallpaper_group


@dataclass(frozen=True)
class Description:
    """A ground's structure and symmetry, with the fields that `describe --json` prints.

    `ground` is the ground in its text form, and `period` its ROWSxCOLUMNS. `lattice` is "square" or
    "triangular".

    `vertices` is the number of stitches in one repeat, and `pairs` the number of pairs of threads.
    `holes` has the number of sides of each hole in one repeat, sorted; a side is one arc, however
    long. `primitive` says that no smaller rectangle repeats the arcs, or, of a graph, that it is on
    its smallest torus.

    `symmetry` is the wallpaper group of the drawing without its arrows, such as "p4m", and
    `orbifold` the same group in orbifold notation, "*442". For a graph it is the most symmetry that
    any drawing can have.

    `family` is a key that is equal for grounds that are the same directed plane graph, up to
    mirroring and reversal, whatever their periods and pin positions.

    `drift` is how many more arcs cross a vertical cut rightwards than leftwards, so it is 0 for a
    conserved ground. For a graph, `period`, `drift` and `lattice` are None.
    """

    ground: str
    period: str | None
    vertices: int
    pairs: int
    holes: tuple[int, ...]
    primitive: bool
    symmetry: str
    orbifold: str
    family: str
    drift: int | None = 0
    lattice: str | None = "square"


def _graph_description(ground: BaseGround) -> Description:
    """Describe a workable ground by its links alone."""
    links = ground.to_links()
    group = drawable_group(links)
    return Description(
        ground=str(ground),
        period=None,
        vertices=len(links) // 2,
        pairs=len(pair_cycles(links)),
        holes=hole_sizes(links),
        primitive=len(smallest(links)) == len(links),
        symmetry=group,
        orbifold=ORBIFOLDS[group],
        family=family_key(links),
        drift=None,
        lattice=None,
    )


def description_of(ground: BaseGround) -> Description:
    """Describe a ground that is known to be workable."""
    if not isinstance(ground, Ground):
        return _graph_description(ground)
    group, links = wallpaper_group(ground), links_of(ground)
    return Description(
        ground=str(ground),
        period=str(ground.period),
        vertices=vertices(ground),
        pairs=pairs(ground),
        holes=hole_sizes(links),
        primitive=is_primitive(ground),
        symmetry=group,
        orbifold=ORBIFOLDS[group],
        family=family_key(links),
        drift=drift(ground),
        lattice=ground.lattice,
    )

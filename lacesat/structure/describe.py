"""The facts by which grounds are sorted and searched."""

from dataclasses import dataclass

from lacesat.model.ground import Ground, is_primitive
from lacesat.model.verify import drift
from lacesat.structure.embedding import hole_sizes, links_of, pairs
from lacesat.structure.family import family_key
from lacesat.structure.groups import ORBIFOLDS
from lacesat.structure.wallpaper import wallpaper_group


@dataclass(frozen=True)
class Description:
    """A ground's structure and symmetry; docs/model.md defines each field.

    A graph has no `period`, `drift` or `lattice`.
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


def description_of(ground: Ground) -> Description:
    """Describe a ground that is known to be workable."""
    group, links = wallpaper_group(ground), links_of(ground)
    return Description(
        ground=str(ground),
        period=str(ground.period),
        vertices=len(ground.arcs) // 2,
        pairs=pairs(ground),
        holes=hole_sizes(links),
        primitive=is_primitive(ground),
        symmetry=group,
        orbifold=ORBIFOLDS[group],
        family=family_key(links),
        drift=drift(ground),
        lattice=ground.lattice,
    )

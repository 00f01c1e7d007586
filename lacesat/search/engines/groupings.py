"""What a count can be broken down by: each grouping gives a ground the key of its table's row."""

from collections import Counter
from collections.abc import Callable, Iterable

from lacesat.model.ground import Ground
from lacesat.structure.embedding import holes, pairs, vertices
from lacesat.structure.groups import ORBIFOLDS
from lacesat.structure.wallpaper import wallpaper_group

Key = int | str | tuple[int, ...]
"""A number of vertices or of pairs, the name of a wallpaper group, or the sizes of the holes."""
Histogram = Counter[Key]
"""How many grounds have each key."""

GROUPINGS: dict[str, Callable[[Ground], Key]] = {
    "vertices": vertices,
    "pairs": pairs,
    "symmetry": wallpaper_group,
    "holes": lambda ground: tuple(sorted(set(holes(ground)))),
}
"""Each grouping by its name. It must give all the images of a ground the same key."""


def histogram(by: str, grounds: Iterable[Ground]) -> Histogram:
    """Count some grounds by the named grouping, one ground at a time."""
    return Counter(map(GROUPINGS[by], grounds))


def in_order(found: Histogram) -> dict[Key, int]:
    """Return the rows that are not empty, with keys ascending and groups in their usual order.

    >>> in_order(Counter({"p4m": 5, "pg": 0, "cm": 52, "p2": 1800}))
    {'p2': 1800, 'cm': 52, 'p4m': 5}
    """
    groups = list(ORBIFOLDS)
    keys = sorted(+found, key=lambda key: groups.index(key) if isinstance(key, str) else key)
    return {key: found[key] for key in keys}

"""The order of arcs round each vertex, and the faces that it gives."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.labels import clockwise
from lacesat.model.period import Point

Dart = tuple[Arc, bool]
"""An arc seen from one of its ends: True from its start, False from its end."""

_angle = lru_cache(maxsize=4096)(clockwise)


def rotations(ground: Ground) -> dict[Point, list[Dart]]:
    """The darts round each vertex, clockwise."""
    around: dict[Point, list[tuple[float, Dart]]] = defaultdict(list)
    for arc in ground.arcs:
        x, y, dx, dy = arc
        around[x, y].append((_angle((dx, dy)), (arc, True)))
        around[arc.end(ground.period)].append((_angle((-dx, -dy)), (arc, False)))
    return {point: [dart for _, dart in sorted(darts)] for point, darts in around.items()}


def faces(ground: Ground) -> Iterator[list[Dart]]:
    """The boundary of each face on the torus. True marks an arc that is walked forwards."""
    following = {
        (arc, not forwards): darts[i - 1]
        for darts in rotations(ground).values()
        for i, (arc, forwards) in enumerate(darts)
    }
    while following:
        first, dart = following.popitem()
        walk = [first]
        while dart != first:
            walk.append(dart)
            dart = following.pop(dart)
        yield walk

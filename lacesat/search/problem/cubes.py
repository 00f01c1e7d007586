"""Cubes: prefixes of the canonical form. They depend on the problem alone."""

from functools import lru_cache

import numpy as np

from lacesat.search.problem.places import conflicts
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube, Torus, torus_of


@lru_cache(maxsize=1 << 14)
def _decided(space: Torus, point: int, label: int) -> tuple[int, int]:
    """The arcs that a label at a point makes present and absent, as bit sets."""
    if not space.is_used[point]:
        return 0, 0
    slots = space.alphabet.labels[label]
    present: set[int] = set()
    absent: set[int] = set()
    for slot, arc in enumerate(space.slot_arcs[point].tolist()):
        (present if slot in slots else absent).add(arc)
    absent.update(*(conflicts(space)[arc] for arc in present))
    return sum(1 << arc for arc in present), sum(1 << arc for arc in absent)


def children(space: Torus, cube: Cube) -> list[Cube]:
    """The cubes one label longer that do not contradict themselves. They hold all its grounds."""
    if not space.is_used[len(cube)]:
        return [(*cube, space.alphabet.empty)]
    present = absent = 0
    for point, label in enumerate(cube):
        more_present, more_absent = _decided(space, point, label)
        present, absent = present | more_present, absent | more_absent
    alphabet, arcs = space.alphabet, space.slot_arcs[len(cube)].tolist()
    needed = sum((present >> arc & 1) << slot for slot, arc in enumerate(arcs))
    barred = sum((absent >> arc & 1) << slot for slot, arc in enumerate(arcs))
    fits = alphabet.masks & (needed | barred) == needed
    if cube:
        fits &= alphabet.least_flipped >= cube[0]
    else:
        fits &= (alphabet.least_flipped == np.arange(len(alphabet))) & (alphabet.masks != 0)
    found = []
    for label in np.flatnonzero(fits).tolist():
        more_present, more_absent = _decided(space, len(cube), label)
        if not (present | more_present) & (absent | more_absent):
            found.append((*cube, label))
    return found


def is_cube(problem: Problem, labels: Cube) -> bool:
    """Whether numbers that were read from a file are a string of labels."""
    space = torus_of(problem)
    known, unused = range(len(space.alphabet)), [space.alphabet.empty]
    return len(labels) <= problem.period.area and all(
        type(label) is int and label in (known if is_used else unused)
        for label, is_used in zip(labels, space.is_used)
    )


def _wanted(problem: Problem) -> int:
    """How many cubes to aim for. It steers the split, and has no bearing on the result."""
    area = problem.period.area // problem.lattice.spacing
    if area <= 9 or area > 64 or problem.symmetry not in (None, "p1") or problem.user_clauses:
        return 2  # one label deep: a small search, or a large formula that each cube pays for
    return 20 if area < 15 else 200 if area < 20 else 2000


def plan(problem: Problem) -> list[Cube]:
    """Cubes that cover the search, none sharing a ground, in the order of their labels."""
    space = torus_of(problem)
    cubes: list[Cube] = [()]
    while cubes and len(cubes) < _wanted(problem) and len(cubes[0]) < problem.period.area:
        cubes = [child for cube in cubes for child in children(space, cube)]
    return cubes

"""Splitting a search into cubes, as in cube and conquer.

A ground's canonical form is the least row-by-row string of labels among its equivalent images. A
cube is a prefix of such a string, so each ground lies in exactly one cube of a plan. The plan
depends on the problem alone, and never on the engine or on the number of workers.
"""

from functools import lru_cache

import numpy as np

from lacesat.search.problem.places import conflicts
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube, Torus, torus_of


@lru_cache(maxsize=1 << 14)
def _forced_arcs(torus: Torus, point: int, label: int) -> tuple[int, int]:
    """Return the arcs that a label at a point forces present and absent, as two bit sets."""
    if not torus.is_used[point]:
        return 0, 0
    slots = torus.alphabet.labels[label]
    present: set[int] = set()
    absent: set[int] = set()
    for slot, arc in enumerate(torus.slot_arcs[point].tolist()):
        (present if slot in slots else absent).add(arc)
    absent.update(*(conflicts(torus)[arc] for arc in present))
    return sum(1 << arc for arc in present), sum(1 << arc for arc in absent)


def children(torus: Torus, cube: Cube, canonical: bool = True) -> list[Cube]:
    """Return the cubes that extend a cube by one label. Together they hold all its grounds.

    A label is left out if it contradicts the arcs that are already forced. With `canonical`, it is
    also left out if a flip makes it less than the cube's first label.
    """
    if not torus.is_used[len(cube)]:
        return [(*cube, torus.alphabet.empty)]
    present = absent = 0
    for point, label in enumerate(cube):
        more_present, more_absent = _forced_arcs(torus, point, label)
        present, absent = present | more_present, absent | more_absent
    alphabet, arcs = torus.alphabet, torus.slot_arcs[len(cube)].tolist()
    needed = sum((present >> arc & 1) << slot for slot, arc in enumerate(arcs))
    barred = sum((absent >> arc & 1) << slot for slot, arc in enumerate(arcs))
    fits = alphabet.masks & (needed | barred) == needed
    if canonical and cube:
        fits &= alphabet.least_flipped >= cube[0]
    elif canonical:
        fits &= (alphabet.least_flipped == np.arange(len(alphabet))) & (alphabet.masks != 0)
    found = []
    for label in np.flatnonzero(fits).tolist():
        more_present, more_absent = _forced_arcs(torus, len(cube), label)
        if not (present | more_present) & (absent | more_absent):
            found.append((*cube, label))
    return found


def is_cube(problem: Problem, labels: Cube) -> bool:
    """Say whether numbers that were read from a file form a prefix of a string of labels."""
    torus = torus_of(problem)
    known, unused = range(len(torus.alphabet)), [torus.alphabet.empty]
    return len(labels) <= problem.period.area and all(
        type(label) is int and label in (known if is_used else unused)
        for label, is_used in zip(labels, torus.is_used)
    )


def _target_count(problem: Problem) -> int:
    """Return how many cubes to aim for. This affects the speed, and never the grounds found."""
    area = problem.period.area // problem.lattice.spacing
    if area <= 9 or area > 64 or problem.wants_symmetry or problem.user_clauses:
        return 2  # one label deep: a small search, or a large formula that each cube pays for
    return 20 if area < 15 else 200 if area < 20 else 2000


def plan(problem: Problem, canonical: bool = True) -> list[Cube]:
    """Return disjoint cubes that cover the search, in the order of their labels.

    Without `canonical` they hold every position of each ground, and so break no symmetry.
    """
    torus = torus_of(problem)
    cubes: list[Cube] = [()]
    while cubes and len(cubes) < _target_count(problem) and len(cubes[0]) < problem.period.area:
        cubes = [child for cube in cubes for child in children(torus, cube, canonical)]
    return cubes

"""Literals over the arcs. An arc's number starts at 0, and its DIMACS variable at 1."""

from collections.abc import Iterable, Iterator
from random import Random
from typing import TypeVar

import numpy as np

Numbers = TypeVar("Numbers", int, np.ndarray)


def variable_of(arc: Numbers) -> Numbers:
    return arc + 1


def assignments(present: np.ndarray) -> Iterator[list[int]]:
    """Yield a literal for every arc, for each row of a table that says which arcs are present.

    >>> list(assignments(np.array([[True, False, True]])))
    [[1, -2, 3]]
    """
    variables = variable_of(np.arange(present.shape[1]))
    return (np.where(row, variables, -variables).tolist() for row in present)


def random_phases(variables: Iterable[int], rng: Random) -> list[int]:
    """Return a random literal of each variable. Most are negative, as most arcs are absent."""
    return [variable if rng.random() < 0.3 else -variable for variable in variables]


def not_all(arcs: Iterable[int]) -> list[int]:
    """Return the clause that says that at least one of these arcs is absent.

    >>> not_all([0, 4])
    [-1, -5]
    """
    return [-1 - arc for arc in arcs]

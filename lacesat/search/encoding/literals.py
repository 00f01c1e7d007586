"""Converting between arc numbers, which start at 0, and DIMACS variables, which start at 1."""

from collections.abc import Iterable
from typing import TypeVar

import numpy as np

Numbers = TypeVar("Numbers", int, np.ndarray)


def variable_of(arc: Numbers) -> Numbers:
    return arc + 1


def arc_of(literal: Numbers) -> Numbers:
    """Return the number of the arc that a literal of either sign refers to."""
    return abs(literal) - 1


def not_all(arcs: Iterable[int]) -> list[int]:
    """Return the clause that says that at least one of these arcs is absent.

    >>> not_all([0, 4])
    [-1, -5]
    """
    return [-1 - arc for arc in arcs]

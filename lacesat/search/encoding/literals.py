"""Between arcs, which are numbered from 0, and their variables, which are numbered from 1."""

from collections.abc import Iterable
from typing import TypeVar

import numpy as np

Numbers = TypeVar("Numbers", int, np.ndarray)


def variable_of(arc: Numbers) -> Numbers:
    return arc + 1


def arc_of(literal: Numbers) -> Numbers:
    """The arc that a literal of either sign speaks of."""
    return abs(literal) - 1


def not_all(arcs: Iterable[int]) -> list[int]:
    """The clause that one of these arcs is absent.

    >>> not_all([0, 4])
    [-1, -5]
    """
    return [-1 - arc for arc in arcs]

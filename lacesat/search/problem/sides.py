"""The left-to-right order of the arcs at a point."""

from functools import cache
from math import atan2

from lacesat.model.steps import Step, StepSet


@cache
def leaving_order(steps: StepSet) -> list[Step]:
    """Sort the steps from left to right as they leave a point. They arrive in the reverse order.

    >>> leaving_order(((1, 0), (0, 1), (-1, 1)))
    [(-1, 1), (0, 1), (1, 0)]
    """
    return sorted(steps, key=lambda step: -atan2(step[1], step[0]))

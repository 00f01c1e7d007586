"""The constraint `holes`: every hole of the ground has one of the given numbers of sides."""

import re
from collections.abc import Iterable

from lacesat.errors import InputError, excerpt, require_whole
from lacesat.search.problem.constraints.constraint import Constraint
from lacesat.structure.embedding import holes

MAX_ENCODED_SIDES = 32
"""Larger holes would make the formula too large, so a choice with one is left to the filter."""


def hole_choice(value: str | Iterable[int] | None) -> tuple[int, ...] | None:
    """Parse the allowed numbers of sides.

    >>> hole_choice("6, 3,4"), hole_choice([4, 4])
    ((3, 4, 6), (4,))
    """
    if value is None:
        return None
    if isinstance(value, str):
        if not re.fullmatch(r"[\s,]*([0-9]{1,9}([\s,_]+|$))+", value):
            raise InputError(f"holes takes sizes such as 3,4,6, not {excerpt(value)}")
        value = map(int, re.findall("[0-9]+", value))
    sizes = set(value)
    for size in sizes or [None]:
        require_whole("the size of a hole", size, 3)
    return tuple(sorted(sizes))


HOLES = Constraint(
    help="every hole has one of these numbers of sides",
    metavar="3,4,6",
    parse=lambda given, space: hole_choice(given),
    holds=lambda ground, sizes: set(holes(ground)) <= set(sizes),
    encoder="lacesat.search.encoding.holes:sizes",
    is_exact=lambda sizes: max(sizes) <= MAX_ENCODED_SIDES,
    show=lambda sizes: ",".join(map(str, sizes)),
)

"""The constraints `vertices` and `pairs`, which bound how many of those one repeat has."""

import re

from lacesat.errors import InputError, excerpt, require_whole
from lacesat.search.problem.constraints.constraint import Constraint
from lacesat.structure.embedding import pairs, vertices

Range = tuple[int, int | None]
"""The least and the greatest number allowed. None stands for no upper bound."""
RangeLike = str | int | Range


def size_range(name: str, value: RangeLike | None) -> Range | None:
    """Parse a number or a range of numbers. `name` says in an error what they count.

    >>> [size_range("pairs", given) for given in (4, "4", "2..6", "2..", "..6", (2, 6))]
    [(4, 4), (4, 4), (2, 6), (2, None), (0, 6), (2, 6)]
    """
    if value is None:
        return None
    if isinstance(value, str):
        match = re.fullmatch(r"([0-9]{0,9})(\.\.)?([0-9]{0,9})", value.replace(" ", ""))
        low, dots, high = match.groups() if match else ("", "", "")
        if not (low or high) or (high and not dots):
            raise InputError(f"{name} takes N, MIN..MAX, MIN.. or ..MAX, not {excerpt(value)}")
        value = (int(low or 0), int(high) if high else None) if dots else int(low)
    least, most = (value, value) if isinstance(value, int) else value
    require_whole(f"the least number of {name}", least, 0)
    if most is not None:
        require_whole(f"the greatest number of {name}", most, least)
    return least, most


def _within(number: int, bounds: Range) -> bool:
    least, most = bounds
    return least <= number and (most is None or number <= most)


def _shown(bounds: Range) -> str:
    least, most = bounds
    return f"{least}..{'' if most is None else most}"


VERTICES = Constraint(
    help="the number of stitches in one repeat",
    metavar="MIN..MAX",
    parse=lambda given, space: size_range("vertices", given),
    holds=lambda ground, bounds: _within(vertices(ground), bounds),
    encoder="lacesat.search.encoding.constraints.sizes:vertices",
    is_exact=lambda _: True,
    show=_shown,
)

PAIRS = Constraint(
    help="the number of pairs in one repeat",
    metavar="MIN..MAX",
    parse=lambda given, space: size_range("pairs", given),
    holds=lambda ground, bounds: _within(pairs(ground), bounds),
    encoder="lacesat.search.encoding.constraints.sizes:pairs",
    is_exact=lambda _: True,
    show=_shown,
)

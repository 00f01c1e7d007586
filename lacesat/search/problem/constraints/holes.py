"""The constraints on the numbers of sides of a ground's holes: `holes` and `has_holes`."""

import re
from collections.abc import Iterable
from math import isqrt

from lacesat.errors import InputError, excerpt, require_whole
from lacesat.model.period import MAX_SEARCH_SIDE, Period
from lacesat.search.problem.constraints.constraint import Constraint, Space
from lacesat.search.problem.constraints.sizes import size_range
from lacesat.structure.embedding import holes

FEWEST_SIDES = 3
MAX_ENCODED_SIDES = 32
"""Larger holes would make the formula too large, so a choice with one is left to the filter."""
_MAX_TEXT = 1000
_LARGEST_PERIOD = Period(MAX_SEARCH_SIDE, MAX_SEARCH_SIDE)


def most_sides(period: Period) -> int:
    """Return an upper bound on the number of sides of a hole, in any ground of a period.

    The two pairs beside a hole meet at least once in each period, so the hole is at most N rows
    high. Only the first and the last step of each of its two banks can be horizontal. That gives
    2(N - 1) + 4 sides to a lower hole. One of N rows ends at a copy of its own top, which has room
    for only two horizontal arcs, so it too has at most 2N + 2.

    Also, by Euler's formula V vertices make V holes with 4V sides in all. Each has at least 3, so
    none has more than V + 3.

    >>> most_sides(Period(8, 8)), most_sides(Period(8, 1))
    (18, 11)
    """
    return min(2 * period.rows + 2, period.area + 3)


def most_kinds(vertices: int) -> int:
    """Return an upper bound on the number of sizes of hole, in a ground with so many vertices.

    The holes are as many as the vertices, and have 4 sides on average. So a hole with 4 + k sides
    needs k triangles. The cheapest n sizes are 3, 4, …, n + 2, which take n(n - 1)/2 holes in all.

    >>> most_kinds(14), most_kinds(15)
    (5, 6)
    """
    return (1 + isqrt(1 + 8 * vertices)) // 2


def _typed_sizes(name: str, text: str, largest: int) -> Iterable[int]:
    """Yield the sizes in a list of numbers and ranges. No range goes on past `largest`."""
    if len(text) > _MAX_TEXT:
        raise InputError(f"{name} is past the limit of {_MAX_TEXT} characters")
    items = re.findall(r"[^\s,_]+", "..".join(part.strip() for part in text.split("..")))
    for item in items or [""]:
        if not re.fullmatch(r"[0-9]{1,9}(\.\.[0-9]{0,9})?|\.\.[0-9]{1,9}", item):
            raise InputError(f"{name} takes sizes such as 3,4,6 or 3..6, not {excerpt(text)}")
        least, most = size_range("sides", item) or (0, None)
        if item.startswith(".."):
            least = min(FEWEST_SIDES, most or 0)
        yield least
        yield from range(least + 1, min(largest, most or largest) + 1)


def hole_choice(
    value: str | int | Iterable[int] | None, period: Period = _LARGEST_PERIOD, name: str = "holes"
) -> tuple[int, ...] | None:
    """Parse numbers of sides. A range ends, at the latest, with the most that the period allows.

    >>> hole_choice("6, 3,4"), hole_choice([4, 4]), hole_choice("..5,8")
    ((3, 4, 6), (4,), (3, 4, 5, 8))
    >>> hole_choice("3,6..", Period(3, 4))
    (3, 6, 7, 8)
    """
    if value is None:
        return None
    given = _typed_sizes(name, value, most_sides(period)) if isinstance(value, str) else value
    if not (sizes := list(given) if isinstance(given, Iterable) else [given]):
        raise InputError(f"{name} takes at least one number of sides")
    for size in sizes:
        require_whole("the size of a hole", size, FEWEST_SIDES)
    return tuple(sorted(set(sizes)))


def _parse_required(given: str | int | Iterable[int], space: Space) -> tuple[int, ...] | None:
    """Parse the sizes that must all occur. A range is refused, as it could mean all or any."""
    if isinstance(given, str) and ".." in given:
        raise InputError(
            f"has_holes takes the sizes that must each occur, such as 7,8, and no range such as "
            f"{excerpt(given)}; for a large hole, try `find --maximize largest-hole`"
        )
    return hole_choice(given, space.period, "has_holes")


def _shown(sizes: tuple[int, ...]) -> str:
    return ",".join(map(str, sizes))


HOLES = Constraint(
    help="every hole has one of these numbers of sides; ranges such as 3..6 and ..8 too",
    metavar="3,4,6",
    parse=lambda given, space: hole_choice(given, space.period),
    holds=lambda ground, sizes: set(holes(ground)) <= set(sizes),
    encoder="lacesat.search.encoding.constraints.holes:sizes",
    is_exact=lambda sizes: max(sizes) <= MAX_ENCODED_SIDES,
    show=_shown,
)

HAS_HOLES = Constraint(
    help="each of these numbers of sides occurs in some hole",
    metavar="7,8",
    parse=_parse_required,
    holds=lambda ground, sizes: set(sizes) <= set(holes(ground)),
    encoder="lacesat.search.encoding.constraints.hole_counter:each_occurs",
    is_exact=lambda _: True,
    show=_shown,
)

"""From a grid of GroundForge characters to a pattern of straight arcs."""

from collections.abc import Callable, Mapping

from lacesat.model.arc import Arc
from lacesat.model.dropping import drop_stitches
from lacesat.model.ground import ground_of_rows
from lacesat.model.notation import ARRIVALS, DOUBLED, PASSING
from lacesat.model.pattern import DROPPED, Pattern
from lacesat.model.period import Period, Point
from lacesat.model.point_names import point_name

EXTRA_CHARACTERS = frozenset(PASSING | DOUBLED)
"""The characters that a grid may hold besides those of a plain tile."""

_STEPS = (
    ARRIVALS
    | {character: (step,) for character, step in PASSING.items()}
    | {character: (step, step) for character, step in DOUBLED.items()}
)
"""The steps that arrive at a point, for every character that a grid may hold."""


def pattern_of_grid(
    period: Period,
    characters: Mapping[Point, str],
    stitch: str | None = None,
    stitches: Mapping[Point, str] | None = None,
    name: Callable[[Point], str] = point_name,
) -> Pattern:
    """Return the pattern with these tile characters, default `stitch` and single `stitches`.

    Pairs are drawn straight through points that have no stitch, or whose stitch is "-". Stitches
    that follow each other on the same two pairs are merged. The pattern's notes report both.
    `name` gives what an error calls a point.
    """
    stitches = dict(stitches or {})
    arcs = [
        Arc(x - dx, y - dy, dx, dy).wrapped(period)
        for (x, y), character in characters.items()
        for dx, dy in _STEPS[character]
    ]
    unworked = {p for p, c in characters.items() if c in PASSING or stitches.get(p) == DROPPED}
    left = drop_stitches(period, arcs, unworked, stitches, name)
    return Pattern(left.ground, stitch, left.stitches, notes=left.notes)


def pattern_of_rows(rows: list[str]) -> Pattern:
    """Return the pattern of a tile's rows, which `tile_rows` has already checked."""
    if EXTRA_CHARACTERS.isdisjoint("".join(rows)):
        return Pattern(ground_of_rows(rows))
    period = Period(len(rows), len(rows[0]))
    return pattern_of_grid(period, {(x, y): rows[y][x] for x, y in period.points()})

"""The printed table of how much thread to wind, with the workers singled out."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from math import ceil

import numpy as np

from lacesat.lace.actions.order import span_of
from lacesat.lace.actions.planning import Plan
from lacesat.lace.actions.winding import needs
from lacesat.lace.drawing.canvas.canvas import Grid
from lacesat.lace.drawing.canvas.pages import shortened
from lacesat.lace.strips.strip import Strip

TAKE_UP, LEASH = 1.6, 300
"""A thread's length in straight lines is multiplied by `TAKE_UP`, for its twists and what the
weaving uses. `LEASH` millimetres are added, for the bobbin to hang by and to stay wound.
"""
_STEP, _REPEAT_STEP = 50, 5
"""A bobbin's amount, and a further repeat's, are rounded up to multiples of these centimetres."""
_MAX_NAMED = 2

TO_WIND = (
    "Wind each pair from one length of thread, with the amount below on each of its two bobbins. "
    "One twist too few or too many makes two bobbins swap their work, and the amounts allow for "
    "one such slip. Pairs are numbered as they hang at the start."
)


def _length_to_wind(straight: float) -> int:
    """Return the centimetres to wind for a length in straight lines, in millimetres.

    >>> _length_to_wind(500)
    150
    """
    return _STEP * ceil((TAKE_UP * straight + LEASH) / 10 / _STEP)


def _worker_of(parts: tuple[str, ...]) -> str:
    """Say what some pairs work, or return "" if they are no workers.

    >>> _worker_of(("fan 1", "", "heart"))
    ' (worker: fan 1, the ground, ...)'
    """
    names = [shortened(part, 14) or "the ground" for part in parts[:_MAX_NAMED]]
    names += ["..."] * (len(parts) > _MAX_NAMED)
    return f" (worker: {', '.join(names)})" if parts else ""


def _amount(length: float, per_repeat: float) -> str:
    """Say how much to wind, for lengths in straight lines in millimetres."""
    more = _REPEAT_STEP * ceil(TAKE_UP * per_repeat / 10 / _REPEAT_STEP)
    amount = f"{_length_to_wind(length)} cm a bobbin"
    return f"{amount}, plus {more} cm for each further repeat" if more else amount


def _pairs(strip: Strip, plan: Plan, grid: Grid) -> Iterator[str]:
    """Yield a line for the workers of each part, and then one for each amount of the others."""
    found = needs(strip, plan, grid)
    groups = defaultdict[str, list[int]](list)
    for pair in sorted(range(strip.pairs), key=lambda i: (not found[i].works, -found[i].length)):
        length, per_repeat, works = found[pair]
        groups[_worker_of(works) or _amount(length, per_repeat)].append(pair)
    for pairs in groups.values():
        longest = found[pairs[0]]
        amount = _amount(longest.length, max(found[pair].per_repeat for pair in pairs))
        who = f"{'Pairs' if pairs[1:] else 'Pair'} {span_of(sorted(pairs))}"
        yield f"{who}{_worker_of(longest.works)}:  {amount}"


def _gimps(strip: Strip, grid: Grid) -> Iterator[str]:
    """Yield a line for each length of gimp. Each of its two bobbins goes half way round."""
    around = (grid.of(np.array(outline)) for outline in strip.gimps)
    halves = [_length_to_wind(np.abs(np.roll(line, 1) - line).sum() / 2) for line in around]
    for length in sorted(set(halves)):
        gimps = [i for i, half in enumerate(halves) if half == length]
        yield f"{'Gimps' if gimps[1:] else 'Gimp'} {span_of(gimps)}:  {length} cm a bobbin"


def _colours(colours: Mapping[int, str]) -> Iterator[str]:
    """Yield a line for each pair that has a coloured thread."""
    for pair in sorted({(number + 1) // 2 for number in colours}):
        left, right = colours.get(2 * pair - 1), colours.get(2 * pair)
        if left == right:
            yield f"Pair {pair}:  both threads ({left})"
        else:
            sides = {"left": left, "right": right}
            threads = [f"{side} thread ({colour})" for side, colour in sides.items() if colour]
            yield f"Pair {pair}:  {', '.join(threads)}; knot its two threads together"


def winding(strip: Strip, plan: Plan, grid: Grid, colours: Mapping[int, str]) -> list[str]:
    """Return the lines of the table: the pairs, the gimps, and the colours.

    `colours` has the colours of some threads, by their numbers from 1 at the left.
    """
    return [*_pairs(strip, plan, grid), *_gimps(strip, grid), *_colours(colours)]

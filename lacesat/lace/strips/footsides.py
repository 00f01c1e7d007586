"""The kinds of footside, their stitches, and the options `edge` and `passives` that choose them.

A footside is the straight edge of a strip. A worker pair comes out of the ground, goes through the
passives, which hang straight, and turns at a pin. `footside_work` has a picture.

A stitch is a word over C (cross), T (twist both pairs), L and R (twist the left or right pair) and
p (pin). Words are written here for the left side, and mirrored for the right.
"""

from collections.abc import Sequence
from typing import NamedTuple

from lacesat.errors import InputError, require_whole, unknown

MAX_PASSIVES = 8
SEWN_STITCH, WINKIE_STITCH = "CTCTLp", "TTp"
MIRRORED = str.maketrans("LR", "RL")
"""A table for `str.translate` that turns a left side's stitch into the right side's."""


class FootsideKind(NamedTuple):
    """How a kind of footside is worked."""

    is_sewn: bool
    """Whether there is an edge pair, with which the worker changes places at each pin."""
    is_twisted: bool
    """Whether the passives are worked in cloth stitch and twist, rather than cloth stitch."""
    passives: int
    """The default number of passives."""


FOOTSIDE_KINDS = {
    "straight": FootsideKind(True, False, 0),
    "twisted": FootsideKind(True, True, 1),
    "winkie": FootsideKind(False, False, 1),
    "twisted winkie": FootsideKind(False, True, 1),
    "plain": FootsideKind(False, False, 0),
}
_OTHER_NAMES = {"sewn": "straight", "cloth": "straight", "winkie twisted": "twisted winkie"}


class Footside(NamedTuple):
    """One side of a strip: a key of `FOOTSIDE_KINDS`, and its number of passive pairs."""

    kind: str = "straight"
    passives: int = 0

    @property
    def is_sewn(self) -> bool:
        return FOOTSIDE_KINDS[self.kind].is_sewn

    def through_passives(self, way: str) -> list[str]:
        """Return the worker's stitches through the passives, going left ("L") or right ("R").

        In cloth stitch the worker is twisted after the last one, unless a winkie pin comes next.

        >>> Footside("straight", 2).through_passives("R")
        ['CTC', 'CTCR']
        """
        if FOOTSIDE_KINDS[self.kind].is_twisted:
            return ["CTCT"] * self.passives
        words = ["CTC"] * self.passives
        is_twisted_at_pin = way == "L" and not self.is_sewn
        if words and not is_twisted_at_pin:
            words[-1] += way
        return words


Footsides = tuple[Footside, Footside]
EdgeOption = str | Sequence[str]
PassivesOption = int | str | Sequence[int] | None


def _left_and_right(name: str, value: object) -> list[object]:
    """Return an option's values for the two sides. A single value serves for both."""
    sides = value.split(",") if isinstance(value, str) else value
    sides = list(sides) if isinstance(sides, list | tuple) else [sides]
    if len(sides) not in (1, 2):
        raise InputError(f"{name} takes one value, or the left side's and the right side's")
    return [sides[0], sides[-1]]


def footsides(edge: EdgeOption, passives: PassivesOption) -> Footsides:
    """Parse the options `edge` and `passives` into the left and the right footside.

    >>> footsides("Twisted, winkie pin", None)
    (Footside(kind='twisted', passives=1), Footside(kind='winkie', passives=1))
    """
    found = []
    for given, count in zip(_left_and_right("edge", edge), _left_and_right("passives", passives)):
        words = str(given).lower().replace("-", " ").replace("_", " ").split()
        name = " ".join(word for word in words if word not in ("pin", "footside"))
        if (name := _OTHER_NAMES.get(name, name)) not in FOOTSIDE_KINDS:
            raise unknown("edge", given, [*FOOTSIDE_KINDS, "link"])
        count = int(count) if isinstance(count, str) and count.strip().isdecimal() else count
        number: int = FOOTSIDE_KINDS[name].passives if count is None else count  # type: ignore[assignment]
        require_whole("the number of passives", number, 0)
        if number > MAX_PASSIVES:
            raise InputError(f"{number} passives are past the limit of {MAX_PASSIVES}")
        if number and name == "plain":
            raise InputError("a plain edge has no passives; choose a footside or a winkie pin")
        found.append(Footside(name, number))
    return found[0], found[1]

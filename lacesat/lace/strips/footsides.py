"""The kinds of footside, their stitches, and the options `edge` and `passives` that choose them.

Words are written here for the left side, and mirrored for the right. `footside_work` has a picture.
"""

from collections.abc import Sequence
from typing import NamedTuple

from lacesat.errors import InputError, Message, require_whole, unknown

MAX_PASSIVES = 8
SEWN_STITCH, WINKIE_STITCH = "CTCTLp", "TTp"
MIRRORED = str.maketrans("LR", "RL")


class FootsideKind(NamedTuple):
    is_sewn: bool
    is_twisted: bool
    passives: int
    """How many it has unless told."""


FOOTSIDE_KINDS = {
    "straight": FootsideKind(True, False, 0),
    "twisted": FootsideKind(True, True, 1),
    "winkie": FootsideKind(False, False, 1),
    "twisted winkie": FootsideKind(False, True, 1),
    "plain": FootsideKind(False, False, 0),
}
_OTHER_NAMES = {"sewn": "straight", "cloth": "straight", "winkie twisted": "twisted winkie"}


class Footside(NamedTuple):
    kind: str = "straight"
    passives: int = 0

    @property
    def is_sewn(self) -> bool:
        return FOOTSIDE_KINDS[self.kind].is_sewn

    def through_passives(self, way: str) -> list[str]:
        """The worker goes to the left ("L") or the right. In cloth it is twisted once through."""
        if FOOTSIDE_KINDS[self.kind].is_twisted:
            return ["CTCT"] * self.passives
        is_turning = way == "L" and not self.is_sewn  # then it is twisted at the pin
        return ["CTC" + way * (i == 1 and not is_turning) for i in range(self.passives, 0, -1)]


Footsides = tuple[Footside, Footside]
EdgeOption = str | Sequence[str]
PassivesOption = int | str | Sequence[int] | None


def _both(name: str, value: object) -> list[object]:
    sides = value.split(",") if isinstance(value, str) else value
    sides = list(sides) if isinstance(sides, list | tuple) else [sides]
    if len(sides) not in (1, 2):
        raise InputError(f"{name} takes one value, or the left side's and the right side's")
    return [sides[0], sides[-1]]


def footsides(edge: EdgeOption, passives: PassivesOption) -> Footsides:
    """
    >>> footsides("Twisted, winkie pin", None)
    (Footside(kind='twisted', passives=1), Footside(kind='winkie', passives=1))
    """
    found = []
    for given, count in zip(_both("edge", edge), _both("passives", passives)):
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
            raise InputError(
                Message(
                    "passives_need_footside",
                    "passives need a straight edge, or a twisted or a winkie one",
                )
            )
        found.append(Footside(name, number))
    return found[0], found[1]

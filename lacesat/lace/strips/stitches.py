"""What kind of stitch a word is, by its structure."""

from itertools import pairwise
from typing import NamedTuple

Twists = tuple[int, int]
"""How often the left pair and the right pair are twisted."""


class Structure(NamedTuple):
    """The kind, and the twists before and after it that the kind does not imply."""

    kind: str
    opening: Twists
    closing: Twists


def _twists(actions: str) -> Twists:
    both = actions.count("T")
    return both + actions.count("L"), both + actions.count("R")


def structure_of(word: str) -> Structure:
    """The core runs from the first cross to the last. A pin makes no difference.

    >>> [structure_of(word).kind for word in ("TC", "CTCL", "TCTC", "CTTC", "CTCTCT")]
    ['half', 'cloth', 'cloth and twist', 'turning', 'plait']
    >>> structure_of("CTCTT")
    Structure(kind='cloth and twist', opening=(0, 0), closing=(1, 1))
    """
    opening, *rest = map(_twists, word.split("C"))
    if not rest:
        return Structure("other", (0, 0), opening)
    *core, closing = rest
    is_twisted = min(closing) > 0 or min(opening) > 0
    if not core or core == [(1, 1)]:
        if not is_twisted:
            return Structure("cloth" if core else "other", opening, closing)
        if min(closing):
            closing = closing[0] - 1, closing[1] - 1
        else:
            opening = opening[0] - 1, opening[1] - 1
        return Structure("cloth and twist" if core else "half", opening, closing)
    if len(core) == 1:
        kind = "turning" if core == [(2, 2)] else "twisted cloth"
    elif set(core) == {(1, 1)}:
        kind = "plait"
    else:
        is_woven = set(core) == {(2, 0), (0, 2)} and all(a != b for a, b in pairwise(core))
        kind = "tally" if is_woven else "other"
    return Structure(kind, opening, closing)

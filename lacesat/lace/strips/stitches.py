"""Classifying, simplifying and naming stitches.

A stitch is written as a word over C (cross), T (twist both pairs), L and R (twist the left or right
pair) and p (pin). Its core runs from the first cross to the last.
"""

import re
from functools import cache
from itertools import pairwise
from typing import NamedTuple

Twists = tuple[int, int]
"""How often the left pair and the right pair are twisted."""


class StitchStructure(NamedTuple):
    """A stitch's kind, and the extra twists before its core (`opening`) and after (`closing`).

    A twist that the kind implies, such as the T of the half stitch CT, is not extra.
    """

    kind: str
    opening: Twists
    closing: Twists


def _twists(actions: str) -> Twists:
    """Count the twists of the left pair and of the right pair in a part of a word."""
    both = actions.count("T")
    return both + actions.count("L"), both + actions.count("R")


def structure_of(word: str) -> StitchStructure:
    """Classify a stitch by the twists between its crosses. A pin makes no difference.

    >>> [structure_of(word).kind for word in ("TC", "CTCL", "TCTC", "CTTC", "CTCTCT")]
    ['half', 'cloth', 'cloth and twist', 'turning', 'plait']
    >>> structure_of("CTCTT")
    StitchStructure(kind='cloth and twist', opening=(0, 0), closing=(1, 1))
    """
    opening, *rest = map(_twists, word.split("C"))
    if not rest:
        return StitchStructure("other", (0, 0), opening)
    *core, closing = rest
    has_twist = min(closing) > 0 or min(opening) > 0
    if not core or core == [(1, 1)]:
        if not has_twist:
            return StitchStructure("cloth" if core else "other", opening, closing)
        if min(closing):
            closing = closing[0] - 1, closing[1] - 1
        else:
            opening = opening[0] - 1, opening[1] - 1
        return StitchStructure("cloth and twist" if core else "half", opening, closing)
    if len(core) == 1:
        kind = "turning" if core == [(2, 2)] else "twisted cloth"
    elif set(core) == {(1, 1)}:
        kind = "plait"
    else:
        is_woven = set(core) == {(2, 0), (0, 2)} and all(a != b for a, b in pairwise(core))
        kind = "tally" if is_woven else "other"
    return StitchStructure(kind, opening, closing)


@cache
def bare(word: str) -> tuple[str, Twists, Twists]:
    """Split a stitch into the word that gets a symbol, and the extra twists before and after.

    The word keeps the core, the pins, and one closing twist of both pairs if there is one.

    >>> bare("LLCTCTLp")
    ('CTCTp', (2, 0), (1, 0))
    """
    if not (match := re.fullmatch("([^C]*)(C(?:.*C)?)([^C]*)", word)):
        return word, (0, 0), (0, 0)
    before, core, after = match.groups()
    left, right = _twists(after)
    kept = min(left, right, 1)
    pins = "p" * before.count("p"), "p" * after.count("p")
    return pins[0] + core + "T" * kept + pins[1], _twists(before), (left - kept, right - kept)


def stiffness(before: str, after: str, leaves: int, arrives: int) -> float:
    """Return the spring stiffness of a pair between two stitches: 1 / (1 + its twists).

    The pair `leaves` the stitch `before`, and `arrives` at the stitch `after`, on the left (0) or
    the right (1). Twists take up length, so a spider's legs are longer than the arcs in its body.
    """
    twists = _twists(before.split("C")[-1])[leaves] + _twists(after.split("C")[0])[arrives]
    return 1 / (1 + twists)


def is_twisted(word: str, side: int, at_start: bool) -> bool:
    """Return whether a stitch twists its left (0) or right (1) pair before its first cross, or else
    after its last.

    >>> is_twisted("CTCL", 0, at_start=False), is_twisted("CTCL", 1, at_start=False)
    (True, False)
    """
    return _twists(word.split("C")[0 if at_start else -1])[side] > 0


def tidy(word: str) -> str:
    """Rewrite each run of twists in its shortest form, with the twists of both pairs first.

    >>> tidy("RRLLLCTCLR")
    'TTLCTCT'
    """

    def joined(match: re.Match[str]) -> str:
        left, right = _twists(match[0])
        return "T" * min(left, right) + "L" * (left - right) + "R" * (right - left)

    return re.sub("[TLR]+", joined, word)


_NAMES = {
    "CTCTCT": "plait",
    "CTCT": "cloth stitch and twist",
    "CTC": "cloth stitch",
    "CT": "half stitch",
    "C": "cross",
    "p": "pin",
}


def in_words(word: str, pairs: int = 2) -> str:
    """Spell out a stitch in a lacemaker's words. `pairs` is 1 for a pair that is worked alone.

    >>> in_words("CTpCT"), in_words("CTCLLp")
    ('half stitch, pin, half stitch', 'cloth stitch, twist the left pair twice, pin')
    >>> in_words("CTCTCT")
    'plait'
    """

    def named(part: str) -> str:
        who = {"T": " both pairs" * (pairs > 1), "L": " the left pair", "R": " the right pair"}
        times = {1: "", 2: " twice"}.get(len(part), f" {len(part)} times")
        return _NAMES.get(part) or f"twist{who[part[0]]}{times}"

    parts = re.findall("CTCT(?![CT])|CTC|CT(?!T)|C|T+|L+|R+|p", word)
    return _NAMES.get(word) or ", ".join(map(named, parts))

"""Stitches as words such as CTpCT, and the settings by which a user chooses them."""

import re
from collections.abc import Iterable

from lacesat.errors import InputError, excerpt

DEFAULT_STITCH = "CTpCT"
MAX_STITCH = 100
_MAX_NAME = 25 * MAX_STITCH
"""The most letters in a stitch that is spelt out."""
_NAMED = {
    "half": "CT",
    "cloth": "CTC",
    "linen": "CTC",
    "clothtwist": "CTCT",
    "double": "CTCT",
    "torchon": DEFAULT_STITCH,
    "halfpin": "CTp",
    "clothtwistpin": "CTCTp",
    "clothpincloth": "CTCpCTC",
    "brussels": "CTCTpCTCTT",
    "dieppe": "CTpCTT",
    "honeycomb": "CTTpCTT",
    "point": "CTTTp",
    "plait": "CTCTCT",
}
"""The stitches by their names, without "stitch", "ground", "and", spaces or commas.

Whole stitch is not among them: it is CTC in some books and CTCT in others.
"""
_PARTS = {"half": "CT", "cloth": "CTC", "linen": "CTC", "cross": "C", "pin": "p"}
_TWISTED = {"": "T", "both": "T", "left": "L", "right": "R"}
_TIMES = {"": 1, "once": 1, "twice": 2, "threetimes": 3}
_PART = re.compile(
    r"(?P<name>(?:half|cloth|linen)(?:stitch)?|cross|pin)"
    r"|twist(?:(?:the)?(?P<who>both|left|right)(?:pairs?)?)?"
    r"(?:(?P<times>once|twice|threetimes)|(?P<count>[1-9][0-9]{0,2})times)?"
)
"""One part of a stitch that is spelt out, without its spaces: "pin", "twistbothpairs3times"."""


def _spelt_out(text: str) -> str:
    """Return the word of a stitch that is spelt out as in a legend, or "" for any other text.

    The text is in lower case, and has no spaces, commas or "and".
    """
    if _PART.sub("", text):
        return ""
    word = ""
    for part in _PART.finditer(text):
        if part["name"]:
            word += _PARTS[part["name"].removesuffix("stitch")]
        else:
            times = int(part["count"] or _TIMES[part["times"] or ""])
            word += _TWISTED[part["who"] or ""] * times
    return word


def stitch_word(text: str) -> str:
    """Return a stitch's *word*, the standard spelling of its actions, given a word or a name.

    The actions are C (cross), T (twist both pairs), L and R (twist the left or right pair) and p
    (pin). They may also be spelt out, as a legend does.

    >>> stitch_word("ctpcl"), stitch_word("Half stitch")
    ('CTpCL', 'CT')
    >>> stitch_word("cloth stitch, twist the left pair twice, pin")
    'CTCLLp'
    """
    joined = "" if text[_MAX_NAME:] else re.sub(r"and|[\s,_-]", "", text.lower())
    named = _NAMED.get(re.sub("stitch|ground", "", joined)) or _spelt_out(joined)
    word = named or "".join(text.split()).upper().replace("P", "p")
    if not re.fullmatch(r"[CTLRp]+", word):
        raise InputError(
            f"{excerpt(text)} is no stitch; write a word over C, T, L, R and p, "
            "or a name such as half stitch, cloth stitch, or cloth stitch and twist"
        )
    if len(word) > MAX_STITCH:
        raise InputError(f"the stitch {excerpt(text)} is past the limit of {MAX_STITCH} actions")
    return word


def stitch_settings(settings: Iterable[str]) -> tuple[str | None, dict[str, str]]:
    """Split settings into the default stitch, or None, and the stitches of named vertices.

    A comma parts two settings only before a name and `=`, since a stitch's name may have commas.
    Neither the names nor the stitches are checked here.

    >>> stitch_settings(["CT,b2=CTC", "a1 = C"])
    ('CT', {'b2': 'CTC', 'a1': ' C'})
    >>> stitch_settings(["cloth, pin, cloth"])
    ('cloth, pin, cloth', {})
    """
    default, named = None, {}
    for setting in (item for text in settings for item in re.split(",(?=[^,=]*=)", text)):
        name, equals, word = setting.rpartition("=")
        if equals:
            named[name.strip()] = word
        else:
            default = word
    return default, named

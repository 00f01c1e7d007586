"""Stitches as words such as CTpCT, and the settings by which a user chooses them."""

import re
from collections.abc import Iterable

from lacesat.errors import InputError, excerpt

DEFAULT_STITCH = "CTpCT"
MAX_STITCH = 100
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


def stitch_word(text: str) -> str:
    """Return a stitch's *word*, the standard spelling of its actions, given a word or a name.

    The actions are C (cross), T (twist both pairs), L and R (twist the left or right pair) and p
    (pin).

    >>> stitch_word("ctpcl"), stitch_word("Half stitch")
    ('CTpCL', 'CT')
    """
    name = re.sub(r"stitch|ground|and|[\s,_-]", "", text[:MAX_STITCH].lower())
    word = "".join(_NAMED.get(name, text).split()).upper().replace("P", "p")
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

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
    "clothandtwist": "CTCT",
    "double": "CTCT",
    "torchon": DEFAULT_STITCH,
}
"""Whole stitch is not among them: it is CTC in some books and CTCT in others."""


def stitch_word(text: str) -> str:
    """A stitch in its one spelling: C cross, T twist both, L and R twist one pair, p pin.

    >>> stitch_word("ctpcl"), stitch_word("Half stitch")
    ('CTpCL', 'CT')
    """
    name = re.sub(r"stitch|[\s_-]", "", text[:MAX_STITCH].lower())
    word = "".join(_NAMED.get(name, text).split()).upper().replace("P", "p")
    if not re.fullmatch(r"[CTLRp]+", word):
        raise InputError(
            f"{excerpt(text)} is no stitch; write a word over C, T, L, R and p, "
            "or half stitch, cloth stitch, or cloth stitch and twist"
        )
    if len(word) > MAX_STITCH:
        raise InputError(f"the stitch {excerpt(text)} is past the limit of {MAX_STITCH} actions")
    return word


def stitch_settings(settings: Iterable[str]) -> tuple[str | None, dict[str, str]]:
    """The word for all stitches, if one is given, and those for named ones.

    >>> stitch_settings(["CT,b2=CTC", "a1 = C"])
    ('CT', {'b2': 'CTC', 'a1': ' C'})
    """
    default, named = None, {}
    for setting in (item for text in settings for item in text.split(",")):
        name, equals, word = setting.rpartition("=")
        if equals:
            named[name.strip()] = word
        else:
            default = word
    return default, named

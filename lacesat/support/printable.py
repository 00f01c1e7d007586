"""Showing a user's text so that a terminal takes none of it for a command."""

import re

_CONTROLS = re.compile("[\0-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    r"""Return a text with each control character, line ends included, written as its escape.

    The result is also safe to encode as UTF-8, and to put in XML.

    >>> print(printable("růže\x1b[2J"))
    růže\x1b[2J
    """
    return _CONTROLS.sub(lambda control: ascii(control[0])[1:-1], text)

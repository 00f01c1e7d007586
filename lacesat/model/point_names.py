"""The names of lattice points, such as a1 and b2."""

import re

from lacesat.model.period import Point


def point_name(point: Point) -> str:
    """Return a point's name as in a spreadsheet or GroundForge: column letters, then the row.

    >>> point_name((0, 0)), point_name((1, 0)), point_name((26, 2))
    ('a1', 'b1', 'aa3')
    """
    letters, column = "", point[0] + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("a") + letter) + letters
    return f"{letters}{point[1] + 1}"


def named_point(name: str) -> Point | None:
    """Return the point with a name such as "b2", or None if the text is no such name."""
    match = re.fullmatch(r"([a-z]{1,2})([1-9][0-9]{0,3})", name.strip().lower())
    if not match:
        return None
    column = 0
    for letter in match[1]:
        column = 26 * column + ord(letter) - ord("a") + 1
    return column - 1, int(match[2]) - 1

"""The names of lattice points, such as a1 and b2."""

import re

from lacesat.model.period import Point


def point_name(point: Point) -> str:
    """As in a spreadsheet and in GroundForge: a1 is (0, 0), and b1 is to its right."""
    letters, column = "", point[0] + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("a") + letter) + letters
    return f"{letters}{point[1] + 1}"


def named_point(name: str) -> Point | None:
    """The inverse of `point_name`, or None for text of another form."""
    match = re.fullmatch(r"([a-z]{1,2})([1-9][0-9]{0,3})", name.strip().lower())
    if not match:
        return None
    column = 0
    for letter in match[1]:
        column = 26 * column + ord(letter) - ord("a") + 1
    return column - 1, int(match[2]) - 1

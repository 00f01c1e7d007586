"""Naming colours in the words by which one asks for thread, such as "blue" for #0072b2."""

from collections.abc import Mapping
from colorsys import rgb_to_hsv

from matplotlib.colors import CSS4_COLORS, to_hex, to_rgb

_HUES = {
    15: "red",
    43: "orange",
    68: "yellow",
    168: "green",
    190: "turquoise",
    255: "blue",
    305: "purple",
    345: "pink",
    360: "red",
}
"""The name of each range of hues, by the degrees at which it ends."""
_PALE = {"red": "pink", "orange": "cream", "yellow": "cream"}
_DARK = {"orange": "brown", "yellow": "olive", "turquoise": "teal", "pink": "maroon"}
"""The hues that have another name when they are pale, or dark."""


def _plain_name(colour: str) -> str:
    """Return the everyday word for a colour.

    >>> [_plain_name(code) for code in ("#0072b2", "#8b4513", "#222222")]
    ['blue', 'brown', 'black']
    """
    hue, saturation, brightness = rgb_to_hsv(*to_rgb(colour))
    if brightness < 0.2:
        return "black"
    if saturation < 0.08:
        return "white" if brightness > 0.9 else "grey"
    name = next(name for end, name in _HUES.items() if 360 * hue <= end)
    if brightness < 0.7:
        return _DARK.get(name, name)
    return _PALE.get(name, name) if saturation < 0.45 else name


def colour_names(colours: Mapping[int, str]) -> dict[int, str]:
    """Return a name for each thread's colour. One that was given by its name keeps that.

    Different colours of one name are numbered as shades, from the lightest.

    >>> colour_names({1: "teal", 2: "#000080", 3: "#87cefa", 4: "#ff0000"})
    {1: 'teal', 2: 'blue, shade 2', 3: 'blue, shade 1', 4: 'red'}
    """
    given = {
        to_hex(colour): colour.lower()
        for colour in colours.values()
        if colour.lower() in CSS4_COLORS
    }
    lightest_first = sorted(
        set(map(to_hex, colours.values())), key=lambda code: (-sum(to_rgb(code)), code)
    )
    words = {code: given.get(code) or _plain_name(code) for code in lightest_first}
    names = {}
    for code, word in words.items():
        shades = [other for other in words if words[other] == word]
        names[code] = f"{word}, shade {shades.index(code) + 1}" if shades[1:] else word
    return {number: names[to_hex(colour)] for number, colour in colours.items()}

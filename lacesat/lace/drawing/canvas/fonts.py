"""Finding fallback fonts for characters, as in a user's title, that the default font lacks."""

from contextlib import suppress
from functools import cache

from matplotlib import font_manager

from lacesat.errors import InputError, excerpt

USUAL = "DejaVu Sans"


@cache
def _letters(path: str) -> frozenset[str]:
    """Return the characters that a font file has, or none if it cannot be read."""
    with suppress(OSError, RuntimeError):
        return frozenset(map(chr, font_manager.get_font(path).get_charmap()))
    return frozenset()


@cache
def _fonts_with(letters: frozenset[str]) -> tuple[list[str], frozenset[str]]:
    """Return installed fonts that cover the letters, by name, and the letters that none has."""
    names = []
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: font.fname):
        is_real = font.style == "normal" and "last resort" not in font.name.lower()
        if letters and is_real and letters & _letters(font.fname):
            names.append(font.name)
            letters -= _letters(font.fname)
    return names, letters


def families_for(text: str, usual: str, missing: set[str]) -> list[str]:
    """Return the font families for a text: `usual` first, and then fallbacks.

    Characters that no installed font has are added to `missing`.
    """
    if text.isascii():
        return [usual]
    foreign = frozenset(text) - _letters(font_manager.findfont(USUAL)) - {"\n"}
    names, left = _fonts_with(foreign)
    missing |= left
    return list(dict.fromkeys([usual, USUAL, *names]))


def require_fonts(missing: set[str]) -> None:
    """Raise InputError if there are characters with no font, since they would print as boxes."""
    if missing:
        letters = excerpt("".join(sorted(missing)), 12)
        raise InputError(
            f"no installed font has the letters {letters}; install one that has, or leave them "
            "out of the title and the names"
        )

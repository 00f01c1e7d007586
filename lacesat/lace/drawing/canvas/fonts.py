"""Finding fallback fonts for characters, as in a user's title, that the default font lacks."""

import logging
from contextlib import suppress
from functools import cache

from matplotlib import font_manager

from lacesat.errors import as_warning, excerpt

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


def warn_of(missing: set[str]) -> None:
    """Log a warning that names the characters for which no font was found, if any."""
    if missing:
        letters = excerpt("".join(sorted(missing)), 12)
        logging.getLogger("lacesat").warning(
            as_warning(
                f"no installed font has the letters {letters}, so they print as "
                "boxes; install one that has, or change the title"
            )
        )

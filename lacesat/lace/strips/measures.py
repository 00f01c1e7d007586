"""Lengths as people write them, and the thread that suits a pin distance."""

import re
from math import radians, tan
from typing import Any

from lacesat.errors import InputError, require_positive

USUAL_PIN_DISTANCE = 6
WRAPS_BETWEEN_PINS = 12
"""The usual rule for torchon: so many wraps of the thread span two footside pins."""

Length = Any
"""A number, or text such as "5mm", "0.25 in" or "4,5"."""

_UNITS = {"mm": 1, "cm": 10, "in": 25.4, "inch": 25.4, "inches": 25.4, '"': 25.4, "″": 25.4}
_LENGTH = re.compile(r"(-?[0-9]{0,9}[.,]?[0-9]{1,9})(?:/([1-9][0-9]?))?\s*(\D*)")


def _parsed(name: str, text: str) -> tuple[float, str]:
    match = _LENGTH.fullmatch(text.strip().lower())
    if not match or (match[3] and match[3] not in _UNITS):
        raise InputError(f"the {name} is a number, or a length such as 5mm or 0.25in, not {text!r}")
    return float(match[1].replace(",", ".")) / int(match[2] or 1), match[3]


def millimetres(name: str, value: Length) -> float:
    """
    >>> [millimetres("gap", value) for value in (4, "4,5", "1 cm", '1/4"')]
    [4, 4.5, 10.0, 6.35]
    """
    if isinstance(value, str):
        number, unit = _parsed(name, value)
        value = number * _UNITS.get(unit, 1)
    require_positive(f"the {name}", value)
    return value


def pin_distance_of(distance: Length | None, wraps: float | None) -> float | None:
    """The one given, or else that which suits a thread of so many wraps to the centimetre."""
    if wraps is not None:
        require_positive("the wraps", wraps)
        if not 2 <= wraps <= 120:
            raise InputError(f"a thread has 2 to 120 wraps to the centimetre, not {wraps:g}")
    if distance is not None:
        return millimetres("pin distance", distance)
    return wraps and round(10 * WRAPS_BETWEEN_PINS / wraps, 2)


def thickness_of(wraps: float | None, distance: float) -> float | None:
    """A thread's, in rows."""
    return wraps and 10 / wraps / (distance / 2)


def _points(name: str, value: Length, step: float, ends: int) -> Length:
    """A bare number counts points. A length has a point for each step, and `ends` more."""
    if not isinstance(value, str):
        return value
    number, unit = _parsed(name, value)
    if unit:
        return round(number * _UNITS[unit] / step) + ends
    return int(number) if number.is_integer() else number


def columns_in(width: Length, distance: float, angle: float, ends: int = 0) -> Length:
    """
    >>> columns_in("30mm", 6, 45), columns_in("30", 6, 45)
    (10, 30)
    """
    if not 15 <= angle <= 75:
        raise InputError(f"the grid angle must be from 15 to 75 degrees, not {angle}")
    return _points("width", width, distance / 2 * tan(radians(angle)), ends)


def rows_in(length: Length, distance: float, ends: int = 0) -> Length:
    return _points("length", length, distance / 2, ends)

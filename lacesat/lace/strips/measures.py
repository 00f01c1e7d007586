"""Parsing lengths such as "5mm", and converting between thread, pin distance and grid size.

The pin distance is measured between two footside pins, which are two rows apart. A thread's size is
given in wraps: how many turns of it lie side by side in a centimetre.
"""

import re
from math import radians, tan
from typing import Any

from lacesat.errors import InputError, require_positive

USUAL_PIN_DISTANCE = 6
WRAPS_BETWEEN_PINS = 12
"""The usual rule for torchon: this many wraps of the thread span the pin distance."""

Length = Any
"""A number, or text such as "5mm", "0.25 in" or "4,5"."""

_UNITS = {"mm": 1, "cm": 10, "in": 25.4, "inch": 25.4, "inches": 25.4, '"': 25.4, "″": 25.4}
_LENGTH = re.compile(r"(-?[0-9]{0,9}[.,]?[0-9]{1,9})(?:/([1-9][0-9]?))?\s*(\D*)")


def _number_and_unit(name: str, text: str) -> tuple[float, str]:
    """Split a length into its number and its unit, or "". `name` is for the error message."""
    match = _LENGTH.fullmatch(text.strip().lower())
    if not match or (match[3] and match[3] not in _UNITS):
        raise InputError(f"the {name} is a number, or a length such as 5mm or 0.25in, not {text!r}")
    return float(match[1].replace(",", ".")) / int(match[2] or 1), match[3]


def millimetres(name: str, value: Length) -> float:
    """Return a positive length in millimetres. `name` is for the error message.

    >>> [millimetres("gap", value) for value in (4, "4,5", "1 cm", '1/4"')]
    [4, 4.5, 10.0, 6.35]
    """
    if isinstance(value, str):
        number, unit = _number_and_unit(name, value)
        value = number * _UNITS.get(unit, 1)
    require_positive(f"the {name}", value)
    return value


def pin_distance_of(distance: Length | None, wraps: float | None) -> float | None:
    """Return the pin distance in mm: as given, or else to suit the thread, or else None.

    >>> pin_distance_of(None, 20)
    6.0
    """
    if wraps is not None:
        require_positive("the wraps", wraps)
        if not 2 <= wraps <= 120:
            raise InputError(f"a thread has 2 to 120 wraps to the centimetre, not {wraps:g}")
    if distance is not None:
        return millimetres("pin distance", distance)
    return wraps and round(10 * WRAPS_BETWEEN_PINS / wraps, 2)


def thickness_of(wraps: float | None, distance: float) -> float | None:
    """Return a thread's thickness in rows, for a pin distance in mm, or None with no `wraps`."""
    return wraps and 10 / wraps / (distance / 2)


def _lattice_points(name: str, value: Length, step: float, ends: int) -> Length:
    """Convert a size to a number of lattice points, which lie `step` millimetres apart.

    A bare number already counts points. A length with a unit gets one for each step, and `ends`
    more.
    """
    if not isinstance(value, str):
        return value
    number, unit = _number_and_unit(name, value)
    if unit:
        return round(number * _UNITS[unit] / step) + ends
    return int(number) if number.is_integer() else number


def columns_in(width: Length, distance: float, angle: float, ends: int = 0) -> Length:
    """Return the columns in a width, for a pin distance in mm and a grid angle in degrees.

    A bare number already counts columns. A length with a unit gets `ends` more than it has steps.

    >>> columns_in("30mm", 6, 45), columns_in("30", 6, 45)
    (10, 30)
    """
    if not 15 <= angle <= 75:
        raise InputError(f"the grid angle must be from 15 to 75 degrees, not {angle}")
    return _lattice_points("width", width, distance / 2 * tan(radians(angle)), ends)


def rows_in(length: Length, distance: float, ends: int = 0) -> Length:
    """Return the rows in a length, for a pin distance in mm.

    A bare number already counts rows. A length with a unit gets `ends` more than it has steps.
    """
    return _lattice_points("length", length, distance / 2, ends)

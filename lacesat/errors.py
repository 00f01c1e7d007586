"""The errors that lacesat raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class LacesatError(Exception):
    """An error whose message is written for the user."""


class InputError(LacesatError, ValueError):
    """An argument or a file cannot be used."""


class RunError(LacesatError, RuntimeError):
    """Work began and could not be finished, so there is no result."""


class SearchTimeout(RunError):
    """`find` ran out of time, or an external solver gave up. There may be more grounds."""


class NoJoin(LacesatError):
    """The solver has proved that a design cannot be worked as it stands."""


class NoFinish(LacesatError):
    """The solver has proved that no ground has all of these `arcs` of a sketch."""

    def __init__(self, arcs: tuple[tuple[int, int, int, int], ...]) -> None:
        super().__init__(arcs)
        self.arcs = arcs

    def __str__(self) -> str:
        if not self.arcs:
            return "no ground with a repeat of this size has that symmetry"
        return (
            f"no such ground has {'all of ' * bool(self.arcs[1:])}{', '.join(map(str, self.arcs))}"
        )


def unknown(what: str, name: object, choices: Iterable[str]) -> InputError:
    """The error for a misspelt name: it quotes the name and lists the choices."""
    choices = list(choices)
    close = get_close_matches(str(name), choices, n=1)
    guess = f" (did you mean {close[0]!r}?)" if close else ""
    return InputError(f"unknown {what} {name!r}{guess}; the choices are {', '.join(choices)}")


def located(error: InputError | str, place: str) -> InputError:
    """The error, with the file and line in front if they are known."""
    return InputError(f"{place}: {error}" if place else str(error))


def excerpt(text: str, length: int = 40) -> str:
    """User's text, quoted and cut short enough for a message."""
    return repr(text if len(text) <= length else text[:length] + "...")


def require_whole(name: str, value: object, least: int) -> None:
    """Refuse anything but a whole number of at least `least`."""
    if not isinstance(value, int) or isinstance(value, bool) or value < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")


def require_positive(name: str, value: object) -> None:
    """Refuse anything but a finite number above zero."""
    if not isinstance(value, int | float) or isinstance(value, bool) or not 0 < value < 1e12:
        raise InputError(f"{name} must be a number above 0, not {value!r}")

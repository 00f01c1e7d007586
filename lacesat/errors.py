"""The errors that lacesat raises on purpose, and the messages that errors and notes carry.

A message is written for the command line and the API. If the studio must say it in other words,
make it a `Message`, which also has a kind and named fields, and word that kind in studio/words.py.
"""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any


class Message(str):
    """The text of an error or a note, together with the `kind` and `fields` that it was made from.

    The text is `template.format(**fields)`. A field may be left out of the template, and may be
    another message. Since a message is a `str`, it can be raised, logged, kept in `notes` and
    pickled. String operations give a plain `str`, so combine messages by `located` and `joined`.

    >>> message = Message("too_wide", "{width} columns are too many", width=99)
    >>> error = located(InputError(message), "mat.toml")
    >>> str(error), error.kind, error.fields
    ('mat.toml: 99 columns are too many', 'too_wide', {'width': 99})
    """

    kind: str
    fields: dict[str, Any]
    place: str = ""
    """What `located` has put in front of the text, such as a file's name and a line."""

    def __new__(cls, kind: str, template: str, /, **fields: Any) -> "Message":
        return _message(template.format(**fields), kind, fields, "")

    def __reduce__(self) -> tuple[Any, ...]:
        return _message, (str(self), self.kind, self.fields, self.place)


def _message(text: str, kind: str, fields: dict[str, Any], place: str) -> Message:
    """Make a message from text that is already formatted."""
    message = str.__new__(Message, text)
    message.kind, message.fields, message.place = kind, fields, place
    return message


class LacesatError(Exception):
    """The base of lacesat's errors. Its text is written for the user."""

    @property
    def kind(self) -> str | None:
        """A short name for what went wrong, such as "overlap", or None if there is only text."""
        message = message_of(self)
        return message.kind if isinstance(message, Message) else None

    @property
    def fields(self) -> dict[str, Any]:
        """The values that the text was made from, by name. It is empty if there is no `kind`."""
        message = message_of(self)
        return message.fields if isinstance(message, Message) else {}


class InputError(LacesatError, ValueError):
    """An argument or a file cannot be used. This error is also a `ValueError`."""


class RunError(LacesatError, RuntimeError):
    """Work began and could not be finished, so there is no result."""


class SearchTimeout(RunError):
    """The time limit passed, or a solver's answer leaves the question open.

    `find`, `decode` and `compose` raise this kind of `RunError`.
    """


class WrongVariant(LacesatError):
    """A user's variant is wrong, so there is no result.

    It has a model that is no lace, or breaks its promise of symmetry, or loses a ground by breaking
    symmetry. `witness` is the text of a ground that shows it.
    """

    def __init__(self, message: str, witness: str) -> None:
        super().__init__(message, witness)
        self.witness = witness

    def __str__(self) -> str:
        return str(self.args[0])


class NoJoin(LacesatError):
    """A design cannot be joined without a flaw as it stands. The text names a change that works."""


class NoFinish(LacesatError):
    """The solver has proved that no ground completes a sketch.

    `arcs` is a minimal set of the sketch's arcs that no ground has together. It is empty if the
    period has no ground of the wanted symmetry at all.
    """

    def __init__(self, arcs: tuple[tuple[int, int, int, int], ...]) -> None:
        super().__init__(arcs)
        self.arcs = arcs

    def __str__(self) -> str:
        if not self.arcs:
            return "no ground with a repeat of this size has that symmetry"
        return (
            f"no such ground has {'all of ' * bool(self.arcs[1:])}{', '.join(map(str, self.arcs))}"
        )


def message_of(error: Exception | str) -> str:
    """Return the text of an error or a note. Unlike `str`, this keeps a `Message` as one."""
    if isinstance(error, str):
        return error
    return error.args[0] if error.args and isinstance(error.args[0], Message) else str(error)


def located(error: InputError | str, place: str) -> InputError:
    """Return the error with `place`, such as a file and line, in front. It keeps its kind."""
    message = message_of(error)
    if not place:
        return InputError(message)
    text = f"{place}: {message}"
    if isinstance(message, Message):
        places = f"{place}: {message.place}" if message.place else place
        text = _message(text, message.kind, message.fields, places)
    return InputError(text)


def joined(separator: str, parts: Iterable[str]) -> Message:
    """Join messages as `separator.join(parts)` does, but keep the kind of each."""
    parts = tuple(parts)
    return Message("joined", "{text}", text=separator.join(parts), separator=separator, parts=parts)


def as_note(note: str, place: str = "") -> Message:
    """Return a note as it is logged, "note: PLACE: TEXT". Give it to `log.info` by itself."""
    place = "" if isinstance(note, Message) and note.place else place  # it names its own line
    return Message("note", "note: {note}", note=message_of(located(note, place)))


def as_warning(warning: str, place: str = "") -> Message:
    """Return a warning as it is logged, "warning: PLACE: TEXT". Give it to `log.warning`."""
    return Message("warning", "warning: {warning}", warning=message_of(located(warning, place)))


def unknown(what: str, name: object, choices: Iterable[str]) -> InputError:
    """Return the error for a misspelt name. It suggests the closest choice, and lists them all."""
    choices = list(choices)
    close = get_close_matches(str(name), choices, n=1)
    return InputError(
        Message(
            "unknown",
            "unknown {what} {name}{guess}; the choices are {choices}",
            what=what,
            name=repr(name),
            guess=f" (did you mean {close[0]!r}?)" if close else "",
            choices=", ".join(choices),
        )
    )


def excerpt(text: str, length: int = 40) -> str:
    """Quote a user's text for a message, cut to `length` characters."""
    return repr(text if len(text) <= length else text[:length] + "...")


def require_whole(name: str, value: object, least: int) -> None:
    """Raise InputError unless the value is a whole number of at least `least`."""
    if not isinstance(value, int) or isinstance(value, bool) or value < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")


def require_positive(name: str, value: object) -> None:
    """Raise InputError unless the value is a number above 0 and below 10^12."""
    if not isinstance(value, int | float) or isinstance(value, bool) or not 0 < value < 1e12:
        raise InputError(f"{name} must be a number above 0, not {value!r}")

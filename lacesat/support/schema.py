"""Typed schemas for the files that hold settings, with errors in plain words.

A schema is a subclass of `Table` with one field for each key. The field's annotation gives the
key's type and range, which msgspec checks, and the words by which an error says what the key takes.

>>> class Mat(Table):
...     width: Annotated[int, whole(3, 64)]
...     gimp: Flag = False
>>> Mat.of({"Width": 9, "gimp": "false"})
Mat(width=9, gimp=False)
>>> Mat.of({"width": 2})
Traceback (most recent call last):
lacesat.errors.InputError: width takes a whole number from 3 to 64, not 2

A null counts as a key that is left out. Where a key takes a number or true or false, text that
spells one is read as that; so is 12.0 as 12, and 1 as true. Nothing else is converted.
"""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from typing import Annotated, Any, NamedTuple, Self, cast, get_args, get_origin

import msgspec
from msgspec import Meta

from lacesat.errors import InputError, unknown
from lacesat.support.keys import shown, table_of, within

MAX_TEXT = 1000
"""The most characters in a title, a name or other text, unless its key has a limit of its own."""
MAX_NUMBER = 10**12

_MISFITS = msgspec.ValidationError, UnicodeEncodeError
"""What msgspec raises for a wrong value. The second is for text with half a surrogate pair."""
_INTEGER = re.compile(r"[-+]?[0-9]{1,30}")
_DECIMAL = re.compile(r"[-+]?[0-9]{0,30}(\.|,(?![0-9]{3}$))[0-9]{1,30}")
_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def takes(words: str) -> Meta:
    """Annotate a type with the words that end the sentence "This key takes ..."."""
    return Meta(description=words)


def whole(least: int, most: int = MAX_NUMBER) -> Meta:
    """Annotate `int` with a range."""
    return Meta(ge=least, le=most, description=f"a whole number from {least:,} to {most:,}")


def items(count: int) -> Meta:
    """Annotate `list` with its length.

    In a union use this, and no `tuple[X, Y]`: msgspec 0.23 crashes on one beside a ranged number.
    """
    return Meta(min_length=count, max_length=count)


def one_of(choices: Iterable[str]) -> Meta:
    """Annotate `str` with its choices. Capitals do not matter, and it is read in lower case."""
    return Meta(description="text in quotes", extra={"choices": list(choices)})


def prose(most: int = MAX_TEXT) -> Meta:
    """Annotate `str` as free text, of which "#80" may be a part even if it has no quotes."""
    return Meta(max_length=most, description="text in quotes", extra={"is_prose": True})


def paths(words: str, *, is_prose: bool = False) -> Meta:
    """Annotate a path, or a list of paths, in which "C:\\new" must not be read with a line end.

    This is no `pattern=`, since msgspec up to 0.22 crashes on one in a union with a list.
    """
    description = f"{words} in quotes (write / or \\\\ for a backslash)"
    return Meta(description=description, extra={"is_prose": is_prose, "is_path": True})


Flag = Annotated[bool, takes("true or false")]
Text = Annotated[str, Meta(max_length=MAX_TEXT, description="text in quotes")]
Prose = Annotated[str, prose()]
Whole = Annotated[int, whole(-MAX_NUMBER)]
TwoWholes = Annotated[tuple[Whole, Whole], takes("two whole numbers, as in [4, 12]")]
Positive = Annotated[
    Annotated[int, Meta(gt=0, lt=MAX_NUMBER)] | Annotated[float, Meta(gt=0, lt=MAX_NUMBER)],
    takes("a number above 0 and below 10^12"),
]
AnyTable = Annotated[dict[str, Any], takes("a table of keys")]
Stitches = Annotated[
    dict[Text, Annotated[Text, Meta(pattern=r"\A[^=]*\Z")]],
    takes('a table with one stitch for each name, such as { a1 = "CTC" }'),
]


def spelled(text: str) -> bool | int | float | str:
    """Return the number or truth value that a text spells, or else the text.

    A comma before exactly three digits may mark thousands or decimals, so that spells no number.

    >>> [spelled(text) for text in ("No", "12", "4,5", "1,000", "rose")]
    [False, 12, 4.5, '1,000', 'rose']
    """
    word = text.strip().lower()
    if _INTEGER.fullmatch(word):
        return int(word)
    if _DECIMAL.fullmatch(word):
        return float(word.replace(",", "."))
    return _FLAGS.get(word, text)


class Key(NamedTuple):
    """One key of a schema: its name, its annotation without `| None`, and whether it is needed.

    For `width: Annotated[int, whole(3, 64)]`, the annotation's last `Meta` has the range, and the
    words for an error. A key whose value is a table has that table's schema in its place.
    """

    name: str
    annotation: Any
    is_needed: bool

    @property
    def _meta(self) -> Meta:
        meta: Meta = self.annotation.__metadata__[-1]
        return meta

    @property
    def is_prose(self) -> bool:
        """Whether the key takes free text."""
        extra = self._meta.extra if get_origin(self.annotation) is Annotated else None
        return bool(extra and extra.get("is_prose"))

    def asks_for(self, value: Any) -> bool:
        """Return whether a value has the key's type and range. A key of any type asks for none."""
        try:
            msgspec.convert(value, self.annotation)
        except _MISFITS:
            return False
        return get_args(self.annotation)[:1] != (Any,)

    def read(self, value: Any) -> Any:
        """Return a value as the key's type, or raise an InputError that says what the key takes."""
        if get_origin(self.annotation) is not Annotated:  # a table with a schema of its own
            with within(self.name):
                return self.annotation.of(value)
        meta = self._meta
        if isinstance(value, float):
            value = float(value)  # msgspec takes no subclass, such as NumPy's
        elif isinstance(value, str):
            if meta.max_length and len(value) > meta.max_length:
                raise InputError(f"{self.name} is past the limit of {meta.max_length:,} characters")
            if choices := (meta.extra or {}).get("choices"):
                if value.lower() not in choices:
                    raise unknown(self.name, value[:MAX_TEXT], choices)
                return value.lower()
        is_garbled = "is_path" in (meta.extra or {}) and _has_control_character(value)
        for reading in [] if is_garbled else _readings(value):
            with suppress(*_MISFITS):
                return msgspec.convert(reading, self.annotation)
        raise InputError(f"{self.name} takes {meta.description}, not {shown(value)}")


def _has_control_character(value: Any) -> bool:
    texts = value if isinstance(value, list) else [value]
    return any(re.search(r"[\x00-\x1f]", str(text)) for text in texts)


def _readings(value: Any) -> list[Any]:
    """Return a value, and then what else it may stand for.

    >>> _readings("1.0")
    ['1.0', 1.0, 1, True]
    """
    meant: Any = spelled(value) if isinstance(value, str) else value
    may_be_list = isinstance(value, str) and "," in value  # "1,0" is no way to write 1
    if type(meant) not in (int, float) or meant % 1 or may_be_list:
        return [value, meant]
    return [value, meant, int(meant), *([bool(meant)] if meant in (0, 1) else [])]


class Table(msgspec.Struct):
    """The base of schemas. A field is another `Table`, or is `Annotated` as in this module."""

    @classmethod
    def of(cls, given: Any) -> Self:
        """Check a table that was read from a file, and return it with its defaults filled in."""
        return cls(**cls.checked(given))

    @classmethod
    def checked(cls, given: Any) -> dict[str, Any]:
        """Check a table, and return just the keys that it has, with each value as its type."""
        keys = keys_of(cls)
        table = table_of(given, list(keys), [])
        table = {name: value for name, value in table.items() if value is not None}
        table_of(table, None, [key.name for key in keys.values() if key.is_needed])
        return {name: keys[name].read(value) for name, value in table.items()}

    def as_dict(self) -> dict[str, Any]:
        """Return all the keys and their values. A table within this one becomes a dict too."""
        values = msgspec.structs.asdict(self).items()
        return {name: v.as_dict() if isinstance(v, Table) else v for name, v in values}


def optional_keys(name: str, annotations: Mapping[str, Any]) -> type[Table]:
    """Make a schema whose keys come from a table in the code. A file may leave any of them out."""
    fields = [(key, annotation, None) for key, annotation in annotations.items()]
    return cast(type[Table], msgspec.defstruct(name, fields, bases=(Table,)))


@cache
def keys_of(schema: type[Table]) -> Mapping[str, Key]:
    """Return the keys of a schema by name."""
    keys = {}
    for field in msgspec.structs.fields(schema):
        annotation = field.type
        if type(None) in get_args(annotation):
            annotation, _ = get_args(annotation)
        keys[field.name] = Key(field.name, annotation, field.required)
    return keys

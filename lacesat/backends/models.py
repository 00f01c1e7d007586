"""Reading models from the lines on which a solver prints them, and telling where each one ends.

    v 1 -2 3 0      SAT: literals up to a 0, on any number of lines
    v 1 -2 3        MaxSAT until 2019, and some all-solutions solvers: no final 0
    v x1 -x2 x3     pseudo-Boolean: no final 0
    v 101           MaxSAT today: one bit for each variable

A model that has no final 0 ends before the first line that gives one of its variables again.
"""

import re
from collections.abc import Iterator
from contextlib import suppress

from lacesat.errors import InputError, excerpt

Model = list[int]
"""The literals that are true, without the final 0."""

MAX_DIGITS = 10
"""The most digits of a variable's number."""

LITERALS = re.compile(rf"(?:\s*+[-+~]?(?:[xX](?!0))?[0-9]{{1,{MAX_DIGITS}}}(?!\S))*+\s*+")
"""Matches a text whose words are all literals, such as 3, +3, -3, x3, -x3 and ~x3."""
_AS_INTEGERS = str.maketrans("~", "-", "xX")
_PLAIN = re.compile("[-+0-9 ]*")
_TOO_LARGE = 10**MAX_DIGITS
_BITS = re.compile("[01]+")


class CutShort(InputError):
    """The error for an answer that breaks off. Its text says where, without the answer's name."""


def _literals(text: str) -> list[int]:
    """Return the words of a line as literals, or raise InputError at one that is none."""
    if _PLAIN.fullmatch(text):  # the usual case, in which `int` is a quicker check
        with suppress(ValueError):
            literals = list(map(int, text.split()))
            if max(-min(literals), max(literals)) < _TOO_LARGE:
                return literals
    if not LITERALS.fullmatch(text):
        word = next(word for word in text.split() if not LITERALS.fullmatch(word))
        raise InputError(f"{excerpt(word)} is no literal")
    return list(map(int, text.translate(_AS_INTEGERS).split()))


class ModelReader:
    """Collects the lines of a solver's models, and gives out each model when it has ended.

    The formula has so many `variables`, and a model needs the first `needed` of them. Only having
    those, or a later line, shows that a model with no final 0 was not cut short.

    >>> reader = ModelReader(needed=3, variables=3)
    >>> [list(reader.read(line)) for line in ("x1 -x2", "x3", "-x1 x2 x3")]
    [[], [], [[1, -2, 3]]]
    >>> list(reader.end(is_followed=False)), list(reader.read("011"))
    ([[-1, 2, 3]], [[-1, 2, 3]])
    """

    def __init__(self, needed: int, variables: int) -> None:
        self._needed = range(1, needed + 1)
        self._most_bits = variables
        self._model: Model = []
        self._variables: set[int] = set()
        self._has_zeros = self._has_bits = False
        self._unchecked: set[int] | None = None
        """The variables of the last model that was taken to end because another line followed."""

    @property
    def is_open(self) -> bool:
        """Whether a model has begun, and not yet ended."""
        return bool(self._model)

    def extend_plainly(self, text: str) -> bool:
        """Take a line that only adds new variables to the model, and return whether it was one.

        Most lines of a long model are. This is quicker than `read`, and does the same with them.
        """
        if self._has_bits or text.endswith(" 0") or not _PLAIN.fullmatch(text):
            return False
        try:
            literals = list(map(int, text.split()))
        except ValueError:
            return False
        variables = set(map(abs, literals))
        if len(variables) < 2 or 0 in variables:  # a lone word may be bits
            return False
        if max(variables) >= _TOO_LARGE or not variables.isdisjoint(self._variables):
            return False
        self._model += literals
        self._variables |= variables
        return True

    def read(self, text: str) -> Iterator[Model]:
        """Take one line, without its `v`, and yield the models that it ends.

        A lone word of two or more 0s and 1s is bits, unless it continues a model of literals.
        Once a line has been bits, all must be.
        """
        text = text.strip()
        if self._has_bits or (not self._model and len(text) > 1 and _BITS.fullmatch(text)):
            self._has_bits = True
            yield from self._read_bits(text)
            return
        literals, start = _literals(text), 0
        for _ in range(literals.count(0)):
            end = literals.index(0, start)
            yield from self._extend(literals[start:end])
            if self._unchecked is not None:
                raise CutShort("an earlier model has no final 0, and may lack variables")
            self._has_zeros, start = True, end + 1
            yield self._take()
        if start < len(literals):
            yield from self._extend(literals[start:])

    def end(self, is_followed: bool) -> Iterator[Model]:
        """Yield the open model, if there is one, or raise CutShort if it may lack variables.

        `is_followed` says that the solver went on to print its verdict, a cost or another model.
        """
        if not self._model:
            return
        has_needed = self._variables.issuperset(self._needed)
        if self._has_bits and not has_needed:
            raise CutShort(f"a model is read as bits, and has only {len(self._model):,} of them")
        if self._has_duplicates:
            raise CutShort("a model has no final 0, and gives a variable twice")
        if not self._has_zeros and (is_followed or self._variables == self._unchecked):
            self._unchecked = self._variables
        elif not has_needed:
            which = "a" if is_followed else "its last"
            raise CutShort(f"{which} model has no final 0, and may lack variables")
        yield self._take()

    @property
    def _has_duplicates(self) -> bool:
        return len(self._variables) < len(self._model)

    def _extend(self, literals: list[int]) -> Iterator[Model]:
        """Add literals to the open model, or end it first if it has one of their variables."""
        if self._model and not self._variables.isdisjoint(map(abs, literals)):
            yield from self.end(is_followed=True)
        self._model += literals
        self._variables.update(map(abs, literals))

    def _take(self) -> Model:
        """Return the open model, which has ended, and start the next."""
        model = self._model
        if self._has_duplicates:
            present = set(model)
            if both := next((abs(literal) for literal in model if -literal in present), None):
                raise InputError(f"one model has both {both} and {-both}")
        self._model = []
        self._variables = set()
        return model

    def _read_bits(self, text: str) -> Iterator[Model]:
        """Add bits to the open model, and yield it if it then has one for each variable."""
        if not text:
            return
        if not _BITS.fullmatch(text):
            raise InputError(f"{excerpt(text)} is not bits, as the line before it was")
        numbered = enumerate(text, len(self._model) + 1)
        yield from self._extend([number if bit == "1" else -number for number, bit in numbered])
        if len(self._model) >= self._most_bits:
            yield self._take()

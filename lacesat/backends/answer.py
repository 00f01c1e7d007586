"""A parser for the output of an external SAT, MaxSAT or pseudo-Boolean solver.

It reads the competitions' `s`, `v` and `o` lines, MiniSat's result file, and the lists of models
that all-solutions solvers print. As in the competitions, any other line is a comment. models.py
reads the models themselves.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from enum import Enum

from lacesat.backends.models import LITERALS, CutShort, Model, ModelReader
from lacesat.errors import InputError, excerpt, located

__all__ = ["Answer", "Model", "NoAnswer", "Status"]

MAX_DIGITS = 100
"""The most digits of a cost, or of a number of models."""


class Status(Enum):
    """What a solver says of a formula's satisfiability."""

    SATISFIABLE = "satisfiable"
    UNSATISFIABLE = "unsatisfiable"
    UNKNOWN = "unknown"


class NoAnswer(InputError):
    """The error for a text that has neither a model nor a status."""


_OPTIMUM = "OPTIMUM FOUND"
_STATUSES = {
    **dict.fromkeys(["SAT", "SATISFIABLE", _OPTIMUM], Status.SATISFIABLE),
    **dict.fromkeys(["UNSAT", "UNSATISFIABLE"], Status.UNSATISFIABLE),
    **dict.fromkeys(["INDET", "INDETERMINATE", "UNKNOWN"], Status.UNKNOWN),
}
"""The statuses that may stand on a line with or without an `s`. Any other `s` line is unknown."""
_COUNT_HEADING = "S MODEL COUNT"
"""TabularAllSAT's last status, which has the number of models on the next line."""
_KNOWN_AFTER_S = (*_STATUSES, "SOLUTIONS", "MODEL COUNT")
_TOTAL = re.compile(r"(S SOLUTIONS|C NOF MODELS:) (\S+)")
"""How many models picosat, or python-sat's models.py, has printed."""
_CLASP_TOTAL = re.compile(r"(?:C )?MODELS ?: ?([0-9]+)(\+?)")
_COST = re.compile(r"O ([-+]?[0-9]\S*).*")
_COMMENT = re.compile("c (?! *(?:models|nof|unknown))", re.IGNORECASE)
"""Matches the comments that say nothing of the result. Skipping them early saves time."""
_NUMBER = re.compile(rf"([-+]?[0-9]{{1,{MAX_DIGITS}}})(\.0*)?")
_STARTS_AS_MODEL = re.compile(r"\s*+(?:\S{1,30}\s?v\s)?(?:[^\w\s]?[0-9]++[\s,;]++){3}")
"""Matches a model's line even if it is garbled, so that it is refused and not passed over."""


def _number(word: str) -> int:
    if not (match := _NUMBER.fullmatch(word)):
        raise InputError(f"{excerpt(word)} is no whole number of at most {MAX_DIGITS} digits")
    return int(match[1])


class Answer:
    """A solver's output, parsed as it is read. Iterating over it yields the models.

    After that, `status` is the last one that the solver stated, if any, and `models` is how many it
    printed. Malformed output raises InputError, whose message calls it `name`.

    >>> answer = Answer(["c a comment", "s SATISFIABLE", "v 1 -2", "v 3 0"], "the answer")
    >>> list(answer), answer.status.value
    ([[1, -2, 3]], 'satisfiable')
    >>> answer = Answer(["v x1 x2", "o 2", "v x1 -x2", "o 1", "s OPTIMUM FOUND"], "the answer")
    >>> list(answer.final_models()), answer.cost, answer.is_optimal
    ([(2, [1, -2])], 1, True)
    """

    def __init__(self, lines: Iterable[str], name: str) -> None:
        self._lines, self.name = lines, name
        self.is_whole: Callable[[Model], bool] = lambda model: False
        """Tells whether a model has every variable of the formula. The caller sets it, so that a
        model in bits, or a last one with no final 0, can be told from one that was cut short."""
        self.status: Status | None = None
        self.models = 0
        self.cost: int | None = None
        """The number on an optimiser's last `o` line. It need not be that of a printed model."""
        self.is_optimal = False
        """Whether the last status is `s OPTIMUM FOUND`, which counts as satisfiable."""
        self._costs = 0
        """How many `o` lines there have been."""
        self._printed: int | None = None
        """How many models the solver says that it has printed."""
        self._found: int | None = None
        """How many models the solver says that it has found. It may have printed fewer."""
        self._has_stopped = self._is_closed = False
        """Whether the solver says that it stopped before the last model, or that it got there."""
        self._sizes = Counter[int]()
        """How many models there are with each number of literals."""
        self._heading: str | None = None
        """The status line that stands before the first model. A list repeats it before each."""
        self._awaits_model = self._awaits_count = False

    def __iter__(self) -> Iterator[Model]:
        reader, number = ModelReader(lambda model: self.is_whole(model)), 0
        for number, line in enumerate(self._lines, 1):
            if line.startswith("v ") and not self._awaits_count and reader.extend_plainly(line[2:]):
                continue
            if not _COMMENT.match(line):
                yield from self._noted(self._read(line, reader), number)
        yield from self._noted(self._end(reader), number)
        if not (self.models or self.status or self._costs):
            raise NoAnswer(f"{self.name} has no `v` or `s` line, so it is not a solver's answer")
        if self.models and self._printed not in (None, self.models):
            raise InputError(
                f"{self.name} holds {self.models} models, but says that it has {self._printed}"
            )
        if not (self.models or self.status):  # an optimiser that was killed before its verdict
            self.status = Status.UNKNOWN

    def final_models(self) -> Iterator[tuple[int, Model]]:
        """Yield the models with their numbers from 1, but not those that an optimiser improved on.

        A model has been improved on if an `o` line stands between it and the next.
        """
        last, costs = None, 0
        for model in self:
            if last and self._costs == costs:
                yield last
            last, costs = (self.models, model), self._costs
        if last:
            yield last

    @property
    def shortfall(self) -> str | None:
        """The reason to think that a list of models is not whole, if the output gives one."""
        if self._costs or self.is_optimal:
            return None
        causes = []
        if self._has_stopped:
            causes.append(f"the solver stopped after {self._found:,} model(s)")
        if self._found and self._found > self._assignments():
            causes.append(f"it printed {self.models:,} of the {self._found:,} that it found")
        if not causes and self.is_open_ended and self.status is Status.SATISFIABLE:
            causes.append("it lacks a closing line, such as `s UNSATISFIABLE` or `s SOLUTIONS n`")
        return ", and ".join(causes) or None

    @property
    def is_open_ended(self) -> bool:
        """Whether this is a list of several models, and no line says that there are no more."""
        return self.models > 1 and not (self._is_closed or self._costs or self.is_optimal)

    def _assignments(self) -> int:
        """Count the assignments that the models stand for: each omitted variable doubles one's."""
        most = max(self._sizes, default=0)
        return sum(n << min(most - size, 4 * MAX_DIGITS) for size, n in self._sizes.items())

    def _noted(self, models: Iterator[Model], number: int) -> Iterator[Model]:
        """Count and pass on the models that end at a line, and give any error its place."""
        try:
            for model in models:
                self.models += 1
                self._sizes[len(model)] += 1
                self._awaits_model = self._is_closed = False
                yield model
        except CutShort as error:
            raise InputError(f"{self.name} is cut short: {error} (line {number})") from None
        except InputError as error:
            raise located(error, f"{self.name}, line {number}") from None

    def _read(self, line: str, reader: ModelReader) -> Iterator[Model]:
        """Take one line, and yield the models that it ends."""
        kind, *rest = line.split(None, 1) or [""]
        if not kind:
            return
        if self._awaits_count:
            self._found, self._awaits_count = _number(line.strip()), False
            self._set_total(self._found)
        elif kind in ("v", "V"):
            yield from reader.read("".join(rest))
        elif not kind.isalpha() and (LITERALS.fullmatch(line) or _STARTS_AS_MODEL.match(line)):
            if rest or kind == "0" or reader.is_open or self._awaits_model:  # not a lone number
                yield from reader.read(line)
        else:
            yield from self._read_report(" ".join(line.upper().split()), reader)

    def _read_report(self, line: str, reader: ModelReader) -> Iterator[Model]:
        """Take a line that holds no literals, given in capitals and with single spaces."""
        if line.removeprefix("S ") in _STATUSES:  # the commonest, as a list may have one a model
            yield from self._read_status(line, reader)
        elif cost := _COST.fullmatch(line):
            yield from reader.end(is_followed=True)
            self.cost, self._costs = _number(cost[1]), self._costs + 1
        elif total := _TOTAL.fullmatch(line):
            yield from reader.end(is_followed=True)
            self._printed = _number(total[2])
            self._set_total(self._printed)
        elif total := _CLASP_TOTAL.fullmatch(line):
            self._found, self._has_stopped = _number(total[1]), bool(total[2])
            self._is_closed = True
        elif line == _COUNT_HEADING:
            yield from reader.end(is_followed=True)
            self._awaits_count = True
        elif line.partition(" ")[0] == "S":
            yield from self._read_status(line, reader)
        elif line == "C UNKNOWN":  # CaDiCaL prints this at a limit
            self.status = self.status or Status.UNKNOWN
        elif line.startswith(("P CNF", "P INCCNF", "P WCNF", "* #VARIABLE=")):
            raise InputError("this is a formula, not a solver's answer")

    def _read_status(self, line: str, reader: ModelReader) -> Iterator[Model]:
        words = line if line in _STATUSES else line[2:]
        status = _STATUSES.get(words) or _STATUSES.get(words.partition(" ")[0])
        if status is None and any(whole.startswith(words) for whole in _KNOWN_AFTER_S):
            raise CutShort("a status line breaks off")
        status = status or Status.UNKNOWN
        yield from reader.end(is_followed=status is not Status.UNKNOWN)
        self.status, self.is_optimal = status, words == _OPTIMUM
        self._is_closed = self._is_closed or status is Status.UNSATISFIABLE
        if status is Status.SATISFIABLE and not self.models:
            self._heading = line
        self._awaits_model = line == self._heading

    def _set_total(self, models: int) -> None:
        """Note a line that counts the models, and so closes the list."""
        self.status = Status.SATISFIABLE if models else Status.UNSATISFIABLE
        self._is_closed = True

    def _end(self, reader: ModelReader) -> Iterator[Model]:
        """Yield the model that the end of the output ends, and refuse output that breaks off."""
        yield from reader.end(is_followed=False)
        if self._awaits_count:
            raise CutShort("the number of models is missing under its heading")
        if self._awaits_model and self.models:
            raise CutShort(f"it announces model {self.models + 1}, which is missing")

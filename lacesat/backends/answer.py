"""A parser for the output of an external SAT, MaxSAT or pseudo-Boolean solver.

It reads the competitions' `s`, `v` and `o` lines, MiniSat's result file, and the lists of models
that all-solutions solvers print. As in the competitions, any other line is a comment. models.py
reads the models themselves.
"""

import re
from collections.abc import Iterable, Iterator
from enum import Enum

from lacesat.backends.models import LITERALS, CutShort, Model, ModelReader
from lacesat.errors import InputError, excerpt, located

MAX_DIGITS = 100
"""The most digits of a cost, or of a number of models."""
FORMS = "a model is read as `v 1 -2 3 0`, as `v x1 -x2 x3` or as `v 101`"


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
_CLASP_CUT_OFF = re.compile(r"(?:C )?(?:TIME LIMIT|INTERRUPTED) ?: ?1")
_COST = re.compile(r"O ([-+]?[0-9]\S*).*")
_COMMENT = re.compile("c (?! *(?:models|nof|unknown|time limit|interrupted))", re.IGNORECASE)
"""Matches the comments that say nothing of the result. Skipping them early saves time."""
_NUMBER = re.compile(rf"([-+]?[0-9]{{1,{MAX_DIGITS}}})(\.0*)?")
_STARTS_AS_MODEL = re.compile(r"\s*+(?:\S{1,30}\s?v\s)?(?:[^\w\s]?[0-9]++[\s,;]++){3}")
"""Matches a model's line even if it is garbled, so that it is refused and not passed over."""
_OTHER_FORM = re.compile(r"\s*+(?:\(define-fun |x[0-9]++\s++[01]\b|(?:[01] ){8})")
"""Matches a model in SMT-LIB, as names with values, or as values alone: z3, SCIP or toulbar2."""


def _number(word: str) -> int:
    if not (match := _NUMBER.fullmatch(word)):
        raise InputError(f"{excerpt(word)} is no whole number of at most {MAX_DIGITS} digits")
    return int(match[1])


class Answer:
    """A solver's output, parsed as it is read. Iterating over it yields the models.

    After that, `status` is the last one that the solver stated, if any, and `models` is how many it
    printed. Malformed output raises InputError, whose message calls it `name`. The formula has so
    many `variables`, and a model needs only the first `needed` of them.

    >>> answer = Answer(["c a comment", "s SATISFIABLE", "v 1 -2", "v 3 0"], "the answer", 3, 3)
    >>> list(answer), answer.status.value
    ([[1, -2, 3]], 'satisfiable')
    >>> answer = Answer(["v x1 x2", "o 2", "v x1 -x2", "o 1", "s OPTIMUM FOUND"], "it", 2, 2)
    >>> list(answer), answer.costs, answer.is_optimal
    ([[1, 2], [1, -2]], [2, 1], True)
    """

    def __init__(self, lines: Iterable[str], name: str, needed: int, variables: int) -> None:
        self._lines = lines
        self._reader = ModelReader(needed, variables)
        self.name = name
        self.status: Status | None = None
        self.models = 0
        self.costs: list[int] = []
        """The numbers on an optimiser's `o` lines. They need not be those of printed models."""
        self.is_optimal = False
        """Whether the last status is `s OPTIMUM FOUND`, which counts as satisfiable."""
        self.is_closed = False
        """Whether the solver says that there are no models but those that it printed."""
        self._printed: int | None = None
        """How many models the solver says that it has printed."""
        self._found = 0
        """How many models the solver says that it has found. It may have printed fewer."""
        self._heading: str | None = None
        """The status line that stands before the first model. A list repeats it before each."""
        self._awaits_model = self._awaits_count = False

    def __iter__(self) -> Iterator[Model]:
        number = 0
        for number, line in enumerate(self._lines, 1):
            is_model = line.startswith("v ") and not self._awaits_count
            if is_model and self._reader.extend_plainly(line[2:]):
                continue
            if not _COMMENT.match(line):
                yield from self._noted(self._read(line), number)
        yield from self._noted(self._end(), number)
        if not (self.models or self.status or self.costs):
            raise NoAnswer(f"{self.name} has no `v` or `s` line, so it is not a solver's answer")
        if self.models and self._printed not in (None, self.models):
            raise InputError(
                f"{self.name} holds {self.models} models, but says that it has {self._printed}"
            )
        if not (self.models or self.status):  # an optimiser that was killed before its verdict
            self.status = Status.UNKNOWN

    @property
    def is_list(self) -> bool:
        """Whether the solver sought more than one model: it found more, or gave up on the next."""
        return max(self.models, self._found) > 1 or self.status is Status.UNKNOWN

    def _noted(self, models: Iterator[Model], number: int) -> Iterator[Model]:
        """Count and pass on the models that end at a line, and give any error its place."""
        try:
            for model in models:
                self.models += 1
                self._awaits_model = self.is_closed = False
                yield model
        except CutShort as error:
            raise InputError(f"{self.name} is cut short: {error} (line {number})") from None
        except InputError as error:
            raise located(error, f"{self.name}, line {number}") from None

    def _read(self, line: str) -> Iterator[Model]:
        """Take one line, and yield the models that it ends."""
        kind, *rest = line.split(None, 1) or [""]
        if not kind:
            return
        if self._awaits_count:
            self._awaits_count = False
            self._set_total(_number(line.strip()))
        elif kind in ("v", "V"):
            yield from self._reader.read("".join(rest))
        elif _OTHER_FORM.match(line):
            raise InputError(f"{excerpt(line.strip())} is in a form that is not read; {FORMS}")
        elif not kind.isalpha() and (LITERALS.fullmatch(line) or _STARTS_AS_MODEL.match(line)):
            is_stray_number = not rest and kind != "0"  # such as an exit code
            if not is_stray_number or self._reader.is_open or self._awaits_model:
                yield from self._reader.read(line)
        else:
            yield from self._read_report(" ".join(line.upper().split()))

    def _read_report(self, line: str) -> Iterator[Model]:
        """Take a line that holds no literals, given in capitals and with single spaces."""
        if line.removeprefix("S ") in _STATUSES:  # the commonest, as a list may have one a model
            yield from self._read_status(line)
        elif cost := _COST.fullmatch(line):
            yield from self._reader.end(is_followed=True)
            self.costs.append(_number(cost[1]))
        elif total := _TOTAL.fullmatch(line):
            yield from self._reader.end(is_followed=True)
            self._printed = _number(total[2])
            self._set_total(self._printed)
        elif total := _CLASP_TOTAL.fullmatch(line):
            self._found = _number(total[1])
            self.is_closed = self._found == self.models and not total[2]
        elif _CLASP_CUT_OFF.fullmatch(line):
            self.status = Status.UNKNOWN
        elif line == _COUNT_HEADING:
            yield from self._reader.end(is_followed=True)
            self._awaits_count = True
        elif line.partition(" ")[0] == "S":
            yield from self._read_status(line)
        elif line == "C UNKNOWN":  # CaDiCaL prints this at a limit
            self.status = self.status or Status.UNKNOWN
        elif line.startswith(("P CNF", "P INCCNF", "P WCNF", "* #VARIABLE=")):
            raise InputError("this is a formula, not a solver's answer")

    def _read_status(self, line: str) -> Iterator[Model]:
        words = line if line in _STATUSES else line[2:]
        status = _STATUSES.get(words) or _STATUSES.get(words.partition(" ")[0])
        if status is None and any(whole.startswith(words) for whole in _KNOWN_AFTER_S):
            raise CutShort("a status line breaks off")
        status = status or Status.UNKNOWN
        yield from self._reader.end(is_followed=status is not Status.UNKNOWN)
        self.status, self.is_optimal = status, words == _OPTIMUM
        self.is_closed = self.is_closed or status is Status.UNSATISFIABLE
        if status is Status.SATISFIABLE and not self.models:
            self._heading = line
        self._awaits_model = line == self._heading

    def _set_total(self, models: int) -> None:
        """Note a line that counts the models. It closes the list if they were all printed."""
        self.status = Status.SATISFIABLE if models else Status.UNSATISFIABLE
        self._found = models
        self.is_closed = models == self.models

    def _end(self) -> Iterator[Model]:
        """Yield the model that the end of the output ends, and refuse output that breaks off."""
        yield from self._reader.end(is_followed=False)
        if self._awaits_count:
            raise CutShort("the number of models is missing under its heading")
        if self._awaits_model and self.models:
            raise CutShort(f"it announces model {self.models + 1}, which is missing")

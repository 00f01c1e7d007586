"""A parser for the output of an external SAT solver.

It reads the SAT competition's `s` and `v` lines, MiniSat's result file, and the lists of models
that all-solutions solvers such as picosat and clasp print.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from enum import Enum

from lacesat.errors import InputError, excerpt

Model = list[int]
"""The literals that are true, without the final 0."""


class Status(Enum):
    """What a solver says of a formula's satisfiability."""

    SATISFIABLE = "satisfiable"
    UNSATISFIABLE = "unsatisfiable"
    UNKNOWN = "unknown"


_STATUS_WORDS = {
    "SAT": Status.SATISFIABLE,
    "SATISFIABLE": Status.SATISFIABLE,
    "UNSAT": Status.UNSATISFIABLE,
    "UNSATISFIABLE": Status.UNSATISFIABLE,
}
_BARE_WORDS = {*_STATUS_WORDS, "INDET", "INDETERMINATE", "UNKNOWN"}
_CLASP_MODELS = re.compile(r"(?:c +)?Models *: *([0-9]{1,30})(\+?)\s*")
_LITERALS = re.compile(r"(\s*-?[0-9]{1,10}(?!\S))*+\s*")


class Answer:
    """A solver's output, parsed as it is read. Iterating over it yields the models.

    After that, `status` is the last one that the solver stated, if any, and `models` is how many it
    printed. Malformed output raises InputError, whose message calls it `name`.

    >>> answer = Answer(["c a comment", "s SATISFIABLE", "v 1 -2", "v 3 0"], "the answer")
    >>> list(answer), answer.status.value
    ([[1, -2, 3]], 'satisfiable')
    """

    def __init__(self, lines: Iterable[str], name: str) -> None:
        self._lines, self.name = lines, name
        self.status: Status | None = None
        self.models = 0
        self.claimed: int | None = None
        """The n of an all-solutions solver's line `s SOLUTIONS n`."""
        self.found, self.stopped = 0, False
        """How many models clasp says it found, and whether it stopped before the last."""
        self.is_whole: Callable[[Model], bool] = lambda model: False
        """Tells whether a model has every variable. If so, the last one needs no final 0, which
        Z3 may leave out."""

    @property
    def shortfall(self) -> str | None:
        """The reason why some models are missing from the output, if clasp's summary gives one."""
        causes = []
        if self.stopped:
            causes.append(f"the solver stopped after {self.found:,} model(s)")
        if self.found > self.models:
            causes.append(f"it printed {self.models:,} of the {self.found:,} that it found")
        return ", and ".join(causes) or None

    def _read_status(self, words: list[str]) -> None:
        """Set `status` from the words of a status line, given without its `s`."""
        if words[0] == "SOLUTIONS" and words[1:2] and words[1].isdecimal():
            self.claimed = int(words[1])
            self.status = Status.SATISFIABLE if self.claimed else Status.UNSATISFIABLE
        else:
            self.status = _STATUS_WORDS.get(words[0], Status.UNKNOWN)

    def _literal_lines(self) -> Iterator[tuple[int, list[int]]]:
        """Yield the line number and literals of each line of a model, and note any status."""
        is_bare = False  # after MiniSat's bare `SAT`, literals come without a `v`
        for number, line in enumerate(self._lines, 1):
            kind, *words = line.upper().split() or [""]
            if kind == "S" and words:
                self._read_status(words)
            elif kind in _BARE_WORDS and not words:
                self._read_status([kind])
                is_bare = kind == "SAT"
            elif kind == "C" and words == ["UNKNOWN"]:  # CaDiCaL prints this at a limit
                self.status = self.status or Status.UNKNOWN
            elif summary := _CLASP_MODELS.fullmatch(line):
                self.found, self.stopped = int(summary[1]), bool(summary[2])
            elif kind == "P" and words[:1] in (["CNF"], ["INCCNF"]):
                raise InputError(f"{self.name} is a formula, not a solver's answer")
            elif kind == "V" or (
                kind and _LITERALS.fullmatch(line) and (is_bare or words[-1:] == ["0"])
            ):
                words = words if kind == "V" else [kind, *words]
                if not _LITERALS.fullmatch(" ".join(words)):
                    word = next(word for word in line.split()[1:] if not _LITERALS.fullmatch(word))
                    raise InputError(f"{self.name}, line {number}: {excerpt(word)} is no literal")
                yield number, list(map(int, words))

    def __iter__(self) -> Iterator[Model]:
        model: Model = []
        for number, literals in self._literal_lines():
            while 0 in literals:
                end = literals.index(0)
                model, literals = model + literals[:end], literals[end + 1 :]
                if len(present := set(model)) != len(set(map(abs, model))):
                    both = next(abs(literal) for literal in model if -literal in present)
                    raise InputError(
                        f"{self.name}, line {number}: one model has both {both} and {-both}"
                    )
                self.models += 1
                yield model
                model = []
            model += literals
        if model and len(set(map(abs, model))) == len(model) and self.is_whole(model):
            self.models += 1
            yield model
        elif model:
            raise InputError(
                f"{self.name} is cut short: its last model has no final 0, and may lack variables"
            )
        if not (self.models or self.status):
            raise InputError(
                f"{self.name} has no `v` or `s` line, so it is not a SAT solver's answer"
            )
        if self.models and self.claimed not in (None, self.models):
            raise InputError(
                f"{self.name} holds {self.models} models, but says that it has {self.claimed}"
            )

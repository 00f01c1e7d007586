"""Any program that reads DIMACS, as an incremental solver."""

import io
import os
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from tempfile import TemporaryFile
from typing import IO, Any

from lacesat.backends.answer import Answer, Status
from lacesat.backends.interface import ExternalSolver
from lacesat.errors import InputError, excerpt
from lacesat.support import text
from lacesat.support.programs import Words, ending, files_in, running, scratch_files

_CODES = {
    Status.SATISFIABLE: (0, 10, 20, 30),  # after all solutions, picosat gives 20 and clasp 30
    Status.UNSATISFIABLE: (0, 20),
}
_REPEATS, _REPEATS_A_MODEL = 50, 10
"""An all-solutions solver also lists models that differ only in helper variables. Past so many, it
is quicker to call it again with what has been blocked since."""


def clause_line(clause: Iterable[int]) -> str:
    """Return a clause as a line of DIMACS, such as "1 -2 0"."""
    return " ".join([*map(str, clause), "0"])


def _last_words(file: IO[bytes]) -> str:
    file.seek(max(0, file.seek(0, os.SEEK_END) - 1000))
    lines = file.read().decode(errors="replace").strip().splitlines()
    return f"; it said {excerpt(lines[-1], 200)}" if lines else ""


class ProgramSolver(ExternalSolver):
    """`solve` gives the next model of the running call, or calls again with all clauses so far.

    Only a call with no model, which ends well and says unsatisfiable, makes it return False.
    """

    def __init__(self, words: Words, name: str) -> None:
        super().__init__(name)
        self._words = words
        self._clauses: list[Sequence[int]] = []
        self._lines: list[str] = []
        self._variables: set[int] = set()
        self._models: Generator[set[int], None, None] | None = None
        self._model: set[int] = set()
        self._assumed: Sequence[int] = ()
        self._sent = self._patience = 0

    def add_clause(self, clause: Sequence[int]) -> None:
        self._clauses.append(clause)
        self._lines.append(clause_line(clause))
        self._variables.update(map(abs, clause))

    @contextmanager
    def _running(self, formula: str, errors: IO[bytes]) -> Iterator[tuple[Any, Any]]:
        """The process, and the stream of its answer."""
        named = files_in(self._words)
        with ExitStack() as stack:
            given = stack.enter_context(TemporaryFile())
            if "cnf" not in named:
                given.write(formula.encode())
                given.seek(0)
            # Some read their input, and some want a name.
            words = [*self._words, "/dev/stdin"] if os.name == "posix" else list(self._words)
            if named:
                files = stack.enter_context(scratch_files(formula))
                words = files.named_in(self._words)
            process = self.clock.timed(stack.enter_context)(running(words, given, errors))
            if "out" not in named:
                yield process, process.stdout
                return
            said = self.clock.timed(process.communicate)()[0]
            errors.write(said * (not errors.seek(0, os.SEEK_END)))  # for its last words
            yield process, io.BufferedReader(io.BytesIO(files.answer(said)))

    def _call(self, assumptions: Sequence[int]) -> Generator[set[int], None, None]:
        """The models of one call, each checked. A variable that it leaves out is false."""
        variables = self._variables.union(map(abs, assumptions))
        every = range(1, max(variables, default=0) + 1)
        units = [
            [literal] for literal in (*assumptions, *(-v for v in every if v not in variables))
        ]
        clauses = [*self._clauses, *units]
        lines = [f"p cnf {len(every)} {len(clauses)}", *self._lines, *map(clause_line, units), ""]
        with TemporaryFile() as errors:
            with self._running("\n".join(lines), errors) as (process, stream):
                with closing(text.lines_of(stream, "its answer")) as output:
                    heard = iter(partial(self.clock.timed(next), output, None), None)
                    answer, garbled = Answer(heard, "its answer"), None
                    answer.is_whole = lambda literals: set(map(abs, literals)) == set(every)
                    try:
                        for literals in answer:
                            model = {-v for v in every}.difference([-x for x in literals])
                            model.update(literals)
                            if any(map(model.isdisjoint, clauses)):
                                raise self._failure(
                                    "gave a model that does not satisfy the formula"
                                )
                            yield model
                    except InputError as error:
                        garbled = error
                        if process.poll() is None and stream.read(1):  # it has not ended
                            raise self._failure(f"cannot be understood: {error}") from None
                code = self.clock.timed(process.wait)()
            if code not in _CODES[Status.SATISFIABLE]:
                raise self._failure(ending(code) + _last_words(errors))
            if garbled:
                raise self._failure(f"cannot be understood: {garbled}{_last_words(errors)}")
        if answer.status is Status.UNKNOWN or answer.status is None:
            raise self._failure("gave no verdict")
        if not answer.models and answer.status is Status.SATISFIABLE:
            raise self._failure("says satisfiable, but printed no model")
        if not answer.models and code not in _CODES[Status.UNSATISFIABLE]:
            raise self._failure(f"says unsatisfiable, but {ending(code)}")

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        if self._models and list(assumptions) == self._assumed:
            newer = self._clauses[self._sent :]
            for found in self._models:
                if not any(map(found.isdisjoint, reversed(newer))):
                    self._model, self._patience = found, self._patience + _REPEATS_A_MODEL
                    return True
                self._patience -= 1
                if self._patience < 0:
                    break
        self.close()
        self._models, self._assumed = self._call(assumptions), list(assumptions)
        self._sent, self._calls, self._patience = len(self._clauses), self._calls + 1, _REPEATS
        model = next(self._models, None)
        self._model = model or set()
        return model is not None

    def get_model(self) -> list[int]:
        return sorted(self._model, key=abs)

    def close(self) -> None:
        if self._models:
            self._models.close()

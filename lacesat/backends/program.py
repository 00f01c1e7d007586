"""Any program that reads DIMACS, wrapped so that it acts as an incremental SAT solver.

The program keeps no state, so each call is sent all the clauses so far, with the assumptions as
unit clauses. If it prints many models, later ones answer later calls to `solve` without a new
process.
"""

import io
import os
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from tempfile import TemporaryFile
from typing import IO, Any

from lacesat.backends.answer import Answer, NoAnswer, Status
from lacesat.backends.interface import ExternalSolver
from lacesat.backends.models import LITERALS
from lacesat.errors import InputError
from lacesat.support import text
from lacesat.support.programs import Words, ending, files_in, last_words, running, scratch_files

_EXIT_CODES = {
    Status.SATISFIABLE: (0, 10, 20, 30),  # after all solutions, picosat gives 20 and clasp 30
    Status.UNSATISFIABLE: (0, 20),
}
_SKIPS, _SKIPS_PER_MODEL = 50, 10
"""How many blocked models of one call may be skipped: so many at first, and so many more for each
model that is used. An all-solutions solver also lists models that differ only in auxiliary
variables. Past this allowance it is quicker to run it again with the new blocking clauses."""


def clause_line(clause: Iterable[int]) -> str:
    """Return a clause as a line of DIMACS, such as "1 -2 0"."""
    return " ".join([*map(str, clause), "0"])


def _quoted(remarks: Iterable[str], errors: IO[bytes]) -> str:
    """Quote a program's last words for a message: its remarks, and the end of its stderr."""
    errors.seek(max(0, errors.seek(0, os.SEEK_END) - 1000))
    on_stdout = last_words(remarks)
    on_stderr = last_words(errors.read().decode(errors="replace").splitlines())
    return on_stdout + (on_stderr.replace("; it said", ", and", 1) if on_stdout else on_stderr)


def _keeping_remarks(lines: Iterable[str], remarks: deque[str]) -> Iterator[str]:
    """Pass on a solver's lines, and add to `remarks` those that hold no model."""
    for line in lines:
        if not line.startswith("v ") and not LITERALS.fullmatch(line):
            remarks.append(line)
        yield line


def _fault(answer: Answer, parse_error: InputError | None, code: int) -> str | None:
    """Say what is wrong with a call that has ended with this exit code, or return None."""
    if code not in _EXIT_CODES[Status.SATISFIABLE]:
        return ending(code)
    if isinstance(parse_error, NoAnswer):
        return "printed neither a model nor the line `s UNSATISFIABLE`"
    if parse_error:
        return f"cannot be understood: {parse_error}"
    if answer.status is None:
        return "printed models but no status line, `s SATISFIABLE` or `s UNSATISFIABLE`"
    if answer.status is Status.UNKNOWN:
        return "gave no verdict"
    if not answer.models and answer.status is Status.SATISFIABLE:
        return "says satisfiable, but printed no model"
    if not answer.models and code not in _EXIT_CODES[Status.UNSATISFIABLE]:
        return f"says unsatisfiable, but {ending(code)}"
    return None


class ProgramSolver(ExternalSolver):
    """A solver program, run again whenever the models that it has printed are used up.

    `solve` takes the running process's next model that satisfies the clauses added since it
    started, or else starts a new process. It returns False only if a process prints no model, says
    unsatisfiable, and exits with a code that agrees.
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
        self._sent = self._skips_left = 0

    def add_clause(self, clause: Sequence[int]) -> None:
        self._clauses.append(clause)
        self._lines.append(clause_line(clause))
        self._variables.update(map(abs, clause))

    @contextmanager
    def _running(self, formula: str, errors: IO[bytes]) -> Iterator[tuple[Any, Any]]:
        """Start the program on a DIMACS formula, and give its process and its answer's stream.

        Its stderr goes to `errors`. If it writes its answer to {out}, wait until it has ended.
        """
        placeholders = files_in(self._words)
        with ExitStack() as stack:
            stdin = stack.enter_context(TemporaryFile())
            if "cnf" not in placeholders:
                stdin.write(formula.encode())
                stdin.seek(0)
            # Some solvers read stdin, and others need a file name. This serves both.
            words = [*self._words, "/dev/stdin"] if os.name == "posix" else list(self._words)
            if placeholders:
                files = stack.enter_context(scratch_files(formula))
                words = files.named_in(self._words)
            process = self.clock.timed(stack.enter_context)(running(words, stdin, errors))
            if "out" not in placeholders:
                yield process, process.stdout
                return
            printed = self.clock.timed(process.communicate)()[0]
            answer = files.answer(printed)
            if answer is not printed and errors.seek(0, os.SEEK_END) == 0:
                errors.write(printed)  # so that a failure can quote it
            yield process, io.BufferedReader(io.BytesIO(answer))

    def _completed(
        self, literals: list[int], every: range, clauses: Iterable[Sequence[int]]
    ) -> set[int]:
        """Return a printed model, with false for each variable that it leaves out, once checked."""
        model = {-v for v in every}.difference([-x for x in literals])
        model.update(literals)
        if any(map(model.isdisjoint, clauses)):
            raise self._failure("gave a model that does not satisfy the formula")
        return model

    def _call(self, assumptions: Sequence[int]) -> Generator[set[int], None, None]:
        """Run the program once, and yield each model that it prints, checked against the clauses.

        Raise RunError if it fails, or if its models, its status and its exit code do not agree.
        """
        variables = self._variables.union(map(abs, assumptions))
        every = range(1, max(variables, default=0) + 1)
        # Unused variables are fixed, or an all-solutions solver would list both of their values.
        unused = [-v for v in every if v not in variables]
        units = [[literal] for literal in (*assumptions, *unused)]
        clauses = [*self._clauses, *units]
        lines = [f"p cnf {len(every)} {len(clauses)}", *self._lines, *map(clause_line, units), ""]
        remarks = deque[str](maxlen=3)
        with (
            TemporaryFile() as errors,
            self._running("\n".join(lines), errors) as (process, stream),
        ):
            with closing(text.lines_of(stream, "its answer")) as output:
                timed_lines = iter(partial(self.clock.timed(next), output, None), None)
                said = _keeping_remarks(timed_lines, remarks)
                answer = Answer(said, "its answer", len(every), len(every))
                parse_error = None
                try:
                    yield from (self._completed(literals, every, clauses) for literals in answer)
                except InputError as error:
                    parse_error = error
                    if process.poll() is None and stream.read(1):  # it has not ended
                        raise self._failure(f"cannot be understood: {error}") from None
            if fault := _fault(answer, parse_error, self.clock.timed(process.wait)()):
                raise self._failure(fault + _quoted(remarks, errors))

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        if self._models and list(assumptions) == self._assumed:
            newer = self._clauses[self._sent :]
            for found in self._models:
                if not any(map(found.isdisjoint, reversed(newer))):
                    self._model, self._skips_left = found, self._skips_left + _SKIPS_PER_MODEL
                    return True
                self._skips_left -= 1
                if self._skips_left < 0:
                    break
        self.close()
        self._models, self._assumed = self._call(assumptions), list(assumptions)
        self._sent, self._calls, self._skips_left = len(self._clauses), self._calls + 1, _SKIPS
        model = next(self._models, None)
        self._model = model or set()
        return model is not None

    def get_model(self) -> list[int]:
        return sorted(self._model, key=abs)

    def close(self) -> None:
        if self._models:
            self._models.close()

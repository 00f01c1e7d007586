"""Solvers that a user brings, behind the few methods of a python-sat solver that we use."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from lacesat.backends.interface import Clock, ExternalSolver
from lacesat.errors import InputError, RunError
from lacesat.support.programs import CommandLike, Words, shown, words_of
from lacesat.support.workers.pool import WorkerDied, in_processes

__all__ = ["Clock", "External", "ExternalSolver", "Library", "Program", "blamed", "external_solver"]


@dataclass(frozen=True)
class Program:
    words: Words

    def __str__(self) -> str:
        return shown(self.words)

    @property
    def identity(self) -> str:
        """What, besides its name, tells it from another in a stored comparison."""
        return "command"

    def start(self) -> ExternalSolver:
        from lacesat.backends.program import ProgramSolver

        return ProgramSolver(self.words, str(self))


@dataclass(frozen=True)
class Library:
    """A shared library with IPASIR. Only workers load it, as it may print or crash."""

    name: str
    path: Path
    identity: str
    """The hash of its bytes, since a solver's author builds one file again and again."""

    @classmethod
    def of(cls, file: str | Path) -> "Library":
        try:
            library = cls(
                str(file), Path(file).resolve(), sha256(Path(file).read_bytes()).hexdigest()
            )
        except OSError as error:
            raise InputError(f"cannot read the solver library {file}: {error.strerror}") from None
        try:
            with closing(in_processes(_probe, [library], 1)) as answers:
                next(answers)
        except WorkerDied as death:
            raise InputError(
                f"{file} cannot be loaded: the process that tried {death.how}"
            ) from None
        return library

    def __str__(self) -> str:
        return self.name

    def start(self) -> ExternalSolver:
        from lacesat.backends.library import LibrarySolver

        return LibrarySolver(self.path, self.name)


def _probe(library: Library) -> Iterator[None]:
    from lacesat.backends.ipasir import functions_of

    functions_of(library.path, library.name)
    yield None


External = Program | Library


def external_solver(command: CommandLike | None, library: str | Path | None) -> External | None:
    """The one that a user named, if any."""
    if command is not None and library is not None:
        raise InputError("give a solver's command or a solver's library, not both")
    if library is not None:
        return Library.of(library)
    return None if command is None else Program(words_of(command, "the solver"))


@contextmanager
def blamed(external: External | None) -> Iterator[None]:
    """A library that crashes takes its worker with it, so the worker's death names the library."""
    try:
        yield
    except WorkerDied as death:
        if not isinstance(external, Library):
            raise
        raise RunError(
            f"the process that ran the solver library {external} {death.how}, so there is no result"
        ) from None

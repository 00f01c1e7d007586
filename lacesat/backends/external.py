"""External SAT solvers as a user names them: a program to run, or a shared library to load.

program.py and library.py run them. Those are imported only when a solver starts, so that importing
this module does not load Numba.
"""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from hashlib import file_digest, sha256
from pathlib import Path

from lacesat.backends.interface import Clock, ExternalSolver
from lacesat.errors import InputError, RunError
from lacesat.support.programs import CommandLike, Words, shown, words_of
from lacesat.support.workers.pool import WorkerDied, in_processes

__all__ = ["Clock", "External", "ExternalSolver", "Library", "Program", "blamed", "external_solver"]


def _hash_of(path: Path) -> str:
    """Return the SHA-256 of a solver's file, by which a comparison tells one build from another."""
    try:
        with path.open("rb") as file:
            return file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


@dataclass(frozen=True)
class Program:
    """A solver that is run as a command and reads DIMACS. `words` is its argument list."""

    words: Words

    def __str__(self) -> str:
        return shown(self.words)

    @property
    def identity(self) -> str:
        """A hash of the program and of each file that the command names, even as --flag=FILE."""
        names = [shutil.which(self.words[0]) or ""]
        for word in self.words[1:]:
            names += [word, *re.split(r"""[\s="';]+""", word)]
        hashes = (_hash_of(Path(name)) for name in names if os.path.isfile(name))
        return sha256(" ".join(hashes).encode()).hexdigest()

    def start(self) -> ExternalSolver:
        from lacesat.backends.program import ProgramSolver

        return ProgramSolver(self.words, str(self))


@dataclass(frozen=True)
class Library:
    """A solver in a shared library with the interface IPASIR.

    Only worker processes load it, since it may print or crash.
    """

    name: str
    path: Path

    @property
    def identity(self) -> str:
        """A hash of the library."""
        return _hash_of(self.path)

    @classmethod
    def of(cls, file: str | Path) -> "Library":
        """Return the library in `file`, after checking in a worker process that it loads."""
        try:
            Path(file).open("rb").close()
        except OSError as error:
            raise InputError(f"cannot read the solver library {file}: {error.strerror}") from None
        library = cls(str(file), Path(file).resolve())
        try:
            with closing(in_processes(_try_loading, [library], 1)) as answers:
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


def _try_loading(library: Library) -> Iterator[None]:
    """Load a library, raising InputError if that fails. This is a task for a worker process."""
    from lacesat.backends.ipasir import functions_of

    functions_of(library.path, library.name)
    yield None


External = Program | Library
"""Names an external solver. It can be sent to a worker process, which calls `start`."""


def external_solver(command: CommandLike | None, library: str | Path | None) -> External | None:
    """Return the external solver that a command or a library's path names, or None for neither."""
    if command is not None and library is not None:
        raise InputError("give a solver's command or a solver's library, not both")
    if library is not None:
        return Library.of(library)
    return None if command is None else Program(words_of(command, "the solver"))


@contextmanager
def blamed(external: External | None) -> Iterator[None]:
    """Report a worker's death within the block as a failure of `external`, if that is a library.

    A library runs inside the worker process, so its crash kills the worker.
    """
    try:
        yield
    except WorkerDied as death:
        if not isinstance(external, Library):
            raise
        raise RunError(
            f"the process that ran the solver library {external} {death.how}, so there is no result"
        ) from None

"""Running a user's program: a solver, a model counter or a proof checker."""

import os
import re
import shlex
import shutil
import signal
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, NamedTuple

from lacesat.errors import InputError, RunError, excerpt

CommandLike = str | Sequence[str]
Words = tuple[str, ...]


_WINDOWS_WORD = re.compile(r"""'([^']*)'(?!\S)|(?!')((?:"[^"]*"|[^\s"])+)(?!\S)|(\S)""")


def _split_for_windows(command: str) -> list[str]:
    r"""There a backslash is a letter, and so is an apostrophe inside a word.

    >>> _split_for_windows(r"C:\O'Neil\s.exe 'a b'")
    ["C:\\O'Neil\\s.exe", 'a b']
    """
    words = _WINDOWS_WORD.findall(command)
    if any(stray for _, _, stray in words):
        raise ValueError("No closing quotation")
    return [quoted or plain.replace('"', "") for quoted, plain, _ in words]


def _split(command: str) -> list[str]:
    if os.path.isfile(command) and shutil.which(command):  # a path, whatever is in it
        return [command]
    if os.name != "nt":
        with suppress(ValueError):
            return shlex.split(command)
    return _split_for_windows(command)


def words_of(command: CommandLike, what: str) -> Words:
    """A command, split as a shell would split it. It is never given to one.

    >>> words_of("sh -c 'a; b'", "the solver")
    ('sh', '-c', 'a; b')
    """
    if isinstance(command, str):
        try:
            command = _split(command)
        except ValueError as error:
            raise InputError(f"the command of {what} cannot be split into words: {error}") from None
    if not (words := tuple(map(str, command))):
        raise InputError(f"the command of {what} is empty")
    if shutil.which(words[0]) is None:
        raise InputError(f"{what} {excerpt(words[0], 200)} is no program that can be run")
    return words


_FILE = re.compile(r"\{(cnf|out|proof)\}")


def files_in(words: Words) -> set[str]:
    """Which of {cnf}, {out} and {proof} a command has."""
    return {name for word in words for name in _FILE.findall(word)}


def shown(words: Words) -> str:
    """The command as a line, quoted as for a shell but for the words that stand for files."""
    return " ".join(word if _FILE.fullmatch(word) else shlex.quote(word) for word in words)


def ending(code: int) -> str:
    """How a process ended."""
    return f"was killed ({signal.strsignal(-code)})" if code < 0 else f"exited with the code {code}"


@contextmanager
def running(
    words: Sequence[str], stdin: IO[bytes] | int, stderr: IO[bytes] | int
) -> Iterator["subprocess.Popen[bytes]"]:
    """A process whose output can be read. It is killed afterwards, with all that it has started."""
    import psutil

    try:
        process = subprocess.Popen(words, stdin=stdin, stdout=subprocess.PIPE, stderr=stderr)
    except OSError as error:
        raise RunError(f"cannot run {words[0]}: {error.strerror}") from None
    with process:
        try:
            yield process
        finally:
            if process.poll() is None:
                children = []
                with suppress(psutil.Error):
                    children = psutil.Process(process.pid).children(recursive=True)
                for member in [process, *children]:
                    with suppress(psutil.Error):
                        member.kill()


class Files(NamedTuple):
    """What {cnf}, {out} and {proof} stand for in one call of a program."""

    cnf: Path
    out: Path
    proof: Path

    def named_in(self, words: Words, otherwise: Sequence[str] = ()) -> list[str]:
        """The command with their names filled in. One that has none of them gets more words."""
        words = words if files_in(words) else (*words, *otherwise)
        return [_FILE.sub(lambda name: str(getattr(self, name[1])), word) for word in words]

    def answer(self, said: bytes) -> bytes:
        """What the program wrote to {out} if it wrote anything, or else what it said."""
        return (self.out.read_bytes() if self.out.is_file() else b"") or said

    def run(
        self, words: Sequence[str], stdin: IO[bytes] | int, stderr: IO[bytes] | int
    ) -> tuple[int, list[str]]:
        """The exit code, and the lines of the `answer`."""
        with running(words, stdin, stderr) as process:
            said = process.communicate()[0]
        return process.returncode, self.answer(said).decode(errors="replace").splitlines()


@contextmanager
def scratch_files(formula: str) -> Iterator[Files]:
    """Of these only the formula exists as yet. A worker's are removed even if it is killed."""
    with TemporaryDirectory() as folder:
        files = Files(*(Path(folder, name) for name in ("formula.cnf", "answer.txt", "proof.drat")))
        files.cnf.write_bytes(formula.encode())
        yield files

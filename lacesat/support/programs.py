"""Running a user's program, such as a solver, a model counter or a proof checker, without a shell.

A command may hold the placeholders {cnf}, {out} and {proof}, as in `minisat {cnf} {out}`. They
stand for temporary files: the formula, the program's answer, and a proof.
"""

import os
import re
import shlex
import shutil
import signal
import subprocess
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, NamedTuple

from lacesat.errors import InputError, RunError, excerpt

CommandLike = str | Sequence[str]
"""A command as a user gives it: one line, or a list of arguments."""
Words = tuple[str, ...]
"""A command split into the program and its arguments."""


_WINDOWS_WORD = re.compile(r"""'([^']*)'(?!\S)|(?!')((?:"[^"]*"|[^\s"])+)(?!\S)|(\S)""")
"""The groups are a word in single quotes, one with or without double quotes, a stray character."""


def _split_for_windows(command: str) -> list[str]:
    r"""Split a command as on Windows, where backslashes and apostrophes in a word are literal.

    >>> _split_for_windows(r"C:\O'Neil\s.exe 'a b'")
    ["C:\\O'Neil\\s.exe", 'a b']
    """
    words = _WINDOWS_WORD.findall(command)
    if any(stray for _, _, stray in words):
        raise ValueError("No closing quotation")
    return [quoted or plain.replace('"', "") for quoted, plain, _ in words]


def split(command: str) -> list[str]:
    """Split a command by POSIX rules, or by those for Windows there and wherever POSIX's fail."""
    if os.path.isfile(command) and shutil.which(command):  # a path, even with spaces or quotes
        return [command]
    if os.name != "nt":
        with suppress(ValueError):
            return shlex.split(command)
    return _split_for_windows(command)


def words_of(command: CommandLike, what: str) -> Words:
    """Split a command as a shell would, expand each ~, and check that its program can be run.

    `what` is what error messages call the program.

    >>> words_of("sh -c 'a; b'", "the solver")
    ('sh', '-c', 'a; b')
    """
    if isinstance(command, str):
        try:
            command = split(command)
        except ValueError as error:
            raise InputError(f"the command of {what} cannot be split into words: {error}") from None
    if not (words := tuple(os.path.expanduser(str(word)) for word in command)):
        raise InputError(f"the command of {what} is empty")
    if shutil.which(words[0]) is None:
        raise InputError(f"{what} {excerpt(words[0], 200)} is not a program that can be run")
    return words


_PLACEHOLDER = re.compile(r"\{(cnf|out|proof)\}")


def files_in(words: Words) -> set[str]:
    """Return the names of the placeholders in a command: some of "cnf", "out" and "proof"."""
    return {name for word in words for name in _PLACEHOLDER.findall(word)}


def shown(words: Words) -> str:
    """Return a command as one line, quoted as for a shell except for its placeholders."""
    return " ".join(word if _PLACEHOLDER.fullmatch(word) else shlex.quote(word) for word in words)


def ending(code: int) -> str:
    """Say how a process ended, given its return code.

    >>> ending(3)
    'exited with the code 3'
    """
    return f"was killed ({signal.strsignal(-code)})" if code < 0 else f"exited with the code {code}"


def last_words(lines: Iterable[str]) -> str:
    """Quote the last three lines of a program's output that are not blank, to end a message.

    >>> last_words(["ERROR: no such option", "", "Try --help"]), last_words([""])
    ("; it said 'ERROR: no such option', 'Try --help'", '')
    """
    last = deque(filter(None, map(str.strip, lines)), maxlen=3)
    return "; it said " + ", ".join(excerpt(line, 200) for line in last) if last else ""


@contextmanager
def running(
    words: Sequence[str], stdin: IO[bytes] | int, stderr: IO[bytes] | int
) -> Iterator["subprocess.Popen[bytes]"]:
    """Start a process with its stdout piped. Kill it and its children if it outlasts the block."""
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


class ScratchFiles(NamedTuple):
    """The paths that {cnf}, {out} and {proof} stand for in one call of a program."""

    cnf: Path
    out: Path
    proof: Path

    def named_in(self, words: Words, otherwise: Sequence[str] = ()) -> list[str]:
        """Return a command with the paths in place of its placeholders.

        If it has no placeholder, the words `otherwise` are appended first.
        """
        words = words if files_in(words) else (*words, *otherwise)
        return [_PLACEHOLDER.sub(lambda name: str(getattr(self, name[1])), word) for word in words]

    def answer(self, printed: bytes) -> bytes:
        """Return what the program wrote to {out}, or if that is nothing, what it printed."""
        return (self.out.read_bytes() if self.out.is_file() else b"") or printed

    def run(
        self, words: Sequence[str], stdin: IO[bytes] | int, stderr: IO[bytes] | int
    ) -> tuple[int, list[str]]:
        """Run a command to its end, and return its exit code and the lines of its `answer`."""
        with running(words, stdin, stderr) as process:
            printed = process.communicate()[0]
        return process.returncode, self.answer(printed).decode(errors="replace").splitlines()


@contextmanager
def scratch_files(formula: str) -> Iterator[ScratchFiles]:
    """Give the paths for one call, in a temporary folder. Only the formula's file is written.

    In a worker process the folder lies inside the pool's own, which is removed even after a kill.
    """
    with TemporaryDirectory() as folder:
        files = ScratchFiles(
            *(Path(folder, name) for name in ("formula.cnf", "answer.txt", "proof.drat"))
        )
        files.cnf.write_bytes(formula.encode())
        yield files

"""Running a user's program: a solver or a proof checker."""

import os
import re
import shlex
import shutil
import signal
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import IO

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

"""Running the command that the arguments name, and turning errors into messages and exit codes."""

import errno
import io
import os
import stat
import sys
from collections.abc import Sequence
from contextlib import suppress

from lacesat.cli.output import Exit, say, saying_the_log
from lacesat.cli.parser import build_parser, parse
from lacesat.errors import InputError, LacesatError, NoJoin, SearchTimeout, WrongVariant


def _write_any_text() -> None:
    """Make redirected output UTF-8. Windows would give it a code page, which lacks most letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            errors = "backslashreplace" if stream.errors == "strict" else stream.errors
            stream.reconfigure(encoding=encoding, errors=errors)


def _is_closed_pipe(error: OSError) -> bool:
    """Whether the error means that stdout's reader has gone. Windows reports that as EINVAL."""
    if error.errno != errno.EINVAL or error.filename:
        return isinstance(error, BrokenPipeError)
    with suppress(OSError, AttributeError):
        return not stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode)
    return True


def _drop_output() -> None:
    """Point stdout at the null device, so that Python's last flush at exit cannot fail again."""
    with suppress(OSError, AttributeError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def run(argv: Sequence[str]) -> int:
    """Run a command line, print any error, and return the exit code."""
    try:
        _write_any_text()
        arguments = parse(build_parser(argv), argv)
        with saying_the_log():
            code = arguments.run(arguments)
        sys.stdout.flush()
        return int(code or Exit.OK)
    except LacesatError as error:
        say(error)
        if isinstance(error, SearchTimeout):
            return Exit.TIMEOUT
        if isinstance(error, NoJoin | WrongVariant):
            return Exit.NO
        return Exit.BAD_INPUT if isinstance(error, InputError) else Exit.FAILED
    except OSError as error:
        if _is_closed_pipe(error):
            _drop_output()
            return Exit.PIPE_CLOSED
        say(f"{error.filename or 'the output'}: {error.strerror or error}")
        if not error.filename:
            _drop_output()
        return Exit.FAILED
    except MemoryError:
        say("out of memory")
        return Exit.FAILED

"""Picks the command, and turns errors into messages and exit codes."""

import argparse
import os
import sys
from collections.abc import Sequence

from lacesat.cli import (
    ground_commands,
    lab_commands,
    lace_commands,
    proof_commands,
    run_commands,
    search_commands,
)
from lacesat.cli.arguments import parse
from lacesat.cli.output import Exit, say, saying_the_log
from lacesat.errors import InputError, LacesatError, NoJoin, SearchTimeout
from lacesat.version import __version__


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lacesat",
        description="Find every bobbin lace ground of a given period.",
        epilog="Start with `lacesat enumerate 3x3`. `lacesat COMMAND --help` says more.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"lacesat {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (
        search_commands,
        ground_commands,
        lace_commands,
        run_commands,
        lab_commands,
        proof_commands,
    ):
        module.add_to(commands)
    return parser


def _drop_output() -> None:
    """Or Python would try to flush again on its way out, and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def run(argv: Sequence[str]) -> int:
    try:
        arguments = parse(build_parser(), argv)
        with saying_the_log():
            code = arguments.run(arguments)
        sys.stdout.flush()
        return int(code or Exit.OK)
    except LacesatError as error:
        say(error)
        if isinstance(error, SearchTimeout):
            return Exit.TIMEOUT
        if isinstance(error, NoJoin):
            return Exit.NO
        return Exit.BAD_INPUT if isinstance(error, InputError) else Exit.FAILED
    except BrokenPipeError:
        _drop_output()
        return Exit.PIPE_CLOSED
    except OSError as error:
        say(f"{error.filename or 'the output'}: {error.strerror or error}")
        if not error.filename:
            _drop_output()
        return Exit.FAILED
    except MemoryError:
        say("out of memory")
        return Exit.FAILED

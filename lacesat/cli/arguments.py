"""The options that several commands share, and the functions that add and read them."""

import argparse
import re
import sys
from collections.abc import Callable, Sequence
from typing import Any

Commands = Any
"""What `add_subparsers` returns; argparse keeps its class private."""

METHOD = ("engine", "solver", "solver_command", "solver_library", "encoding", "jobs")

DASH_ESCAPE = " \0"
"""A prefix for a value that begins with a dash, so that argparse does not read an option."""


def _converter(kind: Callable[[str], Any], what: str) -> Callable[[str], Any]:
    """Return an argparse `type` that applies `kind`, and on failure says "... is not `what`"."""

    def convert(text: str) -> Any:
        text = text.removeprefix(DASH_ESCAPE)
        try:
            return kind(text)
        except ValueError:
            raise argparse.ArgumentTypeError(f"{text!r} is not {what}") from None

    return convert


whole = _converter(int, "a whole number")
number = _converter(lambda text: float(re.sub(r",(?=[0-9]{1,2}$)", ".", text)), "a number")


def given(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Return the named options that the user set, so that the API's defaults apply to the rest."""
    values = {name: getattr(arguments, name) for name in names}
    for name in [name for name, value in values.items() if value == "-"]:
        from lacesat.search.problem.constraints import CONSTRAINTS  # not sooner: it is slow to load

        if name in CONSTRAINTS and CONSTRAINTS[name].is_source:
            values[name] = sys.stdin.buffer
    return {name: value for name, value in values.items() if value is not None}


def split(words: Sequence[str]) -> list[str]:
    """Flatten a list whose items were separated by spaces, by commas or by both."""
    return [item for word in words for item in word.split(",") if item]


def command(
    commands: Commands, name: str, run: Callable[[argparse.Namespace], int | None]
) -> argparse.ArgumentParser:
    """Add a command that calls `run`, and return its parser. The docstring of `run` is its help."""
    parser: argparse.ArgumentParser = commands.add_parser(
        name, description=run.__doc__, allow_abbrev=False
    )
    parser.set_defaults(run=run)
    return parser


def add_period(parser: argparse.ArgumentParser, **more: Any) -> None:
    parser.add_argument("period", metavar="PERIOD", help="ROWSxCOLUMNS, at most 64 a side", **more)


def add_json(parser: argparse.ArgumentParser, what: str = "one JSON object") -> None:
    parser.add_argument("--json", action="store_true", help=f"print {what}")


def add_jobs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-j", "--jobs", type=whole, help="worker processes (default: every core)")


def add_scheduler(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="do the units of work on a Dask cluster"
    )


def add_encoding(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--encoding", help="a recipe's name or TOML file; see `lacesat encodings`")


COMMAND_HELP = "any DIMACS solver, such as 'cadical -q' or 'minisat {cnf} {out}'"
LIBRARY_HELP = "a solver as a shared library with the IPASIR interface"


def add_own_solver(parser: argparse.ArgumentParser) -> None:
    """Add the options that name an external solver."""
    parser.add_argument("--solver-command", metavar="COMMAND", help=COMMAND_HELP)
    parser.add_argument("--solver-library", metavar="PATH", help=LIBRARY_HELP)


def add_steps(parser: Any) -> None:
    parser.add_argument(
        "--steps",
        help="paper (the default), motzkin, short, knight, triangular, or vectors: '(-1,1) (1,1)'",
    )


def add_lattice(parser: Any) -> None:
    parser.add_argument("--lattice", help="square (the default), or triangular, with even sides")

"""The parser of the command line: its help by purpose, and its guesses at a mistyped word."""

import argparse
import glob
import os
import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import Any

from lacesat.cli import (
    ground_commands,
    lab_commands,
    lace_commands,
    proof_commands,
    run_commands,
    search_commands,
)
from lacesat.cli.arguments import SHIELD
from lacesat.version import __version__

PURPOSES = {
    "find and count grounds": "enumerate count sample find estimate graphs",
    "look at grounds": "verify describe convert gallery",
    "make lace": "studio draw strip compose examples",
    "keep a long run": "status export merge audit",
    "check the results": "crosscheck certify table paths",
    "experiment with solvers": "encodings solvers cnf decode compare benchmarks",
}
_LONG_OPTION = re.compile(r"--[a-z][a-z-]*(=.*)?", re.DOTALL)
_PATHS = ("inputs", "parts")
"""The arguments that are lists of files."""


class Parser(argparse.ArgumentParser):
    commands: dict[str, argparse.ArgumentParser]


def _listing(commands: dict[str, argparse.ArgumentParser]) -> str:
    lines = []
    for purpose, names in PURPOSES.items():
        lines.append(f"{purpose}:")
        for name in names.split():
            summary = re.split(r"(?<=\.)\s", commands[name].description or "")[0]
            lines.append(f"  {name:<11} {summary}")
        lines.append("")
    return "\n".join(lines)


def build_parser() -> Parser:
    parser = Parser(
        prog="lacesat",
        usage="lacesat COMMAND ...",
        epilog="Start with `lacesat enumerate 3x3`. `lacesat COMMAND --help` says more.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"lacesat {__version__}")
    commands = parser.add_subparsers(
        prog="lacesat",
        metavar="COMMAND",
        required=True,
        help=argparse.SUPPRESS,
        parser_class=argparse.ArgumentParser,
    )
    for module in (
        search_commands,
        ground_commands,
        lace_commands,
        run_commands,
        lab_commands,
        proof_commands,
    ):
        module.add_to(commands)
    parser.commands = commands.choices
    parser.description = "Find every bobbin lace ground of a given period.\n\n"
    parser.description += _listing(parser.commands)
    return parser


def _guess(word: str, choices: Iterable[str]) -> str:
    choices = list(choices)
    begun = [choice for choice in choices if len(word) > 3 and choice.startswith(word)]
    close = begun or get_close_matches(word.lower(), choices, n=1)
    return f" (did you mean {close[0]}?)" if close else ""


def _options(parser: argparse.ArgumentParser) -> list[str]:
    return [option for action in parser._actions for option in action.option_strings]


def _refuse_typos(parser: Parser, argv: Sequence[str]) -> None:
    """Before argparse, which would sooner complain of what a mistyped option leaves missing."""
    if not argv or argv[0] in (*_options(parser), "--"):
        return
    if (command := parser.commands.get(argv[0])) is None:
        guess = _guess(argv[0], [*parser.commands, *_options(parser)])
        parser.error(f"unknown command {argv[0]!r}{guess}; `lacesat --help` lists them")
    words = argv[: argv.index("--")] if "--" in argv else argv
    for name in (word.partition("=")[0] for word in words if _LONG_OPTION.fullmatch(word)):
        if name not in _options(command) and not {"-h", "--help"}.intersection(words):
            command.error(f"unrecognized arguments: {name}{_guess(name, _options(command))}")


def _expanded(word: str) -> list[str]:
    """The files that a pattern such as parts/* matches, since no shell does that on Windows."""
    if not re.search(r"[*?]", word) or os.path.exists(word):
        return [word]
    return sorted(glob.glob(word.replace("[", "[[]"))) or [word]


def parse(parser: Parser, argv: Sequence[str]) -> argparse.Namespace:
    """A tile or a step may begin with a dash, so all that is no option is hidden from argparse."""

    def shielded(word: str) -> str:
        if word in ("-", "--") or not word.startswith("-") or _LONG_OPTION.fullmatch(word):
            return word
        return word if re.fullmatch(r"-[hjo]|-j[0-9]+|-o[^,]*\.[^,]*", word) else SHIELD + word

    def bare(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(bare, value))
        return value.removeprefix(SHIELD) if isinstance(value, str) else value

    _refuse_typos(parser, argv)
    arguments, extra = parser.parse_known_args(list(map(shielded, argv)))
    if hasattr(arguments, "inputs") and not any(word.startswith("--") for word in extra):
        arguments.inputs += extra  # those that come after an option
    elif extra:
        first, command = bare(extra[0]), parser.commands.get(argv[0], parser)
        guess = _guess(f"-{first}", _options(command)) if first.startswith("-") else ""
        command.error(f"unrecognized arguments: {' '.join(bare(extra))}{guess}")
    values = {name: bare(value) for name, value in vars(arguments).items()}
    for name in values.keys() & _PATHS:
        values[name] = [path for word in values[name] for path in _expanded(word)]
    return argparse.Namespace(**values)

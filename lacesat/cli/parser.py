"""The command line's parser, with commands grouped by purpose and suggestions for typos."""

import argparse
import glob
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from lacesat.cli import ground_commands, lace_commands
from lacesat.cli.arguments import DASH_ESCAPE
from lacesat.support.printable import printable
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
    """The top-level parser, which also keeps each command's own parser by its name."""

    commands: Mapping[str, argparse.ArgumentParser]


_GIVEN = "_given"
"""While parsing, this attribute maps each option's `dest` to the flag that first set it."""


class _StoreOnce(argparse.Action):
    """Stores an option's value. Given again, a list adds up, and another value is refused.

    argparse's own actions would keep the last value, and drop the others in silence.
    """

    def __call__(self, parser: Any, namespace: Any, values: Any, flag: str | None = None) -> None:
        value = self.const if self.nargs == 0 else values
        given = vars(namespace).setdefault(_GIVEN, {})
        if flag and self.dest in given:
            earlier = getattr(namespace, self.dest)
            if self.nargs in ("+", "*"):
                value = earlier + [item for item in value if item not in earlier]
            elif _unescaped(value) != _unescaped(earlier):
                parser.error(
                    f"{given[self.dest]} and {self._as_typed(flag, value)} disagree; give only one"
                )
        elif flag:
            given[self.dest] = self._as_typed(flag, value)
        setattr(namespace, self.dest, value)

    def _as_typed(self, flag: str, value: Any) -> str:
        words = [] if self.nargs == 0 else value if isinstance(value, list) else [value]
        return printable(" ".join([flag, *map(str, _unescaped(words))]))


class _StoreConstantOnce(_StoreOnce):
    def __init__(self, **options: Any) -> None:
        super().__init__(nargs=0, **options)


class _CommandParser(argparse.ArgumentParser):
    """A command's parser, in which every option that stores a value does so by `_StoreOnce`."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.register("action", None, _StoreOnce)
        self.register("action", "store", _StoreOnce)
        self.register("action", "store_const", _StoreConstantOnce)


def _unescaped(value: Any) -> Any:
    """Take DASH_ESCAPE off a value, or off each item of a list."""
    if isinstance(value, list):
        return list(map(_unescaped, value))
    return value.removeprefix(DASH_ESCAPE) if isinstance(value, str) else value


def _command_list(commands: Mapping[str, argparse.ArgumentParser]) -> str:
    """Return the list of commands for --help, each with the first sentence of its description."""
    lines = []
    for purpose, names in PURPOSES.items():
        lines.append(f"{purpose}:")
        for name in names.split():
            summary = re.split(r"(?<=\.)\s", commands[name].description or "")[0]
            lines.append(f"  {name:<11} {summary}")
        lines.append("")
    return "\n".join(lines)


def build_parser(argv: Sequence[str] = ()) -> Parser:
    """Build the parser. If `argv` has a command that does not search, leave out those that do."""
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
        parser_class=_CommandParser,
    )
    parser.commands = commands.choices
    ground_commands.add_to(commands)
    lace_commands.add_to(commands)
    if argv and argv[0] in parser.commands:
        return parser
    # Not sooner: these load the tables of engines and constraints.
    from lacesat.cli import lab_commands, proof_commands, run_commands, search_commands

    for module in (search_commands, run_commands, lab_commands, proof_commands):
        module.add_to(commands)
    parser.description = "Find every bobbin lace ground of a given period.\n\n"
    parser.description += _command_list(parser.commands)
    return parser


def _suggestion(word: str, choices: Iterable[str]) -> str:
    """Return " (did you mean ...?)" with the closest choice, or "" if none is close."""
    choices = list(choices)
    begun = [choice for choice in choices if len(word) > 3 and choice.startswith(word)]
    close = begun or get_close_matches(word.lower(), choices, n=1)
    return f" (did you mean {close[0]}?)" if close else ""


def _options(parser: argparse.ArgumentParser) -> list[str]:
    return [option for action in parser._actions for option in action.option_strings]


def _refuse_typos(parser: Parser, argv: Sequence[str]) -> None:
    """Report an unknown command or option.

    This runs before argparse, which would complain first of a required argument that the typo has
    left missing.
    """
    if not argv or argv[0] in (*_options(parser), "--"):
        return
    if (command := parser.commands.get(argv[0])) is None:
        guess = _suggestion(argv[0], [*parser.commands, *_options(parser)])
        parser.error(f"unknown command {argv[0]!r}{guess}; `lacesat --help` lists them")
    words = argv[: argv.index("--")] if "--" in argv else argv
    if {"-h", "--help"}.intersection(words):
        return
    options = _options(command)
    for word in words:
        name = word.partition("=")[0]
        lacks_a_dash = f"-{name}" in options and len(name) > 2  # else it would pass for a value
        if lacks_a_dash or (_LONG_OPTION.fullmatch(word) and name not in options):
            guess = _suggestion("-" * lacks_a_dash + name, options)
            command.error(f"unrecognized arguments: {name}{guess}")


def _expand_glob(word: str) -> list[str]:
    """Return the files that a pattern such as parts/* matches. Windows shells do not do this."""
    if not re.search(r"[*?]", word) or os.path.exists(word):
        return [word]
    return sorted(glob.glob(word.replace("[", "[[]"))) or [word]


def parse(parser: Parser, argv: Sequence[str]) -> argparse.Namespace:
    """Parse the arguments, allowing options anywhere among a command's other arguments.

    A value may begin with a dash, as a tile or a step may. Such values are escaped before argparse
    sees them, and restored afterwards.
    """

    def escaped(word: str) -> str:
        if word in ("-", "--") or not word.startswith("-") or _LONG_OPTION.fullmatch(word):
            return word
        return word if re.fullmatch(r"-[hjo]|-j[0-9]+|-o[^,]*\.[^,]*", word) else DASH_ESCAPE + word

    _refuse_typos(parser, argv)
    end = argv.index("--", 1) + 1 if "--" in argv[1:] else len(argv)
    words = list(map(escaped, argv[:end]))
    words += (DASH_ESCAPE + word if word.startswith("-") else word for word in argv[end:])
    command = parser.commands.get(argv[0], parser) if argv else parser
    if command is parser:
        arguments, extra = parser.parse_known_args(words)
    else:
        arguments, extra = command.parse_known_intermixed_args(words[1:])
    if extra:
        first = _unescaped(extra[0])
        guess = _suggestion(f"-{first}", _options(command)) if first.startswith("-") else ""
        command.error(f"unrecognized arguments: {' '.join(_unescaped(extra))}{guess}")
    values = {name: _unescaped(value) for name, value in vars(arguments).items() if name != _GIVEN}
    for name in values.keys() & _PATHS:
        values[name] = [path for word in values[name] for path in _expand_glob(word)]
    return argparse.Namespace(**values)

"""Rebuilding the shell command that repeats a comparison, however that was started."""

import os
import shlex
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from lacesat.model.lattice import SQUARE
from lacesat.model.steps import step_set, step_set_name
from lacesat.search.encoding.recipe import Recipe, RecipeLike, shipped_recipes
from lacesat.search.problem.constraints import CONSTRAINTS
from lacesat.search.problem.problem import Problem

_ONE_VALUE_A_FLAG = ("solver-command", "solver-library", "counter-command")


class CommandLine(NamedTuple):
    """A command, and a sentence for each thing about the comparison that it cannot express."""

    text: str
    caveats: list[str]


def path_word(path: str | Path) -> str:
    """Return a path as an argument: relative to the current folder if it lies under that."""
    full = Path(os.path.abspath(path))
    if inside := [p for p in (full, full.resolve()) if p.is_relative_to(Path.cwd())]:
        word = str(inside[0].relative_to(Path.cwd()))
        return os.path.join(".", word) if word.startswith("-") else word
    return str(full)


def _recipe_word(source: RecipeLike, caveats: list[str]) -> str:
    """Return what --encodings takes for a recipe, and add a caveat if that is not enough."""
    shipped = {recipe.name: recipe for recipe in shipped_recipes()}
    if isinstance(source, str) and source in shipped:
        return source
    if isinstance(source, Recipe):
        if source in shipped.values():
            return source.name
        caveats.append(
            f"The recipe {source.name} was given as a Python object. Save its choices as "
            f"{source.name}.toml first, naming any variant of your own as FILE.py:FUNCTION."
        )
        return path_word(f"{source.name}.toml")
    word = path_word(source)
    if "," in word:
        caveats.append(f"A comma separates recipes, so {word} needs a path without one.")
    return word if "." in word else os.path.join(".", word)  # or it might name a shipped recipe


def _option(name: str, values: Sequence[Any]) -> list[str]:
    """Return the words of one option, or none if it has no value."""
    words = [str(value) for value in values]
    if len(words) == 1 and words[0].startswith("-"):
        return [f"--{name}={words[0]}"]
    if name in _ONE_VALUE_A_FLAG:
        return [part for word in words for part in (f"--{name}", word)]
    return [f"--{name}", *words] if words else []


def _constraint_words(problem: Problem, caveats: list[str]) -> list[str]:
    """Return the options for a problem's constraints, and add a caveat for any that has none."""
    words = [] if problem.lattice == SQUARE else _option("lattice", [problem.lattice.name])
    if problem.steps != step_set(problem.lattice.steps):
        words += _option("steps", [step_set_name(problem.steps)])
    for name, value in problem.values:
        entry, flag = CONSTRAINTS[name], name.replace("_", "-")
        if not entry.help:
            caveats.append(f"The command lacks the constraint {name}, which only Python can give.")
        else:
            words += _option(flag, [entry.show(value)]) if entry.metavar else [f"--{flag}"]
    return words


def command_line(
    problems: Sequence[Problem],
    encodings: Sequence[RecipeLike],
    options: Mapping[str, Sequence[Any]],
) -> CommandLine:
    """Return the `lacesat compare` command. `options` has the values of each other flag."""
    caveats: list[str] = []
    words = ["lacesat", "compare", *(str(problem.period) for problem in problems)]
    words += _option("encodings", [_recipe_word(source, caveats) for source in encodings])
    words += _constraint_words(problems[0], caveats)
    for name, values in options.items():
        words += _option(name, values)
    text = subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
    return CommandLine(text, caveats)

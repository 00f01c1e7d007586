"""Writing plan.toml into a comparison's folder, with copies of the user's recipes and plug-ins.

The folder then repeats the comparison wherever it is moved to:

    plan.toml                     encodings = ["tuned", "recipes/3f2a9c1e/mine.toml"]
    recipes/3f2a9c1e/mine.toml    degree = "mine.py:ladder"
    recipes/3f2a9c1e/mine.py      import helpers
    recipes/3f2a9c1e/helpers.py

A recipe's folder is named by a hash of its files, and a plan that is replaced is kept as
plan-1.toml, plan-2.toml and so on. So every comparison that the folder has held can be repeated.
"""

import os
import re
from contextlib import suppress
from hashlib import sha256
from itertools import count
from pathlib import Path
from typing import Any

import tomli_w

from lacesat.backends.external import Library, Program
from lacesat.errors import InputError
from lacesat.model.lattice import SQUARE
from lacesat.model.steps import step_set
from lacesat.search.encoding.plugin import Plugin
from lacesat.search.encoding.recipe import Recipe, shipped_recipes
from lacesat.search.experiments.instance import Instance
from lacesat.search.experiments.methods import OWN_MARK
from lacesat.search.experiments.plan import Plan
from lacesat.search.problem.constraints import CONSTRAINTS
from lacesat.support.files import content_of
from lacesat.support.programs import shown

PLAN = "plan.toml"
_HEADING = "# Written by lacesat. To measure again: lacesat compare plan.toml --out NEW"
_IMPORT = re.compile(rb"^\s*from\s+(\w+)|\bimport\s+([\w., ]+)", re.MULTILINE)
_NOT_IN_A_FILE_NAME = re.compile(r'[<>:"/\\|?*\x00-\x1f]')

Files = dict[str, bytes]
"""The contents of files, by their paths within a folder."""


def require_no_other_plan(folder: Path) -> None:
    """Refuse a folder whose plan.toml is the user's own, as it would be overwritten."""
    path = folder / PLAN
    if path.is_file() and _HEADING.encode() not in content_of(path):
        raise InputError(f"{path} would be replaced by the plan of this comparison; move it first")


def _keys_of(instance: Instance) -> dict[str, Any]:
    """Return an instance as a plan has it. A plan refuses a constraint that only Python gives."""
    problem = instance.problem
    keys: dict[str, Any] = {"period": str(problem.period)}
    if instance.objective:
        direction, measure = instance.question.split()
        keys[direction] = measure
    elif instance.find:
        keys["find"] = True
    elif instance.sample:
        keys["sample"] = instance.sample
    if problem.lattice != SQUARE:
        keys["lattice"] = problem.lattice.name
    if problem.steps != step_set(problem.lattice.steps):
        keys["steps"] = list(map(list, problem.steps))
    for name, value in problem.values:
        keys[name] = value if value is True else CONSTRAINTS[name].show(value)
    return keys


def _add_imported(source: bytes, folder: Path, files: Files) -> None:
    """Add each module and package of a folder that the source imports, directly or not."""
    imports = b" ".join(b" ".join(groups) for groups in _IMPORT.findall(source))
    for name in re.findall(r"\w+", imports.decode()):
        for path in [folder / f"{name}.py", *(folder / name).rglob("*.py")]:
            place = path.relative_to(folder).as_posix()
            if place not in files and path.is_file():
                files[place] = content_of(path)
                _add_imported(files[place], folder, files)


def _plugin_copy(plugin: Plugin, choice: str, family: str) -> tuple[str, Files]:
    """Return what a copied recipe calls a plug-in, and the files that belong beside that recipe.

    `choice` is what the original calls it, such as "mine.py:ladder". A file from another folder is
    copied into one named after its family, where it cannot clash with another plug-in's files.
    """
    place = choice.rpartition(":")[0].strip()
    files: Files = {}
    with suppress(ValueError):  # an installed module lies elsewhere, and is not copied
        files[plugin.file.resolve().relative_to(plugin.folder).as_posix()] = plugin.source.encode()
    _add_imported(f"import {plugin.package}\n{plugin.source}".encode(), plugin.folder, files)
    if not re.search(r"[/\\]", place):
        return choice, files
    moved = {f"{family}/{path}": content for path, content in files.items()}
    return f"{family}/{plugin.file.name}:{plugin.name}", moved


def _recipe_copy(recipe: Recipe) -> tuple[str, Files]:
    """Return the name of a recipe's file, and that file with those of its plug-ins."""
    keys = {"version": 1, "description": recipe.description, **recipe.choices()}
    files: Files = {}
    for family, variant in recipe.variants.items():
        if isinstance(variant.encode, Plugin):
            keys[family], more = _plugin_copy(variant.encode, getattr(recipe, family), family)
            files |= more
    name = _NOT_IN_A_FILE_NAME.sub("_", recipe.name.removesuffix(OWN_MARK))[:200] + ".toml"
    return name, files | {name: tomli_w.dumps(keys).encode(errors="replace")}


def _seen_from(folder: Path, word: str) -> str:
    """Return the path from a folder to the file that a word names, or else the word itself."""
    if os.path.isabs(word) or not os.path.isfile(word):
        return word
    try:
        return os.path.join(os.curdir, os.path.relpath(word, folder))
    except ValueError:  # on Windows, the folder may be on another drive
        return os.path.abspath(word)


def _command_from(folder: Path, program: Program) -> str:
    """Return a command as a plan in this folder must write it."""
    name, *arguments = program.words
    name = _seen_from(folder, name) if os.path.dirname(name) else name  # or it is on the PATH
    return shown((name, *(_seen_from(folder, word) for word in arguments)))


def _kept_plan(folder: Path, text: bytes) -> Files:
    """Return the folder's present plan under a new name, if `text` is about to replace it."""
    if not (folder / PLAN).is_file():
        return {}
    present = content_of(folder / PLAN)
    if present in [text, *map(content_of, folder.glob("plan-*.toml"))]:
        return {}
    names = (f"plan-{number}.toml" for number in count(1))
    return {next(name for name in names if not (folder / name).exists()): present}


def plan_files(plan: Plan, folder: Path) -> Files:
    """Return a folder's plan.toml, and every file of a recipe that it names."""
    contenders = plan.contenders
    files: Files = {}
    encodings = []
    for recipe in contenders.recipes:
        if recipe in shipped_recipes():
            encodings.append(recipe.name)
            continue
        name, own = _recipe_copy(recipe)
        place = f"recipes/{sha256(repr(sorted(own.items())).encode()).hexdigest()[:8]}"
        encodings.append(f"{place}/{name}")
        files |= {f"{place}/{path}": content for path, content in own.items()}
    programs = [each for each in contenders.externals if isinstance(each, Program)]
    libraries = [each for each in contenders.externals if isinstance(each, Library)]
    keys = {
        "version": 1,
        "encodings": encodings,
        "solvers": contenders.solvers,
        "solver_commands": [_command_from(folder, program) for program in programs],
        "solver_libraries": [_seen_from(folder, str(library)) for library in libraries],
        "counter_commands": [_command_from(folder, counter) for counter in contenders.counters],
        "engines": contenders.engines,
        "only": contenders.only,
        "seeds": plan.seeds,
        "repeats": plan.repeats,
        "timeout": plan.limits.seconds,
        "memory": plan.limits.memory_mb,
        "rank_by": plan.ranked_by.name,
        "scatter": plan.scatter,
        "out": ".",
        "instances": list(map(_keys_of, plan.instances)),
    }
    text = tomli_w.dumps({key: value for key, value in keys.items() if value})
    content = f"{_HEADING}\n{text}".encode(errors="replace")
    return files | _kept_plan(folder, content) | {PLAN: content}

"""Writing plan.toml into a comparison's folder, with copies of the user's recipes and plug-ins.

The folder then repeats the comparison wherever it is moved to:

    plan.toml                 encodings = ["tuned", "recipes/2/mine.toml"]
    recipes/2/mine.toml       degree = "mine.py:ladder"
    recipes/2/mine.py         import helpers
    recipes/2/helpers.py
"""

import re
from contextlib import suppress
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
    for name in re.findall(r"\w+", b" ".join(map(b" ".join, _IMPORT.findall(source))).decode()):
        for path in [folder / f"{name}.py", *(folder / name).rglob("*.py")]:
            place = path.relative_to(folder).as_posix()
            if place not in files and path.is_file():
                files[place] = content_of(path)
                _add_imported(files[place], folder, files)


def _plugin_copy(plugin: Plugin, choice: str, family: str) -> tuple[str, Files]:
    """Return what a copied recipe calls a plug-in, and the files that belong beside that recipe."""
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


def plan_files(plan: Plan) -> Files:
    """Return plan.toml, and every file of a recipe that it names."""
    contenders = plan.contenders
    files: Files = {}
    encodings = []
    for number, recipe in enumerate(contenders.recipes, 1):
        if recipe in shipped_recipes():
            encodings.append(recipe.name)
            continue
        name, own = _recipe_copy(recipe)
        encodings.append(f"recipes/{number}/{name}")
        files |= {f"recipes/{number}/{path}": content for path, content in own.items()}
    keys = {
        "version": 1,
        "encodings": encodings,
        "solvers": contenders.solvers,
        "solver_commands": [str(e) for e in contenders.externals if isinstance(e, Program)],
        "solver_libraries": [str(e) for e in contenders.externals if isinstance(e, Library)],
        "counter_commands": list(map(str, contenders.counters)),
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
    return files | {PLAN: f"{_HEADING}\n{text}".encode(errors="replace")}

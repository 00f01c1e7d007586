"""Reading the plan of a comparison: the arguments of `compare` as a TOML file."""

import os
from os.path import expanduser
from pathlib import Path
from typing import Annotated, Any

from msgspec import Meta

from lacesat.search.experiments.instance import MAX_SAMPLE
from lacesat.search.experiments.methods import listed
from lacesat.search.experiments.plan import MAX_TRIALS
from lacesat.search.problem.constraints import CONSTRAINTS
from lacesat.support.keys import within
from lacesat.support.programs import shown, split
from lacesat.support.schema import (
    MAX_TEXT,
    Flag,
    Positive,
    Text,
    Whole,
    items,
    optional_keys,
    paths,
    takes,
    whole,
)
from lacesat.support.settings import read_toml

_Names = Annotated[Text | list[Text], takes("text in quotes, or a list of such")]
_LongText = Annotated[str, takes("text in quotes")]
_Seed = Annotated[int, Meta(ge=0)]
_Range = Annotated[
    Whole | Text | Annotated[list[Whole], items(2)], takes('a whole number, or a range as "2..6"')
]
_Sides = Annotated[Text | Whole | list[Whole], takes("numbers of sides, as in [3, 4, 6]")]

_Line = Annotated[str, Meta(max_length=10 * MAX_TEXT)]
_Path = Annotated[_Line, paths("a path", is_prose=True)]
_Paths = Annotated[_Line | list[_Line], paths("text or a list of texts")]
_Commands = Annotated[str | list[str], takes("text in quotes, or a list of such")]

_INSTANCE_KEYS = {
    "find": Flag,
    "minimize": Text,
    "maximize": Text,
    "sample": Annotated[int, whole(1, MAX_SAMPLE)],
    "lattice": Text,
    "steps": Annotated[
        Text | list[Annotated[list[Whole], items(2)]], takes("a name, or a list of [dx, dy]")
    ],
    # A constraint takes what its flag takes. Some take numbers without quotes too.
    **{name: _LongText if c.metavar else Flag for name, c in CONSTRAINTS.items() if c.help},
    "symmetry": Annotated[Text | Whole, takes('a wallpaper group, such as "p4m"')],
    "vertices": _Range,
    "pairs": _Range,
    "holes": _Sides,
    "has_holes": _Sides,
}
_INSTANCE = optional_keys("InstanceKeys", {"period": Text, **_INSTANCE_KEYS})
_SCHEMA = optional_keys(
    "PlanKeys",
    {
        "periods": _Names,
        "encodings": _Paths,
        "solvers": _Names,
        "engines": _Names,
        "solver_commands": _Commands,
        "solver_libraries": _Paths,
        "counter_commands": _Commands,
        "seeds": Annotated[_Seed | list[_Seed], takes("whole numbers from 0, as in [0, 1, 2]")],
        "repeats": Annotated[int, whole(1, MAX_TRIALS)],
        "timeout": Positive,
        "memory": Positive,
        "out": _Path,
        "rank_by": Text,
        "scatter": _Names,
        "only": Annotated[dict[Text, _Names], takes('a table such as { find = ["tuned/*"] }')],
        "instances": Annotated[list[dict[str, Any]], takes('tables such as { period = "4x4" }')],
        **_INSTANCE_KEYS,
    },
)


def _beside(here: Path, word: str) -> Path | str:
    """Return the file that a word names from the folder `here`, or the word if there is none."""
    path = here / expanduser(word)
    return path if os.path.isfile(path) else word


def _command(here: Path, command: str) -> str:
    """Return a command in which each word that names a file beside the plan leads to that file."""
    try:
        words = split(command)
    except ValueError:  # the command's own check will say what is wrong with it
        return command
    located = []
    for position, word in enumerate(words):
        is_on_the_path = position == 0 and not os.path.dirname(word)
        file = word if is_on_the_path or here == Path() else _beside(here, word)
        if isinstance(file, Path):  # it keeps a folder in front, or it would be sought on the PATH
            folder, name = os.path.split(os.path.normpath(file))
            file = os.path.join(folder or os.curdir, name)
        located.append(file)
    return command if located == words else shown(tuple(located))


def _located(here: Path, keys: dict[str, Any]) -> dict[str, Any]:
    """Return the checked keys of a plan or an instance, with each path taken from `here`."""
    if "encodings" in keys:
        names = listed(keys["encodings"])
        keys["encodings"] = [here / expanduser(name) if "." in name else name for name in names]
    if "solver_libraries" in keys:
        libraries = map(expanduser, listed(keys["solver_libraries"]))
        keys["solver_libraries"] = [_beside(here, library) for library in libraries]
    for name in keys.keys() & {"solver_commands", "counter_commands"}:
        keys[name] = [_command(here, command) for command in listed(keys[name])]
    if "out" in keys:
        keys["out"] = here / expanduser(keys["out"])
    if "like" in keys:
        keys["like"] = _beside(here, keys["like"])
    if isinstance(keys.get("holes"), int):
        keys["holes"] = [keys["holes"]]
    return keys


def plan_in(path: str | Path) -> dict[str, Any]:
    """Return a plan's keys, with each path in it taken from the folder of its file."""
    given = read_toml(path, "plan", schemas=[_SCHEMA, _INSTANCE])
    here = Path(path).parent
    with within(str(path)):
        plan = _located(here, _SCHEMA.checked(given))
        for number, keys in enumerate(plan.get("instances", [])):
            with within(f"instance {number + 1}"):
                plan["instances"][number] = _located(here, _INSTANCE.checked(keys))
    return plan

"""Reading the plan of a comparison: the arguments of `compare` as a TOML file."""

import os
from os.path import expanduser
from pathlib import Path
from typing import Annotated, Any

from msgspec import Meta

from lacesat.search.experiments.compare import MAX_TRIALS, listed
from lacesat.search.problem.constraints import CONSTRAINTS
from lacesat.support.keys import within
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
    },
)


def plan_in(path: str | Path) -> dict[str, Any]:
    """Return a plan's keys, with each path in it taken from the folder of its file."""
    given, here = read_toml(path, "plan", schemas=[_SCHEMA]), Path(path).parent
    with within(str(path)):
        plan = _SCHEMA.checked(given)
    if "encodings" in plan:
        plan["encodings"] = [
            here / expanduser(e) if "." in e else e for e in listed(plan["encodings"])
        ]
    if "solver_libraries" in plan:
        plan["solver_libraries"] = [
            here / expanduser(path) for path in listed(plan["solver_libraries"])
        ]
    if "out" in plan:
        plan["out"] = here / expanduser(plan["out"])
    if "like" in plan and os.path.isfile(here / expanduser(plan["like"])):
        plan["like"] = here / expanduser(plan["like"])
    if isinstance(plan.get("holes"), int):
        plan["holes"] = [plan["holes"]]
    return plan

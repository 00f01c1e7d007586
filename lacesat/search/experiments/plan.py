"""Reading the plan of a comparison: the arguments of `compare` as a TOML file."""

from pathlib import Path
from typing import Any

from lacesat.errors import InputError, unknown
from lacesat.search.experiments.compare import listed
from lacesat.search.problem.constraints import CONSTRAINTS, SPACE_KEYWORDS
from lacesat.support.settings import read_toml

_LISTS = ["periods", "encodings", "solvers", "solver_commands", "engines"]
_LISTS += ["solver_libraries", "counter_commands", "scatter"]
_TEXTS = ["out", "matching", "lattice", "rank_by"]
_PLAN_KEYS = [*_LISTS, "seeds", "repeats", "timeout", "memory", "out", "rank_by"]
_PLAN_KEYS += [*SPACE_KEYWORDS, *(name for name, entry in CONSTRAINTS.items() if entry.help)]


def plan_in(path: str | Path) -> dict[str, Any]:
    """Return a plan's keys, with each path in it taken from the folder of its file."""
    plan, here = read_toml(path, "plan"), Path(path).parent
    for key, value in plan.items():
        if key not in _PLAN_KEYS:
            raise InputError(f"{path}: {unknown('key', key, ['version', *_PLAN_KEYS])}")
        items = listed(value) if key in _LISTS else [value]
        if key in _LISTS + _TEXTS and not all(isinstance(item, str) for item in items):
            raise InputError(f"{path}: {key} takes text in quotes, not {value!r}")
    if "encodings" in plan:
        plan["encodings"] = [here / e if "." in e else e for e in listed(plan["encodings"])]
    if "solver_libraries" in plan:
        plan["solver_libraries"] = [here / path for path in listed(plan["solver_libraries"])]
    if "out" in plan:
        plan["out"] = here / plan["out"]
    return plan

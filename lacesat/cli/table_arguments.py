"""The options that come from the tables of engines, constraints and measures."""

import argparse
from typing import Any

from lacesat.cli.arguments import add_encoding, add_jobs, add_lattice, add_own_solver, add_steps
from lacesat.search.engines.table import ENGINES, FASTEST
from lacesat.search.problem import constraints
from lacesat.search.problem.objective import MEASURES

_CONSTRAINT_OPTIONS = {name: entry for name, entry in constraints.CONSTRAINTS.items() if entry.help}
"""The constraints that the command line can give."""
CONSTRAINTS = (*constraints.SPACE_KEYWORDS, *_CONSTRAINT_OPTIONS)


def add_method(parser: argparse.ArgumentParser, engine: bool = True) -> None:
    """Add the options that say how to search: the engine, solver, encoding and jobs."""
    if engine:
        names = (name + ("" if e.lists else " (which only counts)") for name, e in ENGINES.items())
        parser.add_argument("--engine", help=f"{', '.join(names)}, or {FASTEST}")
    parser.add_argument("--solver", help="for sat: see `lacesat solvers`")
    add_own_solver(parser)
    add_encoding(parser)
    add_jobs(parser)


def add_constraint(parser: Any, name: str) -> None:
    """Add the option of one entry in the table of constraints."""
    entry, flag = _CONSTRAINT_OPTIONS[name], f"--{name.replace('_', '-')}"
    if entry.metavar:
        parser.add_argument(flag, metavar=entry.metavar, help=entry.help)
    else:
        parser.add_argument(flag, action="store_true", default=None, help=entry.help)


def add_constraints(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("constraints")
    add_lattice(group)
    add_steps(group)
    for name in _CONSTRAINT_OPTIONS:
        add_constraint(group, name)


def add_objective(parser: argparse.ArgumentParser) -> None:
    """Add --minimize and --maximize."""
    parser.add_argument("--minimize", metavar="MEASURE", help=f"one of {', '.join(MEASURES)}")
    parser.add_argument("--maximize", metavar="MEASURE", help="one of the same")

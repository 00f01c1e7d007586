"""The command `compare`: its options, and its tables on the terminal."""

import sys
import textwrap
from argparse import Namespace
from pathlib import Path
from typing import Any

import lacesat
from lacesat.cli import arguments as shared
from lacesat.cli.arguments import Commands, command, given, number, split, whole
from lacesat.cli.output import Exit, print_table, progress_bar, say
from lacesat.cli.table_arguments import CONSTRAINTS, add_constraints, add_objective
from lacesat.search.experiments.measures import MEASURES, measure_named

_QUESTIONS = ("find", "minimize", "maximize", "sample")


def _print_comparison(comparison: "lacesat.Comparison", by: str) -> None:
    from lacesat.search.experiments.tables import summary_of

    summary = summary_of(comparison.trials, measure_named(by))
    for table in (summary.instances, *summary.rankings.values()):
        print_table(table.rows, table.headers, table.left)
        print()
    for note in summary.notes:
        print(textwrap.fill(note, 100, subsequent_indent="  ", break_on_hyphens=False))


def _compare(arguments: Namespace) -> Exit:
    """Measure recipes, solvers and engines against each other.

    Exits 1 if a trial is wrong, or if two disagree.
    """
    files = [word for word in arguments.periods if word.lower().endswith(".toml")]
    plan = {key: value for file in files for key, value in lacesat.read_plan(file).items()}
    words = [word for word in arguments.periods if word not in files] + (arguments.more or [])
    plan |= {"periods": split(words)} if words else {}
    plan |= {k: split(v) for k, v in given(arguments, "encodings", "solvers", "engines").items()}
    plan |= given(
        arguments, "solver_commands", "solver_libraries", "counter_commands", *CONSTRAINTS
    )
    if question := given(arguments, *_QUESTIONS):
        plan = {key: value for key, value in plan.items() if key not in _QUESTIONS} | question
    plan |= given(arguments, "seeds", "repeats", "timeout", "memory", "out", "rank_by", "scatter")
    if plan.get("encodings") == ["all"]:
        plan["encodings"] = lacesat.recipes()
    if plan.get("solvers") == ["all"]:
        plan["solvers"] = lacesat.solvers()
    with progress_bar("trials") as report:
        comparison = lacesat.compare(plan.pop("periods", []), progress=report, **plan)
    if arguments.csv:
        sys.stdout.write(comparison.csv())
    else:
        _print_comparison(comparison, plan.get("rank_by", "total"))
    crashes = (f"{t.instance} {t.method}: {t.detail}" for t in comparison.trials if t.detail)
    for crash in dict.fromkeys(crashes):
        say(crash)
    if plan.get("out") is not None:
        say(f"the report is {Path(plan['out'], 'report.html')}")
    for disagreement in comparison.disagreements:
        say(f"ANSWERS DISAGREE at {disagreement}")
    return Exit.NO if comparison.disagreements else Exit.OK


def add_to(commands: Commands) -> None:
    parser = command(commands, "compare", _compare)
    add = parser.add_argument
    add("periods", nargs="*", metavar="PERIOD", help="periods, or a TOML file of these options")
    add("--periods", dest="more", nargs="+", metavar="PERIOD", help="the same, as an option")
    add("--find", action="store_true", default=None, help="ask for one ground, and not the list")
    add_objective(parser)
    add("--sample", type=whole, metavar="N", help="list only N cubes, and estimate the whole")
    for name, text in (
        ("encodings", "recipes, or all"),
        ("solvers", "solvers, or all"),
        ("engines", "engines; the recipes and solvers apply to sat"),
    ):
        add(f"--{name}", nargs="+", metavar="NAME", help=text)
    for one, many, kind, text in (
        ("solver-command", "solver_commands", "COMMAND", shared.COMMAND_HELP),
        ("solver-library", "solver_libraries", "PATH", shared.LIBRARY_HELP),
        ("counter-command", "counter_commands", "COMMAND", "a projected model counter"),
    ):
        repeated: dict[str, Any] = {"action": "append", "help": f"{text}; may be repeated"}
        add(f"--{one}", dest=many, metavar=kind, **repeated)
    add("--rank-by", metavar="MEASURE", help=f"one of {', '.join(MEASURES)} (default total)")
    add(
        "--scatter",
        nargs=2,
        metavar="METHOD",
        help="the two to plot (default: your own and the best other, or the two best)",
    )
    add("--seeds", nargs="+", type=whole, metavar="N", help="each above 0 shuffles the clauses")
    add("--repeats", type=whole, metavar="N", help="how often to run each trial (default 1)")
    add("--timeout", type=number, metavar="SECONDS", help="for each trial (default 60)")
    add("--memory", type=number, metavar="MB", help="for each trial (default 2048)")
    add(
        "-o",
        "--out",
        metavar="DIR",
        help="save trials, tables, plots, plan and report.html; the same command resumes",
    )
    add("--csv", action="store_true", help="print the CSV in place of the table")
    add_constraints(parser)

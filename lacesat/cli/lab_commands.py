"""encodings, solvers, cnf, decode and compare."""

import json
import sys
from argparse import Namespace
from collections import defaultdict
from statistics import median

import lacesat
from lacesat.cli import arguments as shared
from lacesat.cli.arguments import CONSTRAINTS, Commands, command, given, number, split, whole
from lacesat.cli.output import Exit, print_table, progress_bar, say


def _encodings(arguments: Namespace) -> None:
    """List the shipped recipes."""
    recipes = lacesat.recipes()
    if arguments.json:
        print(
            json.dumps(
                [{"name": r.name, "description": r.description, **r.choices()} for r in recipes]
            )
        )
    else:
        print_table([(r.name, r.description) for r in recipes], ["name", "description"], left=2)


def _solvers(arguments: Namespace) -> None:
    """List the solvers that --solver takes."""
    print(*lacesat.solvers(), sep="\n")


def _cnf(arguments: Namespace) -> None:
    """Write the formula as DIMACS or iCNF."""
    options = given(arguments, "encoding", "projection", "cubes", *CONSTRAINTS)
    sys.stdout.write(lacesat.cnf(arguments.period, **options))


def _decode(arguments: Namespace) -> None:
    """Turn an outside solver's answer into tiles. Exits 3 if the solver gave up."""
    answer = sys.stdin.buffer if arguments.answer == "-" else arguments.answer
    options = given(arguments, "filtered", "encoding", *CONSTRAINTS)
    sys.stdout.writelines(f"{g}\n" for g in lacesat.decode(arguments.formula, answer, **options))


def _print_comparison(comparison: "lacesat.Comparison") -> None:
    groups = defaultdict(list)
    for trial in comparison.trials:
        groups[trial.period, trial.method].append(trial)
    periods = list(dict.fromkeys(period for period, _ in groups))
    measures = {
        "count": ",.0f",
        "seconds": ".3f",
        "cpu_seconds": ".3f",
        "variables": ",.0f",
        "clauses": ",.0f",
    }
    measures |= {"conflicts": ",.0f", "decisions": ",.0f", "propagations": ",.0f", "peak_mb": ".0f"}
    rows = []
    for (period, method), trials in groups.items():
        failed = sorted({trial.status for trial in trials} - {"ok"})
        cells = [period, method, ", ".join(failed) or "ok"]
        for name, style in measures.items():
            values = [v for t in trials if t.status == "ok" and (v := getattr(t, name)) is not None]
            cells.append(format(median(values), style) if values else "")
        rows.append((periods.index(period), bool(failed), median(t.seconds for t in trials), cells))
    print_table(
        [row[-1] for row in sorted(rows)], ["period", "method", "status", *measures], left=3
    )
    print()
    print_table([(m, f"{score:.3f}") for m, score in comparison.par2.items()], ["method", "PAR-2"])


def _compare(arguments: Namespace) -> Exit:
    """Time recipes, solvers and engines against each other. Exits 1 if they disagree."""
    files = [word for word in arguments.periods if word.lower().endswith(".toml")]
    plan = {key: value for file in files for key, value in lacesat.read_plan(file).items()}
    words = [word for word in arguments.periods if word not in files] + (arguments.more or [])
    plan |= {"periods": split(words)} if words else {}
    plan |= {k: split(v) for k, v in given(arguments, "encodings", "solvers", "engines").items()}
    plan |= given(
        arguments, "solver_commands", "seeds", "repeats", "timeout", "memory", "out", *CONSTRAINTS
    )
    if plan.get("encodings") == ["all"]:
        plan["encodings"] = lacesat.recipes()
    if plan.get("solvers") == ["all"]:
        plan["solvers"] = lacesat.solvers()
    with progress_bar("trials") as report:
        comparison = lacesat.compare(plan.pop("periods", []), progress=report, **plan)
    if arguments.csv:
        sys.stdout.write(comparison.csv())
    else:
        _print_comparison(comparison)
    for crash in dict.fromkeys(
        f"{t.period} {t.method}: {t.detail}" for t in comparison.trials if t.detail
    ):
        say(crash)
    for disagreement in comparison.disagreements:
        say(f"THE TRIALS DISAGREE at {disagreement}")
    return Exit.NO if comparison.disagreements else Exit.OK


def add_to(commands: Commands) -> None:
    shared.add_json(command(commands, "encodings", _encodings), "a JSON list of the recipes")
    command(commands, "solvers", _solvers)

    parser = command(commands, "cnf", _cnf)
    shared.add_period(parser)
    shared.add_encoding(parser)
    parser.add_argument(
        "--cubes", action="store_true", help="write iCNF, with a line for each cube"
    )
    parser.add_argument("--projection", help="list the arcs in both (the default), show or ind")
    shared.add_constraints(parser)

    parser = command(commands, "decode", _decode)
    add = parser.add_argument
    add("formula", metavar="FORMULA", help="the DIMACS file from `cnf`, or its period")
    add(
        "answer", nargs="?", default="-", metavar="FILE", help="the solver's output (default stdin)"
    )
    add("--filter", dest="filtered", action="store_true", help="do what the header left to filter")
    shared.add_encoding(parser)
    shared.add_constraints(parser)

    parser = command(commands, "compare", _compare)
    add = parser.add_argument
    add("periods", nargs="*", metavar="PERIOD", help="periods, or a TOML file of these options")
    add("--periods", dest="more", nargs="+", metavar="PERIOD", help="the same, as an option")
    for name, text in (
        ("encoding", "recipes, or all"),
        ("solver", "solvers, or all"),
        ("engine", "engines; the recipes and solvers apply to sat"),
    ):
        add(f"--{name}s", f"--{name}", nargs="+", action="extend", metavar="NAME", help=text)
    add(
        "--solver-command",
        "--solver-commands",
        dest="solver_commands",
        action="append",
        metavar="COMMAND",
        help="any solver of DIMACS, such as 'cadical -q'; may be repeated",
    )
    add("--seeds", nargs="+", type=whole, metavar="N", help="each above 0 shuffles the clauses")
    add("--repeats", type=whole, metavar="N", help="how often to run each trial (default 1)")
    add("--timeout", type=number, metavar="SECONDS", help="for each trial (default 60)")
    add("--memory", type=number, metavar="MB", help="for each trial (default 2048)")
    add("-o", "--out", metavar="DIR", help="save trials, CSV and plots; the same command resumes")
    add("--csv", action="store_true", help="print the CSV in place of the table")
    shared.add_constraints(parser)

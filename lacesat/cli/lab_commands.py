"""encodings, solvers, cnf, decode, compare and benchmarks."""

import json
import sys
from argparse import Namespace
from collections import Counter, defaultdict
from pathlib import Path
from statistics import median, median_low
from typing import Any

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
    """Turn an external solver's answer into tiles. Exits 3 if the solver gave up."""
    answer = sys.stdin.buffer if arguments.answer == "-" else arguments.answer
    options = given(arguments, "filtered", "encoding", *CONSTRAINTS)
    sys.stdout.writelines(f"{g}\n" for g in lacesat.decode(arguments.formula, answer, **options))


def _print_comparison(comparison: "lacesat.Comparison", by: str) -> None:
    groups = defaultdict(list)
    for trial in comparison.trials:
        groups[trial.period, trial.method].append(trial)
    periods = list(dict.fromkeys(period for period, _ in groups))
    measures = {
        "count": ",",
        "seconds": ".3f",
        "solver_seconds": ".3f",
        "cpu_seconds": ".3f",
        "variables": ",.0f",
        "clauses": ",.0f",
    }
    measures |= {"conflicts": ",.0f", "decisions": ",.0f", "propagations": ",.0f", "peak_mb": ".0f"}
    if any(trial.truth is not None for trial in comparison.trials):
        measures = {"count": ",", "truth": ",", "error": "+.2%"} | measures
    rows, field = [], "seconds" if by == "total" else "solver_seconds"
    for (period, method), trials in groups.items():
        failed = sorted({trial.status for trial in trials} - {"ok"})
        cells = [period, method, ", ".join(failed) or "ok"]
        answered = [trial for trial in trials if trial.status in ("ok", "wrong")]
        for name, style in measures.items():
            values = [value for t in answered if (value := getattr(t, name)) is not None]
            middle = median_low if name in ("count", "truth", "error") else median
            cells.append(format(middle(values), style) if values else "")
        seconds = median(getattr(trial, field) or trial.seconds for trial in trials)
        rows.append((periods.index(period), bool(failed), seconds, cells))
    print_table(
        [row[-1] for row in sorted(rows)], ["period", "method", "status", *measures], left=3
    )
    print()
    rankings = [comparison.ranking("total"), comparison.ranking("solver")]
    scores = [
        (method, *(f"{ranking[method]:.3f}" if method in ranking else "" for ranking in rankings))
        for method in comparison.ranking(by) | comparison.par2
    ]
    print_table(scores, ["method", "PAR-2", "PAR-2 inside the solver"])


def _compare(arguments: Namespace) -> Exit:
    """Time recipes, solvers and engines against each other. Exits 1 if they disagree."""
    files = [word for word in arguments.periods if word.lower().endswith(".toml")]
    plan = {key: value for file in files for key, value in lacesat.read_plan(file).items()}
    words = [word for word in arguments.periods if word not in files] + (arguments.more or [])
    plan |= {"periods": split(words)} if words else {}
    plan |= {k: split(v) for k, v in given(arguments, "encodings", "solvers", "engines").items()}
    plan |= given(
        arguments, "solver_commands", "solver_libraries", "counter_commands", *CONSTRAINTS
    )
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
    for crash in dict.fromkeys(
        f"{t.period} {t.method}: {t.detail}" for t in comparison.trials if t.detail
    ):
        say(crash)
    for disagreement in comparison.disagreements:
        say(f"THE TRIALS DISAGREE at {disagreement}")
    return Exit.NO if comparison.disagreements else Exit.OK


def _benchmarks(arguments: Namespace) -> None:
    """Write a graded set of formulas whose answers are known by other methods."""
    options = {
        name: split(words) for name, words in given(arguments, "periods", "encodings").items()
    }
    with progress_bar("periods") as report:
        found = lacesat.benchmarks(arguments.out, progress=report, jobs=arguments.jobs, **options)
    index = Path(arguments.out, "benchmarks.csv")
    tracks = Counter(benchmark.track for benchmark in found)
    listed = ", ".join(f"{size} {track}" for track, size in tracks.items())
    say(f"{len(found)} formulas ({listed}); their answers are in {index}")


def add_to(commands: Commands) -> None:
    shared.add_json(command(commands, "encodings", _encodings), "a JSON list of the recipes")
    command(commands, "solvers", _solvers)

    parser = command(commands, "cnf", _cnf)
    shared.add_period(parser)
    shared.add_encoding(parser)
    parser.add_argument(
        "--cubes", action="store_true", help="write iCNF, with a line for each cube"
    )
    parser.add_argument(
        "--projection", help="list the arcs in both (the default), show, ind or none"
    )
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
    for one, many, kind, text in (
        ("solver-command", "solver-commands", "COMMAND", shared.COMMAND_HELP),
        ("solver-library", "solver-libraries", "PATH", shared.LIBRARY_HELP),
        ("counter-command", "counter-commands", "COMMAND", "a projected model counter"),
    ):
        repeated: dict[str, Any] = {"action": "append", "help": f"{text}; may be repeated"}
        add(f"--{one}", f"--{many}", dest=many.replace("-", "_"), metavar=kind, **repeated)
    add("--rank-by", metavar="TIME", help="total (the default), or solver: the time inside it")
    add("--scatter", nargs=2, metavar="METHOD", help="the two to plot (default: the two best)")
    add("--seeds", nargs="+", type=whole, metavar="N", help="each above 0 shuffles the clauses")
    add("--repeats", type=whole, metavar="N", help="how often to run each trial (default 1)")
    add("--timeout", type=number, metavar="SECONDS", help="for each trial (default 60)")
    add("--memory", type=number, metavar="MB", help="for each trial (default 2048)")
    add("-o", "--out", metavar="DIR", help="save trials, CSV and plots; the same command resumes")
    add("--csv", action="store_true", help="print the CSV in place of the table")
    shared.add_constraints(parser)

    parser = command(commands, "benchmarks", _benchmarks)
    add = parser.add_argument
    add("periods", nargs="*", metavar="PERIOD", help="default: eight, from 2x2 to 6x6")
    add("-o", "--out", required=True, metavar="DIR", help="the folder to write")
    add("--encodings", nargs="+", metavar="NAME", help="default: all whose clauses are complete")
    shared.add_jobs(parser)

"""The commands for experiments with solvers: encodings, solvers, cnf, decode and benchmarks."""

import json
import sys
from argparse import Namespace
from collections import Counter
from pathlib import Path

import lacesat
from lacesat.cli import arguments as shared, compare_command
from lacesat.cli.arguments import Commands, command, given, split
from lacesat.cli.output import print_table, progress_bar, say
from lacesat.cli.table_arguments import CONSTRAINTS, add_constraints, add_objective


def _encodings(arguments: Namespace) -> None:
    """List the shipped recipes."""
    recipes = lacesat.recipes()
    if arguments.json:
        listed = [{"name": r.name, "description": r.description, **r.choices()} for r in recipes]
        print(json.dumps(listed))
    else:
        print_table([(r.name, r.description) for r in recipes], ["name", "description"], left=2)


def _solvers(arguments: Namespace) -> None:
    """List the solvers that --solver takes."""
    print(*lacesat.solvers(), sep="\n")


def _cnf(arguments: Namespace) -> None:
    """Write the formula as DIMACS, iCNF, OPB or WCNF."""
    options = given(arguments, "encoding", "projection", "cubes", *CONSTRAINTS)
    options |= given(arguments, "format", "minimize", "maximize")
    sys.stdout.write(lacesat.cnf(arguments.period, **options))


def _decode(arguments: Namespace) -> None:
    """Print the grounds in an external solver's answer. Exits 3 if it leaves the question open."""
    answer = sys.stdin.buffer if arguments.answer == "-" else arguments.answer
    options = given(arguments, "filtered", "encoding", *CONSTRAINTS)
    sys.stdout.writelines(f"{g}\n" for g in lacesat.decode(arguments.formula, answer, **options))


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
        "--format",
        help="dimacs (the default), opb or opb24 (pseudo-Boolean), or wcnf or wcnf21 (MaxSAT; "
        "wcnf21 has the older `p wcnf` line)",
    )
    add_objective(parser)
    parser.add_argument(
        "--cubes", action="store_true", help="write iCNF, with a line for each cube"
    )
    parser.add_argument(
        "--projection", help="list the arcs in both (the default), show, ind or none"
    )
    add_constraints(parser)

    parser = command(commands, "decode", _decode)
    add = parser.add_argument
    add("formula", metavar="FORMULA", help="the file from `cnf`, or its period")
    add(
        "answer", nargs="?", default="-", metavar="FILE", help="the solver's output (default stdin)"
    )
    for flag, filtered, text in (
        ("--filter", True, "print each wanted ground once (the default)"),
        ("--no-filter", False, "print each model as it is"),
    ):
        add(flag, dest="filtered", action="store_const", const=filtered, help=text)
    shared.add_encoding(parser)
    add_constraints(parser)

    compare_command.add_to(commands)

    parser = command(commands, "benchmarks", _benchmarks)
    add = parser.add_argument
    add("periods", nargs="*", metavar="PERIOD", help="default: the instances of the suite")
    add("-o", "--out", required=True, metavar="DIR", help="the folder to write")
    add("--encodings", nargs="+", metavar="NAME", help="default: all whose clauses are complete")
    shared.add_jobs(parser)

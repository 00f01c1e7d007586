"""The command `count`: one number, or a table, for each of some periods."""

import csv
import json
import sys
from argparse import Namespace
from typing import Any

import lacesat
from lacesat.cli import arguments as shared
from lacesat.cli.arguments import METHOD, Commands, command, given, whole
from lacesat.cli.output import print_json, print_table, print_under_bar, progress_bar, say
from lacesat.cli.table_arguments import CONSTRAINTS, add_constraints, add_method
from lacesat.search.engines.groupings import GROUPINGS, Key
from lacesat.search.engines.table import ENGINES
from lacesat.search.problem.problem import Problem


def search_options(arguments: Namespace) -> dict[str, Any]:
    """Return those options of `add_search_options` that the user gave."""
    return given(arguments, *CONSTRAINTS, *METHOD, "limit", "out", "describe", "part", "scheduler")


def add_search_options(parser: Any) -> None:
    """Add the options that `count` and `enumerate` share."""
    add_method(parser)
    add = parser.add_argument
    add("--limit", type=whole, metavar="N", help="stop after N grounds")
    add("--out", metavar="DIR", help="save the work as it goes; the same command resumes")
    add("--describe", action="store_true", help="with --out, also store each ground's description")
    add("--part", metavar="I/K", help="do only part I of K, counting from 1")
    shared.add_scheduler(parser)
    add_constraints(parser)


def _print_csv(rows: list[list[object]], headers: list[str], is_first: bool) -> None:
    csv.writer(sys.stdout, lineterminator="\n").writerows([headers] * is_first + rows)


def _shown(key: Key) -> str:
    """Write a table's key as the constraint of the same name takes it."""
    return ",".join(map(str, key)) if isinstance(key, tuple) else str(key)


def _print_breakdown(
    arguments: Namespace, problem: Problem, options: dict[str, Any], is_first: bool
) -> None:
    """Print one period's count by the grouping that --by names."""
    period, by = str(problem.period), arguments.by
    with progress_bar("units") as report:
        table = lacesat.count_by(period, by, progress=report, **options)
    total = sum(table.values())
    if arguments.json:
        rows = [{by: key, "count": count} for key, count in table.items()]
        head = {"period": period, "problem": str(problem), "by": by}
        print(json.dumps(head | {"count": total, "rows": rows}))
    elif arguments.csv:
        records: list[list[object]] = [[period, _shown(key), n] for key, n in table.items()]
        _print_csv(records, ["period", by, "count"], is_first)
    else:
        lines = [(period, _shown(key), f"{count:,}") for key, count in table.items()]
        print(end="" if is_first else "\n")
        print_table([*lines, (period, "all", f"{total:,}")], ["period", by, "count"], left=2)


def _print_count(
    arguments: Namespace, problem: Problem, options: dict[str, Any], is_first: bool
) -> None:
    """Print one period's count, and say on stderr if it is not the whole."""
    period, tally = str(problem.period), None
    with progress_bar("units") as report:
        if arguments.json or "limit" in options or "part" in options:
            count = (tally := lacesat.tally(period, progress=report, **options)).count
        else:
            count = lacesat.count(period, progress=report, **options)
    if arguments.json:
        print_json(tally)
        return
    if tally and not ENGINES[tally.engine].lists and not tally.complete:
        say(f"part {tally.part} is saved in {arguments.out}; `merge` the parts for the count")
        return
    if arguments.csv:
        _print_csv([[period, count]], ["period", "count"], is_first)
    else:
        print_under_bar(f"{period}\t{count}" if arguments.periods[1:] else count)
    if tally and not tally.complete:
        say("stopped at the limit; there may be more")
    elif tally and tally.part != "1/1":
        say(f"this is the count of part {tally.part} alone")


def _count(arguments: Namespace) -> None:
    """Count the grounds of a period, by the fastest exact method unless you name one.

    With --by it prints a table, whose rows add up to the count. Several periods are counted in
    turn, and each is printed as soon as it is done.
    """
    from lacesat.api.problems import split_options, with_sources_read  # not sooner: it loads NumPy

    if arguments.periods[1:] and arguments.out is not None:
        raise lacesat.InputError("a run folder holds one period, so --out takes only one")
    options = with_sources_read(search_options(arguments))  # stdin can be read only once
    problems = [split_options(period, options)[0] for period in arguments.periods]
    print_one = _print_count if arguments.by is None else _print_breakdown
    for i, problem in enumerate(problems):
        print_one(arguments, problem, options, is_first=i == 0)
        sys.stdout.flush()


def add_to(commands: Commands) -> None:
    parser = command(commands, "count", _count)
    add = parser.add_argument
    add("periods", nargs="+", metavar="PERIOD", help="ROWSxCOLUMNS, at most 64 a side")
    add("--by", metavar="WHAT", help=f"a table of the counts by {' or '.join(GROUPINGS)}")
    add_search_options(parser)
    formats: Any = parser.add_mutually_exclusive_group()
    shared.add_json(formats, "a JSON object for each period: the count, with its digest or table")
    formats.add_argument("--csv", action="store_true", help="print CSV, with a header line")

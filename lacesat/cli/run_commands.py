"""The commands that work on run folders: status, export, audit and merge."""

import sys
from argparse import Namespace
from collections.abc import Iterator

import lacesat
from lacesat.cli import arguments as shared
from lacesat.cli.arguments import Commands, command, given, whole
from lacesat.cli.output import Exit, duration, print_json, progress_bar, say
from lacesat.search.engines.table import ENGINES


def _print_status(status: "lacesat.Status") -> None:
    idle = "damaged" if status.damaged else "stopped"
    state = "complete" if status.complete else "running" if status.running else idle
    print(f"run        {status.run}: {state}")
    print(f"units      {status.finished:,} of {status.cubes:,}")
    whole = status.complete and (status.digest or status.part == "1/1")
    print(f"grounds    {status.count:,}{'' if whole else ' so far'}")
    print(f"core time  {duration(status.core_seconds)}")
    if status.digest:
        print(f"digest     {status.digest}")
    elif not status.complete:
        left = status.seconds_left
        print(f"time left  {'unknown as yet' if left is None else 'roughly ' + duration(left)}")
    for damage in status.damaged:
        print(f"damage     {damage}")
    but = f", but not those of {status.unchecked:,} Parquet file(s)" if status.unchecked else ""
    print(f"checked    the files' checksums{but}; `audit` checks the result itself")


def _status(arguments: Namespace) -> None:
    """Show a run's progress and the time left."""
    (print_json if arguments.json else _print_status)(lacesat.status(arguments.folder))


def _export(arguments: Namespace) -> None:
    """Print the grounds of a run folder, one a line."""
    tiles = lacesat.export(arguments.folder, partial=arguments.partial)
    sys.stdout.writelines(f"{tile}\n" for tile in tiles)


def _what_was_checked(audit: "lacesat.Audit") -> Iterator[str]:
    """Yield what an audit that passed has checked, and what it has not."""
    yield "the units of work cover the search and the files are intact"
    lists = ENGINES[str(audit.method).partition("/")[0]].lists
    held = f", which hold {audit.sampled_grounds:,} of {audit.count:,} grounds" if lists else ""
    if audit.sampled_cubes:
        yield f"{audit.method} agrees on {audit.sampled_cubes:,} of {audit.cubes:,} units{held}"
    else:
        yield "no unit was solved again"
    if audit.transfer is not None:
        yield "the transfer matrix gives the same total"
    else:
        yield "the total was not held against a second count"


def _audit(arguments: Namespace) -> Exit:
    """Check that a run is complete and intact, and solve a sample again. Exits 1 on any fault."""
    options = given(arguments, "sample", "seed", "engine", "jobs", "scheduler")
    with progress_bar("units") as report:
        audit = lacesat.audit(arguments.folder, progress=report, **options)
    if arguments.json:
        print_json(audit, passed=audit.passed)
    elif audit.passed:
        print(f"passed: {'; '.join(_what_was_checked(audit))}")
    else:
        print(*audit.faults, sep="\n")
        say(f"the audit FAILED, with {len(audit.faults)} fault(s)")
    return Exit.OK if audit.passed else Exit.NO


def _merge(arguments: Namespace) -> None:
    """Join the folders of a run's parts into one. Refuses if any part is missing."""
    status = lacesat.merge(arguments.parts, arguments.out)
    (print_json if arguments.json else _print_status)(status)


def add_to(commands: Commands) -> None:
    runs = {"status": _status, "export": _export, "audit": _audit}
    parsers = {name: command(commands, name, run) for name, run in runs.items()}
    for parser in parsers.values():
        parser.add_argument("folder", metavar="DIR", help="a folder made with --out")
    shared.add_json(parsers["status"])
    parsers["export"].add_argument(
        "--partial", action="store_true", help="print the finished units of an unfinished run"
    )

    parser = parsers["audit"]
    add = parser.add_argument
    add(
        "--sample",
        help="a number of units of work, a percentage of the grounds (default 1%%), or all",
    )
    add("--all", dest="sample", action="store_const", const="all", help="solve every unit again")
    add("--seed", type=whole, help="picks the sample (default 0)")
    add("--engine", help="the engine for the sample (default: one that the run did not use)")
    shared.add_jobs(parser)
    shared.add_scheduler(parser)
    shared.add_json(parser)

    parser = command(commands, "merge", _merge)
    parser.add_argument("parts", nargs="+", metavar="PART", help="folders made with --part")
    parser.add_argument("-o", "--out", required=True, metavar="DIR", help="the folder to make")
    shared.add_json(parser)

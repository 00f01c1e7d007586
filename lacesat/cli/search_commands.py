"""The commands that find and count grounds, graphs and paths, and that cross-check them."""

import sys
from argparse import Namespace
from contextlib import closing

import lacesat
from lacesat.cli import arguments as shared, count_command, find_command
from lacesat.cli.arguments import METHOD, Commands, command, given, whole
from lacesat.cli.output import (
    Exit,
    duration,
    print_json,
    print_table,
    print_under_bar,
    progress_bar,
    say,
    with_interval,
)
from lacesat.cli.table_arguments import CONSTRAINTS, add_constraint, add_constraints, add_method


def _enumerate(arguments: Namespace) -> None:
    """Print each ground of a period, one canonical tile a line."""
    options = count_command.search_options(arguments)
    with progress_bar("units", show=not sys.stdout.isatty()) as report:
        lacesat.write_grounds(arguments.period, sys.stdout, progress=report, **options)


def _sample(arguments: Namespace) -> Exit:
    """Draw canonical grounds at random, each exactly as likely as any other.

    It says on stderr how it draws them, or why it cannot. Exits 1 if there is none.
    """
    options, found = given(arguments, *CONSTRAINTS, "limit", "seed", "jobs"), False
    with (
        progress_bar("done") as report,
        closing(lacesat.sample(arguments.period, progress=report, **options)) as grounds,
    ):
        for ground in grounds:
            print_under_bar(ground)
            found = True
    if not found:
        say("there is none: the count is 0")
    return Exit.OK if found else Exit.NO


def _estimate(arguments: Namespace) -> None:
    """Estimate a period's count and core-hours by random sampling."""
    options = given(arguments, "lattice", "steps", "symmetry", "engine", "samples", "seed")
    with progress_bar("sweeps") as report:
        result = lacesat.estimate(arguments.period, progress=report, **options)
    if arguments.json:
        print_json(result)
        return
    print(f"grounds     {with_interval(result.count, result.count_interval)}")
    print(f"core-hours  {with_interval(result.core_hours, result.core_hours_interval)}")
    time = duration(3600 * result.core_hours, digits=1)
    print(f"that is about {time} on one core with {result.engine}")


def _graphs(arguments: Namespace) -> None:
    """Print each lace graph with so many stitches, whether a lattice can draw it or not."""
    options = given(arguments, "pairs", "holes", "limit", "jobs")
    with progress_bar("rooted graphs", show=arguments.count or not sys.stdout.isatty()) as report:
        if not arguments.count:
            lacesat.write_graphs(arguments.stitches, sys.stdout, progress=report, **options)
            return
        count = lacesat.count_graphs(arguments.stitches, progress=report, **options)
        print_under_bar(count)
    if count == arguments.limit:
        say("stopped at the limit; there may be more")


def _crosscheck(arguments: Namespace) -> Exit:
    """Compare the engines' sets of grounds and verify each. Exits 1 if any differ."""
    options = given(arguments, *CONSTRAINTS, *METHOD[1:])
    with progress_bar("units") as report:
        engines = shared.split(arguments.engines)
        result = lacesat.crosscheck(arguments.period, engines, progress=report, **options)
    for ground, note in result.differences:
        print(f"{ground}\t{note}")
    counts = ", ".join(f"{engine} {count}" for engine, count in result.counts.items())
    counts += "" if result.transfer is None else f", transfer {result.transfer}"
    verdict = f"{len(result.differences)} DIFFER" if result.differences else "the totals DIFFER"
    verdict = "the same set, all valid" if result.agreed else verdict
    print(f"{counts}: {verdict}")
    return Exit.OK if result.agreed else Exit.NO


def _paths(arguments: Namespace) -> None:
    """Count or list the lace paths of a height."""
    options = given(arguments, "steps")
    if arguments.list:
        sys.stdout.writelines(f"{p}\n" for p in lacesat.lace_paths(arguments.height, **options))
    else:
        print(lacesat.count_paths(arguments.height, **options))


def _table(arguments: Namespace) -> Exit:
    """Recompute Irvine and Ruskey's two tables, and compare. Exits 1 if any differ."""
    with progress_bar("units") as report:
        entries = list(lacesat.table(progress=report, **given(arguments, *METHOD, "max_points")))
    for name, size in (("paths", "height"), ("grounds", "period")):
        rows = [
            (
                e.size,
                f"{e.computed:,}",
                f"{e.published:,}",
                f"{e.seconds:.2f}",
                "ok" if e.agrees else "DIFFERS",
            )
            for e in entries
            if e.table == name
        ]
        print_table(rows, [size, name, "published", "seconds", ""])
        print()
    print("The paper left 4x5, 5x4 and 5x5 open; `count` computes them.")
    return Exit.OK if all(entry.agrees for entry in entries) else Exit.NO


def add_to(commands: Commands) -> None:
    parser = command(commands, "enumerate", _enumerate)
    shared.add_period(parser)
    count_command.add_search_options(parser)

    count_command.add_to(commands)

    parser = command(commands, "sample", _sample)
    shared.add_period(parser)
    parser.add_argument("--limit", type=whole, metavar="N", help="how many (default 1)")
    parser.add_argument("--seed", type=whole, help="the same seed gives the same grounds")
    shared.add_jobs(parser)
    add_constraints(parser)

    find_command.add_to(commands)

    parser = command(commands, "estimate", _estimate)
    shared.add_period(parser)
    parser.add_argument(
        "--engine",
        help="the engine to time: rows, propagate, sat or fastest (default: the quicker of the "
        "first two, or sat with --symmetry)",
    )
    parser.add_argument(
        "--samples", type=whole, metavar="N", help="more samples give a narrower interval"
    )
    parser.add_argument("--seed", type=whole, help="the same seed gives the same count")
    shared.add_lattice(parser)
    shared.add_steps(parser)
    add_constraint(parser, "symmetry")
    shared.add_json(parser)

    parser = command(commands, "graphs", _graphs)
    add = parser.add_argument
    add(
        "stitches",
        type=whole,
        metavar="STITCHES",
        help="how many in the smallest repeat, at most 30",
    )
    add("--count", action="store_true", help="print only how many there are")
    add("--limit", type=whole, metavar="N", help="stop after N graphs")
    add_constraint(parser, "pairs")
    add_constraint(parser, "holes")
    shared.add_jobs(parser)

    parser = command(commands, "crosscheck", _crosscheck)
    shared.add_period(parser)
    parser.add_argument(
        "--engines", nargs="+", default=["sat", "backtrack"], help="default: sat backtrack"
    )
    add_method(parser, engine=False)
    add_constraints(parser)

    parser = command(commands, "paths", _paths)
    parser.add_argument("height", type=whole, metavar="HEIGHT", help="the number of rows")
    parser.add_argument("--list", action="store_true", help="print each path's first row and steps")
    shared.add_steps(parser)

    parser = command(commands, "table", _table)
    add_method(parser)
    parser.add_argument("--max-points", type=whole, metavar="N", help="skip larger periods")

"""The command `find`: a few grounds of a period that is too large to list."""

from argparse import Namespace
from contextlib import closing

import lacesat
from lacesat.cli import arguments as shared
from lacesat.cli.arguments import Commands, command, given, number, whole
from lacesat.cli.output import Exit, print_under_bar, progress_bar, say
from lacesat.cli.table_arguments import CONSTRAINTS, add_constraints, add_objective


def _find(arguments: Namespace) -> Exit:
    """Find a few varied grounds of a period that is too large to list, or the best one.

    With --minimize or --maximize, it prints the ground that is proved best, or when the time runs
    out the best so far. With --like and no period, it looks for the smallest period that can draw
    that graph. Exits 1 if there is none, and 3 if the time ran out.
    """
    options = given(arguments, *CONSTRAINTS, "limit", "seed", "timeout", "proof", "up_to")
    options |= given(arguments, "encoding", "solver", "solver_command", "solver_library")
    options |= given(arguments, "minimize", "maximize")
    is_optimising = "minimize" in options or "maximize" in options
    found: set[lacesat.Ground] = set()

    def show(ground: lacesat.Ground) -> None:
        """Print a ground once. An optimum comes both before its certificate and after it."""
        if ground not in found:
            print_under_bar(ground)
            found.add(ground)

    with (
        progress_bar("found" if arguments.period else "periods", show=not is_optimising) as report,
        closing(
            lacesat.find(arguments.period, progress=report, on_proved=show, **options)
        ) as grounds,
    ):
        for ground in grounds:
            show(ground)
    if arguments.period and not found:
        say("there is none: proved impossible")
    elif arguments.period and len(found) < arguments.limit:
        say(f"there are no more: {len(found)} is all")
    if arguments.proof is not None:
        checking = f"`lacesat certify --check {arguments.proof}` checks the proof"
        is_written = is_optimising or not found
        say(checking if is_written else "there is a ground, so no proof was written")
    return Exit.OK if found else Exit.NO


def add_to(commands: Commands) -> None:
    parser = command(commands, "find", _find)
    shared.add_period(parser, nargs="?")
    parser.add_argument(
        "--up-to",
        type=whole,
        metavar="SIDE",
        help="with no period: the longest side to try (default 10)",
    )
    parser.add_argument("--limit", type=whole, default=1, metavar="N", help="how many (default 1)")
    parser.add_argument("--seed", type=whole, help="the same seed gives the same grounds")
    parser.add_argument("--timeout", type=number, metavar="SECONDS", help="give up after this long")
    add_objective(parser)
    parser.add_argument(
        "--proof",
        metavar="PATH",
        help="if there is none, write a DRAT proof to this file; for an optimum, write its "
        "certificate to this folder",
    )
    shared.add_encoding(parser)
    parser.add_argument("--solver", help="a built-in solver, which then runs alone")
    shared.add_own_solver(parser)
    add_constraints(parser)

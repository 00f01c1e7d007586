"""Compiling Numba's kernels once for a parallel run of the tests.

A fresh checkout has no machine code. Two of pytest's workers that needed an engine at the same time
would each compile it, so they first divide the engines between them.
"""

from contextlib import suppress

import lacesat
from lacesat.search.engines.method import Method

SMALL_JOBS = {
    "transfer": lambda: lacesat.count("5x4", engine="transfer"),
    "propagate": lambda: lacesat.estimate("2x2", engine="propagate", samples=1000),
    "rows": lambda: Method.of("rows").engine_class().warm_up(),
    "graphs": lambda: lacesat.count_graphs(3),
}
"""A job for each set of kernels. Those that the earliest tests need come first."""


def compile_unclaimed(folder):
    """Run each job that no other process has claimed, by making a file of its name in `folder`."""
    for name, job in SMALL_JOBS.items():
        try:
            (folder / f"compiling-{name}").touch(exist_ok=False)
        except FileExistsError:
            continue
        with suppress(Exception):  # a broken engine should fail its own tests, and not all others
            job()

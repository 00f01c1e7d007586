"""The table of engines: what each can do, and roughly how fast.

It loads no library, not even NumPy, so an engine can be chosen without paying for the others.
To add an engine, write its class in a file of this folder, and add one line to `_TABLE`.
"""

from collections.abc import Collection
from dataclasses import dataclass
from math import log10
from typing import ClassVar, NamedTuple

from lacesat.errors import InputError
from lacesat.model.lattice import SQUARE
from lacesat.model.steps import PAPER
from lacesat.search.engines.transfer.estimates import MAX_PAIRS
from lacesat.search.engines.transfer.plan import HONOURED, Plan
from lacesat.search.problem.constraints import CONSTRAINTS
from lacesat.search.problem.paths import LacePaths
from lacesat.search.problem.problem import Problem

MAX_FILTERED_POINTS = 25
"""A larger period has too many grounds to list them all and test each against a constraint."""


class Timing(NamedTuple):
    """How `estimate` times an engine on a sample of its work."""

    open_points: int
    """How many points a timed cube leaves open: about as many as the engine takes at once."""
    seconds: float
    """When to stop timing one cube."""


@dataclass(frozen=True)
class Capabilities:
    """One engine's entry in the table. An engine with other kinds of limit has a subclass."""

    name: str
    class_path: str
    """Where its class is, as "module:Class" below this package. It is imported on first use."""
    throughput: float
    """The order of magnitude of the grounds that one core gets through in a second. It is 0
    for an engine whose time does not follow the number of grounds."""
    lists: bool = True
    """Whether it gives the grounds and their digest, and not only their number."""
    enforces: Collection[str] = ()
    """The constraints that it meets by itself. It is filtered for any other, or if it does not
    list, it refuses that."""
    groupings: Collection[str] = ()
    """If it does not list, the groupings by which its `histograms` can still split a count."""
    uses_formula: bool = False
    """Whether it shares code with the encoding, so that it cannot vouch for one."""
    max_points: int | None = None
    worker_bytes: float = 0
    """The memory that one worker needs, where that is enough to matter."""
    timing: Timing | None = None
    """None if the time of one cube says little about the whole."""

    def prunes(self, constraint: str) -> bool:
        """Say whether this constraint makes the engine's work smaller."""
        return constraint in self.enforces

    def groups_by(self, by: str | None) -> bool:
        """Say whether it can break a count down by this grouping. None asks for the count alone."""
        return self.lists or by is None or by in self.groupings

    def left_to_filter(self, problem: Problem) -> list[str]:
        """Return the constraints whose predicates must be tested on each ground that it finds."""
        return [name for name in problem.constraints if name not in self.enforces]

    def check(self, problem: Problem) -> None:
        """Refuse a problem that the engine cannot take, before any work starts."""
        period = problem.period
        if self.max_points is not None and period.area > self.max_points:
            raise InputError(
                f"the engine {self.name} takes at most {self.max_points} points, and {period} has "
                f"{period.area}"
            )
        filtered = ", ".join(self.left_to_filter(problem))
        if filtered and not self.lists:
            raise InputError(f"the engine {self.name} cannot honour {filtered}; use the engine sat")
        if filtered and period.area > MAX_FILTERED_POINTS:
            raise InputError(
                f"the engine {self.name} cannot prune for {filtered}, and {period} has too many "
                "grounds to filter; use the engine sat"
            )

    def workers_that_fit(self, problem: Problem, free_bytes: float) -> int:
        """Return how many workers have room in so much memory, or refuse if not even one has."""
        return max(1, int(free_bytes // max(self.worker_bytes, 1)))

    def partition(self, problem: Problem) -> str:
        """Return the name, in partitions.py, of the way in which it cuts a problem into units."""
        return "cubes" if self.lists else "whole"

    def is_quick(self, problem: Problem) -> bool:
        """Say whether all the work is done before a worker process would have started."""
        return problem.period.area <= 9

    def log10_seconds(self, problem: Problem, log10_grounds: float) -> float:
        """Return roughly one core's seconds for so many grounds. Both numbers are logarithms."""
        return log10_grounds - log10(self.throughput)


class _Sat(Capabilities):
    """What `sat` can do: it prunes for each constraint whose entry has clauses to give."""

    def prunes(self, constraint: str) -> bool:
        return bool(CONSTRAINTS[constraint].encoder or CONSTRAINTS[constraint].arc_clauses)

    def left_to_filter(self, problem: Problem) -> list[str]:
        return problem.left_to_filter

    def check(self, problem: Problem) -> None:
        """Accept any problem: as the engine of last resort, it filters even a large period."""


class _Rows(Capabilities):
    """The limits of `rows`, whose tables hold every row of labels that a width allows."""

    MAX_COLUMNS = 6
    """Six columns have 53 million label rows, and seven would have about twenty times as many."""
    _LOG10_LEAST_SECONDS: ClassVar = {5: 0, 6: 1}
    """By the number of columns: the time to build the tables and look through them."""

    def check(self, problem: Problem) -> None:
        if problem.period.columns > self.MAX_COLUMNS:
            raise InputError(
                f"the engine rows takes at most {self.MAX_COLUMNS} columns, and {problem.period} "
                f"has {problem.period.columns}; --engine fastest picks one that takes it"
            )
        if other_steps := [step for step in problem.steps if step not in PAPER]:
            raise InputError(
                f"the engine rows takes only the paper's steps, and {other_steps[0]} is not one; "
                "--engine fastest picks one that takes them"
            )
        super().check(problem)

    def partition(self, problem: Problem) -> str:
        """Prefer tops, whose grounds share their second halves. A narrow period has too few."""
        return "tops" if problem.period.columns > 2 and problem.lattice == SQUARE else "cubes"

    def log10_seconds(self, problem: Problem, log10_grounds: float) -> float:
        listing = super().log10_seconds(problem, log10_grounds)
        return max(listing, self._LOG10_LEAST_SECONDS.get(problem.period.columns, listing))


class _Backtrack(Capabilities):
    """The limits of `backtrack`, which holds every lace path of the period in memory."""

    MAX_PATHS = 2_000_000

    def check(self, problem: Problem) -> None:
        super().check(problem)
        # The paths of a tall period take a while to count, and a shorter one has fewer.
        rows = problem.period.rows
        for height in (min(rows, 12 + rows % 12), rows):
            if LacePaths(height, problem.steps).count() * problem.period.columns > self.MAX_PATHS:
                raise InputError(
                    f"the engine backtrack would hold over {self.MAX_PATHS:,} lace paths for "
                    f"{problem.period}, which is past its limit; use another engine"
                )


class _Transfer(Capabilities):
    """The limits of `transfer`, whose time and memory follow from the sizes of its graphs."""

    def check(self, problem: Problem) -> None:
        Plan(problem)

    def workers_that_fit(self, problem: Problem, free_bytes: float, sampling: bool = False) -> int:
        plan, period = Plan(problem), problem.period
        if (needed := plan.memory(sampling)) > free_bytes:
            raise InputError(
                f"the transfer tables for {period} would need about {_gigabytes(needed)} of "
                f"memory, and {_gigabytes(free_bytes)} is free. Columns cost far more than rows; a "
                "flat period can be listed with the engine propagate, and `find` gives a few "
                "grounds of any period"
            )
        if any(pairs > MAX_PAIRS for _, pairs in plan.blocks):
            raise InputError(
                f"the engine transfer takes at most {MAX_PAIRS} pairs, and {period} may have more"
            )
        return max(1, int(free_bytes // max(needed, 1)))

    def partition(self, problem: Problem) -> str:
        return "shares"

    def is_quick(self, problem: Problem) -> bool:
        return Plan(problem).seconds() < 1

    def log10_seconds(self, problem: Problem, log10_grounds: float) -> float:
        return log10(Plan(problem).seconds() + 0.01)


def _gigabytes(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size < 1e15 else f"{size / 1e9:.0e} GB"


_SIZES = ("vertices", "pairs")
TRANSFER = _Transfer(
    "transfer",
    "transfer.engine:TransferEngine",
    throughput=0,
    lists=False,
    enforces=HONOURED,
    groupings=("vertices", "pairs"),
)

_TABLE = [
    _Sat("sat", "sat.engine:SatEngine", throughput=2e4, uses_formula=True, timing=Timing(13, 0.15)),
    Capabilities(
        "propagate",
        "propagate.engine:PropagateEngine",
        throughput=2e6,
        max_points=64,  # a set of points is one machine word
        timing=Timing(20, 0.3),
    ),
    _Rows(
        "rows",
        "rows.engine:RowsEngine",
        throughput=1e8,
        enforces=_SIZES,
        worker_bytes=400e6,
        timing=Timing(0, 0.3),
    ),
    Capabilities("cpsat", "cpsat:CpSatEngine", throughput=3e3, enforces=_SIZES, uses_formula=True),
    _Backtrack("backtrack", "backtrack:BacktrackEngine", throughput=1e2),
    TRANSFER,
]
ENGINES = {engine.name: engine for engine in _TABLE}
"""Each engine's capabilities, by its name. An audit prefers the earlier ones."""

DEFAULT_ENGINE = "sat"
FASTEST = "fastest"
"""The name of no engine: it asks lacesat to choose one."""

"""The public functions for experiments: comparisons, cross-checks and formulas to benchmark on."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, Unpack

from lacesat.api.problems import problem_of, split_options, with_sources_read
from lacesat.search.encoding.recipe import RecipeLike
from lacesat.search.experiments.benchmarks import PERIODS, Benchmark, write_benchmarks
from lacesat.search.experiments.compare import listed, run_comparison
from lacesat.search.experiments.comparison import Comparison
from lacesat.search.experiments.crosscheck import Crosscheck, check_engines
from lacesat.search.experiments.paper import TableEntry, recomputed
from lacesat.search.experiments.plan import plan_in
from lacesat.search.problem.constraints import Constraints
from lacesat.search.problem.problem import PeriodLike
from lacesat.search.runs.options import Options
from lacesat.support.programs import CommandLike
from lacesat.support.workers.machine import job_count
from lacesat.support.workers.progress import Reporter


def compare(
    periods: Iterable[PeriodLike] | str,
    *,
    encodings: Iterable[RecipeLike] | None = None,
    solvers: Iterable[str] | None = None,
    solver_commands: Iterable[CommandLike] | None = None,
    solver_libraries: Iterable[str | Path] | None = None,
    counter_commands: Iterable[CommandLike] | None = None,
    engines: Iterable[str] | None = None,
    seeds: Iterable[int] = (0,),
    repeats: int = 1,
    timeout: float = 60,
    memory: float = 2048,
    out: str | Path | None = None,
    rank_by: str = "total",
    scatter: Iterable[str] | None = None,
    progress: Reporter | None = None,
    **constraints: Unpack[Constraints],
) -> Comparison:
    """Measure recipes, solvers and engines against each other on some periods.

    There is one trial for each period, method, seed and repeat. Each runs on one core, within
    `timeout` seconds and `memory` megabytes. A seed above 0 shuffles the clauses.

    With `out`, each trial is saved in that folder as it ends, and the same call resumes. A trial
    that failed is run again only if its limits have changed. The folder also gets trials.csv, the
    plots, and report.html: one self-contained page with the tables, the plots, a test of which
    methods differ, the versions, and a command that repeats the comparison.

    The report and the plots show the measure `rank_by`, which is any that `Comparison.ranking`
    takes. `scatter` names the two methods of the scatter plot. By default they are the best of your
    own (a recipe that is not shipped, or an external solver) and the best of the others, or else
    the two best. A method with a wrong trial is not ranked.
    """
    read = with_sources_read(constraints)
    return run_comparison(
        list(dict.fromkeys(problem_of(period, read) for period in listed(periods))),
        encodings=encodings,
        solvers=solvers,
        solver_commands=solver_commands,
        solver_libraries=solver_libraries,
        counter_commands=counter_commands,
        engines=engines,
        seeds=seeds,
        repeats=repeats,
        timeout=timeout,
        memory=memory,
        out=out,
        rank_by=rank_by,
        scatter=scatter,
        progress=progress,
    )


def read_plan(path: str | Path) -> dict[str, Any]:
    """Read the keywords of `compare` from a TOML file. Paths in it are relative to the file."""
    return plan_in(path)


def crosscheck(
    period: PeriodLike, engines: Sequence[str] = ("sat", "backtrack"), **options: Unpack[Options]
) -> Crosscheck:
    """Enumerate a period with each engine, compare the sets, and verify every ground.

    >>> crosscheck("2x2")
    Crosscheck(counts={'sat': 12, 'backtrack': 12}, differences=())
    """
    problem, rest = split_options(period, options)
    return check_engines(problem, engines, rest)


def table(*, max_points: int | None = None, **options: Unpack[Options]) -> Iterator[TableEntry]:
    """Recompute each figure that the paper finished, or those of periods up to `max_points`.

    The options may choose the engine, the solver, the recipe and the jobs, but no constraint.
    """
    return recomputed(max_points, dict(options))


def benchmarks(
    out: str | Path,
    periods: Iterable[PeriodLike] | None = None,
    *,
    encodings: Iterable[RecipeLike] | None = None,
    jobs: int | None = None,
    progress: Reporter | None = None,
) -> list[Benchmark]:
    """Write a graded set of formulas with known answers to the folder `out`, with a CSV index.

    The same call writes the same bytes.
    """
    given = [periods] if isinstance(periods, str) else periods or PERIODS
    problems = [problem_of(period, {}) for period in given]
    return write_benchmarks(Path(out), problems, encodings, job_count(jobs), progress)

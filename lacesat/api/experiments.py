"""The public functions for experiments: comparisons, cross-checks and formulas to benchmark on."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Unpack

from lacesat.api.examples import SUITE
from lacesat.api.problems import problem_of, split_options, with_sources_read
from lacesat.errors import InputError
from lacesat.search.encoding.recipe import RecipeLike
from lacesat.search.experiments.benchmarks import Benchmark, write_benchmarks
from lacesat.search.experiments.compare import run_comparison
from lacesat.search.experiments.comparison import Comparison
from lacesat.search.experiments.crosscheck import Crosscheck, check_engines
from lacesat.search.experiments.instance import QUESTION_KEYS, Instance
from lacesat.search.experiments.limits import Limits
from lacesat.search.experiments.methods import Contenders, listed
from lacesat.search.experiments.paper import TableEntry, recomputed
from lacesat.search.experiments.plan import Plan
from lacesat.search.experiments.plan_file import plan_in
from lacesat.search.experiments.store import began_with_tuned
from lacesat.search.problem.constraints import Constraints
from lacesat.search.problem.problem import PeriodLike
from lacesat.search.runs.options import Options
from lacesat.support.programs import CommandLike
from lacesat.support.workers.machine import job_count
from lacesat.support.workers.progress import Reporter


def _instance_of(own: Mapping[str, Any], shared: Mapping[str, Any]) -> Instance:
    """Check an instance's keys. It takes the `shared` constraints and question that it lacks."""
    asking = own if own.keys() & set(QUESTION_KEYS) else shared
    question = {key: asking.get(key) for key in QUESTION_KEYS}
    constraints = {key: value for key, value in {**shared, **own}.items() if key not in question}
    if "period" not in own:
        raise InputError(f"the instance with {', '.join(own) or 'no keys'} needs a period")
    return Instance.of(problem_of(constraints.pop("period"), constraints), **question)


def compare(
    periods: Iterable[PeriodLike] | str = (),
    *,
    find: bool = False,
    minimize: str | None = None,
    maximize: str | None = None,
    sample: int | None = None,
    instances: Iterable[Mapping[str, Any]] = (),
    encodings: Iterable[RecipeLike] | None = None,
    solvers: Iterable[str] | None = None,
    solver_commands: Iterable[CommandLike] | None = None,
    solver_libraries: Iterable[str | Path] | None = None,
    counter_commands: Iterable[CommandLike] | None = None,
    engines: Iterable[str] | None = None,
    only: Mapping[str, Iterable[str]] | None = None,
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
    """Measure recipes, solvers and engines against each other.

    Each period is an instance. Its question is for the whole list, or to `find` one ground, to
    `minimize` or `maximize` a measure, or to list a `sample` of so many cubes. Each of `instances`
    has its own "period", and any of those keywords and of the constraints. `only` narrows the
    methods for a kind of question by patterns, as in {"find": ["tuned/*", "*/cadical195"]}.

    There is one trial for each instance, method, seed and repeat. Each runs on one core, within
    `timeout` seconds and `memory` megabytes. A seed above 0 shuffles the clauses.

    With `out`, each trial is saved in that folder as it ends, and the same call resumes. A trial
    that failed is run again only if its limits have changed. The folder also gets trials.csv, the
    plots as PNG and PDF, the tables as LaTeX, a plan.toml that repeats the comparison, and
    report.html: one self-contained page with all that, and a test of which methods differ.

    The report and the plots show the measure `rank_by`, which is any that `Comparison.ranking`
    takes. `scatter` names the two methods of the scatter plot. By default they are the best of your
    own (a recipe that is not shipped, or an external solver) and the best of the others, or else
    the two best. A method with a wrong trial is not ranked.
    """
    if scatter is not None and out is None:
        raise InputError("a scatter plot goes to a folder, so it needs one (--out DIR)")
    question = {"find": find, "minimize": minimize, "maximize": maximize, "sample": sample}
    shared = with_sources_read(constraints) | question
    wanted = [{"period": period} for period in listed(periods)] + listed(instances)
    contenders = Contenders.of(
        encodings=encodings,
        solvers=solvers,
        solver_commands=solver_commands,
        solver_libraries=solver_libraries,
        counter_commands=counter_commands,
        engines=engines,
        only=only,
    )
    folder = None if out is None else Path(out)
    if folder and began_with_tuned(folder):
        contenders = contenders.defaulting_to("tuned")
    plan = Plan.of(
        [_instance_of(own, shared) for own in wanted],
        contenders,
        seeds=seeds,
        repeats=repeats,
        limits=Limits(timeout, memory),
        rank_by=rank_by,
        scatter=scatter,
    )
    return run_comparison(plan, folder, progress)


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

    They are those of the example plan `suite`, or else the same kinds for each of `periods`. The
    same call writes the same bytes.
    """
    problems = [problem_of(period, {}) for period in listed(periods)]
    suite = [] if problems else plan_in(SUITE)["instances"]
    # A sample stands for its period's whole list.
    instances = [_instance_of(keys | {"sample": None}, {}) for keys in suite]
    return write_benchmarks(Path(out), problems, instances, encodings, job_count(jobs), progress)

"""A graded set of formulas whose answers are known by methods that use no formula."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from hashlib import sha256
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from lacesat.errors import InputError
from lacesat.search.encoding.files.dimacs import dimacs_lines
from lacesat.search.encoding.files.exports import export_lines
from lacesat.search.encoding.files.formula_file import FormulaFile, read_formula
from lacesat.search.encoding.formula import MAX_FULL_LEX_AREA
from lacesat.search.encoding.recipe import Recipe, RecipeLike, recipe_of, shipped_recipes
from lacesat.search.engines.method import Method
from lacesat.search.experiments.instance import LIST, Instance
from lacesat.search.experiments.methods import listed
from lacesat.search.experiments.scores import grouped
from lacesat.search.experiments.sheets import csv_of
from lacesat.search.experiments.truth import TABLES, truth, values_of, why_unknown
from lacesat.search.problem import cubes
from lacesat.search.problem.objective import Objective
from lacesat.search.problem.problem import Problem
from lacesat.search.runs.choice import best_counter, can_take
from lacesat.support.files import write_atomically
from lacesat.support.locks import is_vacant, locked
from lacesat.support.workers.progress import Progress, Reporter

INDEX = "benchmarks.csv"
VERSION = 1
MAX_LISTED = 10_000_000
"""A formula with more models is not set for AllSAT."""
MAX_LISTED_POINTS = 20
"""Up to here, each cube is listed, for the incremental track."""
MAX_POINTS_BY = {"pairs": MAX_FULL_LEX_AREA, "vertices": 49, "holes": 12}
"""Up to here, a table by each grouping can be had in minutes without a formula."""


@dataclass(frozen=True)
class Benchmark:
    """One formula of the set of benchmarks, and its known `answer`.

    `track` is count, allsat, search, incremental or optimisation. `answer` is a number of models
    projected on the arcs, or SAT or UNSAT, or the least cost, and `known_by` says how it is known.
    `encoding` lists the recipes that have these clauses. For an incremental file, `cubes` has an S
    or a U for each cube.
    """

    file: str
    track: str
    problem: str
    points: int
    encoding: str
    variables: int
    clauses: int
    bytes: int
    sha256: str
    answer: str
    known_by: str
    grounds: int | None = None
    cubes: str = ""


Entry = tuple[Benchmark, bytes]


def _entry(
    track: str,
    name: str,
    problem: Problem,
    lines: Iterable[str],
    answer: str | Callable[[FormulaFile], object],
    suffix: str = "cnf",
    **known: Any,
) -> Entry:
    """Describe a formula's file. The `answer` may be a function of the file as it reads back."""
    lines = list(lines)
    content = "\n".join([*lines, ""]).encode()
    read = read_formula(iter(lines), name)
    body = read.body
    return Benchmark(
        file=f"{track}/{problem.period}-{name}.{suffix}",
        track=track,
        problem=str(problem),
        points=problem.period.area,
        variables=body.variables,
        clauses=len(body.clauses) + len(body.linear),
        bytes=len(content),
        sha256=sha256(content).hexdigest(),
        answer=str(answer(read)) if callable(answer) else answer,
        **known,
    ), content


def _counts(problem: Problem, chosen: list[Recipe], jobs: int) -> Iterator[Entry]:
    """Yield the formulas for model counting and AllSAT. Recipes with equal clauses share a file."""
    sharing: dict[bytes, list[Recipe]] = {}
    for recipe in chosen:
        body = (line for line in dimacs_lines(problem, recipe) if line[0] != "c")
        sharing.setdefault(sha256("\n".join(body).encode()).digest(), []).append(recipe)
    for group in sharing.values():
        recipe, known = group[0], truth(problem, group[0], jobs)
        how = "Burnside's lemma" if recipe.has_only_canonical_models else "before symmetry"
        facts: dict[str, Any] = {
            "encoding": " ".join(r.name for r in group),
            "answer": str(known.models),
        }
        for track, projection in (("count", "show"), ("allsat", "both")):
            if track == "count" or known.models <= MAX_LISTED:
                lines = dimacs_lines(problem, recipe, projection)
                by = f"transfer matrix, {how}"
                yield _entry(
                    track, recipe.name, problem, lines, known_by=by, grounds=known.grounds, **facts
                )


class _Known(NamedTuple):
    """The values that a measure takes among a problem's grounds, and the method that found them."""

    values: set[int]
    known_by: str


def _known(problem: Problem, measure: str, jobs: int) -> _Known | None:
    """Return a measure's values, if they can be had in minutes without a formula."""
    by, _ = TABLES[measure]
    engine = "backtrack" if by == "holes" else "transfer"
    if problem.period.area > MAX_POINTS_BY[by] or not can_take(engine, problem):
        return None
    known_by = "listed by backtrack" if by == "holes" else f"transfer matrix, by {by}"
    return _Known(values_of(problem, measure, engine, jobs), known_by)


def _instances_of(problem: Problem, jobs: int) -> Iterator[Instance]:
    """Yield a period's list, its optima, and bounds that are only just satisfiable, or just not."""
    yield Instance(problem)
    if known := _known(problem, "pairs", jobs):
        least, most = min(known.values), max(known.values)
        for pairs in sorted({least - 1, least, most, most + 1} - {0}):
            yield Instance(problem.changed(pairs=(pairs, pairs)), find=True)
    if known := _known(problem, "vertices", jobs):
        for most in (min(known.values) - 1, min(known.values)):
            yield Instance(problem.changed(vertices=(0, most)), find=True)
    for measure, is_maximum in product(TABLES, (False, True)):
        yield Instance(problem, objective=Objective(measure, is_maximum))


def _search(problem: Problem, jobs: int) -> Iterator[Entry]:
    """Yield the formula of a problem whose one constraint bounds the pairs or the vertices."""
    if problem.constraints not in (["pairs"], ["vertices"]):
        return
    ((measure, (least, most)),) = problem.values
    if known := _known(problem.unconstrained, measure, jobs):
        recipe = recipe_of()
        exists = any(least <= value <= most for value in known.values)
        yield _entry(
            "search",
            f"{measure}-{most}",
            problem,
            dimacs_lines(problem, recipe, "none"),
            "SAT" if exists else "UNSAT",
            encoding=recipe.name,
            known_by=known.known_by,
        )


def _lister(problem: Problem) -> Method:
    return Method.of("rows" if can_take("rows", problem) else "propagate")


def _incremental(problem: Problem) -> Iterator[Entry]:
    """Yield the iCNF file. With full lex-leader, a cube is satisfiable just if it has a ground."""
    if problem.period.area > MAX_LISTED_POINTS:
        return
    recipe, method = recipe_of("textbook"), _lister(problem)
    engine = method.start(problem)
    answers = "".join("S" if any(engine.batches(c, False)) else "U" for c in cubes.plan(problem))
    yield _entry(
        "incremental",
        recipe.name,
        problem,
        dimacs_lines(problem, recipe, cubes=True),
        suffix="icnf",
        encoding=recipe.name,
        answer="SAT" if "S" in answers else "UNSAT",
        known_by=f"each cube listed by {method}",
        cubes=answers,
    )


def _least_cost(best: int, read: FormulaFile) -> int:
    assert read.goal is not None
    return read.goal.cost_at(best)


def _optima(problem: Problem, objective: Objective, jobs: int) -> Iterator[Entry]:
    """Yield an OPB and a WCNF file for the least or the greatest value of a measure."""
    known = None if problem.constraints else _known(problem, objective.measure, jobs)
    if not known:
        return
    recipe = recipe_of()
    best = max(known.values) if objective.is_maximum else min(known.values)
    for suffix in ("opb", "wcnf"):
        yield _entry(
            "optimisation",
            str(objective).replace(" ", "-"),
            problem,
            export_lines(problem, recipe, suffix, objective),
            partial(_least_cost, best),
            suffix,
            encoding=recipe.name,
            known_by=f"{known.known_by}: the {objective.extreme} is {best}",
        )


def _entries(instances: Sequence[Instance], chosen: list[Recipe], jobs: int) -> Iterator[Entry]:
    """Yield the formulas for one period's instances. One with no known answer is left out."""
    lists = [each.problem for each in instances if each.kind == LIST]
    lists = [problem for problem in lists if problem == Problem(problem.period)]
    for problem in lists:
        yield from _counts(problem, chosen, jobs)
    for instance in instances:
        if instance.find:
            yield from _search(instance.problem, jobs)
    for problem in lists:
        yield from _incremental(problem)
    for instance in instances:
        if instance.objective:
            yield from _optima(instance.problem, instance.objective, jobs)


def _recipes(encodings: Iterable[RecipeLike] | None, problem: Problem) -> list[Recipe]:
    if encodings is None:
        shipped = sorted(shipped_recipes(), key=lambda recipe: recipe.name != recipe_of().name)
        return [recipe for recipe in shipped if not why_unknown(problem, recipe)]
    chosen = list(dict.fromkeys(map(recipe_of, listed(encodings))))
    for reason in filter(None, (why_unknown(problem, recipe) for recipe in chosen)):
        raise InputError(f"there is no known answer: {reason}")
    names = [recipe.name for recipe in chosen]
    if len(set(names)) < len(names) or any(Path(name).name != name for name in names):
        raise InputError("each recipe needs a name of its own that a file can have; rename one")
    return chosen


def write_benchmarks(
    folder: Path,
    problems: Sequence[Problem],
    instances: Sequence[Instance],
    encodings: Iterable[RecipeLike] | None,
    jobs: int,
    progress: Reporter | None,
) -> list[Benchmark]:
    """Write the formulas of the `instances`, and every kind for the `problems`, with an index.

    An instance is left out if its answer would take more than minutes without a formula.
    """
    found: list[Benchmark] = []
    for problem in problems:
        if problem.period.area > MAX_FULL_LEX_AREA or not best_counter(problem):
            raise InputError(
                f"{problem.period} is past the limit: {MAX_FULL_LEX_AREA} points, and transfer "
                "tables that fit in memory"
            )
    small = (each for each in instances if each.problem.period.area <= MAX_POINTS_BY["vertices"])
    by_period = grouped(small, lambda instance: instance.problem.period)
    periods = sorted({*by_period, *(p.period for p in problems)}, key=lambda p: (p.area, p))
    chosen = _recipes(encodings, Problem(periods[0]))
    if not is_vacant(folder) and not (folder / INDEX).is_file():
        raise InputError(f"{folder} is neither empty nor a set of benchmarks")
    with locked(folder):
        if not (folder / INDEX).is_file():
            write_atomically(folder / INDEX, csv_of(Benchmark, [], VERSION))
        for done, period in enumerate(periods):
            if progress:
                progress(Progress(done, len(periods)))
            own = by_period.get(period) or list(_instances_of(Problem(period), jobs))
            for entry, content in _entries(own, chosen, jobs):
                (folder / entry.track).mkdir(exist_ok=True)
                write_atomically(folder / entry.file, content)
                found.append(entry)
            write_atomically(folder / INDEX, csv_of(Benchmark, found, VERSION))
    return found

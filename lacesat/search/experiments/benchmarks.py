"""A graded set of formulas whose answers are known by methods that use no formula."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from hashlib import sha256
from itertools import chain, product
from pathlib import Path
from typing import Any

from lacesat.errors import InputError
from lacesat.search.encoding.files.dimacs import dimacs_lines
from lacesat.search.encoding.files.exports import export_lines
from lacesat.search.encoding.files.formula_file import read_formula
from lacesat.search.encoding.formula import MAX_FULL_LEX_AREA
from lacesat.search.encoding.recipe import Recipe, RecipeLike, recipe_of, shipped_recipes
from lacesat.search.engines.method import Method
from lacesat.search.experiments.sheets import csv_of
from lacesat.search.experiments.truth import Known, known_values, truth, why_unknown
from lacesat.search.problem import cubes
from lacesat.search.problem.objective import Objective
from lacesat.search.problem.problem import Problem
from lacesat.search.runs.choice import best_counter, can_take
from lacesat.support.files import write_atomically
from lacesat.support.locks import is_vacant, locked
from lacesat.support.workers.progress import Progress, Reporter

INDEX = "benchmarks.csv"
VERSION = 1
PERIODS = ("2x2", "2x3", "3x3", "3x4", "4x4", "4x5", "5x5", "6x6")
MAX_LISTED = 10_000_000
"""A formula with more models is not set for AllSAT."""
MAX_LISTED_POINTS = 20
"""Up to here, each cube is listed, for the incremental track."""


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
    track: str, name: str, problem: Problem, lines: Iterable[str], suffix: str = "cnf", **known: Any
) -> Entry:
    lines = list(lines)
    content = "\n".join([*lines, ""]).encode()
    body = read_formula(iter(lines), name).body
    assert body is not None
    return Benchmark(
        file=f"{track}/{problem.period}-{name}.{suffix}",
        track=track,
        problem=str(problem),
        points=problem.period.area,
        variables=body.variables,
        clauses=len(body.clauses) + len(body.linear),
        bytes=len(content),
        sha256=sha256(content).hexdigest(),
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
        facts = {"encoding": " ".join(r.name for r in group), "answer": str(known.models)}
        for track, projection in (("count", "show"), ("allsat", "both")):
            if track == "count" or known.models <= MAX_LISTED:
                lines = dimacs_lines(problem, recipe, projection)
                by = f"transfer matrix, {how}"
                yield _entry(
                    track, recipe.name, problem, lines, known_by=by, grounds=known.grounds, **facts
                )


def _search(name: str, problem: Problem, exists: bool, known_by: str) -> Entry:
    recipe, answer = recipe_of(), "SAT" if exists else "UNSAT"
    lines = dimacs_lines(problem, recipe, "none")
    return _entry(
        "search", name, problem, lines, encoding=recipe.name, answer=answer, known_by=known_by
    )


def _lister(problem: Problem) -> Method:
    return Method.of("rows" if can_take("rows", problem) else "propagate")


def _searches(problem: Problem, known: dict[str, Known]) -> Iterator[Entry]:
    """Yield formulas whose bound on pairs or vertices is only just satisfiable, or just not."""
    values, known_by = known["pairs"]
    for pairs in sorted({min(values) - 1, min(values), max(values), max(values) + 1} - {0}):
        narrowed = problem.changed(pairs=(pairs, pairs))
        yield _search(f"pairs-{pairs}", narrowed, pairs in values, known_by)
    if "vertices" in known:
        values, known_by = known["vertices"]
        for most in (min(values) - 1, min(values)):
            narrowed = problem.changed(vertices=(0, most))
            yield _search(f"vertices-{most}", narrowed, most in values, known_by)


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


def _optima(problem: Problem, known: dict[str, Known]) -> Iterator[Entry]:
    """Yield an OPB and a WCNF file for the least and the greatest value of each known measure."""
    recipe = recipe_of()
    for measure, is_maximum, suffix in product(known, (False, True), ("opb", "wcnf")):
        objective, (values, known_by) = Objective(measure, is_maximum), known[measure]
        best = max(values) if is_maximum else min(values)
        lines = list(export_lines(problem, recipe, suffix, objective))
        goal = read_formula(iter(lines), suffix).goal
        assert goal is not None
        yield _entry(
            "optimisation",
            str(objective).replace(" ", "-"),
            problem,
            lines,
            suffix,
            encoding=recipe.name,
            answer=str(goal.cost_at(best)),
            known_by=f"{known_by}: the {objective.extreme} is {best}",
        )


def _recipes(encodings: Iterable[RecipeLike] | None, problem: Problem) -> list[Recipe]:
    if encodings is None:
        shipped = sorted(shipped_recipes(), key=lambda recipe: recipe.name != recipe_of().name)
        return [recipe for recipe in shipped if not why_unknown(problem, recipe)]
    chosen = list(
        dict.fromkeys(map(recipe_of, [encodings] if isinstance(encodings, str) else encodings))
    )
    for reason in filter(None, (why_unknown(problem, recipe) for recipe in chosen)):
        raise InputError(f"there is no known answer: {reason}")
    names = [recipe.name for recipe in chosen]
    if len(set(names)) < len(names) or any(Path(name).name != name for name in names):
        raise InputError("each recipe needs a name of its own that a file can have; rename one")
    return chosen


def write_benchmarks(
    folder: Path,
    problems: Iterable[Problem],
    encodings: Iterable[RecipeLike] | None,
    jobs: int,
    progress: Reporter | None,
) -> list[Benchmark]:
    """Write each problem's formulas and their index, smallest period first."""
    problems = sorted(set(problems), key=lambda p: (p.period.area, p.period))
    found: list[Benchmark] = []
    for problem in problems:
        if problem.period.area > MAX_FULL_LEX_AREA or not best_counter(problem):
            raise InputError(
                f"{problem.period} is past the limit: {MAX_FULL_LEX_AREA} points, and transfer "
                "tables that fit in memory"
            )
    chosen = _recipes(encodings, problems[0])
    if not is_vacant(folder) and not (folder / INDEX).is_file():
        raise InputError(f"{folder} is neither empty nor a set of benchmarks")
    with locked(folder):
        if not (folder / INDEX).is_file():
            write_atomically(folder / INDEX, csv_of(Benchmark, [], VERSION))
        for done, problem in enumerate(problems):
            if progress:
                progress(Progress(done, len(problems)))
            known = known_values(problem, jobs)
            for entry, content in chain(
                _counts(problem, chosen, jobs),
                _searches(problem, known),
                _incremental(problem),
                _optima(problem, known),
            ):
                (folder / entry.track).mkdir(exist_ok=True)
                write_atomically(folder / entry.file, content)
                found.append(entry)
            write_atomically(folder / INDEX, csv_of(Benchmark, found, VERSION))
    return found

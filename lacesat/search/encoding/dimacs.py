"""A formula as DIMACS, written and read."""

import json
import re
from collections.abc import Iterator

from lacesat.backends.program import clause_line
from lacesat.errors import InputError, excerpt, unknown
from lacesat.search.encoding.build import build
from lacesat.search.encoding.formula import Clause, Formula
from lacesat.search.encoding.lexleader import cube_literals
from lacesat.search.encoding.recipe import Recipe
from lacesat.search.problem.cubes import plan
from lacesat.search.problem.problem import Problem
from lacesat.support.format_version import require_version

VERSION = 1
MAX_VARIABLES = 50_000_000
PROJECTIONS = {"both": ("p show", "ind"), "show": ("p show",), "ind": ("ind",), "none": ()}
"""The comments that list the arcs. Some tools know only one, and some refuse to see both."""
OWN_VARIANTS = "c own variants, whose models need not be lace: "
_HEAD = "c lacesat-cnf "


def exported(problem: Problem, recipe: Recipe, cubes: bool = False) -> Formula:
    """Return the whole search as one formula. Cubes need each ground in its canonical position."""
    return build(problem, recipe, canonical=cubes or recipe.has_lex_clauses)


def head_line(problem: Problem) -> str:
    """Return a file's first line, which holds the format's version and the problem."""
    return f"{_HEAD}{VERSION} {json.dumps(problem.to_json())}"


def dimacs_lines(
    problem: Problem, recipe: Recipe, projection: str = "both", cubes: bool = False
) -> Iterator[str]:
    """Yield the lines of DIMACS, or with `cubes` of iCNF, which ends in an `a` line a cube."""
    if projection not in PROJECTIONS:
        raise unknown("projection", projection, PROJECTIONS)
    formula, canonical = exported(problem, recipe, cubes), recipe.has_only_canonical_models
    left = [f"drop models that break {family}, which is lazy" for family in formula.lazy]
    left += [f"keep models with exactly the wanted {name}" for name in problem.left_to_filter]
    left += [] if canonical else ["take each model's canonical form, and drop repeats"]
    arcs = formula.torus.arcs
    choices = " ".join(f"{key}={ascii(name)[1:-1]}" for key, name in recipe.choices().items())
    yield head_line(problem)
    yield f"c lace grounds: {problem}"
    yield f"c encoding {recipe.name!a}: " + choices
    yield from (f"c left to filter: {item}" for item in left)
    if own := recipe.own_variants():
        yield OWN_VARIANTS + ascii(", ".join(own))[1:-1]
    elif not left:
        yield "c nothing to filter: the models, projected on the arcs, are the canonical grounds"
    yield "c arc VARIABLE X Y DX DY is the arc from (X, Y) to (X + DX, Y + DY), with y downwards"
    yield from (f"c arc {i} {x} {y} {dx} {dy}" for i, (x, y, dx, dy) in enumerate(arcs, 1))
    if cubes:
        yield "p inccnf"
        yield from map(clause_line, formula.clauses)
        for cube in plan(problem):
            yield f"a {clause_line(dict.fromkeys(cube_literals(formula.torus, cube)))}"
        return
    yield f"p cnf {formula.size} {len(formula.clauses)}"
    yield from ["c t pmc"] if PROJECTIONS[projection] else []
    yield from (
        f"c {key} {clause_line(range(1, len(arcs) + 1))}" for key in PROJECTIONS[projection]
    )
    yield from map(clause_line, formula.clauses)


def problem_of(lines: Iterator[str], name: str) -> Problem:
    """Return the problem in the header of a file that `dimacs_lines` wrote."""
    head = next((line.strip() for line in lines if line.strip()), "")
    if not head.startswith(_HEAD):
        raise InputError(f"{name} is not a formula from `lacesat cnf`")
    version, _, data = head.removeprefix(_HEAD).partition(" ")
    require_version(name, int(version) if re.fullmatch("[0-9]{1,9}", version) else version, VERSION)
    try:
        return Problem.from_json(json.loads(data))
    except (ValueError, TypeError, LookupError) as error:
        raise InputError(f"{name}, line 1: the header is damaged ({error})") from None


def clauses_of(lines: Iterator[str], name: str) -> tuple[int, list[Clause]] | None:
    """Read the number of variables and the clauses, or None if there is only a header."""
    size, clauses, clause = None, [], []
    for line in lines:
        kind, *words = line.split() or ["c"]
        try:
            if kind == "p":
                size = int(words[1]) if words[0] == "cnf" else 0
            elif kind[0] not in "ca":
                for literal in map(int, [kind, *words]):
                    if abs(literal) > MAX_VARIABLES:
                        raise ValueError
                    clause.append(literal)
                    if not literal:
                        clauses.append(clause[:-1])
                        clause = []
        except (ValueError, IndexError):
            raise InputError(f"{name} is damaged: {excerpt(line)} is no line of DIMACS") from None
    if size is None:
        return None
    return max([size, *(max(map(abs, clause), default=0) for clause in clauses)]), clauses

"""A formula as DIMACS, and an outside solver's models as grounds."""

import json
import re
from collections.abc import Iterable, Iterator

from lacesat.errors import InputError, excerpt
from lacesat.formula.build import build, left_to_filter
from lacesat.formula.recipe import Recipe
from lacesat.model.ground import Ground
from lacesat.model.verify import check
from lacesat.space.problem import Problem
from lacesat.space.torus import torus

VERSION = 1
_HEAD = "c lacesat-cnf "


def dimacs_lines(problem: Problem, recipe: Recipe) -> Iterator[str]:
    """The whole search as one formula, with no cubes."""
    canonical = recipe.lex_leader == "full"
    formula = build(problem, recipe, canonical=canonical)
    left = [f"drop models that break {family}, which is lazy" for family in formula.lazy]
    left += [f"keep models with exactly the wanted {name}" for name in left_to_filter(problem)]
    left += [] if canonical else ["take each model's canonical form, and drop repeats"]
    arcs = formula.torus.arcs
    yield f"{_HEAD}{VERSION} {json.dumps(problem.to_json())}"
    yield f"c lace grounds: {problem}"
    yield f"c encoding {recipe.name!a}: " + " ".join(map("=".join, recipe.choices().items()))
    yield from (f"c left to filter: {item}" for item in left)
    if not left:
        yield "c nothing to filter: the models, projected on the arcs, are the canonical grounds"
    yield "c arc VARIABLE X Y DX DY is the arc from (X, Y) to (X + DX, Y + DY), with y downwards"
    yield from (f"c arc {i} {x} {y} {dx} {dy}" for i, (x, y, dx, dy) in enumerate(arcs, 1))
    yield f"p cnf {formula.size} {len(formula.clauses)}"
    yield f"c p show {' '.join(map(str, range(1, len(arcs) + 1)))} 0"
    yield from (" ".join(map(str, clause)) + " 0" for clause in formula.clauses)


def problem_of(lines: Iterator[str], name: str) -> Problem:
    """The problem in the header of a file that `dimacs_lines` wrote."""
    head = next((line.strip() for line in lines if line.strip()), "")
    if not head.startswith(_HEAD):
        raise InputError(f"{name} is not a formula from `lacesat cnf`")
    version, _, data = head.removeprefix(_HEAD).partition(" ")
    if version != str(VERSION):
        raise InputError(
            f"{name} has format version {excerpt(version)}; this lacesat reads {VERSION}"
        )
    try:
        return Problem.from_json(json.loads(data))
    except (ValueError, TypeError, LookupError) as error:
        raise InputError(f"{name}, line 1: the header is damaged ({error})") from None


def models(problem: Problem, lines: Iterable[str], name: str) -> Iterator[Ground]:
    """The arcs of each model. A model is a run of `v` lines that ends with 0."""
    arcs = torus(problem.period, problem.steps).arcs
    literals: set[int] = set()
    understood = False
    for number, line in enumerate(lines, 1):
        kind, *words = line.split() or [""]
        understood |= kind in ("s", "v")
        for word in words if kind == "v" else ():
            if not re.fullmatch("-?[0-9]{1,10}", word):
                raise InputError(f"{name}, line {number}: {excerpt(word)} is no literal")
            if -int(word) in literals:
                raise InputError(
                    f"{name}, line {number}: one model has both {word} and {-int(word)}"
                )
            if int(word):
                literals.add(int(word))
                continue
            true = (arcs[literal - 1] for literal in literals if 0 < literal <= len(arcs))
            yield Ground(problem.period, frozenset(true))
            literals.clear()
    if literals:
        raise InputError(f"{name} is cut short: its last model does not end with 0")
    if not understood:
        raise InputError(f"{name} has no `v` or `s` line, so it is not a SAT solver's answer")


def filtered(problem: Problem, grounds: Iterable[Ground]) -> Iterator[Ground]:
    """Do whatever a header can leave to filter."""
    seen = set()
    for ground in grounds:
        if check(ground) and problem.accepts(ground, problem.constraints):
            canonical = ground.canonical(problem.steps)
            if str(canonical) not in seen:
                seen.add(str(canonical))
                yield canonical

"""The formulas that a certificate refutes. Each claims that some ground was missed.

    for a cube:      a ground, and the cube's labels, and lex-leader on those labels,
                     and none of the listed or excluded grounds
    for the cover:   a ground, and lex-leader as deep as the longest cube, and in no cube

If all of them are unsatisfiable, the list is complete. An optimum needs only one formula:

    for an optimum:  a ground whose value is better, and none of the excluded grounds

A check builds them again and compares them line by line. So they are part of the certificate's
format: whatever changes their text needs a new version of it.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lacesat.backends.program import clause_line
from lacesat.model.ground import Ground
from lacesat.search.encoding.build import build, pins_position
from lacesat.search.encoding.constraints import hole_counter
from lacesat.search.encoding.costs import Cost
from lacesat.search.encoding.families import lexleader
from lacesat.search.encoding.files.header import problem_comment
from lacesat.search.encoding.formula import Clause, Formula
from lacesat.search.encoding.literals import not_all
from lacesat.search.encoding.recipe import Recipe
from lacesat.search.problem.objective import Objective
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube, Rows, Torus, in_cube

RECIPE = Recipe(
    "certificate", "Every family as clauses", "direct", "pairwise", "off", "one-cut", "gaps",
    "prefix", "cubes", "true-arcs", "warm",
)  # fmt: skip
EXCLUDED = "c excluded "
"""The prefix of a comment that names a ground which the clauses allow but a filter drops."""


def _dimacs_lines(
    problem: Problem, comments: Iterable[str], size: int, body: list[str]
) -> list[str]:
    return [f"c {problem_comment(problem)}", *comments, f"p cnf {size} {len(body)}", *body]


class Optimum(NamedTuple):
    """The best `value` of an objective among a problem's grounds, or None if there is no ground."""

    objective: Objective
    value: int | None


def with_cost(
    problem: Problem, objective: Objective, recipe: Recipe = RECIPE, native: bool = False
) -> tuple[Formula, Cost]:
    """Return a formula that has some image of each wanted ground as a model, and its cost.

    To refute a bound, a solver may have to try every position of the same ground. The symmetry
    variant "prefix" has no cube to work on here. So it puts a largest hole at the origin if that is
    the measure, and otherwise the least label. It does neither if a group's axes or given arcs fix
    the position.
    """
    formula = build(problem, recipe, native=native, canonical=recipe.breaks_symmetry)
    cost = Cost.of(formula, objective)
    is_free = not pins_position(problem, recipe) and not problem.wants_symmetry
    if recipe.symmetry == "prefix" and is_free:
        if objective.measure == "largest-hole":
            hole_counter.largest_hole_at_origin(formula)
        else:
            lexleader.first_labels(formula, 1)
    return formula, cost


def _better_than(problem: Problem, optimum: Optimum) -> Formula:
    """Build the claim that some ground has a better value than the optimum."""
    formula, cost = with_cost(problem, optimum.objective)
    if optimum.value is not None:
        formula.at_most(cost.literals, cost.at(optimum.value) - 1, "totalizer")
    return formula


def blocking_clause(formula: Formula, ground: Ground) -> Clause:
    """Return a clause against a ground where it stands. No ground contains another's arcs."""
    return not_all(sorted(formula.torus.number[arc] for arc in ground.arcs))


def blocking_clauses(torus: Torus, rows: Rows, cube: Cube = ()) -> Iterator[Clause]:
    """Yield a blocking clause for every image of these grounds that lies in the cube.

    Lex-leader covers only the cube's labels, so it admits images that are not canonical.
    """
    for start in range(0, len(rows), 4096):
        images, _ = torus.images(rows[start : start + 4096], least_first=bool(cube))
        yield from map(not_all, torus.arcs_of(images[in_cube(images, cube)]))


class CubeClaims:
    """Builds, for any cube of a problem, the claim that it holds a ground that is not listed.

    With an `optimum`, the claim is that the ground is also better, and the only cube is ().
    """

    def __init__(self, problem: Problem, optimum: Optimum | None = None) -> None:
        self.problem, self.optimum = problem, optimum
        self.formula = _better_than(problem, optimum) if optimum else build(problem, RECIPE)
        self.torus = self.formula.torus
        self._shared = list(map(clause_line, self.formula.clauses))

    def own_clauses(self, cube: Cube, listed: Rows, excluded: Rows) -> list[Clause]:
        """Return a cube's own clauses: its unit clauses, lex-leader, and the blocking clauses."""
        units = [[literal] for literal in dict.fromkeys(lexleader.cube_literals(self.torus, cube))]
        true = np.zeros(2 * self.formula.size + 1, bool)
        true[[literal for (literal,) in units]] = True
        least = (sorted(set(clause)) for clause in lexleader.prefix_clauses(self.torus, cube, true))
        blocked = blocking_clauses(self.torus, np.concatenate([listed, excluded]), cube)
        return [*units, *least, *blocked]

    def lines(self, cube: Cube, own: list[Clause], excluded: Rows) -> list[str]:
        """Return the lines of a cube's DIMACS file, given the result of `own_clauses`."""
        comments = [f"c cube {json.dumps(list(cube))}"]
        if self.optimum:
            comments += [f"c {self.optimum.objective}: better than {self.optimum.value}"]
        comments += [EXCLUDED + line for line in self.torus.text(excluded).split()]
        body = self._shared + list(map(clause_line, own))
        return _dimacs_lines(self.problem, comments, self.formula.size, body)


def overlaps(cubes: Iterable[Cube]) -> Iterator[tuple[Cube, Cube]]:
    """Yield each cube that is a prefix of the next in sorted order, with that next cube.

    Such cubes could share a ground. If nothing is yielded, all the cubes are disjoint.
    """
    return ((a, b) for a, b in pairwise(sorted(cubes)) if b[: len(a)] == a)


def uncovered(problem: Problem, cubes: Sequence[Cube]) -> Formula:
    """Build the claim that some canonical ground, whatever the constraints, is in no cube."""
    formula = build(problem.unconstrained, RECIPE)
    lexleader.first_labels(formula, max([1, *map(len, cubes)]))
    for cube in cubes:
        formula.add(-literal for literal in lexleader.cube_literals(formula.torus, cube))
    return formula


def cover_lines(problem: Problem, formula: Formula) -> list[str]:
    """Return the lines of the DIMACS file for a formula from `uncovered`."""
    body = list(map(clause_line, formula.clauses))
    return _dimacs_lines(problem, ["c a canonical ground in none of the cubes"], formula.size, body)


def ground_of(formula: Formula, model: Iterable[int]) -> Ground:
    """Return the ground whose arcs are true in a model of the formula."""
    arcs = (arc for arc, literal in zip(formula.torus.arcs, model) if literal > 0)
    return Ground(formula.period, frozenset(arcs), formula.torus.lattice.name)

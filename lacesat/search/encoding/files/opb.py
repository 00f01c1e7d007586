"""Writing a formula as OPB, in the strict linear form of the Pseudo-Boolean Competition.

That form has only `min:`, `>=` and `=`, and no negated variables. What is a count in the model
stays one, and the other families are written as their clauses:

    +1 x1 +1 x2 ... +1 x8 -2 x33 = 0 ;       degree: two arcs leave a vertex, and none another point
    +1 x3 +1 x4 ... -1 x9 -1 x14 = 0 ;       conservation: as many arcs cross the cut each way
    -1 x1 +1 x33 >= 0 ;                      the clause (not 1, or 33)
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lacesat.search.encoding.build import build
from lacesat.search.encoding.constraints.sizes import pair_literals, vertex_literals
from lacesat.search.encoding.families.conservation import crossings
from lacesat.search.encoding.files import header
from lacesat.search.encoding.files.optimum import prepare
from lacesat.search.encoding.formula import Formula
from lacesat.search.encoding.recipe import Recipe
from lacesat.search.problem.objective import Objective
from lacesat.search.problem.problem import Problem


class Linear(NamedTuple):
    """The constraint that a weighted sum of variables is at least a `bound`, or equal to it."""

    coefficients: dict[int, int]
    bound: int
    is_equation: bool = False

    @classmethod
    def of(cls, literals: Iterable[int], bound: int, is_equation: bool = False) -> "Linear":
        """Return the constraint on how many of the literals are true. "Not x" counts as 1 - x.

        >>> print(Linear.of([1, 2, -3, -3], 2, is_equation=True))
        +1 x1 +1 x2 -2 x3 = 0 ;
        """
        coefficients = Counter[int]()
        for literal in literals:
            coefficients[abs(literal)] += 1 if literal > 0 else -1
            bound -= literal < 0
        return cls({v: c for v, c in coefficients.items() if c}, bound, is_equation)

    def holds(self, true: set[int]) -> bool:
        """Say whether the constraint holds when just these variables are true."""
        total = sum(c for variable, c in self.coefficients.items() if variable in true)
        return total == self.bound if self.is_equation else total >= self.bound

    @property
    def terms(self) -> str:
        return " ".join(f"{c:+} x{variable}" for variable, c in self.coefficients.items())

    def __str__(self) -> str:
        return f"{self.terms} {'=' if self.is_equation else '>='} {self.bound} ;"


_FALSE = Linear({1: 1}, 2)
"""A constraint that cannot hold. The format has no empty sum."""


def _at_most(literals: list[int], bound: int) -> Linear:
    return Linear.of([-literal for literal in literals], len(literals) - bound)


def _degree(formula: Formula) -> Iterator[Linear]:
    for point in formula.points:
        unused = -formula.vertex(point)
        for arcs in (formula.leaving(point), formula.arriving(point)):
            yield Linear.of([*arcs, unused, unused], 2, is_equation=True)


def _conservation(formula: Formula) -> Iterator[Linear]:
    cut = crossings(formula, 0)
    rightwards = [arc for right, _ in cut for arc in right]
    leftwards = [arc for _, left in cut for arc in left]
    yield Linear.of(rightwards + [-arc for arc in leftwards], len(leftwards), is_equation=True)


_LINEAR_FAMILIES = {"degree": _degree, "conservation": _conservation}


def _size_bounds(formula: Formula, problem: Problem) -> Iterator[Linear]:
    for bounds, counted in ((problem.vertices, vertex_literals), (problem.pairs, pair_literals)):
        least, most = bounds or (0, None)
        if least:
            yield Linear.of(counted(formula), least)
        if most is not None:
            yield _at_most(counted(formula), most)


def _sizes_since_2024(rows: list[Linear], goal: Linear | None) -> str:
    """Return two fields of the first line: the number of equations, and the bits of a sum."""
    sums = (sum(map(abs, [r.bound, *r.coefficients.values()])) for r in filter(None, [goal, *rows]))
    return f" #equal= {sum(row.is_equation for row in rows)} intsize= {max(sums).bit_length()}"


def opb_lines(
    problem: Problem, recipe: Recipe, objective: Objective | None, all_sizes: bool = False
) -> Iterator[str]:
    """Yield the lines of OPB. A family for which the user has a variant keeps that variant.

    With `all_sizes`, the first line has the two fields that the competition added in 2024. They
    are only hints, and clasp refuses them.
    """
    linear = [family for family in _LINEAR_FAMILIES if family not in recipe.own_families]
    unbounded = problem.changed(vertices=None, pairs=None)
    formula = build(
        unbounded, recipe, native=True, canonical=recipe.has_lex_clauses, without=linear
    )
    rows = [row for family in linear for row in _LINEAR_FAMILIES[family](formula)]
    rows += _size_bounds(formula, problem)
    cost, left = prepare(formula, problem, objective)
    goal = Linear.of(cost.literals, 0) if cost else None
    rows += (_at_most(literals, bound) for literals, bound in formula.at_mosts)
    rows += (Linear.of(clause, 1) for clause in formula.clauses)
    rows = [r if r.coefficients else _FALSE for r in rows if r.coefficients or not r.holds(set())]

    more = _sizes_since_2024(rows, goal) if all_sizes else ""
    yield f"* #variable= {formula.size} #constraint= {len(rows)}{more}"
    comments = header.comments(problem, recipe, formula, left, dict.fromkeys(linear, "linear"))
    yield from (f"* {comment}" for comment in comments)
    if objective and goal:
        yield f"* {header.objective_comment(objective, 0)}"
        yield f"min: {goal.terms} ;"
    yield from map(str, rows)

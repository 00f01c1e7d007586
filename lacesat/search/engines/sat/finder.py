"""Finding a few varied grounds of a period that is too large to list.

A placement says where the axes and centres of the wanted wallpaper group lie on the torus. One is
tried at a time, and there is no lex-leader symmetry breaking, so the formula is linear in the area.

A solver finds a large ground quickly if it may choose a very regular one. That first model is then
varied by large neighbourhood search: the lines in one small window after another are freed, and
solved again with random phases.

A small period on which that finds nothing soon is a hard question, and is left to direct.py.
"""

import random
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

from lacesat.backends import builtin
from lacesat.backends.external import External
from lacesat.model.ground import Ground, is_primitive
from lacesat.model.period import Period, Point
from lacesat.search.encoding.build import plain_formula
from lacesat.search.encoding.claims import blocking_clause, ground_of
from lacesat.search.encoding.constraints import isometries, like
from lacesat.search.encoding.formula import MAX_FULL_LEX_AREA, Clause, Formula
from lacesat.search.encoding.literals import random_phases
from lacesat.search.engines.sat.direct import DirectSearch, method_for
from lacesat.search.problem.constraints.sizes import Range
from lacesat.search.problem.problem import Problem
from lacesat.structure.groups import Group, Isometry
from lacesat.structure.placements import Placement, freedom, orbit, placements, translated
from lacesat.structure.wallpaper import Drawing

FIRST_CONFLICTS = 20_000
"""A placement's first conflict budget. If that runs out, it is queued again with twice as much."""
STRONG_SOLVER, STRONG_BUDGET_FACTOR = "cadical195", 3
"""The solver to try before queuing a placement again, and the factor on its budget.

It is slower on easy formulas, and better on hard ones.
"""
HARD_RECIPE = "short-lex"
"""The recipe for a hard question. It is the quickest to prove that there is no ground."""
SMALL_SIDE = 6
"""The least length of the longer side of a period that `_small_ground` tries."""
WINDOW = 6
"""The side of a window that is solved again, in lattice points."""
WINDOW_CONFLICTS = 300


@dataclass
class _Attempt:
    """A placement with its conflict budget, and the grounds and isometries ruled out so far."""

    placement: Placement
    conflicts: int = FIRST_CONFLICTS
    blocked: list[Clause] = field(default_factory=list)
    unwanted: list[Isometry] = field(default_factory=list)


def _attempts(problem: Problem, rng: random.Random) -> deque[_Attempt]:
    """Queue every placement of the group, those that leave the most points free first.

    The others seldom give much: a mirror between two lattice lines allows little but cloth stitch.
    """
    found = placements(problem.symmetry or "p1", problem.period, problem.lattice)
    rng.shuffle(found)
    found.sort(key=lambda item: -freedom(item, problem.period, problem.lattice))
    shifts = problem.lattice.points(problem.period) if problem.user_clauses else [(0, 0)]
    moved: dict[Placement, None] = {}
    for placement in found:  # the user's clauses pin the ground, so the axes must move instead
        for shift in rng.sample(shifts, len(shifts)):
            shifted = translated(placement, shift)
            moved[tuple(Isometry(m.linear, problem.period.wrap(*m.shift)) for m in shifted)] = None
    return deque(map(_Attempt, moved))


class _PlacementSolver:
    """An incremental solver, loaded with the formula for one placement of the group."""

    def __init__(
        self, base: Formula, attempt: _Attempt, solver: Any, rng: random.Random, alone: bool = False
    ) -> None:
        self.attempt, self.solver, self.rng = attempt, solver, rng
        self.alone = alone
        """Whether the user named the solver. It then gets no budgets, no phases and no help."""
        self.formula = formula = base.copy()
        self.group = Group.generated(attempt.placement, formula.period)
        for isometry in attempt.placement:
            isometries.fixed_by(formula, isometry)
        for isometry in attempt.unwanted:
            isometries.not_fixed_by(formula, isometry)
        self.lines = isometries.lines(formula)
        self.loaded: list[Clause] = []
        formula.clauses += attempt.blocked
        formula.add_true()
        self._load()

    def _load(self) -> None:
        """Move the formula's new clauses into the solver."""
        self.solver.append_formula(self.formula.clauses)
        self.loaded += self.formula.clauses
        self.formula.clauses = []

    def _solve(self, conflicts: int, assumptions: list[int]) -> bool | None:
        """Return whether there is a model, or None if the conflict budget ran out."""
        if self.alone:
            return bool(self.solver.solve(assumptions))
        self.solver.conf_budget(conflicts)
        answer: bool | None = self.solver.solve_limited(assumptions=assumptions)
        return answer

    def _solve_with_strong_solver(self) -> bool | None:
        """Solve with the strong solver, and replay its arcs so that our solver has the model."""
        with builtin.new_solver(STRONG_SOLVER) as strong:
            strong.append_formula(self.loaded + self.attempt.blocked)
            strong.conf_budget(STRONG_BUDGET_FACTOR * self.attempt.conflicts)
            answer: bool | None = strong.solve_limited()
            arcs = strong.get_model()[: len(self.formula.torus.arcs)] if answer else []
        return answer and (self._solve(self.attempt.conflicts, arcs) or None)

    def _square(self, x: int, y: int, side: int) -> set[Point]:
        """Return the points of a square centred on (x, y), and their images under the group."""
        wide = side * self.formula.torus.lattice.spacing
        box = product(range(-(wide // 2), wide - wide // 2), range(-(side // 2), side - side // 2))
        points = ((x + i, y + j) for i, j in box if self.formula.has(i, j))
        return orbit(self.attempt.placement, self.formula.period, points)

    def _windows(self) -> Iterator[set[Point]]:
        """Yield square windows in random order, until their middles have covered every point."""
        points = self.formula.points
        waiting = set(points)
        for x, y in self.rng.sample(points, len(points)):
            if (x, y) in waiting:
                waiting -= self._square(x, y, WINDOW // 2)
                yield self._square(x, y, WINDOW)

    def _randomised(self, model: list[int]) -> list[int]:
        """Vary a model: free the lines in each window in turn, and solve with random phases."""
        if self.alone:
            return model
        for window in self._windows():
            kept: list[int] = []
            free: list[int] = []
            for line, start, end in self.lines:
                (free if start in window and end in window else kept).append(line)
            kept = [line if model[abs(line) - 1] == line else -line for line in kept]
            self.solver.set_phases(random_phases(free, self.rng))
            if self._solve(WINDOW_CONFLICTS, kept):
                model = self.solver.get_model()
        return model

    def _tiling_literals(self, small: Ground) -> list[int]:
        """Return the arc literals that tile this period with a ground of a smaller one."""
        arcs = enumerate(self.formula.torus.arcs, 1)
        return [i if arc.wrapped(small.period) in small.arcs else -i for i, arc in arcs]

    def require_primitive(self) -> None:
        isometries.primitive(self.formula)
        self._load()

    def next_ground(self, start: Ground | None = None) -> Ground | bool | None:
        """Return a further ground, False if there is none, or None if the budget ran out.

        If tiling the period with the smaller ground `start` gives a model, it begins from that.
        """
        answer = start and self._solve(self.attempt.conflicts, self._tiling_literals(start))
        answer = answer or self._solve(self.attempt.conflicts, [])
        if answer is None:
            answer = self._solve_with_strong_solver()
        if not answer:
            return answer
        ground = ground_of(self.formula, self._randomised(self.solver.get_model()))
        self.attempt.blocked.append(blocking_clause(self.formula, ground))
        self.solver.add_clause(self.attempt.blocked[-1])
        return ground

    def forbid_extra_symmetry(self, ground: Ground) -> None:
        """Forbid isometries of this ground that no ground of exactly the wanted group has."""
        repeats = self.group.translations
        for linear, shift in Drawing(ground).group().shifts.items():
            if linear not in self.group.shifts and repeats.closed([linear]) == repeats:
                self.attempt.unwanted.append(Isometry(linear, shift))
                isometries.not_fixed_by(self.formula, self.attempt.unwanted[-1])
        self._load()


def _base_formula(problem: Problem) -> Formula:
    """Build the formula that all placements share, without symmetry and primitivity.

    Each placement adds its own symmetry. Primitivity is added only once a ground has lacked it.
    """
    formula = plain_formula(problem.changed(symmetry=None, primitive=None))
    if problem.value("like") and not (problem.symmetry or problem.user_clauses):
        like.rooted_at_origin(formula, problem.value("like"))
    return formula


def _scaled(bounds: Range | None, factor: int) -> Range | None:
    """Divide a range by a factor, rounding inwards."""
    return bounds and (-(-bounds[0] // factor), bounds[1] and bounds[1] // factor)


def _small_ground(problem: Problem, placement: Placement, rng: random.Random) -> Ground | None:
    """Find a ground of a period that divides the problem's, to start from, or return None.

    Constraints on holes and sizes are hard to meet on a large period, and easy on a small one.
    """
    period = problem.period
    is_hard = {"holes", "has_holes", "vertices", "pairs"}.intersection(problem.constraints)
    if problem.user_clauses or not is_hard:
        return None
    for times in range(max(period.rows, period.columns) // SMALL_SIDE, 1, -1):
        unit = times * problem.lattice.spacing
        if period.rows % unit or period.columns % unit:
            continue
        small = replace(problem, period=Period(period.rows // times, period.columns // times))
        small = small.changed(
            vertices=_scaled(problem.vertices, times * times), pairs=_scaled(problem.pairs, times)
        )
        with builtin.new_solver(builtin.DEFAULT_SOLVER) as solver:
            search = _PlacementSolver(_base_formula(small), _Attempt(placement), solver, rng)
            ground = search.next_ground()
        if isinstance(ground, Ground):
            return ground
    return None


def _suits_one_formula(problem: Problem) -> bool:
    """Say whether a problem is small enough for any recipe, and gains nothing from a placement."""
    is_placed = problem.symmetry or problem.value("like")
    return problem.period.area <= MAX_FULL_LEX_AREA and not is_placed


def varied_grounds(
    problem: Problem, seed: int, named: str | External | None = None
) -> Iterator[Ground]:
    """Yield inequivalent grounds in a random order, until it is proved that there are no more.

    If a solver is `named`, it alone is asked about each placement.
    """
    rng = random.Random(seed)
    base, attempts, seen = _base_formula(problem), _attempts(problem, rng), set()
    while attempts:
        attempt = attempts.popleft()
        with builtin.new_solver(named or builtin.DEFAULT_SOLVER) as solver:
            search = _PlacementSolver(base, attempt, solver, rng, alone=bool(named))
            start = None if named else _small_ground(problem, attempt.placement, rng)
            while isinstance(ground := search.next_ground(start), Ground):
                start = None
                if problem.primitive and not is_primitive(ground):
                    search.require_primitive()
                elif not problem.accepts(ground, problem.left_to_filter):
                    if problem.symmetry:
                        search.forbid_extra_symmetry(ground)
                elif (canonical := ground.canonical(problem.steps)) not in seen:
                    seen.add(canonical)
                    yield ground if problem.user_clauses else canonical
                    start = None if named else _small_ground(problem, attempt.placement, rng)
        if ground is None and not seen and _suits_one_formula(problem):
            yield from DirectSearch(problem, None, method_for(HARD_RECIPE, seed=seed)).grounds()
            return
        if ground is None:
            attempt.conflicts *= 2
            attempts.append(attempt)

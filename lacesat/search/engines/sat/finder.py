"""Finding a few varied grounds where listing them all is hopeless.

There is no lex-leader, and one placement of the group is tried at a time, so the formula
grows with the area and no faster. A solver gets a large ground quickly when it may choose a dull
one. So that comes first; then it is reworked, window by window, with random preferences.
"""

import random
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

from lacesat.backends import builtin
from lacesat.backends.external import External, ExternalSolver
from lacesat.model.ground import Ground, is_primitive
from lacesat.model.period import Period, Point
from lacesat.search.encoding import isometries, like
from lacesat.search.encoding.build import build
from lacesat.search.encoding.formula import Clause, Formula
from lacesat.search.encoding.recipe import recipe_of
from lacesat.search.problem.constraints.sizes import Range
from lacesat.search.problem.problem import Problem
from lacesat.structure.groups import Group, Isometry
from lacesat.structure.placements import Placement, freedom, orbit, placements, translated
from lacesat.structure.wallpaper import Drawing

SOLVER = "minisatgh"
FIRST_CONFLICTS = 20_000
"""A placement that needs more goes to the back of the queue, and gets twice as many next time."""
STRONG_SOLVER, STRONG_SHARE = "cadical195", 3
"""Before that it gets so many times those conflicts here: slow on easy questions, good on hard."""
SMALL_SIDE = 6
WINDOW = 6
WINDOW_CONFLICTS = 300


@dataclass
class _Attempt:
    """A placement, and what has been ruled out in it so far."""

    placement: Placement
    conflicts: int = FIRST_CONFLICTS
    blocked: list[Clause] = field(default_factory=list)
    unwanted: list[Isometry] = field(default_factory=list)


def _attempts(problem: Problem, chance: random.Random) -> deque[_Attempt]:
    """The freest come first: a mirror between two lattice lines, say, allows little but cloth."""
    found = placements(problem.symmetry or "p1", problem.period, problem.lattice)
    chance.shuffle(found)
    found.sort(key=lambda item: -freedom(item, problem.period, problem.lattice))
    shifts = problem.lattice.points(problem.period) if problem.user_clauses else [(0, 0)]
    moved: dict[Placement, None] = {}
    for placement in found:  # a design stays where it is, so then the axes must move
        for shift in chance.sample(shifts, len(shifts)):
            motions_ = translated(placement, shift)
            moved[tuple(Isometry(m.linear, problem.period.wrap(*m.shift)) for m in motions_)] = None
    return deque(map(_Attempt, moved))


class _Search:
    """One placement in one solver."""

    def __init__(
        self, base: Formula, attempt: _Attempt, solver: Any, chance: random.Random
    ) -> None:
        self.attempt, self.solver, self.chance = attempt, solver, chance
        self.is_steered = not isinstance(solver, ExternalSolver)
        """Whether it takes budgets and preferences."""
        self.formula = formula = base.copy()
        self.group = Group.generated(attempt.placement, formula.period)
        for motion in attempt.placement:
            isometries.fixed_by(formula, motion)
        for motion in attempt.unwanted:
            isometries.not_fixed_by(formula, motion)
        self.lines = isometries.lines(formula)
        self.loaded: list[Clause] = []
        formula.clauses += attempt.blocked
        formula.add([formula.variable()])  # so that every model is full length
        self._load()

    def _load(self) -> None:
        self.solver.append_formula(self.formula.clauses)
        self.loaded += self.formula.clauses
        self.formula.clauses = []

    def _solve(self, conflicts: int, assumptions: list[int]) -> bool | None:
        if not self.is_steered:
            return self.solver.solve(assumptions)
        self.solver.conf_budget(conflicts)
        answer: bool | None = self.solver.solve_limited(assumptions=assumptions)
        return answer

    def _solve_hard(self) -> bool | None:
        """The strong solver's arcs are handed to ours, which then has a model to rework."""
        with builtin.new_solver(STRONG_SOLVER) as strong:
            strong.append_formula(self.loaded + self.attempt.blocked)
            strong.conf_budget(STRONG_SHARE * self.attempt.conflicts)
            answer: bool | None = strong.solve_limited()
            arcs = strong.get_model()[: len(self.formula.torus.arcs)] if answer else []
        return answer and (self._solve(self.attempt.conflicts, arcs) or None)

    def _square(self, x: int, y: int, side: int) -> set[Point]:
        """The points of a square round (x, y), and their images."""
        wide = side * self.formula.torus.lattice.spacing
        box = product(range(-(wide // 2), wide - wide // 2), range(-(side // 2), side - side // 2))
        points = ((x + i, y + j) for i, j in box if self.formula.has(i, j))
        return orbit(self.attempt.placement, self.formula.period, points)

    def _windows(self) -> Iterator[set[Point]]:
        """Squares in random order, whose middles cover all points."""
        points = self.formula.points
        waiting = set(points)
        for x, y in self.chance.sample(points, len(points)):
            if (x, y) in waiting:
                waiting -= self._square(x, y, WINDOW // 2)
                yield self._square(x, y, WINDOW)

    def _reworked(self, model: list[int]) -> list[int]:
        """Free the lines round each point in turn, and let the solver choose them afresh."""
        if not self.is_steered:
            return model
        chance = self.chance
        for window in self._windows():
            kept: list[int] = []
            free: list[int] = []
            for line, start, end in self.lines:
                (free if start in window and end in window else kept).append(line)
            kept = [line if model[abs(line) - 1] == line else -line for line in kept]
            wishes = [line if chance.random() < 0.3 else -line for line in free]
            self.solver.set_phases(wishes)
            if self._solve(WINDOW_CONFLICTS, kept):
                model = self.solver.get_model()
        return model

    def _repeated(self, small: Ground) -> list[int]:
        arcs = enumerate(self.formula.torus.arcs, 1)
        return [i if arc.wrapped(small.period) in small.arcs else -i for i, arc in arcs]

    def require_primitive(self) -> None:
        isometries.primitive(self.formula)
        self._load()

    def next_ground(self, start: Ground | None = None) -> Ground | bool | None:
        """A further ground, False if there is none, or None if the solver gave up.

        It begins from `start`, a ground of a smaller period, if the repeats of that will do.
        """
        answer = start and self._solve(self.attempt.conflicts, self._repeated(start))
        answer = answer or self._solve(self.attempt.conflicts, [])
        if not (answer := self._solve_hard() if answer is None else answer):
            return answer
        arcs = self.formula.torus.arcs
        true = [
            literal
            for literal in self._reworked(self.solver.get_model())[: len(arcs)]
            if literal > 0
        ]
        self.attempt.blocked.append([-literal for literal in true])
        self.solver.add_clause(self.attempt.blocked[-1])
        present = frozenset(arcs[literal - 1] for literal in true)
        return Ground(self.formula.period, present, self.formula.torus.lattice.name)

    def rule_out_excess(self, ground: Ground) -> None:
        """Forbid a motion of this ground that no ground of the wanted group can have."""
        repeats = self.group.translations
        for linear, shift in Drawing(ground).group().shifts.items():
            if linear not in self.group.shifts and repeats.closed([linear]) == repeats:
                self.attempt.unwanted.append(Isometry(linear, shift))
                isometries.not_fixed_by(self.formula, self.attempt.unwanted[-1])
        self._load()


def _base(problem: Problem) -> Formula:
    """Symmetry comes with each placement, and primitivity only once a ground has lacked it."""
    plain = problem.changed(symmetry=None, primitive=None)
    formula = build(plain, recipe_of("tuned"), canonical=False)
    if problem.value("like") and not (problem.symmetry or problem.user_clauses):
        like.rooted_at_origin(formula, problem.value("like"))
    return formula


def _scaled(bounds: Range | None, factor: int) -> Range | None:
    return bounds and (-(-bounds[0] // factor), bounds[1] and bounds[1] // factor)


def _small_ground(problem: Problem, placement: Placement, chance: random.Random) -> Ground | None:
    """Holes and sizes are hard to meet on a large period, and easy on a small one within it."""
    period = problem.period
    if problem.user_clauses or not (problem.value("holes") or problem.vertices or problem.pairs):
        return None
    for times in range(max(period.rows, period.columns) // SMALL_SIDE, 1, -1):
        unit = times * problem.lattice.spacing
        if period.rows % unit or period.columns % unit:
            continue
        small = replace(problem, period=Period(period.rows // times, period.columns // times))
        small = small.changed(
            vertices=_scaled(problem.vertices, times * times), pairs=_scaled(problem.pairs, times)
        )
        with builtin.new_solver(SOLVER) as solver:
            ground = _Search(_base(small), _Attempt(placement), solver, chance).next_ground()
        if isinstance(ground, Ground):
            return ground
    return None


def varied_grounds(
    problem: Problem, seed: int, external: External | None = None
) -> Iterator[Ground]:
    """Distinct grounds, until it is proved that there are no more."""
    chance = random.Random(seed)
    base, attempts, seen = _base(problem), _attempts(problem, chance), set()
    while attempts:
        attempt = attempts.popleft()
        with builtin.new_solver(external or SOLVER) as solver:
            search = _Search(base, attempt, solver, chance)
            start = None if external else _small_ground(problem, attempt.placement, chance)
            while isinstance(ground := search.next_ground(start), Ground):
                start = None
                if problem.primitive and not is_primitive(ground):
                    search.require_primitive()
                elif not problem.accepts(ground, problem.left_to_filter):
                    if problem.symmetry:
                        search.rule_out_excess(ground)
                elif (canonical := ground.canonical(problem.steps)) not in seen:
                    seen.add(canonical)
                    yield ground if problem.user_clauses else canonical
                    start = None if external else _small_ground(problem, attempt.placement, chance)
        if ground is None:
            attempt.conflicts *= 2
            attempts.append(attempt)

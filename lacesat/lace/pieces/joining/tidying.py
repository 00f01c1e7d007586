"""Making the seams between grounds neat, by large neighbourhood search with CP-SAT.

The SAT solver's join is valid, but need not be pretty. A small *window* sweeps over the piece. The
arcs inside it are solved again at the least cost, with all others fixed, so the result is a local
optimum. The solver's limit is in deterministic time, not seconds, so the result never varies.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from lacesat.lace.pieces.joining.design_layout import DesignLayout, has
from lacesat.lace.pieces.joining.joining import Join
from lacesat.model.arc import Arc
from lacesat.model.period import Point

# The costs that are minimised:
BACKGROUND_ARC = -3  # a reward for each arc of a ground that is kept
OTHER_ARC = 1  # for each column and row that any other arc spans; a horizontal arc has one row
HOLE = 8  # for four points in a square with no stitch
CROWDING = 3  # for two stitches one step apart

_WINDOWS = [(9, 7), (7, 9), (9, 9)]
"""The columns and rows of a window, in each sweep."""
_MAX_DETERMINISTIC_TIME = 0.12
"""CP-SAT's budget for one window, in its own deterministic units."""


class _Penalty(NamedTuple):
    """A soft clause: its cost is paid unless one of its literals holds."""

    literals: list[int]
    cost: int


class _Tidier:
    """The current solution of a design, which `improve` changes one window at a time.

    Variables are those of the layout's mesh: one for each candidate arc, then one for each point,
    true if it is a vertex. `changeable` has the points within a seam's limit, and those at
    which a region gave way to its gimp. `clauses` and `penalties` list, for each variable, the hard
    and the soft clauses that it occurs in.
    """

    def __init__(self, layout: DesignLayout, join: Join) -> None:
        self.layout, self.mesh, self.arcs = layout, layout.mesh, set(join.arcs)
        self.mirrored_rows = {y for rows in join.symmetric_rows for y in rows}
        self.changeable = {p for p, seam in layout.seams.items() if seam.depth <= seam.limit}
        wanted = set[Arc]().union(*layout.wanted)
        given_up = {end for arc in wanted - self.arcs for end in (arc.start, self.mesh.end(arc))}
        self.changeable |= given_up & set[Point]().union(*map(layout.border, layout.design.regions))
        required = ([self.mesh.variable[arc]] for arc in sorted(wanted & self.arcs))
        self.clauses: dict[int, list[list[int]]] = defaultdict(list)
        for clause in (*self.mesh.crossings(), *layout.edge_clauses(), *required):
            for literal in clause:
                self.clauses[abs(literal)].append(clause)
        self.penalties: dict[int, list[_Penalty]] = defaultdict(list)
        for penalty in self._penalties():
            for literal in penalty.literals:
                self.penalties[abs(literal)].append(penalty)
        self.true_variables = self._variables(self.arcs)

    def _variables(self, arcs: set[Arc]) -> set[int]:
        """Return the variables that are true when exactly these arcs are present."""
        vertices = {self.mesh.vertex[arc.start] for arc in arcs if arc.start in self.mesh.vertex}
        return vertices | {self.mesh.variable[arc] for arc in arcs}

    def _penalties(self) -> Iterator[_Penalty]:
        """Yield the soft clauses. Holes and crowding that the background itself has are free."""
        background, vertex, design = self.layout.background, self.mesh.vertex, self.layout.design
        for arc, variable in self.mesh.variable.items():
            if self.layout.is_kept(arc):
                yield _Penalty([variable], -BACKGROUND_ARC)
            elif arc.dx or 0 < arc.x < design.width - 1:
                yield _Penalty([-variable], OTHER_ARC * (abs(arc.dx) + arc.dy + (not arc.dy)))
        period, usual = background.ground.period, set(background.ground.vertices)
        east, below, *_ = design.lattice.neighbours
        for x, y in sorted(vertex):
            corners = (0, 0), east, below, (east[0] + below[0], 1)
            square = [design.wrap(x + i, y + j) for i, j in corners]
            is_usual = [period.wrap(*point) in usual for point in square]
            if all(point in vertex for point in square) and any(is_usual):
                yield _Penalty([vertex[point] for point in square], HOLE)
            for i in (1, 2):
                if square[i] in vertex and not (is_usual[0] and is_usual[i]):
                    yield _Penalty([-vertex[x, y], -vertex[square[i]]], CROWDING)

    def holds(self, literal: int) -> bool:
        """Return whether a literal is true in the current solution."""
        return (abs(literal) in self.true_variables) == (literal > 0)

    def _is_only_background(self, points: set[Point]) -> bool:
        """Return whether each arc now at these points is the background's or runs down an edge."""
        present = (
            self.mesh.arc(v) for p in points for v in self.mesh.at(p) if v in self.true_variables
        )
        last, wanted = self.layout.design.width - 1, self.layout.background
        return all(
            has(wanted, arc) or (arc.step == (0, 2) and arc.x in (0, last)) for arc in present
        )

    def windows(self, columns: int, rows: int) -> Iterator[set[Point]]:
        """Yield the changeable points of each window of this size that has something to tidy.

        Windows overlap by about half. In symmetric rows a window includes its mirror image, so one
        in the right half is skipped if all its rows are symmetric.
        """
        width, length = self.layout.design.width, self.layout.design.length
        lefts = range(0, max(1, width - columns // 2), columns // 2 + 1)
        for top, left in product(range(-2, length, rows // 2 + 1), lefts):
            box = product(range(left, left + columns), range(top, top + rows))
            points = {self.mesh.wrap(*point) for point in box} & self.changeable
            mirrored = {(width - 1 - x, y) for x, y in points if y in self.mirrored_rows}
            is_new = len(mirrored) < len(points) or 2 * left + columns // 2 < width
            if is_new and not self._is_only_background(points):
                yield (points | mirrored) & self.changeable

    def improve(self, window: set[Point]) -> None:
        """Solve one window again, and keep the result if it costs less and is still connected."""
        problem = _WindowModel(self, window)
        free = problem.free
        solver = cp_model.CpSolver()
        solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
        solver.parameters.max_deterministic_time = _MAX_DETERMINISTIC_TIME
        is_solved = solver.solve(problem.model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        if is_solved and solver.objective_value < problem.current_cost:
            true = self.true_variables - free.keys() | {v for v in free if solver.value(free[v])}
            arcs = {self.mesh.arc(v) for v in true if v <= len(self.mesh.arcs)}
            if len(self.mesh.parts(arcs)) == 1:
                self.true_variables, self.arcs = true, arcs


class _WindowModel:
    """The CP-SAT `model` of one window, with everything outside it fixed as the tidier has it.

    `free` maps the mesh's variables in the window to the model's. `current_cost` is the objective's
    value in the tidier's solution.
    """

    def __init__(self, tidier: _Tidier, window: set[Point]) -> None:
        self.tidier = tidier
        self.mesh = tidier.mesh
        self.points = sorted(window)
        self.model: Any = cp_model.CpModel()
        self.free: dict[int, Any] = {}
        self.current_cost = 0
        self._add_variables(window)
        self._add_degrees()
        self._add_symmetry()
        self._add_clauses()
        self._add_objective()
        for variable, literal in self.free.items():
            self.model.add_hint(literal, variable in tidier.true_variables)

    def _value(self, variable: int) -> Any:
        """Return the model's variable, or the constant 0 or 1 for one that is fixed."""
        return self.free.get(variable, int(variable in self.tidier.true_variables))

    def _free_literals(self, literals: list[int]) -> list[Any] | None:
        """Return a clause's literals in the model, or None if a fixed literal satisfies it."""
        free = self.free
        if any(abs(literal) not in free and self.tidier.holds(literal) for literal in literals):
            return None
        return [free[x] if x > 0 else ~free[-x] for x in literals if abs(x) in free]

    def _add_variables(self, window: set[Point]) -> None:
        """Free each point of the window, and each arc with no end at a point outside it."""
        mesh = self.mesh
        for point in self.points:
            self.free[mesh.vertex[point]] = self.model.new_bool_var("")
            for variable in mesh.at(point):
                arc = mesh.arc(variable)
                ends = (end for end in (arc.start, mesh.end(arc)) if end in mesh.vertex)
                if variable not in self.free and window.issuperset(ends):
                    self.free[variable] = self.model.new_bool_var("")

    def _add_degrees(self) -> None:
        """Give each point two arcs in and two out if it is a vertex, and otherwise none."""
        for point in self.points:
            is_vertex = self.free[self.mesh.vertex[point]]
            for arcs in (self.mesh.leaving[point], self.mesh.arriving[point]):
                self.model.add(sum(map(self._value, arcs)) == 2 * is_vertex)

    def _add_symmetry(self) -> None:
        """In symmetric rows, let an arc be present exactly if its mirror image is."""
        images_of = self.tidier.layout.images

        def present(arcs: Iterable[Arc]) -> Any:
            return sum(self._value(self.mesh.variable.get(arc, 0)) for arc in arcs)

        free_arcs = (self.mesh.arc(v) for v in self.free if v <= len(self.mesh.arcs))
        for arc in free_arcs:
            if arc.y in self.tidier.mirrored_rows:
                images = images_of(arc)
                self.model.add(present(images_of(images[0])) == present(images))

    def _add_clauses(self) -> None:
        """Add the hard clauses that the window can change. Keying by id takes each clause once."""
        clauses = {id(c): c for variable in self.free for c in self.tidier.clauses[variable]}
        for clause in clauses.values():
            literals = self._free_literals(clause)
            if literals is not None:
                self.model.add_bool_or(literals)

    def _add_objective(self) -> None:
        """Minimise the cost of the soft clauses that the window can change."""
        penalties = {id(p): p for variable in self.free for p in self.tidier.penalties[variable]}
        costs = []
        for penalty in penalties.values():
            literals = self._free_literals(penalty.literals)
            if literals is None:
                continue
            if len(literals) > 1:
                is_paid = self.model.new_bool_var("")
                self.model.add_bool_or([is_paid, *literals])
            else:
                is_paid = ~literals[0]
            costs.append(penalty.cost * is_paid)
            if not any(map(self.tidier.holds, penalty.literals)):
                self.current_cost += penalty.cost
        self.model.minimize(sum(costs))


def tidied(layout: DesignLayout, join: Join) -> Iterator[tuple[float, set[Arc]]]:
    """Tidy the join's seams, and yield the fraction done with the arcs so far."""
    tidier, design = _Tidier(layout, join), layout.design
    for sweep, (columns, rows) in enumerate(_WINDOWS):
        for window in tidier.windows(columns * design.lattice.spacing, rows):
            yield (sweep + max(y for _, y in window) / design.length) / len(_WINDOWS), tidier.arcs
            tidier.improve(window)
    yield 1.0, tidier.arcs

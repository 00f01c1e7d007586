"""Making the seams between grounds neat, by large neighbourhood search with CP-SAT.

The SAT solver's join is valid, but need not be pretty. A small *window* sweeps over the piece. The
arcs inside it are solved again at the least cost, with all others fixed, so the result is a local
optimum. The solver's limit is in deterministic time, not seconds, so the result never varies.
"""

from collections import defaultdict
from collections.abc import Generator, Iterator
from itertools import product
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from lacesat.lace.pieces.joining.design_layout import DesignLayout, has
from lacesat.lace.pieces.joining.joining import Join
from lacesat.model.arc import Arc
from lacesat.model.period import Point

# The costs that are minimised:
BACKGROUND_ARC = -3  # a reward for each arc of the background that is kept
OTHER_ARC = 1  # for each column and row that any other arc spans; a horizontal arc has one row
HOLE = 8  # for four points in a square with no stitch
CROWDING = 3  # for two stitches one step apart
BY_A_GIMP = 2  # for a stitch one step outside a diamond that has a gimp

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
    true if it is a vertex. `changeable` has the points within a seam's limit. `clauses` and
    `penalties` list, for each variable, the hard and the soft clauses that it occurs in.
    """

    def __init__(self, layout: DesignLayout, join: Join) -> None:
        self.layout, self.mesh, self.arcs = layout, layout.mesh, set(join.arcs)
        self.mirrored_rows = {y for rows in join.symmetric_rows for y in rows}
        self.changeable = {p for p, seam in layout.seams.items() if seam.depth <= seam.limit}
        self.clauses: dict[int, list[list[int]]] = defaultdict(list)
        for clause in (*self.mesh.crossings(), *layout.edge_clauses()):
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
            if has(background, arc):
                yield _Penalty([variable], -BACKGROUND_ARC)
            elif arc.dx or 0 < arc.x < design.width - 1:
                yield _Penalty([-variable], OTHER_ARC * (abs(arc.dx) + arc.dy + (not arc.dy)))
        period, usual = background.ground.period, set(background.ground.vertices)
        gimps = [region.shape for region in design.regions if region.gimp]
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
            if any(shape.is_slanted and design.depth(shape, x, y) == 1 for shape in gimps):
                yield _Penalty([-vertex[x, y]], BY_A_GIMP)

    def _holds(self, literal: int) -> bool:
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

    def _model(self, window: set[Point]) -> tuple[Any, dict[int, Any], int]:
        """Build the CP-SAT model of one window, with everything outside it fixed.

        Return the model, a map from the mesh's variables to the model's, and the objective's value
        in the current solution.
        """
        mesh, model = self.mesh, cp_model.CpModel()
        free: dict[int, Any] = {}
        for point in sorted(window):
            free[mesh.vertex[point]] = model.new_bool_var("")
            for variable in mesh.at(point):
                arc = mesh.arc(variable)
                ends = (end for end in (arc.start, mesh.end(arc)) if end in mesh.vertex)
                if variable not in free and window.issuperset(ends):
                    free[variable] = model.new_bool_var("")

        def value(variable: int) -> Any:
            """Return the model's variable, or the constant 0 or 1 for one that is fixed."""
            return free.get(variable, int(variable in self.true_variables))

        def free_literals(literals: list[int]) -> list[Any] | None:
            """Return a clause's literals in the model, or None if a fixed literal satisfies it."""
            if any(abs(literal) not in free and self._holds(literal) for literal in literals):
                return None
            return [free[x] if x > 0 else ~free[-x] for x in literals if abs(x) in free]

        # Each point has two arcs in and two out if it is a vertex, and otherwise none.
        for point in sorted(window):
            for side in (mesh.leaving[point], mesh.arriving[point]):
                model.add(sum(map(value, side)) == 2 * free[mesh.vertex[point]])
        # In symmetric rows, an arc is present exactly if its mirror image is.
        for variable in (v for v in free if v <= len(mesh.arcs)):
            if (arc := mesh.arc(variable)).y in self.mirrored_rows:
                images = self.layout.images(arc)
                ours, theirs = (
                    sum(value(mesh.variable.get(one, 0)) for one in arcs)
                    for arcs in (self.layout.images(images[0]), images)
                )
                model.add(ours == theirs)
        # No arcs cross, and the edges stay straight. Keying by id takes each clause once.
        for clause in {id(c): c for v in free for c in self.clauses[v]}.values():
            if (literals := free_literals(clause)) is not None:
                model.add_bool_or(literals)
        costs, current_cost = [], 0
        for penalty in {id(p): p for v in free for p in self.penalties[v]}.values():
            if (literals := free_literals(penalty.literals)) is not None:
                if len(literals) > 1:
                    paid: Any = model.new_bool_var("")
                    model.add_bool_or([paid, *literals])
                else:
                    paid = ~literals[0]
                costs.append(penalty.cost * paid)
                if not any(map(self._holds, penalty.literals)):
                    current_cost += penalty.cost
        model.minimize(sum(costs))
        for variable, theirs in free.items():
            model.add_hint(theirs, variable in self.true_variables)
        return model, free, current_cost

    def improve(self, window: set[Point]) -> None:
        """Solve one window again, and keep the result if it costs less and is still connected."""
        model, free, current_cost = self._model(window)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
        solver.parameters.max_deterministic_time = _MAX_DETERMINISTIC_TIME
        is_solved = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        if is_solved and solver.objective_value < current_cost:
            true = self.true_variables - free.keys() | {v for v in free if solver.value(free[v])}
            arcs = {self.mesh.arc(v) for v in true if v <= len(self.mesh.arcs)}
            if len(self.mesh.parts(arcs)) == 1:
                self.true_variables, self.arcs = true, arcs


def tidied(layout: DesignLayout, join: Join) -> Generator[float, None, set[Arc]]:
    """Tidy the join's seams, yielding the fraction done, and return the arcs."""
    tidier, design = _Tidier(layout, join), layout.design
    for sweep, (columns, rows) in enumerate(_WINDOWS):
        for window in tidier.windows(columns * design.lattice.spacing, rows):
            yield (sweep + max(y for _, y in window) / design.length) / len(_WINDOWS)
            tidier.improve(window)
    return tidier.arcs

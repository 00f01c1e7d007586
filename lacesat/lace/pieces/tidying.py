"""Making a join look designed: CP-SAT solves it again, one window at a time, at the least cost.

Its limits are counted in the solver's own steps and not in seconds, so the result never varies.
"""

from collections import defaultdict
from collections.abc import Generator, Iterator
from itertools import product
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from lacesat.lace.pieces.design_layout import DesignLayout, has
from lacesat.lace.pieces.joining import Join
from lacesat.model.arc import Arc
from lacesat.model.period import Point

BACKGROUND_ARC, STRANGE_ARC, HOLE, CROWDING, BY_A_GIMP = -3, 1, 8, 3, 2
"""The costs: of keeping an arc of the background; of each column and row that another arc spans;
of four points in a square with no stitch; of two stitches one step apart; of one by a gimp."""

_WINDOWS = [(9, 7), (7, 9), (9, 9)]
"""The columns and rows of a window, in each sweep."""
_EFFORT = 0.12


class _Penalty(NamedTuple):
    """It is paid unless one of the literals holds."""

    literals: list[int]
    cost: int


class _Tidier:
    def __init__(self, layout: DesignLayout, join: Join) -> None:
        self.layout, self.mesh, self.arcs = layout, layout.mesh, set(join.arcs)
        self.mirrored_rows = {y for rows in join.symmetric_rows for y in rows}
        self.loose = {p for p, seam in layout.seams.items() if seam.depth <= seam.limit}
        self.clauses: dict[int, list[list[int]]] = defaultdict(list)
        for clause in (*self.mesh.crossings(), *layout.edge_clauses()):
            for literal in clause:
                self.clauses[abs(literal)].append(clause)
        self.penalties: dict[int, list[_Penalty]] = defaultdict(list)
        for penalty in self._penalties():
            for literal in penalty.literals:
                self.penalties[abs(literal)].append(penalty)
        self.true = self._variables(self.arcs)

    def _variables(self, arcs: set[Arc]) -> set[int]:
        vertices = {self.mesh.vertex[arc.start] for arc in arcs if arc.start in self.mesh.vertex}
        return vertices | {self.mesh.variable[arc] for arc in arcs}

    def _penalties(self) -> Iterator[_Penalty]:
        """What the background has of itself costs nothing."""
        background, vertex, design = self.layout.background, self.mesh.vertex, self.layout.design
        for arc, variable in self.mesh.variable.items():
            if has(background, arc):
                yield _Penalty([variable], -BACKGROUND_ARC)
            elif arc.dx or 0 < arc.x < design.width - 1:
                yield _Penalty([-variable], STRANGE_ARC * (abs(arc.dx) + arc.dy + (not arc.dy)))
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
            if any(shape.is_diamond and design.depth(shape, x, y) == 1 for shape in gimps):
                yield _Penalty([-vertex[x, y]], BY_A_GIMP)

    def _holds(self, literal: int) -> bool:
        return (abs(literal) in self.true) == (literal > 0)

    def _is_plain(self, points: set[Point]) -> bool:
        """Whether there is only background here, and its edges."""
        present = (self.mesh.arc(v) for p in points for v in self.mesh.at(p) if v in self.true)
        last, wanted = self.layout.design.width - 1, self.layout.background
        return all(
            has(wanted, arc) or (arc.step == (0, 2) and arc.x in (0, last)) for arc in present
        )

    def windows(self, columns: int, rows: int) -> Iterator[set[Point]]:
        """They overlap by about half. In symmetric rows, one side stands for both."""
        width, length = self.layout.design.width, self.layout.design.length
        lefts = range(0, max(1, width - columns // 2), columns // 2 + 1)
        for top, left in product(range(-2, length, rows // 2 + 1), lefts):
            box = product(range(left, left + columns), range(top, top + rows))
            points = {self.mesh.wrap(*point) for point in box} & self.loose
            mirrored = {(width - 1 - x, y) for x, y in points if y in self.mirrored_rows}
            is_new = len(mirrored) < len(points) or 2 * left + columns // 2 < width
            if is_new and not self._is_plain(points):
                yield (points | mirrored) & self.loose

    def _model(self, window: set[Point]) -> tuple[Any, dict[int, Any], int]:
        """The model, its variables by ours, and what the window costs now."""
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
            return free.get(variable, int(variable in self.true))

        def open_part(literals: list[int]) -> list[Any] | None:
            """None if a literal outside the window holds."""
            if any(abs(literal) not in free and self._holds(literal) for literal in literals):
                return None
            return [free[x] if x > 0 else ~free[-x] for x in literals if abs(x) in free]

        for point in sorted(window):
            for side in (mesh.leaving[point], mesh.arriving[point]):
                model.add(sum(map(value, side)) == 2 * free[mesh.vertex[point]])
        for variable in (v for v in free if v <= len(mesh.arcs)):
            if (arc := mesh.arc(variable)).y in self.mirrored_rows:
                images = self.layout.images(arc)
                ours, theirs = (
                    sum(value(mesh.variable.get(one, 0)) for one in arcs)
                    for arcs in (self.layout.images(images[0]), images)
                )
                model.add(ours == theirs)
        for clause in {id(c): c for v in free for c in self.clauses[v]}.values():
            if (literals := open_part(clause)) is not None:
                model.add_bool_or(literals)
        costs, now = [], 0
        for penalty in {id(p): p for v in free for p in self.penalties[v]}.values():
            if (literals := open_part(penalty.literals)) is not None:
                paid = model.new_bool_var("") if literals[1:] else ~literals[0]
                if literals[1:]:
                    model.add_bool_or([paid, *literals])
                costs.append(penalty.cost * paid)
                now += 0 if any(map(self._holds, penalty.literals)) else penalty.cost
        model.minimize(sum(costs))
        for variable, theirs in free.items():
            model.add_hint(theirs, variable in self.true)
        return model, free, now

    def improve(self, window: set[Point]) -> None:
        model, free, now = self._model(window)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
        solver.parameters.max_deterministic_time = _EFFORT
        is_solved = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        if is_solved and solver.objective_value < now:
            true = self.true - free.keys() | {v for v in free if solver.value(free[v])}
            arcs = {self.mesh.arc(v) for v in true if v <= len(self.mesh.arcs)}
            if len(self.mesh.parts(arcs)) == 1:
                self.true, self.arcs = true, arcs


def tidied(layout: DesignLayout, join: Join) -> Generator[float, None, set[Arc]]:
    """It yields the share that is done."""
    tidier, design = _Tidier(layout, join), layout.design
    for sweep, (columns, rows) in enumerate(_WINDOWS):
        for window in tidier.windows(columns * design.lattice.spacing, rows):
            yield (sweep + max(y for _, y in window) / design.length) / len(_WINDOWS)
            tidier.improve(window)
    return tidier.arcs

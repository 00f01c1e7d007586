r"""Finding straight edges for a strip of a ground, with a SAT solver.

  | /\ /\ |      The ground's own columns keep all their arcs. In a few columns beside them
  |/  X  \|      the solver may choose any arcs, but vertical ones must cover the outermost
  |\ / \ /|      column. They are the path of the edge pair.

The search tries wider and wider edges until the formula is satisfiable, and then tidies the model
with soft constraints, taken greedily in order of priority. `footside_work` later adds the passives,
off the lattice. GroundForge needs them on the lattice, and then each is one more vertical column.
"""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import product

from lacesat.backends import builtin
from lacesat.errors import InputError, RunError
from lacesat.lace.strips.band import Band, require_band, require_width
from lacesat.lace.strips.footsides import MIRRORED, SEWN_STITCH, Footside
from lacesat.lace.strips.mesh import SOLVER, Clause, Mesh
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.pattern import Pattern, moved
from lacesat.model.period import MAX_SIDE, Period, Point
from lacesat.model.steps import PAPER, STEP_SETS, StepSet
from lacesat.model.verify import drift

_NO_PASSIVES = Footside()
_MAX_PHASES, _CONFLICTS, _PREFERENCE_CONFLICTS = 8, 50_000, 200
"""How many starting columns of the ground are tried, and the solver's conflict budgets: to find an
edge, and to meet one soft constraint.
"""
_ATTEMPTS = {
    "square": [(n, name, spare) for name, spare in (("paper", 4), ("knight", 8)) for n in (1, 2)],
    "triangular": [(1, "triangular", 6), (2, "triangular", 12)],
}
"""What to try on each lattice, in order. An entry gives the edge's height in repeats of the ground,
the name of its step set, and the columns that it may take beyond the passives and the longest
sideways step of the ground.
"""


class _Trial:
    """The formula for edges of given widths: `sides` has the left's and the right's columns.

    The ground has the columns 0 to width - 1, so the left edge has negative ones. The edges repeat
    downwards after `repeats` repeats of the ground. `own` holds the ground's arcs, continued into
    the edges, and `kept` those of them that touch the ground's columns, which must be used.
    """

    def __init__(
        self,
        inner: Pattern,
        width: int,
        footside: Footside,
        repeats: int,
        steps: StepSet,
        sides: Point,
    ) -> None:
        self.width, self.passives, self.sides = width, footside.passives, sides
        self.footside = footside
        self.period, self.rows = inner.ground.period, repeats * inner.ground.period.rows
        self.columns = range(-sides[0], width + sides[1])
        reach = max(abs(arc.dx) for arc in inner.ground.arcs)
        first, step = self.columns.start - reach, self.period.columns
        self.own = {
            Arc(x, y, arc.dx, arc.dy)
            for arc in inner.ground.arcs
            for x in range(first + (arc.x - first) % step, self.columns.stop + reach, step)
            for y in range(arc.y, self.rows, self.period.rows)
        }
        self.kept = {arc for arc in self.own if self._touches_the_ground(arc)}
        holds, (x0, y0, _, _) = inner.ground.drawing_lattice.holds, min(inner.ground.arcs)
        points = [(x, y) for x in self.columns for y in range(self.rows) if holds(x - x0, y - y0)]
        others = (Arc(x, y, *step) for (x, y), step in product(points, steps) if not 0 <= x < width)
        arcs = [*self.own, *(arc for arc in others if not self._touches_the_ground(arc))]
        inside = [arc for arc in arcs if arc.x in self.columns and arc.x + arc.dx in self.columns]
        self.mesh = Mesh(inside, points, self.rows)

    def _touches_the_ground(self, arc: Arc) -> bool:
        return min(arc.x, arc.x + arc.dx) < self.width and max(arc.x, arc.x + arc.dx) >= 0

    def _clauses(self) -> Iterator[Clause]:
        """Yield the hard clauses: kept arcs, degrees, no crossings, straight outer columns."""
        mesh = self.mesh
        yield from ([mesh.variable[arc]] for arc in sorted(self.kept))
        yield from mesh.degrees()
        yield from mesh.crossings()
        for depth in range(self.passives + 1):
            for x in (self.columns[depth], self.columns[-1 - depth]):
                yield from mesh.straight(x, range(self.rows))
                for y in range(self.rows) if depth else ():
                    yield from mesh.crossed_through((x, y))

    def _preferences(self) -> list[int]:
        """Return the soft constraints as literals, the most important first.

        They ask for few pins on the edge, the ground's own arcs, no steps beyond the standard set,
        few stitches in the edges, and few horizontal arcs.
        """
        mesh, outer = self.mesh, (self.columns[0], self.columns[-1])
        free = [(arc, v) for arc, v in mesh.variable.items() if arc not in self.kept]
        preferred = [-v for arc, v in free if arc.x in outer and arc.step == (0, 1)]
        preferred += [v for arc, v in free if arc in self.own]
        preferred += [-v for arc, v in free if arc.step not in PAPER]
        preferred += [-v for (x, _), v in mesh.vertex.items() if not 0 <= x < self.width]
        return preferred + [-v for arc, v in free if not arc.dy]

    def arcs(self, tidy: bool = False) -> set[Arc] | None:
        """Return the arcs of the whole band, or None if the solver finds none in its budget.

        With `tidy`, each soft constraint in turn is made a unit clause if a model meets it.
        """
        if not self.kept <= self.mesh.variable.keys():
            return None
        with builtin.new_solver(SOLVER) as solver:
            solver.append_formula(self._clauses())
            if not isinstance(model := self.mesh.solve(solver, [], _CONFLICTS), list):
                return None
            for literal in self._preferences() if tidy else ():
                if model[abs(literal) - 1] != literal:
                    better = self.mesh.solve(solver, [literal], _PREFERENCE_CONFLICTS)
                    model = better if isinstance(better, list) else model
                if model[abs(literal) - 1] == literal:
                    solver.add_clause([literal])
        return self.mesh.present(model)

    def _edge_word(self, depth: int, x: int, y: int, arcs: set[Arc]) -> str:
        """Return the stitch at (x, y), written for the left side.

        `depth` counts columns from the outside: 0 is the edge pair, and the rest are passives.
        """
        if not depth:
            return SEWN_STITCH
        is_outwards = any(arc.start == (x, y) and arc.dx * (x + 0.5) > 0 for arc in arcs)
        if is_outwards:
            return self.footside.through_passives("L")[self.passives - depth]
        return self.footside.through_passives("R")[depth - 1]

    @cached_property
    def _tidy_arcs(self) -> set[Arc]:
        return self.arcs(tidy=True) or set()

    def band(self, inner: Pattern, phase: int) -> Band:
        """Return the tidied solution as a band, whose ground has the stitches of `inner`."""
        arcs, (left, right) = self._tidy_arcs, self.sides
        stitches = {}
        for x, y in {arc.start for arc in arcs}:
            depth = min(x - self.columns[0], self.columns[-1] - x)
            word = self._edge_word(depth, x, y, arcs) if depth <= self.passives else ""
            if x >= 0:
                word = word.translate(MIRRORED)
            stitches[x + left, y] = word or inner.stitch_at((x, y))
        # A period on the triangular lattice needs an even number of columns.
        spare = len(self.columns) % inner.ground.drawing_lattice.spacing
        period = Period(self.rows, len(self.columns) + spare)
        ground = Ground.from_arcs(period, (arc._replace(x=arc.x + left) for arc in arcs))
        whole = Pattern(ground.on(inner.ground.lattice), inner.stitch, stitches)
        return Band(whole, inner, left, right + spare, phase=phase)


def _narrowest(
    inner: Pattern, width: int, footside: Footside, repeats: int, steps: StepSet, max_columns: int
) -> _Trial | None:
    """Return a satisfiable trial with narrow edges, or None if none is within the limit.

    Both edges grow together up to `max_columns` each. Then one of the two is narrowed if it can be.
    """
    passives = footside.passives

    def solved(left: int, right: int) -> _Trial | None:
        trial = _Trial(inner, width, footside, repeats, steps, (left, right))
        return trial if trial.arcs() is not None else None

    best = next(filter(None, (solved(k, k) for k in range(passives + 1, max_columns + 1))), None)
    if best is None:
        return None
    k, fewer = best.sides[0], range(passives + 1, best.sides[0])
    narrower = (solved(*sides) for n in fewer for sides in ((n, k), (k, n)))
    return next(filter(None, narrower), best)


@lru_cache(maxsize=8)
def _best_trial(
    ground: Ground, lattice: str, width: int, footside: Footside, any_phase: bool
) -> tuple[_Trial, int]:
    """Return the trial with the narrowest edges, and its phase (the ground's first column).

    The result is cached, since a lacemaker tries many stitches on one strip.
    """
    pattern, period, passives = Pattern(ground), ground.period, footside.passives
    reach = max(abs(arc.dx) for arc in ground.arcs)
    phases = range(min(period.columns, _MAX_PHASES if period.rows <= 16 else 2) if any_phase else 1)
    for repeats, name, spare in _ATTEMPTS[lattice]:
        max_columns, best = min(passives + reach + spare, (MAX_SIDE - width) // 2), None
        for phase in phases if repeats * period.rows <= MAX_SIDE else ():
            trial = _narrowest(
                moved(pattern, -phase, 0), width, footside, repeats, STEP_SETS[name], max_columns
            )
            if trial and (best is None or sum(trial.sides) < sum(best[0].sides)):
                # A later phase is of use only if its two edges are narrower in total.
                best, max_columns = (trial, phase), sum(trial.sides) - passives - 2
        if best:
            require_band(best[0].band(moved(pattern, -best[1], 0), best[1]))
            return best
    raise RunError("no straight edge was found for this ground; try another width, or a plain edge")


def straight_band(
    pattern: Pattern, width: int, footside: Footside = _NO_PASSIVES, any_phase: bool = True
) -> Band:
    """Return `width` columns of a ground between the narrowest straight edges found.

    The ground must be valid and run downwards. The `footside`'s passives are put on the lattice.
    With `any_phase`, the ground may begin at another of its columns if that makes the edges
    narrower. Raises InputError if the pairs drift sideways, and RunError if no edge is found.
    """
    if drift(ground := pattern.ground):
        raise InputError("the pairs of this ground drift sideways, so it can have no footside")
    require_width(width)
    trial, phase = _best_trial(ground, ground.lattice, width, footside, any_phase)
    return trial.band(moved(pattern, -phase, 0), phase)

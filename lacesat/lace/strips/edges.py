"""An edge pair on both sides of a strip, found by a solver. `footside_work` works it.

| /\\ /\\ |      The ground's own columns keep all their arcs. A few columns beside them
|/  X  \\|      are free, and vertical arcs must cover the outermost. GroundForge needs
|\\ / \\ /|      passives on the lattice too: each is one more such column.
"""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import product

from lacesat.backends import builtin
from lacesat.errors import InputError, Message, RunError
from lacesat.lace.strips.band import Band, require_band, require_width
from lacesat.lace.strips.footsides import MIRRORED, SEWN_STITCH, Footside
from lacesat.lace.strips.mesh import SOLVER, Clause, Mesh
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.pattern import Pattern, moved
from lacesat.model.period import MAX_SIDE, Period, Point
from lacesat.model.steps import PAPER, STEP_SETS, StepSet
from lacesat.model.verify import drift

_BARE = Footside()
_MAX_PHASES, _CONFLICTS, _WISH_CONFLICTS = 8, 50_000, 200
_PLANS = {
    "square": [(n, name, spare) for name, spare in (("paper", 4), ("knight", 8)) for n in (1, 2)],
    "triangular": [(1, "triangular", 6), (2, "triangular", 12)],
}
"""In turn: after how many of the ground's repeats the edge repeats, its steps, and how many columns
it may take beyond the passives and the reach of the ground's own arcs."""


class _Trial:
    """One choice of how many columns each edge takes. The ground's are 0 to width - 1."""

    def __init__(
        self,
        inner: Pattern,
        width: int,
        footside: Footside,
        times: int,
        steps: StepSet,
        sides: Point,
    ) -> None:
        self.width, self.passives, self.sides = width, footside.passives, sides
        self.footside = footside
        self.period, self.rows = inner.ground.period, times * inner.ground.period.rows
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
        mesh = self.mesh
        yield from ([mesh.variable[arc]] for arc in sorted(self.kept))
        yield from mesh.degrees()
        yield from mesh.crossings()
        for depth in range(self.passives + 1):
            for x in (self.columns[depth], self.columns[-1 - depth]):
                yield from mesh.straight(x, range(self.rows))
                for y in range(self.rows) if depth else ():
                    yield from mesh.crossed_through((x, y))

    def _wishes(self) -> list[int]:
        """Most wanted first: the ground's own arcs, few pins on the edge, and few stitches."""
        mesh, outer = self.mesh, (self.columns[0], self.columns[-1])
        free = [(arc, v) for arc, v in mesh.variable.items() if arc not in self.kept]
        wishes = [-v for arc, v in free if arc.x in outer and arc.step == (0, 1)]
        wishes += [v for arc, v in free if arc in self.own]
        wishes += [-v for arc, v in free if arc.step not in PAPER]
        wishes += [-v for (x, _), v in mesh.vertex.items() if not 0 <= x < self.width]
        return wishes + [-v for arc, v in free if not arc.dy]

    def arcs(self, tidy: bool = False) -> set[Arc] | None:
        if not self.kept <= self.mesh.variable.keys():
            return None
        with builtin.new_solver(SOLVER) as solver:
            solver.append_formula(self._clauses())
            if not isinstance(model := self.mesh.solve(solver, [], _CONFLICTS), list):
                return None
            for wish in self._wishes() if tidy else ():
                if model[abs(wish) - 1] != wish:
                    better = self.mesh.solve(solver, [wish], _WISH_CONFLICTS)
                    model = better if isinstance(better, list) else model
                if model[abs(wish) - 1] == wish:
                    solver.add_clause([wish])
        return self.mesh.present(model)

    def _edge_word(self, depth: int, x: int, y: int, arcs: set[Arc]) -> str:
        """As on the left side."""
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
        """With the stitches of `inner`."""
        arcs, (left, right) = self._tidy_arcs, self.sides
        stitches = {}
        for x, y in {arc.start for arc in arcs}:
            depth = min(x - self.columns[0], self.columns[-1] - x)
            word = self._edge_word(depth, x, y, arcs) if depth <= self.passives else ""
            word = word if x < 0 else word.translate(MIRRORED)
            stitches[x + left, y] = word or inner.stitch_at((x, y))
        spare = len(self.columns) % inner.ground.drawing_lattice.spacing  # to make the side even
        period = Period(self.rows, len(self.columns) + spare)
        ground = Ground.from_arcs(period, (arc._replace(x=arc.x + left) for arc in arcs))
        whole = Pattern(ground.on(inner.ground.lattice), inner.stitch, stitches)
        return Band(whole, inner, left, right + spare, phase=phase)


def _narrowest(
    inner: Pattern, width: int, footside: Footside, times: int, steps: StepSet, most: int
) -> _Trial | None:
    passives = footside.passives

    def solved(left: int, right: int) -> _Trial | None:
        trial = _Trial(inner, width, footside, times, steps, (left, right))
        return trial if trial.arcs() is not None else None

    best = next(filter(None, (solved(k, k) for k in range(passives + 1, most + 1))), None)
    if best is None:
        return None
    k, fewer = best.sides[0], range(passives + 1, best.sides[0])
    narrower = (solved(*sides) for n in fewer for sides in ((n, k), (k, n)))
    return next(filter(None, narrower), best)


@lru_cache(maxsize=8)
def _best_trial(
    ground: Ground, lattice: str, width: int, footside: Footside, any_phase: bool
) -> tuple[_Trial, int]:
    """And its phase. It is kept, since a lacemaker tries many stitches on one strip."""
    pattern, period, passives = Pattern(ground), ground.period, footside.passives
    reach = max(abs(arc.dx) for arc in ground.arcs)
    phases = range(min(period.columns, _MAX_PHASES if period.rows <= 16 else 2) if any_phase else 1)
    for times, name, spare in _PLANS[lattice]:
        most, best = min(passives + reach + spare, (MAX_SIDE - width) // 2), None
        for phase in phases if times * period.rows <= MAX_SIDE else ():
            trial = _narrowest(
                moved(pattern, -phase, 0), width, footside, times, STEP_SETS[name], most
            )
            if trial and (best is None or sum(trial.sides) < sum(best[0].sides)):
                best, most = (trial, phase), sum(trial.sides) - passives - 2
        if best:
            require_band(best[0].band(moved(pattern, -best[1], 0), best[1]))
            return best
    raise RunError("no straight edge was found for this ground; try another width, or a plain edge")


def straight_band(
    pattern: Pattern, width: int, footside: Footside = _BARE, any_phase: bool = True
) -> Band:
    """A valid ground that runs downwards, `width` columns wide, with the narrowest edges.

    The `footside`'s passives are put on the lattice.
    With `any_phase`, it begins at another of its columns if that makes the edges narrower.
    """
    if drift(ground := pattern.ground):
        raise InputError(
            Message(
                "drift_has_no_edge",
                "the ground is not conserved: its pairs drift, so no edge can be straight",
            )
        )
    require_width(width)
    trial, phase = _best_trial(ground, ground.lattice, width, footside, any_phase)
    return trial.band(moved(pattern, -phase, 0), phase)

"""A first join of a design's grounds, with seams about as narrow as they can be.

At first every point of the background must stay as it is. Each ring of points round a region, or
along an edge, is one assumption. While there is no join, the nearest rings in the solver's core are
let go. If it holds none that may be, a wish is given up: the background's own number of pairs, and
then the mirror. If it holds no wish either, it names what is at fault.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, count
from typing import Any, NamedTuple

from pysat.card import CardEnc

from lacesat.backends import builtin
from lacesat.errors import Message, NoJoin
from lacesat.lace.pieces.design_layout import DesignLayout, Seam, arcs_at, has
from lacesat.lace.strips.mesh import SOLVER, Clause
from lacesat.model.arc import Arc
from lacesat.model.period import Point
from lacesat.structure.embedding import pairs

_CONFLICTS = 20_000
"""A question that takes more is not settled: the seams are widened instead."""


class Join(NamedTuple):
    arcs: set[Arc]
    symmetric_rows: list[range]


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


class _Joiner:
    def __init__(self, layout: DesignLayout, solver: Any) -> None:
        self.layout, self.mesh, self.solver = layout, layout.mesh, solver
        self._fresh = count(self.mesh.size + 1)
        solver.append_formula(chain(self.mesh.degrees(), self.mesh.crossings()))
        self.edges = self._assumed(layout.edge_clauses())
        self.regions = {
            self._assumed(self._pinned(region.points(layout.design.width), arcs)): region
            for region, arcs in zip(layout.design.regions, layout.wanted)
        }
        rings: dict[Seam, set[Point]] = defaultdict(set)
        for point, seam in layout.seams.items():
            rings[seam._replace(depth=min(seam.depth, seam.limit + 1))].add(point)
        self.rings = {
            self._assumed(
                self._pinned(points, layout.wrapped(arcs_at(layout.background, points)))
            ): seam
            for seam, points in sorted(rings.items())
        }
        self.usual = self._assumed(self._usual_pairs())
        self.mirrors = {self._assumed(self._mirror(rows)): rows for rows in layout.symmetric_rows()}
        self.loose = {ring for ring, seam in self.rings.items() if seam.depth <= seam.limit}

    def _assumed(self, clauses: Iterable[Clause]) -> int:
        """A literal under which the clauses hold."""
        switch = next(self._fresh)
        self.solver.append_formula([[-switch, *clause] for clause in clauses] + [[switch, -switch]])
        return switch

    def _pinned(self, points: set[Point], arcs: set[Arc]) -> Iterator[Clause]:
        if not arcs <= self.mesh.variable.keys():
            yield []
        for point in sorted({self.mesh.wrap(*point) for point in points} & self.mesh.vertex.keys()):
            yield from ([v if self.mesh.arc(v) in arcs else -v] for v in self.mesh.at(point))

    def _usual_pairs(self) -> list[Clause]:
        """Within one of what the background and its edges need. No later step can change it."""
        mesh, ground = self.mesh, self.layout.ground.ground
        usual = round((self.layout.design.width - 1) * pairs(ground) / ground.period.columns) + 2
        usual = pairs(self.layout.background.ground) if self.layout.has_edges else usual
        hung = [
            variable
            for arc, variable in mesh.variable.items()
            if (arc.y + arc.dy >= mesh.rows if mesh.rows else arc.start not in mesh.vertex)
        ]
        clauses, top = list[Clause](), next(self._fresh)
        for encode, bound in ((CardEnc.atleast, usual - 1), (CardEnc.atmost, usual + 1)):
            encoded = encode(hung, min(bound, len(hung)), top_id=top)
            clauses, top = clauses + encoded.clauses, max(top, encoded.nv)
        self._fresh = count(top + 1)
        return clauses

    def _mirror(self, rows: range) -> Iterator[Clause]:
        for arc, variable in self.mesh.variable.items():
            if arc.y in rows:
                images = map(self.mesh.variable.get, self.layout.images(arc))
                yield [-variable, *filter(None, images)]

    def _solve(self, assumptions: Iterable[int], conflicts: int) -> list[int] | bool | None:
        background, arcs = self.layout.background, self.mesh.variable.items()
        self.solver.set_phases([v if has(background, arc) else -v for arc, v in arcs])
        return self.mesh.solve(self.solver, sorted(assumptions), conflicts)

    def join(self) -> Join:
        firm = {self.edges, *self.regions, *self.rings} - self.loose
        held, wishes, conflicts = set(self.loose), {self.usual, *self.mirrors}, _CONFLICTS
        while not isinstance(model := self._solve(firm | held | wishes, conflicts), list):
            core = set(self.solver.get_core() or ()) if model is False else held | wishes
            if rings := core & held:
                nearest = min(self.rings[ring].depth for ring in rings)
                held -= {ring for ring in rings if self.rings[ring].depth == nearest}
            elif core & wishes:
                held, wishes = set(self.loose), wishes - (core & wishes & {self.usual} or core)
            elif model is False:
                raise NoJoin(self._reason(core))
            else:
                conflicts *= 4
        return Join(
            self.mesh.present(model),
            [rows for switch, rows in self.mirrors.items() if switch in wishes],
        )

    def narrowest(self, depths: Iterable[int]) -> int | None:
        for depth in depths:
            free = {r for r in self.loose if self.rings[r].depth <= depth or self.rings[r].is_tip}
            held = {self.edges, self.usual, *self.regions, *self.rings, *self.mirrors} - free
            if isinstance(self._solve(held, _CONFLICTS // 5), list):
                return depth
        return None

    def _reason(self, core: set[int]) -> str:
        for switch in sorted(core, reverse=True):  # keep only what is needed
            if self._solve(core - {switch}, _CONFLICTS) is False:
                core.discard(switch)
        regions = [self.regions[switch] for switch in sorted(core & self.regions.keys())]
        names = [repr(region.name) for region in regions]
        seams = {self.rings[switch] for switch in core & self.rings.keys()}
        parties = names + ["the background"] * bool(seams) + ["the edges"] * (self.edges in core)
        advice = []
        if regions[1:]:
            advice.append("widen the gap between the regions")
        if (regions and not seams) or self.edges in core:
            advice.append(
                "widen the piece" + ", or keep the regions further from its rim" * bool(regions)
            )
        widths = {region.seam for region in regions} or {self.layout.design.seam}
        wider_seam = [f"widen the seam (seam = {min(widths)} now)"] if seams else []
        return Message(
            "no_join",
            "there is no join of {parties}; {advice}",
            parties=_listed(parties or ["the design"]),
            advice=", or ".join(wider_seam + advice),
            layout_advice=tuple(advice),
        )


def first_join(layout: DesignLayout) -> Join:
    with builtin.new_solver(SOLVER) as solver:
        return _Joiner(layout, solver).join()


def narrowest_seam(layout: DesignLayout, depths: Iterable[int]) -> int | None:
    """The first of these depths within which a join with every wish is soon found."""
    with builtin.new_solver(SOLVER) as solver:
        return _Joiner(layout, solver).narrowest(depths)

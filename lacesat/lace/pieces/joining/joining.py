"""Joining a design's grounds with a SAT solver, by core-guided relaxation of assumptions.

The solver chooses arcs so that each stitch has two in and two out, none cross, and all are
connected. The regions and the straight edges are hard constraints. The background is split into
*rings*, the points at one distance from a region, an edge or an end:

    2 2 2 2 2 2
    2 1 1 1 1 2      R  the region
    2 1 R R 1 2      1  its first ring
    2 1 1 1 1 2      2  its second ring
    2 2 2 2 2 2

Each ring has a selector literal which, while assumed, fixes the ring to the background's arcs. At
first all are assumed. While the formula is unsatisfiable:

- If the unsatisfiable core has rings within the seam's limit, the nearest are released. The
  released rings are the *seams*, which so stay about as narrow as they can be.
- Otherwise a *preference* in the core is dropped, and all rings are fixed again. The first to go is
  the background's own number of pairs, and then left-right symmetry.
- If the core has neither, there is no join, and the error names what is in the core.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, count
from typing import Any, NamedTuple

from pysat.card import CardEnc

from lacesat.backends import builtin
from lacesat.errors import Message, NoJoin
from lacesat.lace.pieces.joining.design_layout import DesignLayout, Seam, arcs_at, has
from lacesat.lace.strips.mesh import SOLVER, Clause
from lacesat.model.arc import Arc
from lacesat.model.period import Point
from lacesat.structure.embedding import pairs

_CONFLICTS = 20_000
"""The conflict budget of one solver call. If it runs out, the seams are widened instead."""


class Join(NamedTuple):
    """A solution: its arcs, and the ranges of rows in which it was kept symmetric."""

    arcs: set[Arc]
    symmetric_rows: list[range]


def _joined_with_and(names: list[str]) -> str:
    """Join names as in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


class _Joiner:
    """One incremental solver that holds a design's clauses, in groups with a selector each.

    `edges` and `pair_count` are selectors. `regions`, `rings` and `mirrors` map selectors to what
    they stand for. `releasable` has the selectors of the rings within their seam's limit. All of a
    seam's points beyond its limit form one ring, which is never released.
    """

    def __init__(self, layout: DesignLayout, solver: Any) -> None:
        self.layout, self.mesh, self.solver = layout, layout.mesh, solver
        self._next_variable = count(self.mesh.size + 1)
        solver.append_formula(chain(self.mesh.degrees(), self.mesh.crossings()))
        self.edges = self._add_guarded(layout.edge_clauses())
        self.regions = {
            self._add_guarded(self._fixed_arcs(region.points(layout.design.width), arcs)): region
            for region, arcs in zip(layout.design.regions, layout.wanted)
        }
        rings: dict[Seam, set[Point]] = defaultdict(set)
        for point, seam in layout.seams.items():
            rings[seam._replace(depth=min(seam.depth, seam.limit + 1))].add(point)
        self.rings = {
            self._add_guarded(
                self._fixed_arcs(points, layout.wrapped(arcs_at(layout.background, points)))
            ): seam
            for seam, points in sorted(rings.items())
        }
        self.pair_count = self._add_guarded(self._pair_count_clauses())
        self.mirrors = {
            self._add_guarded(self._mirror_clauses(rows)): rows for rows in layout.symmetric_rows()
        }
        self.releasable = {ring for ring, seam in self.rings.items() if seam.depth <= seam.limit}

    def _add_guarded(self, clauses: Iterable[Clause]) -> int:
        """Add clauses that apply only while a new selector literal is true, and return it."""
        selector = next(self._next_variable)
        guarded = [[-selector, *clause] for clause in clauses]
        # The tautology makes the variable known to the solver even if there are no clauses.
        self.solver.append_formula([*guarded, [selector, -selector]])
        return selector

    def _fixed_arcs(self, points: set[Point], arcs: set[Arc]) -> Iterator[Clause]:
        """Yield unit clauses which say that the arcs at these points are exactly `arcs`."""
        if not arcs <= self.mesh.variable.keys():
            yield []  # a required arc is no candidate, so the clauses are unsatisfiable
        for point in sorted({self.mesh.wrap(*point) for point in points} & self.mesh.vertex.keys()):
            yield from ([v if self.mesh.arc(v) in arcs else -v] for v in self.mesh.at(point))

    def _pair_count_clauses(self) -> list[Clause]:
        """Return clauses that keep the number of pairs within one of the background's own.

        That number includes the edges. It is constrained here since tidying cannot change it later.
        """
        mesh, ground = self.mesh, self.layout.ground.ground
        usual = round((self.layout.design.width - 1) * pairs(ground) / ground.period.columns) + 2
        usual = pairs(self.layout.background.ground) if self.layout.has_edges else usual
        # Each pair has one arc that crosses into the next repeat, or else one on which it is hung.
        hung = [
            variable
            for arc, variable in mesh.variable.items()
            if (arc.y + arc.dy >= mesh.rows if mesh.rows else arc.start not in mesh.vertex)
        ]
        clauses, top = list[Clause](), next(self._next_variable)
        for encode, bound in ((CardEnc.atleast, usual - 1), (CardEnc.atmost, usual + 1)):
            encoded = encode(hung, min(bound, len(hung)), top_id=top)
            clauses, top = clauses + encoded.clauses, max(top, encoded.nv)
        self._next_variable = count(top + 1)
        return clauses

    def _mirror_clauses(self, rows: range) -> Iterator[Clause]:
        """Yield clauses which say that each arc that starts in these rows has a mirror image."""
        for arc, variable in self.mesh.variable.items():
            if arc.y in rows:
                images = map(self.mesh.variable.get, self.layout.images(arc))
                yield [-variable, *filter(None, images)]

    def _solve(self, assumptions: Iterable[int], conflicts: int) -> list[int] | bool | None:
        """Return a connected model, False if there is none, or None if the conflicts run out.

        The solver's phases are set so that it tries the background's arcs first.
        """
        background, arcs = self.layout.background, self.mesh.variable.items()
        self.solver.set_phases([v if has(background, arc) else -v for arc, v in arcs])
        return self.mesh.solve(self.solver, sorted(assumptions), conflicts)

    def join(self) -> Join:
        """Relax assumptions, as the module describes, until there is a model, or raise NoJoin."""
        hard = {self.edges, *self.regions, *self.rings} - self.releasable
        held = set(self.releasable)
        preferences = {self.pair_count, *self.mirrors}
        conflicts = _CONFLICTS
        while not isinstance(model := self._solve(hard | held | preferences, conflicts), list):
            # A call that ran out of conflicts has no core, so suspect all that can be dropped.
            core = set(self.solver.get_core() or ()) if model is False else held | preferences
            if rings := core & held:
                nearest = min(self.rings[ring].depth for ring in rings)
                held -= {ring for ring in rings if self.rings[ring].depth == nearest}
            elif core & preferences:
                held = set(self.releasable)
                if self.pair_count in core & preferences:
                    preferences = preferences - {self.pair_count}
                else:
                    preferences = preferences - core
            elif model is False:
                raise NoJoin(self._explain_core(core))
            else:
                conflicts *= 4
        return Join(
            self.mesh.present(model),
            [rows for selector, rows in self.mirrors.items() if selector in preferences],
        )

    def narrowest(self, depths: Iterable[int]) -> int | None:
        """Return the first depth for which releasing the rings up to it gives a model, or None.

        The rings at the start and the end are always released, and no preference is dropped.
        """
        for depth in depths:
            free = {
                r for r in self.releasable if self.rings[r].depth <= depth or self.rings[r].is_tip
            }
            held = {self.edges, self.pair_count, *self.regions, *self.rings, *self.mirrors} - free
            if isinstance(self._solve(held, _CONFLICTS // 5), list):
                return depth
        return None

    def _explain_core(self, core: set[int]) -> str:
        """Return a message that names what an unsatisfiable core holds, and what to widen."""
        for selector in sorted(core, reverse=True):  # shrink the core, one selector at a time
            if self._solve(core - {selector}, _CONFLICTS) is False:
                core.discard(selector)
        regions = [self.regions[selector] for selector in sorted(core & self.regions.keys())]
        names = [repr(region.name) for region in regions]
        seams = {self.rings[selector] for selector in core & self.rings.keys()}
        culprits = list(names)
        if seams:
            culprits.append("the background")
        if self.edges in core:
            culprits.append("the edges")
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
            parties=_joined_with_and(culprits or ["the design"]),
            advice=", or ".join(wider_seam + advice),
            layout_advice=tuple(advice),
        )


def first_join(layout: DesignLayout) -> Join:
    """Return a valid join with narrow seams, not yet tidied. Raise NoJoin if there is none."""
    with builtin.new_solver(SOLVER) as solver:
        return _Joiner(layout, solver).join()


def narrowest_seam(layout: DesignLayout, depths: Iterable[int]) -> int | None:
    """Return the first of these seam depths at which a join is quickly found, or None.

    The join must keep the background's number of pairs and the design's symmetry.
    """
    with builtin.new_solver(SOLVER) as solver:
        return _Joiner(layout, solver).narrowest(depths)

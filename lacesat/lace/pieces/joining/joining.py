"""Joining a design's grounds with a SAT solver, by core-guided relaxation of assumptions.

The solver chooses arcs so that each stitch has two in and two out, none cross, and all are
connected. The regions and the straight edges are hard constraints. The background is split into
*rings*, the points at one distance from a region, an edge or an end:

    2 2 2 2 2 2
    2 1 1 1 1 2      R  the region
    2 1 R R 1 2      1  its first ring
    2 1 1 1 1 2      2  its second ring
    2 2 2 2 2 2

Each ring has a selector literal which, while assumed, fixes the ring to the background's arcs. What
would be a flaw is ruled out by hard constraints: a ring beyond its seam's limit is never released,
the background keeps its number of pairs, and a design that is symmetric throughout stays so. If
these have no model, there is no join, and the regions in the unsatisfiable core are to blame.

Otherwise all rings are assumed. While the formula is unsatisfiable:

- If the core has rings within the seam's limit, the nearest are released. The released rings are
  the *seams*, which so stay about as narrow as they can be.
- Otherwise a *preference* in the core is dropped, and all rings are fixed again. The first to go is
  an estimated number of pairs. The others are the symmetry of some rows, and a ground's own arcs
  just inside a gimp.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, count
from typing import Any, NamedTuple

from pysat.card import CardEnc

from lacesat.backends import builtin
from lacesat.errors import NoJoin
from lacesat.lace.pieces.design.design import Fault, Region
from lacesat.lace.pieces.joining.design_layout import DesignLayout, Seam, arcs_at
from lacesat.lace.strips.mesh import SOLVER, Clause
from lacesat.model.arc import Arc
from lacesat.model.period import Point
from lacesat.structure.embedding import pairs

_CONFLICTS = 4_000
"""The conflict budget of one solver call. If it runs out, the seams are widened instead."""
_PATIENT_CONFLICTS = 100_000
"""The budget for asking once more whether there is any join, before a design is refused."""


class Join(NamedTuple):
    """A solution: its arcs, and the ranges of rows in which it was kept symmetric."""

    arcs: set[Arc]
    symmetric_rows: list[range]


class _Joiner:
    """One incremental solver that holds a design's clauses, in groups with a selector each.

    `edges` and `pair_count` are selectors. `regions` lists each region's, and `borders` has those
    of their borders. `rings` and `mirrors` map selectors to what they stand for. `releasable` has
    the selectors of the rings within their seam's limit. All of a seam's points beyond its limit
    form one ring, which is never released.
    """

    def __init__(self, layout: DesignLayout, solver: Any) -> None:
        self.layout, self.mesh, self.solver = layout, layout.mesh, solver
        self._next_variable = count(self.mesh.size + 1)
        self._phases = [v if layout.is_kept(arc) else -v for arc, v in self.mesh.variable.items()]
        solver.append_formula(chain(self.mesh.degrees(), self.mesh.crossings()))
        self.edges = self._add_guarded(layout.edge_clauses())
        self.regions: list[int] = []
        self.borders: set[int] = set()
        for region, arcs in zip(layout.design.regions, layout.wanted):
            self._add_region(region, arcs)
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

    def _add_region(self, region: Region, arcs: set[Arc]) -> None:
        """Fix a region to its ground's arcs. Its border, if a gimp runs by, has its own selector.

        There, a point whose arc would end in the gimp's channel is free to take another.
        """
        mesh, border = self.mesh, self.layout.border(region)
        inner = {mesh.wrap(*point) for point in region.points(self.layout.design.width)} - border
        required = {arc for arc in arcs if not inner.isdisjoint((arc.start, mesh.end(arc)))}
        self.regions.append(self._add_guarded(self._fixed_arcs(inner, required)))
        if border:
            kept = arcs & mesh.variable.keys()
            loose = {end for arc in arcs - kept for end in (arc.start, mesh.end(arc))}
            clauses = [*self._fixed_arcs(border - loose, kept), *([mesh.variable[a]] for a in kept)]
            self.borders.add(self._add_guarded(sorted(clauses)))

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
        """Return clauses that keep the background's own number of pairs, with its edges.

        If the edges are still to be solved, the number is an estimate, and may be out by one.
        """
        mesh, ground = self.mesh, self.layout.ground.ground
        if self.layout.has_edges:
            least = most = pairs(self.layout.background.ground)
        else:
            usual = (
                round((self.layout.design.width - 1) * pairs(ground) / ground.period.columns) + 2
            )
            least, most = usual - 1, usual + 1
        # Each pair has one arc that crosses into the next repeat, or else one on which it is hung.
        hung = [
            variable
            for arc, variable in mesh.variable.items()
            if (arc.y + arc.dy >= mesh.rows if mesh.rows else arc.start not in mesh.vertex)
        ]
        clauses, top = list[Clause](), next(self._next_variable)
        for encode, bound in ((CardEnc.atleast, least), (CardEnc.atmost, most)):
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

        The solver's phases are set so that it tries the grounds' own arcs first.
        """
        self.solver.set_phases(self._phases)
        return self.mesh.solve(self.solver, sorted(assumptions), conflicts)

    def _hard(self) -> set[int]:
        """Return the selectors of the hard constraints."""
        hard = {self.edges, *self.regions, *self.rings} - self.releasable
        if self.layout.has_edges:  # a further pair would need a seam from end to end
            hard.add(self.pair_count)
        if self.layout.must_be_symmetric():
            hard.update(self.mirrors)
        return hard

    def join(self, is_patient: bool) -> Join | Fault:
        """Return a join, by relaxing assumptions as the module describes, or the fault.

        If the conflicts run out before any model is known, it gives up unless it `is_patient`.
        """
        hard = self._hard()
        any_model = self._solve(hard, _CONFLICTS)
        if any_model is False:
            return self._fault(self._shrunk(set(self.solver.get_core() or ())))
        held = set(self.releasable)
        preferences = {self.pair_count, *self.mirrors, *self.borders} - hard
        last_core = hard
        while not isinstance(model := self._solve(hard | held | preferences, _CONFLICTS), list):
            if model is False:
                core = last_core = set(self.solver.get_core() or ())
            elif any_model or is_patient:
                core = held | preferences  # there is none, so suspect all that can be dropped
            else:
                return self._fault(last_core)
            if rings := core & held:
                nearest = min(self.rings[ring].depth for ring in rings)
                held -= {ring for ring in rings if self.rings[ring].depth == nearest}
            elif core & preferences:
                held = set(self.releasable)
                if self.pair_count in core & preferences:
                    preferences = preferences - {self.pair_count}
                else:
                    preferences = preferences - core
            else:
                model = any_model or self._solve(hard, _PATIENT_CONFLICTS)
                if not isinstance(model, list):
                    return self._fault(last_core)
                preferences = set()
                break
        kept = [rows for selector, rows in self.mirrors.items() if selector in hard | preferences]
        return Join(self.mesh.present(model), kept)

    def _shrunk(self, core: set[int]) -> set[int]:
        """Return an unsatisfiable core without the regions that it is quickly seen not to need."""
        for selector in self.regions:
            if selector in core and self._solve(core - {selector}, _CONFLICTS // 8) is False:
                core = core - {selector}
        return core

    def _fault(self, core: set[int]) -> Fault:
        """Return a fault that blames the regions in an unsatisfiable core, and names the last."""
        culprits = tuple(i for i, selector in enumerate(self.regions) if selector in core)
        names = " and ".join(repr(self.layout.design.regions[i].name) for i in culprits[-3:])
        place = f"round {names}" if names else "along the edges and the ends"
        return Fault(NoJoin(f"the pairs cannot be led neatly {place}"), culprits)


def first_join(layout: DesignLayout, is_patient: bool = True) -> Join | Fault:
    """Return a valid join with narrow seams, not yet tidied, or the reason why there is none.

    Unless it `is_patient`, it may miss a join that is hard to find. One that it does find is the
    same either way.
    """
    with builtin.new_solver(SOLVER) as solver:
        return _Joiner(layout, solver).join(is_patient)

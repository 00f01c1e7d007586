"""The verifier. It shares no constraint code with the formula, so their agreement is evidence."""

from collections import Counter
from dataclasses import dataclass
from math import gcd
from typing import NamedTuple

from lacesat.errors import excerpt, located
from lacesat.model.faces import faces
from lacesat.model.geometry import clashes
from lacesat.model.ground import Ground


class Fault(NamedTuple):
    """A property that fails, and where."""

    property: str
    place: str

    def __str__(self) -> str:
        return f"not {self.property}: {self.place}"


@dataclass(frozen=True)
class Verdict:
    """What the verifier found. It is true if the ground is valid."""

    faults: tuple[Fault, ...]

    @property
    def valid(self) -> bool:
        return not self.faults

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        return "; ".join(map(str, self.faults)) or "valid"


def check(ground: Ground) -> Verdict:
    """Check each property. The last three only mean something once the first two hold."""
    if not ground.arcs:
        return Verdict((Fault("connected", "the ground is empty"),))
    places = {"2-regular": _irregular(ground), "non-crossing": _crossing(ground)}
    if not any(places.values()):
        places = {
            "monotonic": _directed_cycle(ground),
            "conserved": _drift(ground),
            "connected": _falls_apart(ground),
        }
    return Verdict(tuple(Fault(name, place) for name, place in places.items() if place))


def require_valid(ground: Ground, place: str = "") -> None:
    """Refuse a ground that is not lace."""
    if not (verdict := check(ground)):
        raise located(f"the ground {excerpt(str(ground))} is {verdict}", place)


def _irregular(ground: Ground) -> str | None:
    leaving = Counter(arc.start for arc in ground.arcs)
    arriving = Counter(arc.end(ground.period) for arc in ground.arcs)
    for x, y in sorted(leaving.keys() | arriving.keys()):
        if (arriving[x, y], leaving[x, y]) != (2, 2):
            return f"the point ({x},{y}) has {arriving[x, y]} in and {leaving[x, y]} out"
    return None


def _crossing(ground: Ground) -> str | None:
    for first, second in clashes(ground.period, sorted(ground.arcs)):
        if first == second:
            return f"the arc {first} runs into its own repeat"
        return f"the arcs {first} and {second} meet away from a shared end point"
    return None


def _directed_cycle(ground: Ground) -> str | None:
    """Inside a directed cycle of a plane 2-in 2-out graph lies a face that is one."""
    for walk in faces(ground):
        closed = not sum(arc.dx for arc, _ in walk) and not sum(arc.dy for arc, _ in walk)
        if closed and len({forwards for _, forwards in walk}) == 1:
            return f"the arc {min(walk)[0]} lies on a directed cycle round a hole"
    return None


def _drift(ground: Ground) -> str | None:
    net = sum(arc.dx for arc in ground.arcs) // ground.period.columns
    ways = "rightwards than leftwards" if net > 0 else "leftwards than rightwards"
    return f"at each vertical cut, {abs(net)} more arc(s) cross {ways}" if net else None


def _falls_apart(ground: Ground) -> str | None:
    """Connected in the plane: connected on the torus, by cycles that reach every repeat."""
    import networkx as nx

    period = ground.period
    graph = nx.Graph()
    for arc in sorted(ground.arcs):
        graph.add_edge(arc.start, arc.end(period), arc=arc)
    root = min(graph)
    lifted = {root: root}
    for known, new in nx.bfs_edges(graph, root):
        arc = graph[known][new]["arc"]
        sign = 1 if arc.start == known else -1
        lifted[new] = lifted[known][0] + sign * arc.dx, lifted[known][1] + sign * arc.dy
    if len(lifted) < len(graph):
        x, y = min(set(graph) - set(lifted))
        return f"no path joins the points ({root[0]},{root[1]}) and ({x},{y})"
    cycles = set()
    for arc in ground.arcs:
        (x0, y0), (x1, y1) = lifted[arc.start], lifted[arc.end(period)]
        cycles.add(((x0 + arc.dx - x1) // period.columns, (y0 + arc.dy - y1) // period.rows))
    if gcd(*(a * d - b * c for a, b in cycles for c, d in cycles)) != 1:
        return f"in the plane, the point ({root[0]},{root[1]}) is not joined to all its repeats"
    return None

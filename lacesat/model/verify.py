"""The verifier. It shares no constraint code with the formula, so their agreement is evidence.

For speed, a point (x, y) of the period is the number x * rows + y.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations
from math import gcd
from typing import NamedTuple

from lacesat.errors import Message, excerpt, joined, located
from lacesat.model.arc import Arc
from lacesat.model.base_ground import BaseGround
from lacesat.model.faces import faces
from lacesat.model.geometry import clashes, is_plainly_apart
from lacesat.model.ground import Ground
from lacesat.model.verify_graph import graph_faults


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


def check(ground: BaseGround) -> Verdict:
    """Check each property. The last three only mean something once the first two hold."""
    if not isinstance(ground, Ground):
        return _verdict(graph_faults(ground.to_links()))
    if not ground.arcs:
        return Verdict((Fault("connected", "the ground is empty"),))
    places = {"2-regular": _irregular(ground), "non-crossing": _crossing(ground)}
    if not any(places.values()):
        places = {
            "monotonic": _directed_cycle(ground),
            "conserved": _drift(ground),
            "connected": _falls_apart(ground),
        }
    return _verdict(places)


def _verdict(places: dict[str, str | None]) -> Verdict:
    return Verdict(tuple([Fault(name, place) for name, place in places.items() if place]))


def faults_in_working(ground: BaseGround) -> tuple[Fault, ...]:
    """The faults that keep a ground from being worked. One that drifts is worked on the slant."""
    faults = check(ground).faults
    if isinstance(ground, Ground) and len(faults) == 1 and faults[0].property == "conserved":
        return () if sum(arc.dy for arc in ground.arcs) else faults
    return faults


def fault_message(faults: Iterable[Fault]) -> Message:
    """Return the text that `str(verdict)` gives for these faults, keeping the kind of each."""
    return joined(
        "; ",
        (Message("fault", "not {name}: {where}", name=name, where=where) for name, where in faults),
    )


def require_workable(ground: BaseGround, place: str = "") -> None:
    """Refuse a ground that is not lace."""
    if faults := faults_in_working(ground):
        raise located(
            Message(
                "not_lace",
                "the ground {ground} is {faults}",
                ground=excerpt(str(ground)),
                faults=fault_message(faults),
            ),
            place,
        )


def _irregular(ground: Ground) -> str | None:
    rows, columns = ground.period.rows, ground.period.columns
    starts = sorted([x * rows + y for x, y, _, _ in ground.arcs])
    ends = sorted([(x + dx) % columns * rows + (y + dy) % rows for x, y, dx, dy in ground.arcs])
    if starts == ends and starts[::2] == starts[1::2] and len(starts) == 2 * len(set(starts)):
        return None
    leaving, arriving = Counter(starts), Counter(ends)
    point = min(point for point in starts + ends if (arriving[point], leaving[point]) != (2, 2))
    x, y = divmod(point, rows)
    return Message(
        "wrong_degree",
        "the point ({x},{y}) has {arriving} in and {leaving} out",
        x=x,
        y=y,
        arriving=arriving[point],
        leaving=leaving[point],
    )


def _crossing(ground: Ground) -> str | None:
    if is_plainly_apart(ground.period, ground.arcs):
        return None
    for first, second in clashes(ground.period, sorted(ground.arcs)):
        if first == second:
            return Message("arc_meets_itself", "the arc {arc} runs into its own repeat", arc=first)
        return Message(
            "arcs_cross",
            "the arcs {first} and {second} meet away from a shared end point",
            first=first,
            second=second,
        )
    return None


def _directed_cycle(ground: Ground) -> str | None:
    """Inside a directed cycle of a plane 2-in 2-out graph lies a face that is one."""
    if min([arc[3] for arc in ground.arcs]) >= 0:  # it would lie in one row, and overlap itself
        return None
    for walk in faces(ground.period, ground.arcs):
        closed = not sum(arc.dx for arc, _ in walk) and not sum(arc.dy for arc, _ in walk)
        if closed and len({forwards for _, forwards in walk}) == 1:
            return Message(
                "directed_cycle",
                "the arc {arc} lies on a directed cycle round a hole",
                arc=min(walk)[0],
            )
    return None


def drift(ground: Ground) -> int:
    """How many more arcs of a 2-regular ground cross a vertical cut rightwards than leftwards."""
    return sum([dx for _, _, dx, _ in ground.arcs]) // ground.period.columns


def _drift(ground: Ground) -> str | None:
    net = drift(ground)
    ways = "rightwards than leftwards" if net > 0 else "leftwards than rightwards"
    return (
        Message(
            "not_conserved",
            "at each vertical cut, {count} more arc(s) cross {ways}",
            count=abs(net),
            ways=ways,
            way="right" if net > 0 else "left",
        )
        if net
        else None
    )


def _falls_apart(ground: Ground) -> str | None:
    """Connected in the plane: connected on the torus, by cycles that reach every repeat."""
    rows, columns = ground.period.rows, ground.period.columns
    leaving: dict[int, list[Arc]] = defaultdict(list)
    for arc in ground.arcs:
        leaving[arc[0] * rows + arc[1]].append(arc)
    # As many arcs arrive at a point as leave it, so following them forwards reaches all it joins.
    root = divmod(min(leaving), rows)
    lifted, reached, cycles = {min(leaving): root}, [min(leaving)], set()
    for point in reached:
        x0, y0 = lifted[point]
        for _, _, dx, dy in leaving[point]:
            x, y = here = x0 + dx, y0 + dy
            there = lifted.get(end := x % columns * rows + y % rows)
            if there is None:
                lifted[end] = here
                reached.append(end)
            elif there != here:
                cycles.add(((x - there[0]) // columns, (y - there[1]) // rows))
    if len(lifted) < len(leaving):
        x, y = divmod(min(leaving.keys() - lifted.keys()), rows)
        return Message(
            "not_joined",
            "no path joins the points ({x0},{y0}) and ({x},{y})",
            x0=root[0],
            y0=root[1],
            x=x,
            y=y,
        )
    if gcd(*[a * d - b * c for (a, b), (c, d) in combinations(cycles, 2)]) != 1:
        return Message(
            "repeats_not_joined",
            "in the plane, the point ({x},{y}) is not joined to all its repeats",
            x=root[0],
            y=root[1],
        )
    return None

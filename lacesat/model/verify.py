"""The verifier, which checks the five properties that make a set of arcs a lace ground.

    2-regular      each point has no arcs, or two in and two out
    non-crossing   drawn straight, arcs share nothing but end points
    monotonic      the plane has no directed cycle
    conserved      as many arcs cross a vertical cut rightwards as leftwards
    connected      the drawing is connected in the plane, not just on the torus

It shares no constraint code with the SAT formula, so their agreement is evidence for both. For
speed, a point (x, y) of the period is the number x * rows + y.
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
    """One way in which a ground is not lace.

    `property` names what fails: "2-regular", "non-crossing", "monotonic", "conserved", "connected"
    or, for a graph, "reduced". `place` says in words where it fails.
    """

    property: str
    place: str

    def __str__(self) -> str:
        return f"not {self.property}: {self.place}"


@dataclass(frozen=True)
class Verdict:
    """The result of verifying a ground, which is true if the ground is valid lace.

    `faults` has one entry for each property that was found to fail, with the name of that
    `property` and the `place` where it fails. Some properties are checked only once others hold, so
    mending one fault can reveal another. `str(verdict)` lists the faults, or is "valid".
    """

    faults: tuple[Fault, ...]

    @property
    def valid(self) -> bool:
        """Whether the ground has no faults."""
        return not self.faults

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        return "; ".join(map(str, self.faults)) or "valid"


def check(ground: BaseGround) -> Verdict:
    """Return the verdict on a ground or a graph.

    A ground is checked for being monotonic, conserved and connected only if it is 2-regular and
    non-crossing, since those properties mean nothing otherwise.
    """
    if not isinstance(ground, Ground):
        return _verdict(graph_faults(ground.to_links()))
    if not ground.arcs:
        return Verdict((Fault("connected", "the ground is empty"),))
    places = {"2-regular": _degree_fault(ground), "non-crossing": _crossing_fault(ground)}
    if not any(places.values()):
        places = {
            "monotonic": _cycle_fault(ground),
            "conserved": _conservation_fault(ground),
            "connected": _connectivity_fault(ground),
        }
    return _verdict(places)


def _verdict(places: dict[str, str | None]) -> Verdict:
    """Return the verdict, given for each property the place where it fails, or None."""
    return Verdict(tuple([Fault(name, place) for name, place in places.items() if place]))


def faults_in_working(ground: BaseGround) -> tuple[Fault, ...]:
    """Return the faults that keep a ground from being worked as lace.

    A ground whose only fault is that it is not conserved can still be worked, on the slant, unless
    its arcs make no vertical progress overall.
    """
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
    """Raise InputError if the ground cannot be worked. `place` says where it was read."""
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


def _degree_fault(ground: Ground) -> str | None:
    """Describe a vertex that does not have two arcs in and two out, or return None."""
    rows, columns = ground.period.rows, ground.period.columns
    starts = sorted([x * rows + y for x, y, _, _ in ground.arcs])
    ends = sorted([(x + dx) % columns * rows + (y + dy) % rows for x, y, dx, dy in ground.arcs])
    # In both sorted lists, each vertex must appear exactly twice.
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


def _crossing_fault(ground: Ground) -> str | None:
    """Describe two arcs that share more than an end point, or return None."""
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


def _cycle_fault(ground: Ground) -> str | None:
    """Describe a directed cycle in the plane, or return None.

    Only faces need be checked: inside any directed cycle of a plane graph with two arcs in and two
    out at each vertex, there is a face whose boundary is a directed cycle.
    """
    # With no upward arc, a cycle would lie in one row and overlap itself, which is ruled out.
    if min([arc[3] for arc in ground.arcs]) >= 0:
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
    """Return how many more arcs cross a vertical cut rightwards than leftwards.

    The ground must be 2-regular, which makes the number the same for every cut.
    """
    return sum([dx for _, _, dx, _ in ground.arcs]) // ground.period.columns


def _conservation_fault(ground: Ground) -> str | None:
    """Describe the ground's sideways drift, or return None if it has none."""
    net = drift(ground)
    if not net:
        return None
    return Message(
        "not_conserved",
        "at each vertical cut, {count} more arc(s) cross {ways}",
        count=abs(net),
        ways="rightwards than leftwards" if net > 0 else "leftwards than rightwards",
        way="right" if net > 0 else "left",
    )


def _connectivity_fault(ground: Ground) -> str | None:
    """Describe how the ground is disconnected in the plane, or return None.

    This is the connectivity test for a periodic (voltage) graph. A breadth-first search lifts each
    vertex of the torus to one position in the plane. An arc that reaches a vertex at another
    position closes a cycle, which winds some (across, down) times round the torus. The plane is
    connected just if the search reaches every vertex and the windings generate all of Z², that is,
    if their 2x2 determinants have gcd 1.

    The windings (1, 0) and (0, 1) pass. (1, 1) and (-1, 1) have determinant 2: they reach only
    every other repeat, so the plane holds two separate copies of the ground.
    """
    rows, columns = ground.period.rows, ground.period.columns
    leaving: dict[int, list[Arc]] = defaultdict(list)
    for arc in ground.arcs:
        leaving[arc[0] * rows + arc[1]].append(arc)
    # As many arcs arrive at a point as leave it, so following them forwards reaches all it joins.
    root = divmod(min(leaving), rows)
    lifted, reached, windings = {min(leaving): root}, [min(leaving)], set()
    for point in reached:
        x0, y0 = lifted[point]
        for _, _, dx, dy in leaving[point]:
            x, y = here = x0 + dx, y0 + dy
            there = lifted.get(end := x % columns * rows + y % rows)
            if there is None:
                lifted[end] = here
                reached.append(end)
            elif there != here:
                windings.add(((x - there[0]) // columns, (y - there[1]) // rows))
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
    if gcd(*[a * d - b * c for (a, b), (c, d) in combinations(windings, 2)]) != 1:
        return Message(
            "repeats_not_joined",
            "in the plane, the point ({x},{y}) is not joined to all its repeats",
            x=root[0],
            y=root[1],
        )
    return None

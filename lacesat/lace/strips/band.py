"""A band: the full width of a strip with its two edges, as one pattern that repeats downwards."""

from dataclasses import dataclass

from lacesat.errors import InputError, Message
from lacesat.lace.strips.footsides import Footsides
from lacesat.model.pattern import Pattern
from lacesat.model.verify import check, fault_message

MAX_WIDTH = 200


@dataclass(frozen=True)
class Band:
    """A strip with edges, as a pattern that repeats downwards and has no arc over its sides.

    Between its `left` and `right` columns of edge lies `inner`, from that pattern's column 0. With
    `sides`, its outer pairs are worked as those footsides. `inner` is the ground that was asked
    for, from its column `phase` on.
    """

    pattern: Pattern
    inner: Pattern
    left: int
    right: int
    sides: Footsides | None = None
    phase: int = 0

    @property
    def width(self) -> int:
        return self.pattern.ground.period.columns - self.left - self.right


def require_width(width: int) -> None:
    if width > MAX_WIDTH:
        raise InputError(f"a strip with edges is at most {MAX_WIDTH} columns wide, not {width}")


def require_band(band: Band) -> None:
    """By the verifier of grounds, which shares no code with the mesh."""
    import networkx as nx

    ground = band.pattern.ground
    faults: list[str] = [
        fault_message([fault]) for fault in check(ground).faults if fault.property != "connected"
    ]
    if any(not 0 <= arc.x + arc.dx < ground.period.columns for arc in ground.arcs):
        faults.append("not closed: a pair comes from beyond its side")
    graph = nx.Graph((arc.start, arc.end(ground.period)) for arc in ground.arcs)
    if not faults and not (graph and nx.is_connected(graph)):
        faults.append("not connected")
    if faults:
        raise InputError(
            Message("bad_edges", "the strip with its edges is {fault}", fault=faults[0])
        )

"""A band: the full width of a strip with its two edges, as one pattern that repeats downwards."""

from dataclasses import dataclass

from lacesat.errors import InputError, Message
from lacesat.lace.strips.footsides import Footsides
from lacesat.model.pattern import Pattern
from lacesat.model.verify import check, fault_message

MAX_WIDTH = 200


@dataclass(frozen=True)
class Band:
    """The full width of a strip with its two edges, as a pattern that repeats only downwards.

      | left columns | width columns of the ground | right columns |

    `pattern` is all of that, and no arc crosses its sides. The middle columns repeat `inner`, from
    its column 0. `inner` is the ground that was asked for, shifted so that it begins at its column
    `phase`. If `sides` is given, the outermost pairs are worked as those footsides.
    """

    pattern: Pattern
    inner: Pattern
    left: int
    right: int
    sides: Footsides | None = None
    phase: int = 0

    @property
    def width(self) -> int:
        """The number of columns of ground, without the edges."""
        return self.pattern.ground.period.columns - self.left - self.right


def require_width(width: int) -> None:
    """Raise InputError if a strip of this many columns is too wide to be given edges."""
    if width > MAX_WIDTH:
        raise InputError(f"a strip with edges is at most {MAX_WIDTH} columns wide, not {width}")


def require_band(band: Band) -> None:
    """Raise InputError unless the band is valid lace, in one piece and closed at its sides.

    The check uses the verifier of grounds, which shares no code with the clauses in `mesh`. That
    verifier wants lace to be connected across the whole plane, which a band is not, so here it need
    only be connected within one repeat.
    """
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

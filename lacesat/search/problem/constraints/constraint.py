"""What one entry of the table of constraints consists of."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from lacesat.model.arc import ArcClause
from lacesat.model.ground import Ground
from lacesat.model.lattice import Lattice
from lacesat.model.period import Period
from lacesat.model.steps import StepSet


class Space(NamedTuple):
    """Where a search looks, before any constraint narrows it."""

    period: Period
    steps: StepSet
    lattice: Lattice


@dataclass(frozen=True, kw_only=True)
class Constraint:
    """One way to narrow a search: how it is typed, how it is tested, and how it is encoded.

    An entry needs only `help`, `parse` and `holds`. Every engine that lists then filters its
    grounds by `holds`, and every engine that only counts refuses the constraint.
    """

    help: str | None
    """The help of the command line's option, or None if only Python can give the constraint."""
    metavar: str | None = None
    """What the option takes, as its help shows it. None makes it a switch."""
    parse: Callable[[Any, Space], Any]
    """Check what a user gave, and return it in one hashable form, or None if it asks for nothing.

    It must also accept its own result after a round trip through JSON, as run folders store that.
    """
    holds: Callable[[Ground, Any], bool] | None = None
    """The predicate: whether a valid ground meets the constraint with this parsed value.

    It must give the same answer for all the images of a ground under the equivalences.
    """
    arc_clauses: Callable[[Any, Space], Iterable[ArcClause]] | None = None
    """In place of `holds`, for a constraint that names particular arcs: its clauses over them.

    A ground meets such constraints if one of its images satisfies the clauses of them all.
    """
    encoder: str | None = None
    """The function `encode(formula, value)` that adds clauses for it, as "module:function".

    It is named and not imported, so that the engines which check the formula share no code with it.
    """
    is_exact: Callable[[Any], bool] = lambda value: False
    """Whether the encoder's clauses decide this value fully, so that no filter need follow them."""
    is_source: bool = False
    """Whether the value is a source of one ground or graph, which the API reads before `parse`."""
    to_json: Callable[[Any], Any] = lambda value: value
    from_json: Callable[[Any], Any] = lambda data: data
    """For a parsed value that JSON cannot hold as it is."""
    show: Callable[[Any], str] = str
    """The value as a run's title shows it."""

    def __post_init__(self) -> None:
        if (self.holds is None) == (self.arc_clauses is None):
            raise TypeError("a constraint needs either `holds` or `arc_clauses`")

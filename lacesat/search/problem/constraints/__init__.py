"""The table of constraints. The API, the command line, the manifest and the engines all read it.

To add a constraint, write a `Constraint` in a file of this folder, and add one line to the class
`Constraints` below. The order of those lines is the order in which stored files name them.
"""

from collections.abc import Iterable
from typing import Annotated, Any, TypedDict

from lacesat.model.arc import Absent, Arc
from lacesat.model.steps import Step
from lacesat.search.problem.constraints import arcs, holes, like, sizes, symmetry
from lacesat.search.problem.constraints.constraint import Constraint


class Constraints(TypedDict, total=False):
    """The keywords that say which grounds are wanted, each with its type and its table entry.

    `lattice` and `steps` have no entry, since they set the space that the others narrow.
    """

    lattice: str | None
    steps: str | Iterable[Step] | None
    symmetry: Annotated[str | None, symmetry.SYMMETRY]
    primitive: Annotated[bool, symmetry.PRIMITIVE]
    vertices: Annotated[sizes.RangeLike | None, sizes.VERTICES]
    pairs: Annotated[sizes.RangeLike | None, sizes.PAIRS]
    holes: Annotated[str | Iterable[int] | None, holes.HOLES]
    matching: Annotated[str | None, arcs.MATCHING]
    clauses: Annotated[Iterable[Iterable[Arc | Absent]] | None, arcs.CLAUSES]
    like: Annotated[Any, like.LIKE]


CONSTRAINTS: dict[str, Constraint] = {
    name: annotation.__metadata__[0]
    for name, annotation in Constraints.__annotations__.items()
    if hasattr(annotation, "__metadata__")
}
"""Each constraint's entry, by its keyword."""

SPACE_KEYWORDS = ("lattice", "steps")

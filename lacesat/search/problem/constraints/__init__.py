"""The table of constraints. The API, the command line, the manifest and the engines all read it.

To add a constraint, write a `Constraint` in a file of this folder, and add one line to the class
`Constraints` below. The order of those lines is the order in which stored files name them.
"""

from collections.abc import Iterable
from pkgutil import resolve_name
from typing import Annotated, Any, TypedDict

from lacesat.model.arc import Absent, Arc
from lacesat.model.steps import Step
from lacesat.search.problem.constraints.constraint import Constraint
from lacesat.search.problem.constraints.sizes import RangeLike


class Constraints(TypedDict, total=False):
    """The keywords that say which grounds are wanted, each with its type and its table entry.

    An entry is named as "module:NAME". `lattice` and `steps` have none, since they set the
    space that the others narrow.
    """

    lattice: str | None
    steps: str | Iterable[Step] | None
    symmetry: Annotated[str | None, "symmetry:SYMMETRY"]
    primitive: Annotated[bool, "symmetry:PRIMITIVE"]
    vertices: Annotated[RangeLike | None, "sizes:VERTICES"]
    pairs: Annotated[RangeLike | None, "sizes:PAIRS"]
    holes: Annotated[str | int | Iterable[int] | None, "holes:HOLES"]
    has_holes: Annotated[str | int | Iterable[int] | None, "holes:HAS_HOLES"]
    matching: Annotated[str | None, "arcs:MATCHING"]
    clauses: Annotated[Iterable[Iterable[Arc | Absent]] | None, "arcs:CLAUSES"]
    like: Annotated[Any, "like:LIKE"]


CONSTRAINTS: dict[str, Constraint] = {
    name: resolve_name(f"{__name__}.{annotation.__metadata__[0]}")
    for name, annotation in Constraints.__annotations__.items()
    if hasattr(annotation, "__metadata__")
}
"""Each constraint's entry, by its keyword."""

SPACE_KEYWORDS = ("lattice", "steps")

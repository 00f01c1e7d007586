"""What the model can say of a ground that is given in any form."""

from lacesat.formats.reader import Source, read_one
from lacesat.model.pattern import Pattern
from lacesat.model.verify import Verdict, check, require_valid
from lacesat.structure import embedding
from lacesat.structure.describe import Description, description_of


def read_valid(source: Source) -> Pattern:
    """The one pattern of a source, which must be lace."""
    pattern = read_one(source)
    require_valid(pattern.ground, pattern.source)
    return pattern


def verify(source: Source) -> Verdict:
    """Check each property of a ground.

    >>> bool(verify("rose"))
    True
    >>> print(verify("8"))
    not conserved: at each vertical cut, 1 more arc(s) cross rightwards than leftwards
    """
    return check(read_one(source).ground)


def describe(source: Source) -> Description:
    """The structure and symmetry of a valid ground.

    >>> rose = describe("rose")
    >>> rose.vertices, rose.pairs, rose.symmetry
    (12, 4, 'p4m')
    """
    return description_of(read_valid(source).ground)


def circuits(source: Source) -> list[embedding.Circuit]:
    """A valid ground's partition into non-crossing circuits, each with its arcs and winding.

    >>> [circuit.winding for circuit in circuits("torchon")]
    [(0, 1), (0, 1)]
    """
    return embedding.circuits(read_valid(source).ground)

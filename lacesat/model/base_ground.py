"""What can be asked of any ground, on a lattice (`Ground`) or off it (`Graph`).

Every ground is a plane graph on a torus, and `to_links` gives that graph. Code that needs no more
takes a `BaseGround`. Code that needs arcs and points takes a `Ground`.
"""

from abc import abstractmethod
from typing import TYPE_CHECKING

from lacesat.model.display import DrawnInNotebooks
from lacesat.model.faces import Links
from lacesat.model.lattice import Lattice
from lacesat.model.period import Period


class BaseGround(DrawnInNotebooks):
    """How stitches are joined by pairs, whatever is worked at them."""

    if TYPE_CHECKING:  # at run time, a property here would hide the field of `Ground`

        @property
        def period(self) -> Period | None:
            """The rectangle of lattice points that repeats, or None if there is no lattice."""

    @property
    @abstractmethod
    def drawing_lattice(self) -> Lattice:
        """The lattice in whose columns and rows a drawing is measured."""

    @abstractmethod
    def to_links(self) -> Links:
        """Return the ground as a plane graph, with its stitches in their usual order."""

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
    """The base class of `Ground` and `Graph`: how stitches are joined by pairs of threads.

    It says nothing of which stitch is worked where; `StitchedGround` adds that. `period` is the
    rectangle of lattice points that repeats, or None for a graph, which has no lattice.
    """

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
        """Return the ground as a plane graph, in the form of a list of links.

        Stitch v has the sides 2v (left) and 2v + 1 (right), and the pair that leaves by side i
        arrives at side `links[i]`. Stitches count from 0: row by row on a lattice, and in their own
        order in a graph.
        """

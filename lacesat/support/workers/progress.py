"""How long work reports on itself."""

from collections.abc import Callable
from typing import NamedTuple


class Progress(NamedTuple):
    """`done` of `total` pieces of work are finished, and `grounds` have been found."""

    done: int
    total: int
    grounds: int = 0


Reporter = Callable[[Progress], None]

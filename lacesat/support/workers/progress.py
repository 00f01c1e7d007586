"""The progress reports that long computations pass to a callback."""

from collections.abc import Callable
from typing import NamedTuple


class Progress(NamedTuple):
    """A progress report: `done` of `total` units of work are finished, and `grounds` were found."""

    done: int
    total: int
    grounds: int = 0


Reporter = Callable[[Progress], None]

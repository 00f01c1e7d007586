"""The public functions for working a ground."""

from lacesat.api.sources import Source, read_to_work
from lacesat.lace.strip import Strip, strip_of


def strip(source: Source, *, width: int | None = None, length: int | None = None) -> Strip:
    """A strip of about `width` columns and of `length` rows.

    >>> piece = strip(read_to_work("torchon").with_stitches("CT"), width=2, length=1)
    >>> piece.pairs, piece.braid_word
    (2, 's1 s0^-1 s2^-1')
    """
    return strip_of(read_to_work(source), width, length)

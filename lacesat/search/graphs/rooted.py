"""The number of rooted lace graphs, as a closed sum of trinomial coefficients.

A rooted graph has one stitch marked, and may lie on any torus, not only on its smallest. The
formula is independent of the search, which is checked against it.
docs/explanation/graphs.md has the proof.
"""

from math import comb


def _trinomial(power: int, exponent: int) -> int:
    """Return the coefficient of t^exponent in (1/t + 1 + t)^power."""
    return sum(comb(power, i) * comb(power - i, i + exponent) for i in range(power + 1))


def rooted_graphs(stitches: int, pairs: int) -> int:
    """Return the number of rooted graphs with so many stitches and pairs.

    >>> [rooted_graphs(3, pairs) for pairs in (1, 2, 3)]
    [15, 3, 1]
    """
    return sum(d * _trinomial(stitches, d * pairs) for d in range(1, stitches // pairs + 1))

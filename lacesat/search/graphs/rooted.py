"""The number of rooted graphs, in closed form. docs/graphs.md has the proof.

A rooted graph has one stitch marked, and may lie on any torus, not only on its smallest.
"""

from math import comb


def _trinomial(power: int, exponent: int) -> int:
    """The coefficient of t^exponent in (1/t + 1 + t)^power."""
    return sum(comb(power, i) * comb(power - i, i + exponent) for i in range(power + 1))


def rooted_graphs(stitches: int, pairs: int) -> int:
    """
    >>> [rooted_graphs(3, pairs) for pairs in (1, 2, 3)]
    [15, 3, 1]
    """
    return sum(d * _trinomial(stitches, d * pairs) for d in range(1, stitches // pairs + 1))

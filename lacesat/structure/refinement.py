"""Partition refinement, as in Moore's algorithm for minimising an automaton.

The states begin in classes. In each round, a state's *signature* is its class followed by what it
sees of the classes of its successors, and each distinct signature becomes a class. When no class
splits, two states share a class just if no walk from them can tell them apart.
"""

from collections.abc import Callable, Sequence

Signature = tuple[int, ...]


def refine(
    classes: list[int], signatures_of: Callable[[list[int]], Sequence[Signature]]
) -> tuple[list[int], list[Signature]]:
    """Split classes until none splits. Return each state's class and each class's signature.

    `classes` numbers the first classes from 0, with no gaps. `signatures_of(classes)` gives every
    state's signature, which must begin with its class. Classes are numbered in the order of their
    signatures, so their numbers do not depend on the order of the states.

    In a cycle of six states, of which every third is marked, three classes are left:

    >>> refine([1, 0, 0, 1, 0, 0], lambda c: [(c[i], c[(i + 1) % 6]) for i in range(6)])
    ([2, 0, 1, 2, 0, 1], [(0, 1), (1, 2), (2, 0)])
    """
    count = len(set(classes))
    while True:
        signatures = signatures_of(classes)
        distinct = sorted(set(signatures))
        if len(distinct) == count:
            return classes, distinct
        rank = {signature: i for i, signature in enumerate(distinct)}
        classes, count = [rank[signature] for signature in signatures], len(distinct)

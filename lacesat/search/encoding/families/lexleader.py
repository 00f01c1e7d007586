"""Lex-leader symmetry breaking: of the images of a ground, keep the one with the least labels.

Each image is a string of literals, in which true comes before false. If the ground's own string is
a₁a₂… and an image's is b₁b₂…, we require for each i:

    (a₁ = b₁ ∧ … ∧ aᵢ₋₁ = bᵢ₋₁) → (aᵢ ∨ ¬bᵢ)

The variants differ in how they say "equal so far", and in how far along the strings they go.
"""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import compress, pairwise

import numpy as np

from lacesat.search.encoding.formula import Clause, Formula
from lacesat.search.encoding.images import image_variables, strings
from lacesat.search.encoding.literals import variable_of
from lacesat.search.problem.alphabet import Alphabet
from lacesat.search.problem.torus import Cube, Torus


def _comparisons(images: list[list[int]]) -> Iterator[list[tuple[int, int]]]:
    """Yield for each image the pairs (aᵢ, bᵢ), without those that are one and the same literal."""
    own, *others = images
    for image in others:
        yield [(mine, theirs) for mine, theirs in zip(own, image) if mine != theirs]


def _chains(formula: Formula, images: list[list[int]]) -> None:
    """Compare with each image along a chain of variables eᵢ, which say "equal up to place i".

    The clause eᵢ₋₁ → (aᵢ ∨ ¬bᵢ) keeps the order. Given that, the strings are still equal after
    place i just if ¬aᵢ ∨ bᵢ, so we define eᵢ ↔ eᵢ₋₁ ∧ (¬aᵢ ∨ bᵢ).
    """
    for places in _comparisons(images):
        differed: list[int] = []  # ¬eᵢ₋₁, or nothing at the first place
        for i, (mine, theirs) in enumerate(places, 1):
            formula.add([*differed, mine, -theirs])
            if i < len(places):
                equal = formula.variable()
                formula.add([*differed, mine, equal])
                formula.add([*differed, -theirs, equal])
                # The converse, so that the arcs decide each eᵢ and a count needs no projection.
                formula.add([-equal, -mine, theirs])
                for literal in differed:
                    formula.add([-equal, -literal])
                differed = [-equal]


def full(formula: Formula) -> None:
    """Compare the whole strings, so that every model is a ground in canonical position."""
    _chains(formula, formula.images())


def first(formula: Formula, length: int) -> None:
    """Compare only the first `length` literals of each string, with the chains of `full`.

    Most images differ early, so a short chain rules out most positions with few variables. Where
    an image ties on all those literals, the engine drops whichever of the two is not canonical.
    """
    _chains(formula, formula.images(length))


def first_labels(formula: Formula, points: int) -> None:
    """Compare only the labels of the first `points` points, with the chains of `full`."""
    _chains(formula, strings(formula.torus, points).tolist())


def shatter(formula: Formula) -> None:
    """Compare the whole strings by the chain of Shatter, by Aloul, Markov and Sakallah.

    Its variable pᵢ says "the comparison reaches place i". With p₁ true, each place has

        pᵢ ∧ (¬aᵢ ∨ bᵢ) → pᵢ₊₁ ∧ (aᵢ₊₁ ∨ ¬bᵢ₊₁)

    which is four clauses. So the order at the next place follows without waiting for pᵢ₊₁. Nothing
    forces a pᵢ to be false, so unlike in `full` the arcs leave some auxiliary variables open.
    """
    for places in _comparisons(formula.images()):
        for mine, theirs in places[:1]:
            formula.add([mine, -theirs])
        unreached: list[int] = []  # ¬pᵢ, or nothing at the first place
        for (mine, theirs), (my_next, their_next) in pairwise(places):
            reached = formula.variable()
            for not_tied in (mine, -theirs):
                formula.add([*unreached, not_tied, my_next, -their_next])
                formula.add([*unreached, not_tied, reached])
            unreached = [-reached]


@cache
def _not_below(alphabet: Alphabet, label: int) -> list[tuple[list[int], list[int]]]:
    """Return clauses over a point's slots, as (slots, signs), that rule out all lesser labels.

    Write a label as bits, with 1 for the value that comes first. A lesser label has a 1 where this
    one has a 0, and all its 1s before that. For 1 0 1 0 the clauses forbid 1 1 and 1 ? 1 1.
    """
    bits = (alphabet.masks[: label + 1, None] >> np.arange(len(alphabet.slots)) & 1).astype(bool)
    leaves = np.array([slot.leaves for slot in alphabet.slots])
    early = bits == leaves
    lesser, bound = early[:-1], early[-1]
    clauses = []
    for slot in np.flatnonzero(~bound).tolist():
        slots = [*np.flatnonzero(bound[:slot]).tolist(), slot]
        if not lesser[:, slots].all(axis=1).any():
            continue
        clauses.append((slots, [-1 if leaves[s] else 1 for s in slots]))
    return clauses


@lru_cache(maxsize=16)
def _last_label_blocks(torus: Torus, cube: Cube) -> list[np.ndarray]:
    """Return the clauses of `prefix_blocks` for the last label. Sibling cubes share the rest."""
    *earlier, last = cube
    if not torus.is_used[len(earlier)]:
        return []
    arcs, alphabet = _other_images(torus, len(cube)), torus.alphabet
    leaving = [i for i, slot in enumerate(alphabet.slots) if slot.leaves]
    # A label differs from a vertex's if one of those four arcs is absent, and from the empty label
    # if some arc leaves.
    differs = [
        -arcs[:, i, list(alphabet.labels[label])] if alphabet.labels[label] else arcs[:, i, leaving]
        for i, label in enumerate(earlier)
        if torus.is_used[i]
    ]
    return [
        np.concatenate([*differs, arcs[:, len(earlier), slots] * signs], axis=1)
        for slots, signs in _not_below(alphabet, last)
    ]


@lru_cache(maxsize=8)
def _other_images(torus: Torus, points: int) -> np.ndarray:
    return image_variables(torus, points)[1:]


def prefix_blocks(torus: Torus, cube: Cube, start: int = 0) -> list[np.ndarray]:
    """Return clauses which say that no image begins with lesser labels than the cube.

    The cube is a constant, so this needs no auxiliary variables: the clauses for one of its labels
    hold unless an earlier label of the image differs. Each array has one clause for each image, a
    row each. The clauses for the cube's first `start` labels are left out.
    """
    lengths = range(start + 1, len(cube) + 1)
    return [block for length in lengths for block in _last_label_blocks(torus, cube[:length])]


def prefix_clauses(
    torus: Torus, cube: Cube, true: np.ndarray | None = None, start: int = 0
) -> list[Clause]:
    """Return the `prefix_blocks` as lists, without those that the truth table `true` satisfies."""
    clauses: list[Clause] = []
    for block in prefix_blocks(torus, tuple(cube), start):
        clauses += (block if true is None else block[~true[block].any(axis=1)]).tolist()
    return clauses


def cube_literals(torus: Torus, cube: Cube) -> list[int]:
    """Return the literals that give the first points the cube's labels."""
    slots = variable_of(torus.slot_arcs[: len(cube)]).tolist()
    return [
        variable if slot in torus.alphabet.labels[label] else -variable
        for label, variables in compress(zip(cube, slots), torus.is_used)
        for slot, variable in enumerate(variables)
    ]


def on_prefix(formula: Formula) -> None:
    """Add nothing yet. Once there is a cube, the engine adds its `prefix_clauses`."""


def none(formula: Formula) -> None:
    """Add nothing. The engine drops each model that is not canonical, or has a propagator."""

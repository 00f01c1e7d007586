"""Lex-leader: of the images of a ground, keep the one with the least labels.

Labels compare as bit strings over the slots: an arc that leaves comes before none, and none comes
before an arc that arrives.
"""

from functools import cache
from itertools import compress

import numpy as np

from lacesat.search.encoding.formula import Clause, Formula
from lacesat.search.encoding.literals import variable_of
from lacesat.search.problem.alphabet import Alphabet
from lacesat.search.problem.torus import Cube, Torus


def _image_arcs(torus: Torus, length: int | None = None) -> np.ndarray:
    """[equivalence, point, slot]: the variable that fills that slot in that image."""
    flip, sources = torus.group_sources(length)
    slots = np.array(torus.alphabet.flipped_slots)[flip]
    return variable_of(torus.slot_arcs[sources[:, :, None], slots[:, None, :]])


def strings(torus: Torus, length: int | None = None) -> np.ndarray:
    """The labels of each image as a string of literals, in which true comes before false."""
    signs = np.array([1 if slot.leaves else -1 for slot in torus.alphabet.slots])
    arcs = _image_arcs(torus, length)[:, torus.is_used[:length]]
    literals = (arcs * signs).reshape(len(arcs), -1)
    # An arc stands in the string twice, once for each end. Only the first can decide.
    return literals[:, np.sort(np.unique(np.abs(literals[0]), return_index=True)[1])]


def full(formula: Formula, length: int | None = None) -> None:
    """For each equivalence, a chain of "equal so far" variables along all labels, or a few."""
    own, *images = strings(formula.torus, length).tolist()
    for image in images:
        differing = [(mine, theirs) for mine, theirs in zip(own, image) if mine != theirs]
        differed: list[int] = []
        for i, (mine, theirs) in enumerate(differing, 1):
            formula.add([*differed, mine, -theirs])
            if i < len(differing):
                equal = formula.variable()
                formula.add([*differed, mine, equal])
                formula.add([*differed, -theirs, equal])
                # The converse, so that the arcs decide every helper and a plain count is right.
                formula.add([-equal, -mine, theirs])
                formula.clauses += [[-equal, -literal] for literal in differed]
                differed = [-equal]


@cache
def _not_below(alphabet: Alphabet, label: int) -> list[tuple[list[int], list[int]]]:
    """Clauses over a point's slots, as (slots, signs), that rule out all lesser labels."""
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


def prefix_clauses(
    torus: Torus, cube: Cube, true: np.ndarray | None = None, start: int = 0
) -> list[Clause]:
    """No image begins with less than the cube. Against fixed labels that needs no variables.

    `true` is indexed by literal. The clauses that it satisfies are left out, and so are those of
    the cube's first `start` labels.
    """
    if not cube:
        return []
    arcs = _image_arcs(torus, len(cube))[1:]
    leaves = [i for i, slot in enumerate(torus.alphabet.slots) if slot.leaves]
    clauses: list[Clause] = []
    differs = np.empty((len(arcs), 0), np.int64)
    for i, label in enumerate(cube):
        if not torus.is_used[i]:
            continue
        for slots, signs in _not_below(torus.alphabet, label) if i >= start else ():
            block = np.hstack([differs, arcs[:, i, slots] * signs])
            clauses += (block if true is None else block[~true[block].any(axis=1)]).tolist()
        present = list(torus.alphabet.labels[label])
        differs = np.hstack([differs, -arcs[:, i, present] if present else arcs[:, i, leaves]])
    return clauses


def cube_literals(torus: Torus, cube: Cube) -> list[int]:
    """The literals that give the first points the cube's labels."""
    slots = variable_of(torus.slot_arcs[: len(cube)]).tolist()
    return [
        variable if slot in torus.alphabet.labels[label] else -variable
        for label, variables in compress(zip(cube, slots), torus.is_used)
        for slot, variable in enumerate(variables)
    ]


def on_prefix(formula: Formula) -> None:
    """Nothing until there is a cube: then the engine adds `prefix_clauses`."""


def none(formula: Formula) -> None:
    """Nothing: the engine drops each model that is not canonical, or has a propagator for it."""

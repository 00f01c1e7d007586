"""A ground's images under the equivalences, as arrays of the arc variables that spell them out."""

import numpy as np

from lacesat.search.encoding.literals import variable_of
from lacesat.search.problem.torus import Torus


def image_variables(torus: Torus, points: int | None = None) -> np.ndarray:
    """Return the variable that fills each slot of each image, by [equivalence, point, slot].

    The identity comes first. With `points`, only so many points of each image are given.
    """
    flip, sources = torus.group_sources(points)
    slots = np.array(torus.alphabet.flipped_slots)[flip]
    return variable_of(torus.slot_arcs[sources[:, :, None], slots[:, None, :]])


def strings(torus: Torus, points: int | None = None) -> np.ndarray:
    """Return the labels of each image as a string of literals, in which true comes before false.

    In a label, an arc that leaves comes before no arc, and no arc before one that arrives. So a
    slot for a leaving arc has its variable, and one for an arriving arc has the negation.
    """
    signs = np.array([1 if slot.leaves else -1 for slot in torus.alphabet.slots])
    arcs = image_variables(torus, points)[:, torus.is_used[:points]]
    literals = (arcs * signs).reshape(len(arcs), -1)
    # An arc stands in the string twice, once for each end. Only the first can decide the order.
    return literals[:, np.sort(np.unique(np.abs(literals[0]), return_index=True)[1])]

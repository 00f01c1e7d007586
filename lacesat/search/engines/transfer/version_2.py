"""The summands that a run folder of format version 2 holds, so that it can be finished and audited.

Such a summand has the grounds whose profile below row 0 has a *code* that is `share` modulo
`shares`. The code is the least, over the profile's shifts and perhaps its mirror images, of a
number in base 4. Its digit for each column is the arcs that leave a vertex there, or 3 for an arc
that passes. Those folders have only the paper's steps.
"""

import numpy as np

from lacesat.model.steps import StepSet
from lacesat.search.engines.transfer import walks
from lacesat.search.engines.transfer.cases import Family, families
from lacesat.search.engines.transfer.plan import Summand
from lacesat.search.engines.transfer.profiles import Array

_PASSING = 3


def _codes(family: Family) -> Array:
    """Return the code of each profile."""
    profiles = family.block.profiles
    columns, phases = profiles.placed(np.arange(len(profiles)), 0)
    digits = np.where(phases, _PASSING, 1)
    codes = [
        (digits << 2 * ((sign * columns + shift) % profiles.width)).sum(axis=1)
        for sign in {relabelling.sign for relabelling in family.symmetries}
        for shift in range(profiles.width)
    ]
    return np.asarray(np.min(codes, axis=0))


def summand_values(steps: StepSet, summand: Summand, vertices: range | None) -> list[int]:
    """Return a summand's value for each number of `vertices`, or with None for all together."""
    if summand.shares == 1 or summand.term.is_half_walk:
        return walks.summand_values(steps, summand, vertices)
    values = np.zeros(len(vertices or [None]), object)
    for family in families(steps, summand.term, summand.pairs):
        is_wanted = _codes(family) % summand.shares == summand.share
        values += sum(walks.grounds_by_start(family, vertices, is_wanted).values())
    return list(values)

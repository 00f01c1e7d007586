"""An objective as a cost: literals of which as few as possible are to be true.

To minimize a measure, they are the variables that count it. To maximize it, they are their
negations. So a ground with 5 vertices on 9 points costs 5 for "minimize vertices", and 9 - 5 = 4
for "maximize vertices".
"""

from pkgutil import resolve_name
from typing import NamedTuple

from lacesat.model.ground import Ground
from lacesat.search.encoding.formula import Formula
from lacesat.search.problem.objective import MEASURES, Objective


class Cost(NamedTuple):
    """An objective in one formula. Each of the `literals` that is true costs 1."""

    objective: Objective
    literals: list[int]

    @classmethod
    def of(cls, formula: Formula, objective: Objective) -> "Cost":
        """Add the variables that count the measure to the formula, and return the cost."""
        counted = resolve_name(MEASURES[objective.measure].encoder)(formula)
        return cls(objective, [-v for v in counted] if objective.is_maximum else counted)

    def at(self, value: int) -> int:
        """Return the cost of a ground whose measure has this value."""
        return len(self.literals) - value if self.objective.is_maximum else value

    def of_ground(self, ground: Ground) -> int:
        """Return the cost of a valid ground, measured without the formula."""
        return self.at(self.objective.value(ground))

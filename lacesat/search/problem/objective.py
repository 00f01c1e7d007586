"""What `--minimize` and `--maximize` ask for: a measure of a ground, and a direction."""

from collections.abc import Callable
from typing import NamedTuple

from lacesat.errors import InputError, unknown
from lacesat.model.ground import Ground
from lacesat.structure.embedding import holes, pairs, vertices


class Measure(NamedTuple):
    """A number that every ground has, and that is the same for all its images."""

    of: Callable[[Ground], int]
    encoder: str
    """The function, as "module:function", that is given a formula and returns some of its
    variables. In each model, the number of those that are true is the measure."""


MEASURES = {
    "vertices": Measure(vertices, "lacesat.search.encoding.constraints.sizes:vertex_literals"),
    "pairs": Measure(pairs, "lacesat.search.encoding.constraints.sizes:pair_literals"),
    "largest-hole": Measure(
        lambda ground: max(holes(ground)),
        "lacesat.search.encoding.constraints.hole_counter:largest_hole_literals",
    ),
    "hole-kinds": Measure(
        lambda ground: len(set(holes(ground))),
        "lacesat.search.encoding.constraints.hole_counter:hole_kind_literals",
    ),
}


class Objective(NamedTuple):
    """A measure, by its name, that is to be made as small or as large as possible.

    >>> objective = Objective.parse("maximize largest-hole")
    >>> objective.value(Ground.parse("5-,-5")), objective.is_better(5, than=4)
    (4, True)
    """

    measure: str
    is_maximum: bool

    @classmethod
    def of(cls, minimize: str | None, maximize: str | None) -> "Objective | None":
        """Check the two options of those names. Return None if neither is given."""
        if minimize is not None and maximize is not None:
            raise InputError("give one measure to minimize or one to maximize, not both")
        if (given := maximize if minimize is None else minimize) is None:
            return None
        if (measure := str(given).lower().replace("_", "-")) not in MEASURES:
            raise unknown("measure", given, MEASURES)
        return cls(measure, maximize is not None)

    @classmethod
    def parse(cls, text: str) -> "Objective":
        """Read what `str` gives, as certificates and the headers of formulas store it."""
        every = {str(each): each for m in MEASURES for each in (cls(m, False), cls(m, True))}
        if text not in every:
            raise unknown("objective", text[:40], every)
        return every[text]

    def value(self, ground: Ground) -> int:
        """Return the measure of a valid ground."""
        return MEASURES[self.measure].of(ground)

    def is_better(self, value: int, than: int) -> bool:
        return value > than if self.is_maximum else value < than

    @property
    def extreme(self) -> str:
        """The word for the best value: "minimum" or "maximum"."""
        return "maximum" if self.is_maximum else "minimum"

    def __str__(self) -> str:
        return f"{'maximize' if self.is_maximum else 'minimize'} {self.measure}"

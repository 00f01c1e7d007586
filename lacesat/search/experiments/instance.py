"""An instance of a comparison: a problem, and the question that is asked about it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lacesat.errors import InputError, require_whole
from lacesat.search.engines.table import ENGINES
from lacesat.search.problem.objective import Objective
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube, torus_of

QUESTION_KEYS = ("find", "minimize", "maximize", "sample")
"""The keywords that ask for something other than the whole list."""
LIST, SAMPLE, FIND, OPTIMUM = KINDS = ("list", "sample", "find", "optimum")
"""The kinds of question. Each has a ranking of its own."""

MAX_SAMPLE = 1000
OPEN_POINTS = 18
"""A sampled cube fixes all but so many points, which leaves it some thousands of grounds."""
_SWEEP_SIZE = 5000


def kind_of(question: str) -> str:
    """Return which of the KINDS a question is.

    >>> kind_of("sample 20"), kind_of("minimize pairs")
    ('sample', 'optimum')
    """
    word = question.partition(" ")[0]
    return word if word in KINDS else OPTIMUM


class Draw(NamedTuple):
    """A sampled cube, and the number of the period's grounds that it stands for."""

    cube: Cube
    weight: float


def _draws(problem: Problem, size: int) -> Iterator[Draw]:
    """Yield the cubes of a sample, which are the same at every call.

    Most cubes are nearly empty, so a uniform choice would say little of the whole. Each is instead
    the cube of a random ground. The sum of weight * seconds / grounds over the draws then estimates
    the time of the whole list. This is the Hansen-Hurwitz estimator.
    """
    from lacesat.search.engines.propagate.sampling import Sampler

    ENGINES["propagate"].check(problem)  # the sampler walks that engine's search tree
    torus = torus_of(problem)
    sampler = Sampler(torus)
    random = np.random.default_rng(0)
    depth = max(2, torus.period.area - OPEN_POINTS * problem.lattice.spacing)
    for _ in range(size):
        count, rows = sampler.sweep(_SWEEP_SIZE, random)
        if len(rows):
            labels = torus.canonical(random.choice(rows, 1))[0].tolist()
            yield Draw(tuple(labels[:depth]), float(count) / size)


@dataclass(frozen=True)
class Instance:
    """A problem with one question. With no other, the question is for the whole list."""

    problem: Problem
    find: bool = False
    objective: Objective | None = None
    sample: int = 0
    draws: tuple[Draw, ...] = ()
    """The cubes of the sample."""

    @classmethod
    def of(
        cls,
        problem: Problem,
        find: bool | None = None,
        minimize: str | None = None,
        maximize: str | None = None,
        sample: int | None = None,
    ) -> "Instance":
        """Check the options that a user gave."""
        objective = Objective.of(minimize, maximize)
        if sample is None:
            return cls(problem, bool(find and not objective), objective)
        require_whole("the sample", sample, 1)
        if sample > MAX_SAMPLE:
            raise InputError(f"a sample of {sample:,} cubes is past the limit of {MAX_SAMPLE:,}")
        if find or objective or problem.constraints:
            raise InputError(
                "a sample is part of a period's whole list, so it goes with no constraint, and "
                "not with find, minimize or maximize"
            )
        return cls(problem, sample=sample, draws=tuple(_draws(problem, sample)))

    @property
    def question(self) -> str:
        """The question in words: "list", "sample 20", "find", or such as "minimize pairs"."""
        if self.objective:
            return str(self.objective)
        if self.sample:
            return f"{SAMPLE} {self.sample}"
        return FIND if self.find else LIST

    @property
    def kind(self) -> str:
        return kind_of(self.question)

    @property
    def lists(self) -> bool:
        """Whether the answer is a set of grounds, and not one ground or none."""
        return self.kind in (LIST, SAMPLE)

"""Splitting a search into tops, which are coarser units of work than cubes.

A top says which arcs arrive from above at the first points of a canonical form. It has a number for
each of those points: the sum of `BITS` over the steps that arrive there. In torchon, `5-,-5`, both
diagonals arrive at the first point and nothing at the second, so its top is (1 + 8, 0).

Each top is a union of cubes. Like cubes, tops depend on the problem alone, and two of them share no
ground unless one is a prefix of the other.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations
from typing import NamedTuple

from lacesat.model.steps import Step, StepSet
from lacesat.search.problem.alphabet import alphabet
from lacesat.search.problem.cubes import children
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube, torus_of

BITS: dict[Step, int] = {(-1, 1): 1, (0, 1): 2, (0, 2): 4, (1, 1): 8}


class Top(NamedTuple):
    """A top's numbers, wrapped so that an engine can tell them from those of a cube."""

    numbers: tuple[int, ...]


def _number(steps: Iterable[Step]) -> int:
    return sum(BITS.get(step, 0) for step in steps)


@cache
def of_labels(steps: StepSet) -> list[int]:
    """Return, for each label, the number that stands for its arriving arcs in a top."""
    known = alphabet(steps)
    slots = ([known.slots[i] for i in label] for label in known.labels)
    return [_number(slot.step for slot in label if not slot.leaves) for label in slots]


def is_top(problem: Problem, numbers: tuple[int, ...]) -> bool:
    """Say whether numbers that were read from a file form a top."""
    known = of_labels(problem.steps)
    return len(numbers) <= problem.period.columns and all(
        type(number) is int and number in known for number in numbers
    )


def _top_length(problem: Problem) -> int:
    """Return how many points a top covers. Each one makes about eight times as many units.

    Four points are enough up to 6x5, and for a slice of 6x6, in which most units are empty.
    """
    period = problem.period
    is_slice = problem.vertices or problem.pairs
    most = 4 if period.area <= 30 or (is_slice and period.rows <= 6) else 5
    return min(period.columns, max(1, period.area // 4 - 2), most)


def plan(problem: Problem) -> list[tuple[int, ...]]:
    """Return all tops of one length, except those in which two diagonals cross."""
    down = [step for step in problem.steps if step in BITS]
    ways = {_number(steps) for size in (0, 1, 2) for steps in combinations(down, size)}
    numbers = sorted(ways.intersection(of_labels(problem.steps)), reverse=True)
    tops: list[tuple[int, ...]] = [()]
    for _ in range(_top_length(problem)):
        tops = [
            (*top, number)
            for top in tops
            for number in numbers
            if not (top and top[-1] & BITS[-1, 1] and number & BITS[1, 1])
        ]
    return tops


def cubes_of(problem: Problem, top: tuple[int, ...], start: Cube = ()) -> Iterator[Cube]:
    """Yield the cubes, among those that begin with `start`, that make up a top."""
    if len(start) == len(top):
        yield start
        return
    for cube in children(torus_of(problem), start):
        if of_labels(problem.steps)[cube[-1]] == top[len(start)]:
            yield from cubes_of(problem, top, cube)

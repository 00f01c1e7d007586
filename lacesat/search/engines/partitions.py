"""The ways to cut a problem into units of work, which engines solve and run folders hold.

A unit is stored as a list of numbers. Its partition says what they mean.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

from lacesat.backends import builtin
from lacesat.search.encoding import claims
from lacesat.search.encoding.formula import Formula
from lacesat.search.engines.base import Engine
from lacesat.search.engines.transfer.plan import Plan, Summand
from lacesat.search.problem import cubes, tops
from lacesat.search.problem.alphabet import alphabet
from lacesat.search.problem.problem import Problem

Unit = tuple[int, ...]


class Total(NamedTuple):
    """The grounds that some finished units hold. Only a transfer count has the last two."""

    grounds: int
    before_symmetry: int | None = None
    by_pairs: dict[int, int] | None = None


class Partition(ABC):
    lists: ClassVar[bool] = True
    """Whether a unit is a set of grounds, which any engine that lists can find."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @abstractmethod
    def plan(self) -> list[Unit]:
        """Units that make up the whole, none twice. They depend on the problem alone."""

    @abstractmethod
    def for_engine(self, unit: Unit, engine: Engine) -> Iterable[Any]:
        """What to give the engine, one after another, so that it solves the unit."""

    @abstractmethod
    def faults(self, units: Sequence[Unit]) -> Iterator[str]:
        """Why units that were read from a file do not make up the whole exactly once."""

    @abstractmethod
    def weights(self, units: Iterable[Unit]) -> list[float]:
        """The work of each, roughly and in any measure."""

    def total(self, counts: Mapping[Unit, int]) -> Total:
        return Total(sum(counts.values()))


def _missed(uncovered: Formula) -> Iterator[str]:
    with builtin.new_solver("cadical153") as solver:
        solver.append_formula(uncovered.clauses)
        if solver.solve():
            ground = claims.ground_of(uncovered, solver.get_model())
            yield f"the manifest's cubes do not cover the search: none holds {ground}"


def _overlaps(units: Sequence[Unit]) -> Iterator[str]:
    for unit, following in claims.overlaps(units):
        yield f"the cubes {list(unit)} and {list(following)} of the manifest overlap"


class Cubes(Partition):
    """By the labels with which the canonical form begins."""

    def plan(self) -> list[Unit]:
        return cubes.plan(self.problem)

    def for_engine(self, unit: Unit, engine: Engine) -> Iterable[Any]:
        return [unit]

    def faults(self, units: Sequence[Unit]) -> Iterator[str]:
        if not all(cubes.is_cube(self.problem, unit) for unit in units):
            yield "the manifest has a cube that is no string of labels"
            return
        yield from _overlaps(units)
        yield from _missed(claims.uncovered(self.problem, sorted(units)))

    def weights(self, units: Iterable[Unit]) -> list[float]:
        """It falls with the share of labels that the first allows."""
        least = alphabet(self.problem.steps).least_flipped
        share = [float((least >= label).mean()) for label in range(len(least))]
        return [share[unit[0]] ** 2 if unit else 1 for unit in units]


class Tops(Partition):
    """By how the pairs arrive at the first points. An engine with no use for that gets cubes."""

    def plan(self) -> list[Unit]:
        return tops.plan(self.problem)

    def for_engine(self, unit: Unit, engine: Engine) -> Iterable[Any]:
        is_own = engine.partition(self.problem) == "tops"
        return [tops.Top(unit)] if is_own else tops.cubes_of(self.problem, unit)

    def faults(self, units: Sequence[Unit]) -> Iterator[str]:
        if not all(tops.is_top(self.problem, unit) for unit in units):
            yield "the manifest has a cube that is no top"
            return
        yield from _overlaps(units)
        formula = claims.uncovered(self.problem, [])
        down = [(step, bit) for step, bit in tops.BITS.items() if step in self.problem.steps]
        for unit in units:
            formula.add(
                formula.arc(x - dx, -dy, dx, dy) * (-1 if number & bit else 1)
                for x, number in enumerate(unit)
                for (dx, dy), bit in down
            )
        yield from _missed(formula)

    def weights(self, units: Iterable[Unit]) -> list[float]:
        """That of the cubes with which each can begin, and a little for those that are empty."""
        work, as_cubes = defaultdict[Unit, float](lambda: 1e-3), Cubes(self.problem)
        for number in set(tops.of_labels(self.problem.steps)):
            work[(number,)] += sum(as_cubes.weights(tops.cubes_of(self.problem, (number,))))
        return [work[unit[:1]] for unit in units]


class Summands(Partition):
    """Into the pieces of Burnside's sum, for the transfer matrix."""

    lists = False

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._plan = Plan(problem)

    def plan(self) -> list[Unit]:
        return [piece.numbers() for piece in self._plan.summands()]

    def for_engine(self, unit: Unit, engine: Engine) -> Iterable[Any]:
        return [Summand.of(unit)]

    def faults(self, units: Sequence[Unit]) -> Iterator[str]:
        if missing := self._plan.uncovered(map(Summand.of, units)):
            yield f"the manifest's pieces do not cover {len(missing)} of the terms exactly once"

    def weights(self, units: Iterable[Unit]) -> list[float]:
        return [self._plan.seconds([Summand.of(unit)]) for unit in units]

    def total(self, counts: Mapping[Unit, int]) -> Total:
        """The grounds of each number of pairs that is finished."""
        once, placed = self._plan.counts({Summand.of(unit): n for unit, n in counts.items()})
        return Total(sum(once.values()), sum(placed.values()), once)


PARTITIONS: dict[str, type[Partition]] = {"cubes": Cubes, "tops": Tops, "pieces": Summands}

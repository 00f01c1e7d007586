"""Partitions: the ways to cut a problem into units of work, as in cube and conquer.

Engines solve units, and a run folder saves each finished one. A unit is stored as a list of
numbers, and its partition says what those mean. Files call every unit a "cube".
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

from lacesat.backends import builtin
from lacesat.backends.interrupts import in_slices
from lacesat.search.encoding import claims
from lacesat.search.encoding.formula import Formula
from lacesat.search.engines.groupings import Histogram
from lacesat.search.engines.table import Capabilities
from lacesat.search.engines.transfer.plan import Plan, Summand, SummandByStart
from lacesat.search.problem import cubes, tops
from lacesat.search.problem.alphabet import alphabet
from lacesat.search.problem.problem import Problem

Unit = tuple[int, ...]


class Total(NamedTuple):
    """The number of grounds in some finished units. Only a transfer count has the other fields."""

    grounds: int
    before_symmetry: int | None = None
    by_pairs: dict[int, int] | None = None


class Partition(ABC):
    """One way to cut a problem into units, and to put their results together."""

    lists: ClassVar[bool] = True
    """Whether a unit is a set of grounds, which any engine that lists can find."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @classmethod
    def of_folder(cls, problem: Problem, units: Sequence[Unit]) -> "Partition":
        """Return the partition for the units that a run folder lists, which are not yet checked."""
        return cls(problem)

    @abstractmethod
    def plan(self) -> list[Unit]:
        """Return units that cover the problem exactly once. They depend on the problem alone."""

    @abstractmethod
    def for_engine(self, unit: Unit, engine: Capabilities) -> Iterable[Any]:
        """Return the unit in the form that this engine takes, which may be several cubes."""

    @abstractmethod
    def is_unit(self, numbers: Unit) -> bool:
        """Return whether numbers from a file form a unit. The other methods take nothing else."""

    @abstractmethod
    def faults(self, units: Sequence[Unit]) -> Iterator[str]:
        """Yield each reason why units read from a file do not cover the problem exactly once."""

    @abstractmethod
    def weights(self, units: Iterable[Unit]) -> list[float]:
        """Estimate each unit's cost. Only the ratios between them matter."""

    def total(self, counts: Mapping[Unit, int]) -> Total:
        """Add up the results of some finished units."""
        return Total(sum(counts.values()))

    def histogram(self, histograms: Mapping[Unit, Histogram]) -> Histogram:
        """Add up the results of all the units, for each key by itself."""
        found = Histogram()
        for some in histograms.values():
            found.update(some)
        return found


def _missed(uncovered: Formula) -> Iterator[str]:
    """Solve a formula for the grounds that lie in no unit, and report one if there is any."""
    with builtin.new_solver("cadical153") as solver:
        solver.append_formula(uncovered.clauses)
        if in_slices(solver):
            ground = claims.ground_of(uncovered, solver.get_model())
            yield f"the manifest's units of work do not cover the search: none holds {ground}"


def _overlaps(units: Sequence[Unit]) -> Iterator[str]:
    for unit, following in claims.overlaps(units):
        yield f"the units of work {list(unit)} and {list(following)} of the manifest overlap"


class Cubes(Partition):
    """A unit is a cube: the labels with which its grounds' canonical forms begin."""

    def plan(self) -> list[Unit]:
        return cubes.plan(self.problem)

    def for_engine(self, unit: Unit, engine: Capabilities) -> Iterable[Any]:
        return [unit]

    def is_unit(self, numbers: Unit) -> bool:
        return cubes.is_cube(self.problem, numbers)

    def faults(self, units: Sequence[Unit]) -> Iterator[str]:
        yield from _overlaps(units)
        yield from _missed(claims.uncovered(self.problem, sorted(units)))

    def weights(self, units: Iterable[Unit]) -> list[float]:
        """Estimate each cube's cost from the fraction of labels that its first one leaves allowed.

        No label of a canonical form is less than the first, even when it is flipped.
        """
        least = alphabet(self.problem.steps).least_flipped
        share = [float((least >= label).mean()) for label in range(len(least))]
        return [share[unit[0]] ** 2 if unit else 1 for unit in units]


class Tops(Partition):
    """A unit is a top: which arcs arrive from above at the first points of a canonical form.

    An engine that does not work on tops is given the cubes that make up each one.
    """

    def plan(self) -> list[Unit]:
        return tops.plan(self.problem)

    def for_engine(self, unit: Unit, engine: Capabilities) -> Iterable[Any]:
        is_own = engine.partition(self.problem) == "tops"
        return [tops.Top(unit)] if is_own else tops.cubes_of(self.problem, unit)

    def is_unit(self, numbers: Unit) -> bool:
        return tops.is_top(self.problem, numbers)

    def faults(self, units: Sequence[Unit]) -> Iterator[str]:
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
        """Estimate each top's cost as the sum over the one-label cubes that are compatible with it.

        A top with none gets a small cost all the same, so that no sum of costs is zero.
        """
        work, as_cubes = defaultdict[Unit, float](lambda: 1e-3), Cubes(self.problem)
        for number in set(tops.of_labels(self.problem.steps)):
            work[(number,)] += sum(as_cubes.weights(tops.cubes_of(self.problem, (number,))))
        return [work[unit[:1]] for unit in units]


class Summands(Partition):
    """A unit is one summand of Burnside's sum, which the transfer matrix works out."""

    lists = False

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._plan = Plan(problem)

    def plan(self) -> list[Unit]:
        return [summand.numbers() for summand in self._plan.summands()]

    def for_engine(self, unit: Unit, engine: Capabilities) -> Iterable[Any]:
        return [Summand.of(unit)]

    def is_unit(self, numbers: Unit) -> bool:
        try:
            term, pairs, share, shares = Summand.of(numbers)
        except (TypeError, ValueError):  # too few or too many numbers, or an unknown kind of term
            return False
        return (term, pairs) in self._plan.blocks and 0 <= share < shares

    def faults(self, units: Sequence[Unit]) -> Iterator[str]:
        if missing := self._plan.uncovered(map(Summand.of, units)):
            yield f"the manifest's summands do not cover {len(missing)} of the terms exactly once"

    def weights(self, units: Iterable[Unit]) -> list[float]:
        return [self._plan.seconds([Summand.of(unit)]) for unit in units]

    def total(self, counts: Mapping[Unit, int]) -> Total:
        """Add up the grounds for each number of pairs whose summands are all finished."""
        once, placed = self._plan.counts({Summand.of(unit): n for unit, n in counts.items()})
        return Total(sum(once.values()), sum(placed.values()), once)

    def histogram(self, histograms: Mapping[Unit, Histogram]) -> Histogram:
        """Work out Burnside's sum for each key, each of which must divide exactly."""
        return Histogram({
            key: self.total({unit: some[key] for unit, some in histograms.items()}).grounds
            for key in super().histogram(histograms)
        })  # fmt: skip


class SummandsByStart(Summands):
    """The summands of a run folder of version 2, which may leave out blocks that have no walk."""

    _left_out: Sequence[Summand] = ()

    @classmethod
    def of_folder(cls, problem: Problem, units: Sequence[Unit]) -> Partition:
        partition = cls(problem)
        blocks = partition._plan.blocks
        listed = {Summand.of(unit)[:2] for unit in units if partition.is_unit(unit)}
        partition._left_out = [Summand(*key, 0, 1) for key in blocks if key not in listed]
        partition._plan.blocks = {key: size for key, size in blocks.items() if key in listed}
        return partition

    def for_engine(self, unit: Unit, engine: Capabilities) -> Iterable[Any]:
        return [SummandByStart.of(unit)]

    def faults(self, units: Sequence[Unit]) -> Iterator[str]:
        from lacesat.search.engines.transfer.cases import block_of

        yield from super().faults(units)
        sizes = {(summand.term.width, summand.pairs) for summand in self._left_out}
        if not all(block_of(self.problem.steps, *size).graph.is_empty for size in sizes):
            yield "the manifest's summands do not cover all the terms"


class Whole(Partition):
    """The problem is its own single unit. This is for an engine that only counts, in one step."""

    lists = False

    def plan(self) -> list[Unit]:
        return [()]

    def for_engine(self, unit: Unit, engine: Capabilities) -> Iterable[Any]:
        return [unit]

    def is_unit(self, numbers: Unit) -> bool:
        return not numbers

    def faults(self, units: Sequence[Unit]) -> Iterator[str]:
        return iter(())  # no run folder holds such a unit

    def weights(self, units: Iterable[Unit]) -> list[float]:
        return [1]


PARTITIONS: dict[str, type[Partition]] = {
    "cubes": Cubes,
    "tops": Tops,
    "shares": Summands,
    "pieces": SummandsByStart,
    "whole": Whole,
}
"""Each partition by the name under which manifests store it."""

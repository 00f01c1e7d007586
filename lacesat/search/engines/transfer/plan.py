"""Burnside's sum as a list of independent summands, and how their values combine into a count.

The sum is split by term (see terms.py) and by number of pairs, and a large part of it into shares.
Each summand is a unit of work, which any worker can compute alone. With the constraint `primitive`,
Möbius inversion takes away the grounds that have a smaller period. With the constraint `vertices`,
a summand's value counts only the walks that give a wanted number of them.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from lacesat.errors import InputError, RunError
from lacesat.model.period import Period
from lacesat.search.engines.transfer import estimates
from lacesat.search.engines.transfer.arcs import most_pairs
from lacesat.search.engines.transfer.terms import (
    EquivalenceType,
    Term,
    group_order,
    identity_term,
    terms,
)
from lacesat.search.problem.problem import Problem

HONOURED = ("primitive", "vertices", "pairs")
"""The constraints that the transfer matrix takes."""

_SHARE_SIZE = 4_000_000
"""A term has one more share for so many row layers times rows squared.

Each share repeats the peeling, which then takes under a tenth of its time.
"""


class Summand(NamedTuple):
    """One unit of work: a part of one term's count for one number of pairs.

    It covers the batches of walks (see walks.py) whose number is `share` modulo `shares`.
    """

    term: Term
    pairs: int
    """The number of pairs within the term's own width, which may be less than the period's."""
    share: int
    shares: int

    def numbers(self) -> tuple[int, ...]:
        """Return the summand as the flat tuple of integers that a run folder stores."""
        return tuple(map(int, (*self.term, self.pairs, self.share, self.shares)))

    @classmethod
    def of(cls, numbers: Iterable[int]) -> "Summand":
        """Rebuild a summand from the integers that `numbers` returned."""
        kind, *term, pairs, share, shares = numbers
        return cls(Term(EquivalenceType(kind), *term), pairs, share, shares)


class SummandByStart(Summand):
    """A summand of a run folder of version 2, which shares out the walks by their start instead."""


class Counts(NamedTuple):
    """The numbers of grounds, keyed by their number of pairs."""

    by_pairs: dict[int, int]
    """Equivalent grounds count as one."""
    before_symmetry_by_pairs: dict[int, int]
    """Equivalent grounds count separately."""


def _moebius(number: int) -> Iterator[tuple[int, int]]:
    """Yield each divisor of a number with its value of the Möbius function, unless that is 0.

    >>> list(_moebius(12))
    [(1, 1), (2, -1), (3, -1), (6, 1)]
    """
    signs = {1: 1}
    for divisor in range(2, number + 1):
        if number % divisor == 0:
            signs[divisor] = -sum(sign for less, sign in signs.items() if divisor % less == 0)
    return ((divisor, sign) for divisor, sign in signs.items() if sign)


class Plan:
    """The summands that a problem's count needs, what they cost, and how they add up.

    Making a plan builds no graph. It raises InputError if the method cannot count the problem.
    """

    def __init__(self, problem: Problem) -> None:
        if others := [name for name in problem.constraints if name not in HONOURED]:
            raise InputError(
                f"the transfer matrix cannot honour {', '.join(others)}, only "
                f"{', '.join(HONOURED)}; the engine sat and `find` take more"
            )
        self.problem = problem
        period = problem.period
        self.period_signs = {period: 1}
        """The periods whose counts are added (1) or taken away (-1)."""
        if problem.primitive:  # each ground is primitive in just one period that divides this one
            self.period_signs = {
                Period(period.rows // down, period.columns // across): row_sign * column_sign
                for down, row_sign in _moebius(period.rows)
                for across, column_sign in _moebius(period.columns)
            }
        self.terms = {smaller: terms(smaller, problem.steps) for smaller in self.period_signs}
        """The terms of Burnside's sum for each of those periods."""
        least, most = problem.pairs or (0, None)
        most = most_pairs(problem.steps, period.columns) if most is None else most
        if problem.vertices and problem.vertices[1] is not None:
            most = min(most, problem.vertices[1])  # each gap between pairs needs a vertex
        self.blocks = {
            (term, pairs): size
            for term in sorted(set().union(*self.terms.values()))
            for pairs, size in estimates.block_sizes(problem.steps, term.width).items()
            if least <= self.pairs_in_period(term, pairs) <= most and self._powers(term)
        }
        """Each term and number of pairs to be counted, with the size of its graph."""

    def pairs_in_period(self, term: Term, pairs: int) -> int:
        """Return the number of pairs in the problem's period, given that in a term's width."""
        return pairs * self.problem.period.columns // term.width

    def repeats(self, term: Term) -> int:
        """Return how many copies of a term's width and rows make up the problem's period."""
        return self.problem.period.area // (term.width * term.rows)

    def vertices(self, term: Term) -> range | None:
        """Return the numbers of vertices that are wanted within a term's width and rows.

        It is None if the problem has no such constraint, so that they need not be counted.

        >>> plan = Plan(Problem.of("4x4", vertices="7..12"))
        >>> plan.vertices(Term(EquivalenceType.TRANSLATION, width=4, rows=2))
        range(4, 7)
        """
        if self.problem.vertices is None:
            return None
        (least, most), area = self.problem.vertices, self.problem.period.area
        most, repeats = area if most is None else min(most, area), self.repeats(term)
        return range(-(-least // repeats), most // repeats + 1)

    def _powers(self, term: Term) -> int:
        """Return how many coefficients a term's counts have, or 0 if none of them is wanted."""
        vertices = self.vertices(term)
        return 1 if vertices is None else vertices.stop if vertices else 0

    def memory(self, sampling: bool = False) -> float:
        """Estimate how many bytes one worker needs."""
        needs = (
            estimates.memory(term, pairs, size, self._powers(term), sampling)
            for (term, pairs), size in self.blocks.items()
        )
        return max(needs, default=0)

    def seconds(self, summands: Iterable[Summand] | None = None) -> float:
        """Estimate how long one core takes over some summands, or by default over all."""
        if summands is None:
            summands = (Summand(*key, share=0, shares=1) for key in self.blocks)
        return sum(
            estimates.seconds(term, pairs, self.blocks[term, pairs], self._powers(term)) / shares
            for term, pairs, _, shares in summands
        )

    def summands(self) -> list[Summand]:
        """List all summands, those of the largest blocks first.

        Summands with the same width and pairs are neighbours, so a worker can reuse its graph.
        """

        def largest_first(key: tuple[Term, int]) -> tuple[int, int, int]:
            term, pairs = key
            return -self.blocks[key].row_layers, term.width, pairs

        found = []
        for term, pairs in sorted(self.blocks, key=largest_first):
            shares = 1
            if not term.is_half_walk and term.kind != EquivalenceType.MIRROR:
                shares += self.blocks[term, pairs].row_layers * term.rows**2 // _SHARE_SIZE
            found += [Summand(term, pairs, share, shares) for share in range(shares)]
        return found

    def uncovered(self, summands: Iterable[Summand]) -> set[tuple[Term, int]]:
        """Return each (term, pairs) that the summands do not cover exactly once, or should not.

        Any number of shares will do, provided that each of them is there once.
        """
        held = defaultdict(list)
        for summand in sorted(summands):
            held[summand.term, summand.pairs].append((summand.share, summand.shares))
        faulty = held.keys() - self.blocks.keys()
        for key in self.blocks:
            shares = len(held[key])
            if not shares or held[key] != [(share, shares) for share in range(shares)]:
                faulty.add(key)
        return faulty

    def counts(self, results: Mapping[Summand, int]) -> Counts:
        """Combine summands' values into counts, for each number of pairs that has all of its own.

        Burnside's sum must divide exactly by the number of equivalences. If not, raise RunError.
        """
        unfinished = {self.pairs_in_period(*key) for key in self.uncovered(results)}
        fixed: dict[int, Counter[Term]] = defaultdict(Counter)  # the grounds that each term fixes
        for summand, count in results.items():
            fixed[self.pairs_in_period(summand.term, summand.pairs)][summand.term] += count
        counts = Counts({}, {})
        for pairs in sorted(fixed.keys() - unfinished):
            grounds = before_symmetry = 0
            for period, sign in self.period_signs.items():
                total = sum(times * fixed[pairs][t] for t, times in self.terms[period].items())
                mean, remainder = divmod(total, group_order(period, self.problem.steps))
                if remainder:
                    raise RunError(
                        f"Burnside's sum for {period} with {pairs} pairs does not divide, so there "
                        "is no count; this is a bug, or a fault of the machine"
                    )
                grounds += sign * mean
                before_symmetry += sign * fixed[pairs][identity_term(period)]
            if grounds:
                counts.by_pairs[pairs] = grounds
                counts.before_symmetry_by_pairs[pairs] = before_symmetry
        return counts

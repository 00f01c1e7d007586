"""A count as a list of pieces that can be done anywhere, and how their results add up."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from lacesat.errors import InputError, RunError
from lacesat.model.period import Period
from lacesat.model.steps import PAPER
from lacesat.search.engines.transfer import estimates as size
from lacesat.search.engines.transfer.terms import Kind, Term, group_order, identity, terms
from lacesat.search.problem.problem import Problem

MAX_WIDTH = 31
"""A profile, and a set of gaps, is one machine word."""

_STARTS_PER_PIECE = 64


class Summand(NamedTuple):
    """One of the `shares` into which the starts of a term with some number of pairs are dealt."""

    term: Term
    pairs: int
    """Within the term's own width."""
    share: int
    shares: int

    def numbers(self) -> tuple[int, ...]:
        """The form in which a run holds it."""
        return tuple(map(int, (*self.term, *self[1:])))

    @classmethod
    def of(cls, numbers: Iterable[int]) -> "Summand":
        kind, *term, pairs, share, shares = numbers
        return cls(Term(Kind(kind), *term), pairs, share, shares)


class Counts(NamedTuple):
    """The grounds by number of pairs, once each and in every position."""

    by_pairs: dict[int, int]
    positions_by_pairs: dict[int, int]


def _refusal(problem: Problem) -> str | None:
    """What the method cannot honour in a problem, if anything."""
    if foreign := [name for name in problem.constraints if name not in ("pairs", "primitive")]:
        return f"cannot honour {', '.join(foreign)}, only pairs and primitive"
    if steps := [step for step in problem.steps if step not in PAPER]:
        return f"takes only the paper's steps, and {steps[0]} is not one"
    return None


def _moebius(number: int) -> Iterator[tuple[int, int]]:
    """The divisors that have no square factor, each with (-1) ** its prime factors.

    >>> list(_moebius(12))
    [(1, 1), (2, -1), (3, -1), (6, 1)]
    """
    signs = {1: 1}
    for divisor in range(2, number + 1):
        if number % divisor == 0:
            signs[divisor] = -sum(sign for less, sign in signs.items() if divisor % less == 0)
    return ((divisor, sign) for divisor, sign in signs.items() if sign)


class Plan:
    """What a problem needs counted."""

    def __init__(self, problem: Problem) -> None:
        if reason := _refusal(problem):
            raise InputError(f"the transfer matrix {reason}; the engine sat and `find` take more")
        self.problem, period = problem, problem.period
        self.periods = {period: 1}
        """Whose counts are added or taken away. Each ground is primitive in just one period."""
        if problem.primitive:
            self.periods = {
                Period(period.rows // down, period.columns // across): one * other
                for down, one in _moebius(period.rows)
                for across, other in _moebius(period.columns)
            }
        self.terms = {smaller: terms(smaller, problem.steps) for smaller in self.periods}
        least, most = problem.pairs or (0, None)
        self.blocks = {
            (term, pairs): block
            for term in sorted(set().union(*self.terms.values()))
            for pairs, block in size.sizes(problem.steps, term.width).items()
            if least <= self.whole(term, pairs) <= (2 * period.columns if most is None else most)
        }

    def whole(self, term: Term, pairs: int) -> int:
        """The pairs in the problem's period, given those in a term's width."""
        return pairs * self.problem.period.columns // term.width

    def memory(self, sampling: bool = False) -> float:
        """Roughly how many bytes one worker needs."""
        blocks = self.blocks.items()
        return max((size.memory(term, block, sampling) for (term, _), block in blocks), default=0)

    def seconds(self, pieces: Iterable[Summand] | None = None) -> float:
        """Roughly how long one core takes over some pieces, or over all."""
        if pieces is None:
            return sum(size.seconds(term, block) for (term, _), block in self.blocks.items())
        return sum(size.seconds(p.term, self.blocks[p.term, p.pairs]) / p.shares for p in pieces)

    def summands(self) -> list[Summand]:
        """The largest blocks first. Summands of one block are neighbours, since they share tables."""
        found = []
        for (term, pairs), block in sorted(
            self.blocks.items(), key=lambda item: (-item[1].strips, item[0][0].width, item[0][1])
        ):
            starts = block.profiles // (2 * term.width)
            whole = term.is_half or term.kind == Kind.MIRROR
            shares = 1 if whole else starts // _STARTS_PER_PIECE | 1  # odd, to deal evenly
            found += [Summand(term, pairs, share, shares) for share in range(shares)]
        return found

    def uncovered(self, pieces: Iterable[Summand]) -> set[tuple[Term, int]]:
        """The blocks of which the pieces do not hold each share once, or should hold none."""
        held = defaultdict(list)
        for piece in sorted(pieces):
            held[piece.term, piece.pairs].append((piece.share, piece.shares))
        return (held.keys() - self.blocks.keys()) | {
            block
            for block in self.blocks
            if held[block] != [(i, len(held[block])) for i in range(len(held[block]) or 1)]
        }

    def counts(self, results: Mapping[Summand, int]) -> Counts:
        """The counts for each number of pairs whose pieces are all there."""
        unfinished = {self.whole(*block) for block in self.uncovered(results)}
        fixed: dict[int, Counter[Term]] = defaultdict(Counter)
        for piece, count in results.items():
            fixed[self.whole(piece.term, piece.pairs)][piece.term] += count
        counts = Counts({}, {})
        for pairs in sorted(fixed.keys() - unfinished):
            grounds = positions = 0
            for period, sign in self.periods.items():
                total = sum(times * fixed[pairs][t] for t, times in self.terms[period].items())
                mean, rest = divmod(total, group_order(period, self.problem.steps))
                if rest:
                    raise RunError(
                        f"Burnside's sum for {period} with {pairs} pairs does not divide, so there "
                        "is no count; this is a bug, or a fault of the machine"
                    )
                grounds += sign * mean
                positions += sign * fixed[pairs][identity(period)]
            if grounds:
                counts.by_pairs[pairs], counts.positions_by_pairs[pairs] = grounds, positions
        return counts

"""Drawing grounds uniformly from all those of a period, by the method of Dixon and Wilf.

Burnside's sum counts the combinations of an equivalence and a ground that it fixes. Each class of
equivalent grounds occurs in equally many, so drawing a combination uniformly draws a class
uniformly. The transfer matrix gives the weights: a draw picks a summand of the sum and a start
within it, in proportion to their counts, and then one of the walks from there.

A constraint that the weights know nothing of is met by rejection, which leaves the rest uniform.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from functools import cached_property, partial
from itertools import accumulate
from math import ceil
from random import Random
from typing import Any

from lacesat.search.engines.table import TRANSFER
from lacesat.search.engines.transfer.plan import Plan, Summand
from lacesat.search.problem.problem import Problem
from lacesat.support.workers.execute import execute
from lacesat.support.workers.progress import Progress, Reporter

MAX_BATCH = 20_000
"""The most grounds that are drawn together, and held until they can be yielded in order."""

Start = tuple[int, int]
"""The index of one of a summand's families of walks, and the profile on which they begin."""
Draws = tuple[Summand, dict[Start, list[int]]]
"""A worker's task: a summand, and for some of its starts the draws that fell on them."""


def _count_summand(plan: Plan, summand: Summand) -> Iterator[tuple[Summand, dict[Start, int]]]:
    """Yield the summand once, with the number of grounds for each start in its share."""
    from lacesat.search.engines.transfer.cases import families
    from lacesat.search.engines.transfer.walks import grounds_by_start

    counts: dict[Start, int] = {}
    for i, family in enumerate(families(plan.problem.steps, summand.term, summand.pairs)):
        is_wanted = family.block.least_images(family.symmetries) % summand.shares == summand.share
        by_start = grounds_by_start(family, plan.vertices(summand.term), is_wanted)
        counts |= {(i, start): sum(by_power) for start, by_power in by_start.items()}
    yield summand, counts


def _left_to_filter(problem: Problem) -> list[str]:
    """Return the constraints that a walk may fail. The weights know only pairs and vertices."""
    return [name for name in problem.constraints if name not in ("pairs", "vertices")]


def _draw_grounds(
    problem: Problem, plan: Plan, seed: int, draws: Draws
) -> Iterator[tuple[int, str]]:
    """Yield each draw's number and its ground, as a list would have it, or "" if it is rejected.

    Each draw has a random generator of its own, so no ground depends on the jobs or on the limit.
    """
    from lacesat.search.engines.transfer.cases import families
    from lacesat.search.engines.transfer.sampling import WalkSampler

    summand, wanted = draws
    filters = _left_to_filter(problem)
    samplers = [
        WalkSampler(family, plan.vertices(summand.term))
        for family in families(problem.steps, summand.term, summand.pairs)
    ]
    for (family, start), numbers in wanted.items():
        randoms = (Random(f"walk {seed} {number}") for number in numbers)
        for number, drawn in zip(numbers, samplers[family].grounds(problem.period, start, randoms)):
            # The canonical form has a vertex at the origin, and so lies on the problem's lattice.
            ground = drawn.canonical(problem.steps)
            if problem.accepts(ground, filters):
                yield number, str(problem.placed(ground) if problem.user_clauses else ground)
            else:
                yield number, ""


class TransferSampler:
    """Counts every summand once, and then draws a problem's grounds in batches.

    `plan` is for the problem with only those constraints that the transfer matrix takes.
    """

    def __init__(
        self, problem: Problem, plan: Plan, seed: int, jobs: int, report: Reporter
    ) -> None:
        self.problem, self.plan, self.seed = problem, plan, seed
        self.jobs, self.report = jobs, report
        self.is_quick = TRANSFER.is_quick(plan.problem)
        self.draws = self.passed = 0
        """How many draws have been made, and how many of them were not rejected."""
        self._ready = deque[str]()

    def _collect(
        self, work: Callable[[Any], Iterable[Any]], tasks: Sequence[Any], total: int, here: bool
    ) -> dict[Any, Any]:
        """Gather the `total` keys and values that the tasks yield, in this process if `here`."""
        results = {}
        with closing(execute(work, tasks, self.jobs, here=here)) as items:
            for key, value in items:
                results[key] = value
                self.report(Progress(len(results), total))
        return results

    @cached_property
    def _counts(self) -> dict[Summand, dict[Start, int]]:
        """The count of each start of each summand, in the plan's order."""
        summands = self.plan.summands()
        work = partial(_count_summand, self.plan)
        counts = self._collect(work, summands, len(summands), self.is_quick)
        return {summand: counts[summand] for summand in summands}

    def has_grounds(self) -> bool:
        """Count the plan's grounds, and say whether there is any to draw."""
        values = {summand: sum(starts.values()) for summand, starts in self._counts.items()}
        return bool(self.plan.counts(values).by_pairs)

    def draw(self, size: int) -> None:
        """Make the next `size` draws, and keep the grounds that pass for `lines`."""
        from lacesat.search.engines.transfer.sampling import weighted_index

        counts = self._counts
        multiplicity = self.plan.terms[self.problem.period]
        starts = [(summand, start) for summand in counts for start in counts[summand]]
        totals = list(accumulate(multiplicity[s.term] * counts[s][start] for s, start in starts))
        numbers = range(self.draws, self.draws + size)
        wanted: dict[Summand, dict[Start, list[int]]] = {s: defaultdict(list) for s in counts}
        for number in numbers:
            summand, start = starts[weighted_index(Random(f"start {self.seed} {number}"), totals)]
            wanted[summand][start].append(number)
        tasks = [item for item in wanted.items() if item[1]]
        work = partial(_draw_grounds, self.problem, self.plan, self.seed)
        drawn = self._collect(work, tasks, size, here=self.is_quick and size < 2000)
        passed = [drawn[number] for number in numbers if drawn[number]]
        self._ready += passed
        self.draws, self.passed = self.draws + size, self.passed + len(passed)

    def lines(self, limit: int) -> Iterator[str]:
        """Yield the first `limit` grounds that pass. The problem must have one."""
        spare = 1.125 if _left_to_filter(self.problem) else 1  # so that one batch is often enough
        for missing in range(limit, 0, -1):
            while not self._ready:
                draws_for_each = (self.draws + 1) / (self.passed + 1)
                self.draw(min(MAX_BATCH, ceil(min(missing, MAX_BATCH) * draws_for_each * spare)))
            yield self._ready.popleft()

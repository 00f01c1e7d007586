"""Drawing grounds uniformly from all those of a period, by the method of Dixon and Wilf.

Burnside's sum counts the combinations of an equivalence and a ground that it fixes. Each class of
equivalent grounds occurs in equally many, so drawing a combination uniformly draws a class
uniformly. The transfer matrix gives the weights: a draw picks a summand of the sum and a boundary
within it, in proportion to their counts, and then one of the walks counted there.
"""

from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import accumulate
from random import Random
from typing import Any

from lacesat.errors import require_whole
from lacesat.model.ground import Ground, is_primitive
from lacesat.search.engines.table import TRANSFER
from lacesat.search.engines.transfer.plan import Plan, Summand
from lacesat.search.problem.problem import Problem
from lacesat.support.workers.execute import execute
from lacesat.support.workers.machine import free_memory, job_count
from lacesat.support.workers.progress import Progress, Reporter

MAX_BATCH = 20_000
"""The most grounds that are drawn together, and held until they can be yielded in order."""

Draws = tuple[Summand, dict[int, list[int]]]
"""A worker's task: a summand, and by the index of a boundary the draws that fell on it."""


def _count_summand(problem: Problem, summand: Summand) -> Iterator[tuple[Summand, list[int]]]:
    """Yield the summand once, with its number of walks for each of its boundaries."""
    from lacesat.search.engines.transfer.walks import summand_counts

    yield summand, summand_counts(problem.steps, summand)


def _draw_grounds(problem: Problem, seed: int, draws: Draws) -> Iterator[tuple[int, str]]:
    """Yield each draw's number and its canonical ground, or "" if `primitive` rejects it.

    Each draw has a random generator of its own, so no ground depends on the jobs or on the limit.
    """
    from lacesat.search.engines.transfer.sampling import WalkSampler
    from lacesat.search.engines.transfer.transfer_operator import TransferOperator

    summand, wanted = draws
    operator = TransferOperator(problem.steps, summand.term, summand.pairs)
    boundaries = list(operator.boundaries(summand.residue, summand.modulus))
    for boundary, numbers in wanted.items():
        sampler = WalkSampler(operator, boundaries[boundary])
        for number in numbers:
            ground = sampler.ground(problem.period, Random(f"walk {seed} {number}"))
            wanted_ground = not problem.primitive or is_primitive(ground)
            yield number, str(ground.canonical(problem.steps)) if wanted_ground else ""


class _Sampler:
    """Counts every summand once, and then draws grounds in batches."""

    def __init__(self, plan: Plan, seed: int, jobs: int, report: Reporter) -> None:
        self.plan, self.problem, self.seed = plan, plan.problem, seed
        self.jobs, self.report = jobs, report
        self.is_quick = TRANSFER.is_quick(plan.problem)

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

    def grounds(self, limit: int) -> Generator[Ground, None, None]:
        """Yield `limit` independent draws, or nothing if the problem has no ground."""
        from lacesat.search.engines.transfer.sampling import weighted_index

        summands, multiplicity = self.plan.summands(), self.plan.terms[self.problem.period]
        counts = self._collect(
            partial(_count_summand, self.problem), summands, len(summands), self.is_quick
        )
        if not self.plan.counts(
            {summand: sum(boundaries) for summand, boundaries in counts.items()}
        ).by_pairs:
            return
        boundaries = [(summand, i) for summand in summands for i in range(len(counts[summand]))]
        totals = list(
            accumulate(multiplicity[summand.term] * counts[summand][i] for summand, i in boundaries)
        )
        numbers = range(0)
        while limit:
            spare = limit // 8 + numbers.stop // 4 if self.problem.primitive else 0
            numbers = range(numbers.stop, numbers.stop + min(MAX_BATCH, limit + spare))
            wanted: dict[Summand, dict[int, list[int]]] = {p: defaultdict(list) for p in summands}
            for number in numbers:
                # The seed strings decide which grounds a seed gives, so they must not change.
                summand, boundary = boundaries[
                    weighted_index(Random(f"fan {self.seed} {number}"), totals)
                ]
                wanted[summand][boundary].append(number)
            draws = [item for item in wanted.items() if item[1]]
            here = self.is_quick and len(numbers) < 2000
            drawn = self._collect(
                partial(_draw_grounds, self.problem, self.seed), draws, len(numbers), here
            )
            texts = [drawn[number] for number in numbers if drawn[number]][:limit]
            limit -= len(texts)
            yield from map(self.problem.ground, texts)


def sample_grounds(
    problem: Problem, limit: int, seed: int, jobs: int | None, progress: Reporter | None
) -> Generator[Ground, None, None]:
    """Check the arguments at once, and return a stream of `limit` uniformly random grounds."""
    plan = Plan(problem)
    require_whole("the limit", limit, 1)
    require_whole("the seed", seed, 0)
    most_workers = TRANSFER.workers_that_fit(plan.problem, free_memory(), sampling=True)
    jobs = min(job_count(jobs), most_workers)
    return _Sampler(plan, seed, jobs, progress or (lambda progress: None)).grounds(limit)

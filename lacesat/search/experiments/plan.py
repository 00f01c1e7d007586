"""The plan of a comparison, with every part checked: what to run, how often, and what to show."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from lacesat.errors import InputError, require_positive, require_whole
from lacesat.search.engines.method import Method
from lacesat.search.experiments.instance import Instance
from lacesat.search.experiments.limits import Limits
from lacesat.search.experiments.measures import Measure, measure_named
from lacesat.search.experiments.methods import Contenders, listed, pair_named
from lacesat.search.experiments.scores import grouped

MAX_TRIALS = 100_000


@dataclass(frozen=True)
class Plan:
    """What `compare` is to do."""

    instances: list[Instance]
    contenders: Contenders
    methods: dict[str, list[Method]]
    """The methods for each kind of question."""
    seeds: list[int]
    repeats: int
    limits: Limits
    ranked_by: Measure
    scatter: list[str]
    """The labels of the methods for the scatter plot, or none for the default."""

    @classmethod
    def of(
        cls,
        instances: Iterable[Instance],
        contenders: Contenders,
        *,
        seeds: Any,
        repeats: int,
        limits: Limits,
        rank_by: str,
        scatter: Any,
    ) -> "Plan":
        """Check these arguments of the public `compare`."""
        require_whole("repeats", repeats, 1)
        require_positive("the timeout", limits.seconds)
        require_positive("the memory limit", limits.memory_mb)
        seeds = listed(seeds)
        for seed in seeds:
            require_whole("a seed", seed, 0)
        seeds = list(dict.fromkeys(seeds))
        instances = list(dict.fromkeys(instances))
        if len({(str(each.problem), each.question) for each in instances}) < len(instances):
            raise InputError("two instances differ only in their clauses; compare each by itself")
        by_kind = grouped(instances, lambda instance: instance.kind)
        methods = {kind: contenders.methods(group) for kind, group in by_kind.items()}
        count = repeats * len(seeds) * sum(len(methods[each.kind]) for each in instances)
        if count > MAX_TRIALS:
            raise InputError(f"{count:,} trials are past the limit of {MAX_TRIALS:,}")
        if not count:
            raise InputError("a comparison needs at least one period, one method and one seed")
        everyone = [method for group in methods.values() for method in group]
        pair = [] if scatter is None else pair_named(everyone, listed(scatter))
        ranked_by = measure_named(rank_by)
        return cls(instances, contenders, methods, seeds, repeats, limits, ranked_by, pair)

    @property
    def repeat_numbers(self) -> range:
        return range(1, self.repeats + 1)

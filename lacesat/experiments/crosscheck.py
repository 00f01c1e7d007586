"""Comparing the sets of grounds that different engines give."""

from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any, Unpack

from lacesat.errors import InputError
from lacesat.model.ground import Ground
from lacesat.model.verify import check
from lacesat.runs.search import Options, Search
from lacesat.space.problem import PeriodLike, Problem


@dataclass(frozen=True)
class Crosscheck:
    """Each engine's count, and each ground that is amiss, with what is wrong."""

    counts: dict[str, int]
    differences: tuple[tuple[str, str], ...]

    @property
    def agreed(self) -> bool:
        return not self.differences


def _flaw(line: str, problem: Problem) -> str | None:
    ground = Ground.parse(line)
    if not (verdict := check(ground)):
        return str(verdict)
    if not problem.design and ground.canonical(problem.steps) != ground:
        return "not canonical"
    return None if problem.accepts(ground, problem.constraints) else "breaks a constraint"


def crosscheck(
    period: PeriodLike, engines: Sequence[str] = ("sat", "backtrack"), **options: Unpack[Options]
) -> Crosscheck:
    """Enumerate with each engine, compare the sets, and verify every ground.

    >>> crosscheck("2x2")
    Crosscheck(counts={'sat': 12, 'backtrack': 12}, differences=())
    """
    if len(set(engines)) < 2:
        raise InputError("a crosscheck needs two different engines")
    for name in ("engine", "limit", "out"):
        if options.get(name) is not None:
            raise InputError(f"a crosscheck compares whole sets in memory, and takes no {name}")
    searches = {}
    for engine in engines:
        own: dict[str, Any] = {**options, "engine": engine}
        if engine != "sat" and "sat" in engines:
            own |= {"solver": None, "encoding": None}
        searches[engine] = Search(period, **own)
    found = {}
    for engine, search in searches.items():
        with closing(search.texts()) as blocks:
            found[engine] = Counter(line for block in blocks for line in block.split())
    differences = []
    for line in sorted(set().union(*found.values())):
        notes = [
            f"{lines[line]} times from {engine}" if lines[line] else f"missing from {engine}"
            for engine, lines in found.items()
            if lines[line] != 1
        ]
        notes += filter(None, [_flaw(line, search.problem)])
        if notes:
            differences.append((line, "; ".join(notes)))
    return Crosscheck(
        {engine: lines.total() for engine, lines in found.items()}, tuple(differences)
    )

"""Comparing the sets of grounds that different engines give."""

from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

from lacesat.errors import InputError
from lacesat.model.ground import Ground
from lacesat.model.verify import check
from lacesat.search.problem.problem import Problem
from lacesat.search.runs.options import Request
from lacesat.search.runs.search import Search, quick_count
from lacesat.search.runs.store.manifest import WHOLE


@dataclass(frozen=True)
class Crosscheck:
    """The outcome of listing one problem with several engines, as `crosscheck` returns it.

    Attributes:
        counts: The number of grounds that each engine listed, by the engine's name.
        differences: A (ground, message) for each ground that an engine missed or repeated, or
            that is invalid, is not canonical or breaks a constraint. The ground is in text form.
        transfer: The transfer matrix's count as a second opinion, or None if it does not apply
            or would be slow.
    """

    counts: dict[str, int]
    differences: tuple[tuple[str, str], ...]
    transfer: int | None = field(default=None, repr=False, compare=False)

    @property
    def agreed(self) -> bool:
        """Whether the engines listed the same valid grounds, as many as `transfer` if known."""
        return not self.differences and self.transfer in (None, *self.counts.values())


def _fault_of(line: str, problem: Problem) -> str | None:
    """Return what is wrong with a listed ground, or None if nothing is."""
    ground = Ground.parse(line)
    if not (verdict := check(ground)):
        return str(verdict)
    if not problem.user_clauses and ground.canonical(problem.steps) != ground:
        return "not canonical"
    return None if problem.accepts(ground, problem.constraints) else "breaks a constraint"


def check_engines(problem: Problem, engines: Sequence[str], options: dict[str, Any]) -> Crosscheck:
    """Enumerate with each engine, compare the sets, and verify every ground."""
    if len(set(engines)) < 2:
        raise InputError("a crosscheck needs two different engines")
    for name in ("engine", "limit", "out"):
        if options.get(name) is not None:
            raise InputError(f"a crosscheck compares whole sets in memory, and takes no {name}")
    searches = {}
    for engine in engines:
        own: Any = {**options, "engine": engine}
        if engine != "sat" and "sat" in engines:
            own |= dict.fromkeys(["solver", "solver_command", "solver_library", "encoding"])
        searches[engine] = Search(Request(problem, **own), lists=True)
    found = {}
    for engine, search in searches.items():
        with closing(search.texts()) as blocks:
            found[engine] = Counter(
                line for block in blocks for line in block.text.decode().split()
            )
    differences = []
    for line in sorted(set().union(*found.values())):
        notes = [
            f"{lines[line]} times from {engine}" if lines[line] else f"missing from {engine}"
            for engine, lines in found.items()
            if lines[line] != 1
        ]
        notes += filter(None, [_fault_of(line, search.problem)])
        if notes:
            differences.append((line, "; ".join(notes)))
    request = search.request
    own_variants = any(
        s.method.recipe and s.method.recipe.own_variants() for s in searches.values()
    )
    whole = request.part == WHOLE and not own_variants
    return Crosscheck(
        {engine: lines.total() for engine, lines in found.items()},
        tuple(differences),
        quick_count(request.problem, request.jobs) if whole else None,
    )

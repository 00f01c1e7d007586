"""Checking a certificate. It uses no solver, and believes nothing but the problem and the cubes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from time import perf_counter

from lacesat.errors import InputError, excerpt
from lacesat.model.ground import Ground
from lacesat.model.verify import check
from lacesat.search.encoding import claims, dimacs
from lacesat.search.problem import digest
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube, Rows, distinct, in_cube
from lacesat.search.proofs.certify import Certificate, Holding, each_part, single_part, summary
from lacesat.search.proofs.checkers import Checker
from lacesat.search.proofs.folder import Folder, Part
from lacesat.support import text
from lacesat.support.workers.progress import Reporter


def _lines_of(path: Path) -> list[str]:
    with text.opened(path) as lines:
        return [line.strip() for line in lines if line.strip()]


@dataclass
class _Inspector:
    """A fault is raised as an InputError, and is the part's result."""

    problem: Problem
    cubes: Sequence[Cube]
    checker: Checker

    @cached_property
    def _claims(self) -> claims.CubeClaims:
        return claims.CubeClaims(self.problem)

    def _ground(self, line: str, is_wanted: bool) -> Ground:
        problem, ground = self.problem, Ground.parse(line)
        if ground.period != problem.period or not ground.arcs <= self._claims.torus.number.keys():
            raise InputError(f"{excerpt(line)} has another period or other steps")
        if not (verdict := check(ground)):
            raise InputError(f"the ground {excerpt(line)} is {verdict}")
        if problem.accepts(ground, problem.constraints) != is_wanted:
            how = "is listed, but breaks a constraint" if is_wanted else "is wanted, but excluded"
            raise InputError(f"the ground {excerpt(line)} {how}")
        return ground

    def _rows(self, lines: Iterable[str], cube: Cube, is_wanted: bool) -> Rows:
        """Valid, canonical, in the cube and distinct, so that none is counted twice."""
        torus = self._claims.torus
        rows = torus.rows_of(self._ground(line, is_wanted) for line in lines)
        if len(strays := rows[~(torus.are_canonical(rows) & in_cube(rows, cube))]):
            stray = excerpt(torus.text(strays[:1]).strip())
            raise InputError(f"the ground {stray} is not canonical, or belongs to another cube")
        if len(distinct(rows)) < len(rows):
            raise InputError("a ground is listed twice")
        return rows

    def _inspect(self, part: Part) -> Holding:
        """The result comes from the rows that were verified, and from no second reading."""
        for path in filter(None, (part.grounds, part.formula, part.proof)):
            if not path.is_file():
                raise InputError(f"{path} is missing")
        stored, held = _lines_of(part.formula), Holding(0, 0)
        if part.cube is None:
            built = claims.cover_lines(self.problem, claims.uncovered(self.problem, self.cubes))
        else:
            listed = self._rows(_lines_of(part.grounds) if part.grounds else [], part.cube, True)
            others = (line.split()[-1] for line in stored if line.startswith(claims.EXCLUDED))
            excluded = self._rows(others, part.cube, False)
            own = self._claims.own_clauses(part.cube, listed, excluded)
            built = self._claims.lines(part.cube, own, excluded)
            held = Holding(len(listed), digest.of_rows(self._claims.torus, listed))
        if stored != built:
            raise InputError(f"{part.formula} is not the formula of this problem and these grounds")
        if objection := self.checker.objection("\n".join([*built, ""]), part.proof):
            raise InputError(f"{self.checker} does not accept {part.proof}: {objection}")
        return held

    def __call__(self, part: Part) -> Iterator[Holding | str]:
        try:
            yield self._inspect(part)
        except InputError as fault:
            yield f"{part.name}: {fault}"


def check_proofs(path: Path, judge: Checker, jobs: int, progress: Reporter | None) -> Certificate:
    """Build each formula again, verify each ground, and give each proof to the checker."""
    began = perf_counter()
    if path.is_file():
        with text.unpacked(path) as stream:
            text.require_kind(stream, str(path), "proof")
        parts, cubes = [single_part(path)], list[Cube]([()])
        with text.opened(parts[0].formula) as lines:
            problem = dimacs.problem_of(lines, str(parts[0].formula))
    else:
        folder = Folder.read(path)
        problem, parts, cubes = folder.problem, folder.parts(), folder.cubes
    faults = [f"the cubes {list(a)} and {list(b)} overlap" for a, b in claims.overlaps(cubes)]
    results = each_part(_Inspector(problem, cubes, judge), parts, jobs, progress, ordered=True)
    faults += (result for result in results if isinstance(result, str))
    held = {part: result for part, result in zip(parts, results) if isinstance(result, Holding)}
    found = summary(problem, {} if faults else held, began)
    return replace(found, checker=str(judge), faults=tuple(faults))

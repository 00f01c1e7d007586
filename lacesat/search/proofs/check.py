"""Checking a certificate, without a solver.

Only the question and the cubes are taken from the certificate as given. Every listed ground is
verified, every formula is built again, and every proof goes to an independent DRAT checker.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from time import perf_counter

from lacesat.errors import InputError, excerpt
from lacesat.model.ground import Ground
from lacesat.model.verify import check
from lacesat.search.encoding import claims
from lacesat.search.encoding.files import formula_file
from lacesat.search.problem import digest
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube, Rows, distinct, in_cube
from lacesat.search.proofs.certify import (
    Certificate,
    CountAndDigest,
    for_each_claim,
    single_claim,
    summary,
)
from lacesat.search.proofs.checkers import Checker
from lacesat.search.proofs.folder import Claim, Folder
from lacesat.support import text
from lacesat.support.workers.progress import Reporter


def _lines_of(path: Path) -> list[str]:
    with text.opened(path) as lines:
        return [line.strip() for line in lines if line.strip()]


@dataclass
class _ClaimChecker:
    """Checks claims in a worker. For each it yields its count and digest, or a fault's message."""

    problem: Problem
    cubes: Sequence[Cube]
    checker: Checker
    optimum: claims.Optimum | None = None

    @cached_property
    def _claims(self) -> claims.CubeClaims:
        return claims.CubeClaims(self.problem, self.optimum)

    def _ground(self, line: str, is_wanted: bool) -> Ground:
        """Parse and verify a ground, which must meet the constraints exactly if `is_wanted`."""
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
        """Parse grounds, and require them to be valid, canonical, in the cube and distinct."""
        torus = self._claims.torus
        rows = torus.rows_of(self._ground(line, is_wanted) for line in lines)
        if len(misplaced := rows[~(torus.are_canonical(rows) & in_cube(rows, cube))]):
            shown = excerpt(torus.text(misplaced[:1]).strip())
            raise InputError(f"the ground {shown} is not canonical, or belongs to another cube")
        if len(distinct(rows)) < len(rows):
            raise InputError("a ground is listed twice")
        return rows

    def _require_witness(self, listed: Rows, optimum: claims.Optimum) -> None:
        """Require one listed ground that has the optimum's value, or none if there is no value."""
        values = list(map(optimum.objective.value, self._claims.torus.grounds(listed)))
        if values != ([] if optimum.value is None else [optimum.value]):
            has = f"has {', '.join(map(str, values[:9]))}" if values else "is missing"
            raise InputError(
                f"it claims {optimum.objective.measure} {optimum.value}, but the witness {has}"
            )

    def _check(self, claim: Claim) -> CountAndDigest:
        """Check one claim, and raise InputError at its first fault.

        The count and the digest come from the rows that were verified, never from a second reading
        of the file.
        """
        for path in filter(None, (claim.grounds, claim.formula, claim.proof)):
            if not path.is_file():
                raise InputError(f"{path} is missing")
        stored, total = _lines_of(claim.formula), CountAndDigest(0, 0)
        if claim.cube is None:
            built = claims.cover_lines(self.problem, claims.uncovered(self.problem, self.cubes))
        else:
            listed = self._rows(_lines_of(claim.grounds) if claim.grounds else [], claim.cube, True)
            if self.optimum:
                self._require_witness(listed, self.optimum)
            others = (line.split()[-1] for line in stored if line.startswith(claims.EXCLUDED))
            excluded = self._rows(others, claim.cube, False)
            own = self._claims.own_clauses(claim.cube, listed, excluded)
            built = self._claims.lines(claim.cube, own, excluded)
            total = CountAndDigest(len(listed), digest.of_rows(self._claims.torus, listed))
        if stored != built:
            raise InputError(
                f"{claim.formula} is not the formula of this problem and these grounds"
            )
        if objection := self.checker.objection("\n".join([*built, ""]), claim.proof):
            raise InputError(f"{self.checker} does not accept {claim.proof}: {objection}")
        return total

    def __call__(self, claim: Claim) -> Iterator[CountAndDigest | str]:
        try:
            yield self._check(claim)
        except InputError as fault:
            yield f"{claim.name}: {fault}"


def check_proofs(path: Path, checker: Checker, jobs: int, progress: Reporter | None) -> Certificate:
    """Build each formula again, verify each ground, and give each proof to the checker."""
    began, optimum = perf_counter(), None
    if path.is_file():
        with text.unpacked(path) as stream:
            text.require_kind(stream, str(path), "proof")
        all_claims, cubes = [single_claim(path)], list[Cube]([()])
        with text.opened(all_claims[0].formula) as lines:
            problem = formula_file.problem_of(lines, str(all_claims[0].formula))
    else:
        folder = Folder.read(path)
        problem, all_claims, cubes = folder.problem, folder.claims(), folder.cubes
        optimum = folder.optimum
    faults = [f"the cubes {list(a)} and {list(b)} overlap" for a, b in claims.overlaps(cubes)]
    results = for_each_claim(
        _ClaimChecker(problem, cubes, checker, optimum), all_claims, jobs, progress, ordered=True
    )
    faults += (result for result in results if isinstance(result, str))
    totals = {
        claim: result
        for claim, result in zip(all_claims, results)
        if isinstance(result, CountAndDigest)
    }
    found = summary(problem, {} if faults else totals, began)
    if optimum:
        value = None if faults else optimum.value
        found = replace(found, objective=str(optimum.objective), value=value)
    return replace(found, checker=str(checker), faults=tuple(faults))

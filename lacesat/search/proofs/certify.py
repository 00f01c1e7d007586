"""Making a certificate: the list of grounds, with DRAT proofs that there are no more.

Each cube's grounds are listed and then blocked by clauses, and a solver refutes what remains. One
more refutation shows that the cubes cover the search. encoding/claims.py builds the formulas.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from itertools import chain
from pathlib import Path
from time import perf_counter
from typing import NamedTuple, TypeVar

import numpy as np

from lacesat.backends import builtin
from lacesat.errors import InputError, RunError
from lacesat.model.ground import Ground
from lacesat.search.encoding import claims
from lacesat.search.encoding.formula import Clause, Formula
from lacesat.search.engines.base import LabelEngine
from lacesat.search.engines.method import Method
from lacesat.search.engines.table import DEFAULT_ENGINE
from lacesat.search.problem import digest
from lacesat.search.problem.cubes import plan
from lacesat.search.problem.objective import Objective
from lacesat.search.problem.problem import Problem
from lacesat.search.proofs.folder import Claim, Folder, formula_beside
from lacesat.support.files import require_place, write_atomically
from lacesat.support.locks import is_vacant, locked
from lacesat.support.workers.pool import in_processes
from lacesat.support.workers.progress import Progress, Reporter

PROVER = "glucose3"

Result = TypeVar("Result")


@dataclass(frozen=True)
class Certificate:
    """The summary of a certificate, as `certify` and `check_certificate` return it.

    `certify --json` prints the same fields. If a check finds faults, the count and the sizes are 0,
    and the digest and the hash are those of nothing.

    Attributes:
        problem: The period and the constraints, as text.
        count: The number of grounds listed.
        digest: The order-independent digest of those grounds, as 16 hexadecimal digits.
        cubes: The number of cubes, each of which has a proof of its own.
        formula_bytes: The total size of the DIMACS files.
        proof_bytes: The total size of the DRAT files.
        sha256: A hash of the names and hashes of the files of grounds, formulas and proofs.
        seconds: The wall-clock time that this call took to write or to check it.
        checker: The proof checker that was used, or None if it has not been checked.
        faults: A message for each thing that the check found wrong.
        objective: For the certificate of an optimum, what is optimised, as in "minimize vertices".
            Its one listed ground is the witness.
        value: The optimum's value, or None if there is no ground at all or the check failed.
    """

    problem: str
    count: int
    digest: str
    cubes: int
    formula_bytes: int
    proof_bytes: int
    sha256: str
    seconds: float
    checker: str | None = None
    faults: tuple[str, ...] = ()
    objective: str | None = None
    value: int | None = None

    @property
    def passed(self) -> bool:
        """Whether the certificate was checked, and no fault was found."""
        return self.checker is not None and not self.faults


class CountAndDigest(NamedTuple):
    """The number and the digest of the grounds that are listed with one claim."""

    size: int
    digest: int


def summary(problem: Problem, totals: Mapping[Claim, CountAndDigest], began: float) -> Certificate:
    """Summarise claims whose files are complete. `began` is the `perf_counter` at the start."""
    all_claims, hashes = list(totals), sha256()
    for claim in all_claims:
        hashes.update("".join(f"{h}  {name}\n" for name, h in claim.hashes().items()).encode())
    return Certificate(
        problem=str(problem),
        count=sum(total.size for total in totals.values()),
        digest=digest.hexadecimal(digest.combined(total.digest for total in totals.values())),
        cubes=sum(claim.cube is not None for claim in all_claims),
        formula_bytes=sum(claim.formula.stat().st_size for claim in all_claims),
        proof_bytes=sum(claim.proof.stat().st_size for claim in all_claims),
        sha256=hashes.hexdigest(),
        seconds=round(perf_counter() - began, 3),
    )


def for_each_claim(
    work: Callable[[Claim], Iterable[Result]],
    all_claims: Sequence[Claim],
    jobs: int,
    progress: Reporter | None,
    ordered: bool = False,
) -> list[Result]:
    """Run `work`, which yields one result, on each claim in worker processes."""
    results: list[Result] = []

    def report(_: object = None) -> None:
        if progress:
            progress(Progress(len(results), len(all_claims)))

    with closing(in_processes(work, all_claims, jobs, ordered, report)) as messages:
        for result in messages:
            results.append(result)
            report()
    return results


def _refutation(formula: Formula, more: Iterable[Clause] = ()) -> str:
    """Return a DRAT proof that the formula, with `more` clauses, is unsatisfiable."""
    with builtin.new_solver(PROVER, with_proof=True) as solver:
        solver.append_formula(chain(formula.clauses, more))
        if solver.solve():
            ground = claims.ground_of(formula, solver.get_model())
            raise RunError(f"the ground {ground} was missed; this is a bug")
        steps = solver.get_proof() or []
    # If unit propagation refutes the formula as it is loaded, the solver logs no empty clause.
    return "\n".join([*steps, *([] if steps[-1:] == ["0"] else ["0"]), ""])


@dataclass
class _Prover:
    """Writes the files of claims in a worker, reusing one formula and one engine for all."""

    problem: Problem
    cubes: Sequence[tuple[int, ...]]

    @cached_property
    def _claims(self) -> claims.CubeClaims:
        return claims.CubeClaims(self.problem)

    @cached_property
    def _engine(self) -> LabelEngine:
        engine: LabelEngine = Method.of(DEFAULT_ENGINE, claims.RECIPE).start(self.problem)
        engine.left_to_filter = ()  # grounds that a filter would drop need blocking too
        return engine

    def __call__(self, claim: Claim) -> Iterator[None]:
        self.prove(claim)
        claim.mark_done()
        yield None

    def prove(self, claim: Claim) -> None:
        """Write a claim's formula and its refutation, after listing its cube's grounds if any."""
        if claim.cube is None:
            formula = claims.uncovered(self.problem, self.cubes)
            lines, proof = claims.cover_lines(self.problem, formula), _refutation(formula)
        else:
            engine = self._engine
            rows = np.concatenate([engine.no_rows(), *engine.solve(claim.cube)])
            wanted = engine.torus.meet(rows, self.problem, self.problem.left_to_filter)
            if claim.grounds:
                write_atomically(claim.grounds, engine.torus.text(rows[wanted]))
            elif wanted.any():
                raise RunError(
                    f"there is a ground after all: {engine.torus.text(rows[wanted][:1])}"
                )
            own = self._claims.own_clauses(claim.cube, rows[wanted], rows[~wanted])
            lines = self._claims.lines(claim.cube, own, rows[~wanted])
            proof = _refutation(self._claims.formula, own)
        write_atomically(claim.formula, "\n".join([*lines, ""]))
        write_atomically(claim.proof, proof)


def single_claim(proof: Path) -> Claim:
    """Return the claim of a stand-alone proof: the whole search as one cube, with no grounds."""
    return Claim(str(proof), (), formula_beside(proof), proof)


def require_room_for_proof(problem: Problem, proof: Path) -> None:
    """Refuse a stand-alone proof whose formula would replace a file, which the user never named.

    A file that already holds that very formula may stay, so a command can be repeated.
    """
    formula = formula_beside(proof)
    require_place(proof)
    require_place(formula)
    if formula.exists():
        builder = claims.CubeClaims(problem)
        none = builder.torus.rows_of([])
        text = "\n".join([*builder.lines((), builder.own_clauses((), none, none), none), ""])
        if formula.stat().st_size != len(text.encode()) or formula.read_bytes() != text.encode():
            raise InputError(
                f"the proof {proof} needs its formula beside it as {formula}, but another file "
                "has that name; move it, or give the proof another name"
            )


def prove_none(problem: Problem, proof: Path) -> None:
    """Write a proof that the problem has no ground, and its formula beside it."""
    require_room_for_proof(problem, proof)  # again, as the search may have taken hours
    _Prover(problem, [()]).prove(single_claim(proof))


def _existing_folder(
    path: Path, problem: Problem, objective: Objective | None = None
) -> Folder | None:
    """Return the certificate of the same question that is at `path`, or None if there is room."""
    if is_vacant(path):
        return None
    folder = Folder.read(path)
    theirs = folder.problem, folder.optimum.objective if folder.optimum else None
    if theirs != (problem, objective):
        there, here = (", ".join(map(str, filter(None, q))) for q in (theirs, (problem, objective)))
        raise InputError(f"{path} is the certificate of {there}, not of {here}")
    return folder


def require_room_for_optimum(problem: Problem, objective: Objective, path: Path) -> None:
    """Refuse a `path` that holds anything but an earlier certificate of the same optimum."""
    if file := next(filter(Path.is_file, [path, *path.parents]), None):
        raise InputError(f"{file} is a file, but the certificate of an optimum is a folder")
    _existing_folder(path, problem, objective)


def prove_optimum(
    problem: Problem, objective: Objective, best: Ground | None, excluded: list[Ground], path: Path
) -> None:
    """Write the certificate that no ground is better than `best`, or that there is none at all.

    `excluded` has, in canonical form, each better ground that the clauses allow and a filter drops.
    """
    optimum = claims.Optimum(objective, objective.value(best) if best else None)
    builder, folder = claims.CubeClaims(problem, optimum), Folder(path, problem, [()], optimum)
    witness = builder.torus.rows_of([best.canonical(problem.steps)] if best else [])
    others = builder.torus.rows_of(excluded)
    own = builder.own_clauses((), witness, others)
    proof = _refutation(builder.formula, own)
    with locked(path):
        _existing_folder(path, problem, objective)
        folder.write()
        (claim,) = folder.claims()
        assert claim.grounds
        write_atomically(claim.grounds, builder.torus.text(witness))
        write_atomically(claim.formula, "\n".join([*builder.lines((), own, others), ""]))
        write_atomically(claim.proof, proof)


def write_certificate(
    problem: Problem, path: Path, jobs: int, progress: Reporter | None
) -> Certificate:
    """Write each cube's grounds and proof to a folder, skipping those that are finished."""
    began = perf_counter()
    _existing_folder(path, problem)  # refuse an unrelated folder before the lock touches it
    with locked(path):
        if (folder := _existing_folder(path, problem)) is None:
            folder = Folder(path, problem, plan(problem))
            folder.write()
        (path / "cubes").mkdir(exist_ok=True)
        all_claims = folder.claims()
        if waiting := [claim for claim in all_claims if not claim.is_done()]:
            for_each_claim(_Prover(problem, folder.cubes), waiting, jobs, progress)
        texts = (claim.grounds.read_bytes() if claim.grounds else b"" for claim in all_claims)
        totals = {
            p: CountAndDigest(*digest.of_text(problem.period, t)) for p, t in zip(all_claims, texts)
        }
        return summary(problem, totals, began)

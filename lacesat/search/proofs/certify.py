"""Listing the grounds with a proof that there are no more."""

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
from lacesat.search.encoding import claims
from lacesat.search.encoding.formula import Clause, Formula
from lacesat.search.engines.base import LabelEngine
from lacesat.search.engines.method import Method
from lacesat.search.engines.table import DEFAULT_ENGINE
from lacesat.search.problem import digest
from lacesat.search.problem.cubes import plan
from lacesat.search.problem.problem import Problem
from lacesat.search.proofs.folder import Folder, Part, formula_beside
from lacesat.support.files import write_atomically
from lacesat.support.locks import is_vacant, locked
from lacesat.support.workers.pool import in_processes
from lacesat.support.workers.progress import Progress, Reporter

PROVER = "glucose3"

Result = TypeVar("Result")


@dataclass(frozen=True)
class Certificate:
    """What a certificate holds. After a check it has a `checker`, and passed if it has no `faults`.

    `sha256` is the hash of its files' names and hashes.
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

    @property
    def passed(self) -> bool:
        return self.checker is not None and not self.faults


class Holding(NamedTuple):
    """The number and the digest of one part's grounds."""

    size: int
    digest: int


def summary(problem: Problem, held: Mapping[Part, Holding], began: float) -> Certificate:
    """Of parts whose files are all there and sound. It reads no ground itself."""
    parts, hashes = list(held), sha256()
    for part in parts:
        hashes.update("".join(f"{h}  {name}\n" for name, h in part.hashes().items()).encode())
    return Certificate(
        problem=str(problem),
        count=sum(holding.size for holding in held.values()),
        digest=digest.hexadecimal(digest.combined(holding.digest for holding in held.values())),
        cubes=sum(part.cube is not None for part in parts),
        formula_bytes=sum(part.formula.stat().st_size for part in parts),
        proof_bytes=sum(part.proof.stat().st_size for part in parts),
        sha256=hashes.hexdigest(),
        seconds=round(perf_counter() - began, 3),
    )


def each_part(
    work: Callable[[Part], Iterable[Result]],
    parts: Sequence[Part],
    jobs: int,
    progress: Reporter | None,
    ordered: bool = False,
) -> list[Result]:
    """The one result of each part, from workers."""
    results: list[Result] = []

    def tell(_: object = None) -> None:
        if progress:
            progress(Progress(len(results), len(parts)))

    with closing(in_processes(work, parts, jobs, ordered, tell)) as messages:
        for result in messages:
            results.append(result)
            tell()
    return results


def _refutation(formula: Formula, more: Iterable[Clause] = ()) -> str:
    with builtin.new_solver(PROVER, with_proof=True) as solver:
        solver.append_formula(chain(formula.clauses, more))
        if solver.solve():
            ground = claims.ground_of(formula, solver.get_model())
            raise RunError(f"the ground {ground} was missed; this is a bug")
        steps = solver.get_proof() or []
    # A formula that falls to unit propagation while it is read leaves no empty clause.
    return "\n".join([*steps, *([] if steps[-1:] == ["0"] else ["0"]), ""])


@dataclass
class _Prover:
    """It keeps its formula and its engine from one part to the next."""

    problem: Problem
    cubes: Sequence[tuple[int, ...]]

    @cached_property
    def _claims(self) -> claims.CubeClaims:
        return claims.CubeClaims(self.problem)

    @cached_property
    def _engine(self) -> LabelEngine:
        engine: LabelEngine = Method.of(DEFAULT_ENGINE, claims.RECIPE).start(self.problem)
        engine.left_to_filter = ()  # what a filter drops must be blocked too
        return engine

    def __call__(self, part: Part) -> Iterator[None]:
        self.prove(part)
        part.mark_done()
        yield None

    def prove(self, part: Part) -> None:
        if part.cube is None:
            formula = claims.uncovered(self.problem, self.cubes)
            lines, proof = claims.cover_lines(self.problem, formula), _refutation(formula)
        else:
            engine, names = self._engine, self.problem.left_to_filter
            rows = np.concatenate([engine.no_rows(), *engine.solve(part.cube)])
            wanted = np.ones(len(rows), bool)
            if names:
                wanted[:] = [self.problem.accepts(g, names) for g in engine.torus.grounds(rows)]
            if part.grounds:
                write_atomically(part.grounds, engine.torus.text(rows[wanted]))
            elif wanted.any():
                raise RunError(
                    f"there is a ground after all: {engine.torus.text(rows[wanted][:1])}"
                )
            own = self._claims.own_clauses(part.cube, rows[wanted], rows[~wanted])
            lines = self._claims.lines(part.cube, own, rows[~wanted])
            proof = _refutation(self._claims.formula, own)
        write_atomically(part.formula, "\n".join([*lines, ""]))
        write_atomically(part.proof, proof)


def single_part(proof: Path) -> Part:
    """The whole search as one cube, with no grounds."""
    return Part(str(proof), (), formula_beside(proof), proof)


def prove_none(problem: Problem, proof: Path) -> None:
    _Prover(problem, [()]).prove(single_part(proof))


def _folder(path: Path, problem: Problem) -> Folder | None:
    """The certificate to go on with, or None for a new one."""
    if is_vacant(path):
        return None
    if (folder := Folder.read(path)).problem != problem:
        raise InputError(f"{path} is the certificate of {folder.problem}, not of {problem}")
    return folder


def write_certificate(
    problem: Problem, path: Path, jobs: int, progress: Reporter | None
) -> Certificate:
    """Write each cube's grounds and proof to a folder, leaving the finished ones as they are."""
    began = perf_counter()
    _folder(path, problem)  # refuse a stranger's folder before the lock touches it
    with locked(path):
        if (folder := _folder(path, problem)) is None:
            folder = Folder(path, problem, plan(problem))
            folder.write()
        (path / "cubes").mkdir(exist_ok=True)
        parts = folder.parts()
        if waiting := [part for part in parts if not part.is_done()]:
            each_part(_Prover(problem, folder.cubes), waiting, jobs, progress)
        texts = (part.grounds.read_bytes() if part.grounds else b"" for part in parts)
        held = {p: Holding(*digest.of_text(problem.period, t)) for p, t in zip(parts, texts)}
        return summary(problem, held, began)

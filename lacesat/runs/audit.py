"""Checking a run folder without trusting the engine that filled it."""

import random
import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from lacesat.counting.plan import Piece, Plan
from lacesat.engines import ENGINES, TRANSFER
from lacesat.engines.base import Method, can_take, engine_class
from lacesat.engines.sat import solvers
from lacesat.errors import InputError, RunError, excerpt
from lacesat.formula import claims
from lacesat.model.ground import Ground
from lacesat.runs.execute import execute
from lacesat.runs.job import Job, Work
from lacesat.runs.pool import job_count
from lacesat.runs.progress import Progress, Reporter
from lacesat.runs.transfer import TransferJob, quick_count
from lacesat.space.cubes import is_cube
from lacesat.space.problem import Problem
from lacesat.store import digest
from lacesat.store.folder import DamagedManifest, RunFolder
from lacesat.store.manifest import Manifest, Record
from lacesat.store.status import grounds_so_far

_LEAST_PACE = 1000
"""An engine that lists fewer grounds in a second audits only when it is asked to."""


@dataclass(frozen=True)
class Audit:
    """What an audit found. It passed if there are no `faults`."""

    faults: tuple[str, ...]
    cubes: int = 0
    count: int = 0
    sampled_cubes: int = 0
    sampled_grounds: int = 0
    method: str | None = None
    seed: int = 0
    transfer: int | None = None
    """The transfer matrix's count, if the listed total was held against it."""

    @property
    def passed(self) -> bool:
        return not self.faults


def _cover_faults(manifest: Manifest) -> Iterator[str]:
    """No cube begins another, and a solver proves that no canonical ground lies outside them."""
    cubes, problem = sorted(manifest.cubes), manifest.problem
    for cube, following in claims.overlaps(cubes):
        yield f"the cubes {list(cube)} and {list(following)} of the manifest overlap"
    if not all(is_cube(problem, cube) for cube in cubes):
        yield "the manifest has a cube that is no string of labels"
        return
    formula = claims.uncovered(problem, cubes)
    with solvers.new_solver("cadical153") as solver:
        solver.append_formula(formula.clauses)
        if solver.solve():
            ground = claims.ground_of(formula, solver.get_model())
            yield f"the manifest's cubes do not cover the search: none holds {ground}"


def _stored_faults(folder: RunFolder, records: dict[int, Record]) -> Iterator[str]:
    """Work out each file's count and digest again, from its tiles."""
    problem = folder.manifest.problem
    expected = {folder.grounds_path(n): record for n, record in records.items() if record.count}
    for path in sorted(folder.path.glob("grounds/*.parquet")):
        if path not in expected:
            if (
                not path.stem.isdigit()
                or int(path.stem) not in folder.manifest.numbers()
                or int(path.stem) in records
            ):
                yield f"{path} does not belong to this run"
            continue
        count, digests = 0, []
        try:
            for tiles in folder.tiles(expected[path]):
                if problem.design:
                    tiles = [str(Ground.parse(tile).canonical(problem.steps)) for tile in tiles]
                count += len(tiles)
                digests.append(digest.of_lines(problem.period, tiles))
        except (OSError, ValueError, LookupError) as error:
            yield f"{path} cannot be read: {error}"
            continue
        if (count, digest.combined(digests)) != (
            expected[path].count,
            int(expected[path].digest or "0", 16),
        ):
            yield f"{path} does not match the count and digest of its cube"


def _sample(records: dict[int, Record], sample: str | int, seed: int) -> list[int]:
    """Cubes in a random order, until there are that many or they hold that share."""
    numbers = random.Random(seed).sample(sorted(records), len(records))
    text = str(sample).strip().lower()
    if text == "all":
        return numbers
    if re.fullmatch("[0-9]{1,18}", text):
        return numbers[: int(text)]
    if not re.fullmatch(r"[0-9]*\.?[0-9]+ ?%", text) or float(text[:-1]) > 100:
        raise InputError(
            f"a sample is a number of cubes, a share such as 1%, or all; not {excerpt(text)}"
        )
    share = float(text[:-1]) / 100
    wanted, held = share * sum(record.count for record in records.values()), 0
    for size, number in enumerate(numbers):
        if held >= wanted and size >= share * len(numbers):
            return numbers[:size]
        held += records[number].count
    return numbers


def _other_method(problem: Problem, used: set[str]) -> Method:
    """An engine that had no part in the run, or else sat with another recipe and solver."""
    engines = {method.split("/")[0] for method in used}
    for name in ENGINES:
        if (
            name not in engines
            and engine_class(name).pace >= _LEAST_PACE
            and can_take(name, problem)
        ):
            return Method.of(name)
    return Method.of(encoding="every-cut", solver="minisat22")


def _checker(manifest: Manifest, engine: str | None, used: set[str]) -> tuple[Work, str]:
    """The work that solves a run's cubes again, and the name of its method."""
    if manifest.transfer:
        if engine not in (None, TRANSFER):
            raise InputError("only the engine transfer can do the pieces of its count again")
        return TransferJob.of(Plan(manifest.problem)), TRANSFER
    method = Method.of(engine) if engine else _other_method(manifest.problem, used)
    method.engine_class().check(manifest.problem)
    return Job(manifest.problem, method), str(method)


def _piece_faults(manifest: Manifest) -> Iterator[str]:
    if missing := Plan(manifest.problem).uncovered(map(Piece.of, manifest.cubes)):
        yield f"the manifest's pieces do not cover {len(missing)} of the terms exactly once"


def audit(
    folder: str | Path,
    *,
    sample: str | int = "1%",
    seed: int = 0,
    engine: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Reporter | None = None,
) -> Audit:
    """Check that the cubes cover the search and the files are intact, and solve a sample again.

    `sample` is a number of cubes, "all", or a share: "1%" takes cubes at random until they are 1%
    of the cubes and hold 1% of the grounds.
    """
    try:
        run = RunFolder(folder)
    except DamagedManifest as error:
        return Audit((str(error),))
    manifest, (records, damage) = run.manifest, run.survey()
    chosen, jobs = sorted(_sample(records, sample, seed)), job_count(jobs)
    if manifest.variants and chosen:
        raise InputError(
            f"{folder} was made with your own {', '.join(manifest.variants)}, which no other "
            "engine has; a sample of 0 checks the rest"
        )
    job, method = _checker(manifest, engine, {record.method for record in records.values()})
    cover = _piece_faults(manifest) if manifest.transfer else _cover_faults(manifest)
    faults = [*damage.values(), *cover]
    faults += () if manifest.transfer else _stored_faults(run, records)
    if missing := [n for n in manifest.numbers() if n not in records and n not in damage]:
        faults.append(
            f"{len(missing)} cube(s) are unfinished, the first {run.record_path(missing[0])}"
        )
    done = grounds = 0
    cubes = [(number, manifest.cubes[number]) for number in chosen]
    with closing(execute(job, cubes, jobs, scheduler)) as messages:
        for again in (
            item for message in messages for item in message if not isinstance(item, str)
        ):
            record = records[again.number]
            found = None if again.digest is None else digest.hexadecimal(again.digest)
            if (again.count, found) != (record.count, record.digest):
                faults.append(
                    f"{run.record_path(again.number)} has {record.count} grounds with the digest "
                    f"{record.digest}, but {method} finds {again.count} with {found}"
                )
            done, grounds = done + 1, grounds + (0 if manifest.transfer else record.count)
            if progress:
                progress(Progress(done, len(chosen), grounds))

    total, transfer = 0, None
    try:
        total = grounds_so_far(manifest, records.values())
    except RunError as error:
        faults.append(str(error))
    if len(records) == len(manifest.cubes) and not manifest.transfer and not manifest.variants:
        transfer = quick_count(manifest.problem, jobs)
    if transfer not in (None, total):
        faults.append(f"the cubes hold {total} grounds, but the transfer matrix counts {transfer}")
    cube_count = len(manifest.numbers())
    return Audit(tuple(faults), cube_count, total, done, grounds, method, seed, transfer)

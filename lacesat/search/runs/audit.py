"""Checking a run folder without trusting the engine that filled it."""

import random
import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from lacesat.errors import InputError, RunError, excerpt
from lacesat.search.problem import digest
from lacesat.search.runs.job import Job
from lacesat.search.runs.search import quick_count
from lacesat.search.runs.second_opinion import audit_method
from lacesat.search.runs.store.folder import DamagedManifest, RunFolder, own_variants
from lacesat.search.runs.store.manifest import Record
from lacesat.support.workers.machine import job_count
from lacesat.support.workers.progress import Progress, Reporter


@dataclass(frozen=True)
class Audit:
    """What an audit found. It `passed` if there are no `faults`.

    The run has `cubes` units of work, and `count` grounds. `method` solved `sampled_cubes` units
    again, which were picked by `seed` and hold `sampled_grounds`.
    """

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


def _stored_faults(folder: RunFolder, records: dict[int, Record]) -> Iterator[str]:
    """Work out each file's count and digest again, from its tiles."""
    for record in records.values():
        try:
            folder.texts(record)
        except InputError as fault:
            yield str(fault)
    numbers = (n for n in folder.manifest.numbers() if n not in records or records[n].sha256)
    expected = set(map(folder.grounds_path, numbers))
    for path in sorted(set(folder.path.glob("grounds/*.parquet")) - expected):
        yield f"{path} does not belong to this run"


def _sample(records: dict[int, Record], sample: str | int, seed: int) -> list[int]:
    """Pick units at random, until there are as many as `sample` says or they hold that share.

    A number of units is taken from those that hold grounds as long as there are any, since most
    units of `rows` may be empty. A share is drawn from all, so it can find one wrongly empty.
    """
    numbers = random.Random(seed).sample(sorted(records), len(records))
    text = str(sample).strip().lower()
    if text == "all":
        return numbers
    if re.fullmatch("[0-9]{1,18}", text):
        return sorted(numbers, key=lambda number: not records[number].count)[: int(text)]
    if not re.fullmatch(r"[0-9]{0,18}\.?[0-9]{1,18} ?%", text) or float(text[:-1]) > 100:
        raise InputError(
            f"a sample is a number of units of work, a share such as 1%, or all; "
            f"not {excerpt(text)}"
        )
    share = float(text[:-1]) / 100
    wanted, held = share * sum(record.count for record in records.values()), 0
    for size, number in enumerate(numbers):
        if held >= wanted and size >= share * len(numbers):
            return numbers[:size]
        held += records[number].count
    return numbers


def audit_folder(
    folder: str | Path,
    sample: str | int,
    seed: int,
    engine: str | None,
    jobs: int | None,
    scheduler: str | None,
    progress: Reporter | None,
) -> Audit:
    """Check that the units cover the search and the files are intact, and solve a sample again."""
    try:
        run = RunFolder(folder)
    except DamagedManifest as error:
        return Audit((str(error),))
    manifest, (records, damage, _) = run.manifest, run.survey()
    chosen, jobs = sorted(_sample(records, sample, seed)), job_count(jobs)
    # A variant that only breaks symmetry must give the usual grounds, so any engine can check it.
    narrowing = [name for name in own_variants(manifest) if not name.startswith("symmetry=")]
    if narrowing and chosen:
        raise InputError(
            f"{folder} was made with your own {', '.join(narrowing)}, which no other "
            "engine has; a sample of 0 (--sample 0) checks the rest"
        )
    used = {record.method.split("/")[0] for record in records.values()}
    method = audit_method(manifest.problem, lists := manifest.partition.lists, engine, used)
    job = Job(manifest.problem, method, manifest.units)
    if cover_faults := list(manifest.partition.faults(manifest.cubes)):
        chosen = []  # the run has failed already
    faults = [*damage.values(), *cover_faults]
    faults += _stored_faults(run, records)
    if missing := [n for n in manifest.numbers() if n not in records and n not in damage]:
        faults.append(
            f"{len(missing)} unit(s) of work are unfinished, such as {run.record_path(missing[0])}"
        )
    done = grounds = 0
    units = [(number, manifest.cubes[number]) for number in chosen]
    with closing(job.messages(units, jobs, scheduler)) as messages:
        for again in (
            item for message in messages if isinstance(message, list) for item in message
        ):
            record = records[again.number]
            found = None if again.digest is None else digest.hexadecimal(again.digest)
            if (again.count, found) != (record.count, record.digest):
                faults.append(
                    f"{run.record_path(again.number)} has {record.count} grounds with the digest "
                    f"{record.digest}, but {method} finds {again.count} with {found}"
                )
            done, grounds = done + 1, grounds + (record.count if lists else 0)
            if progress:
                progress(Progress(done, len(chosen), grounds))

    total, transfer = 0, None
    try:
        total = manifest.total(records.values()).grounds
    except RunError as error:
        faults.append(str(error))
    if len(records) == len(manifest.cubes) and lists and not narrowing:
        transfer = quick_count(manifest.problem, jobs)
    if transfer not in (None, total):
        faults.append(f"the run holds {total} grounds, but the transfer matrix counts {transfer}")
    unit_count = len(manifest.numbers())
    return Audit(tuple(faults), unit_count, total, done, grounds, str(method), seed, transfer)

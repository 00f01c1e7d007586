"""Reading a run folder: its progress, and the grounds that it stores."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from lacesat.errors import InputError
from lacesat.search.runs.store.folder import RunFolder, title
from lacesat.search.runs.store.manifest import (
    WHOLE,
    Manifest,
    Record,
    total_digest,
)

BYTES_TO_HASH = 50_000_000
"""How much of the Parquet files `status` checks in full. More would make it slow on a long run."""
_RECENT = 200
"""How many of the latest records are used to estimate the number of cores at work."""

log = logging.getLogger("lacesat")


@dataclass(frozen=True)
class Status:
    """The progress of a run folder, as `status` and `merge` return it.

    Attributes:
        run: A title for the run: its problem, and its part if it is one of several.
        cubes: The number of units of work in this folder's part of the run.
        finished: How many of those are finished.
        damaged: A message for each unit whose files are damaged. It counts as unfinished.
        count: The number of grounds in the finished units. A transfer count includes only
            the numbers of pairs whose summands are all finished.
        digest: The order-independent digest of the grounds, as 16 hexadecimal digits. It is
            None until the folder is complete, and always for a transfer count.
        complete: Whether every unit of this folder is finished.
        running: Whether some process is writing to the folder now.
        core_seconds: The time spent on the finished units, summed over all workers.
        seconds_left: A rough estimate of the wall-clock time left, or None until a unit is done.
        part: Which part of the run the folder holds, as "I/K".
        unchecked: How many Parquet files were not held against their checksums, because the
            run is large. They are there, and are not cut short. `audit` checks them all.
    """

    run: str
    cubes: int
    finished: int
    damaged: tuple[str, ...]
    count: int
    digest: str | None
    complete: bool
    running: bool
    core_seconds: float
    seconds_left: float | None
    part: str = "1/1"
    unchecked: int = 0


def _seconds_left(manifest: Manifest, records: list[Record]) -> float | None:
    """Estimate the wall-clock time left, from the unfinished units' weights.

    The core time so far is scaled to the weight that remains, and divided by the number of cores
    that were busy with the latest units.
    """
    if len(records) == len(manifest.numbers()):
        return 0.0
    if not records:
        return None
    numbers = manifest.numbers()
    weights = dict(zip(numbers, manifest.partition.weights(manifest.cubes[n] for n in numbers)))
    done = sum(weights[record.number] for record in records)
    core_seconds = sum(r.seconds for r in records) * (sum(weights.values()) - done) / done
    recent = sorted(records, key=lambda record: record.finished)[-_RECENT:]
    span = recent[-1].finished - min(record.finished - record.seconds for record in recent)
    cores = max(1.0, sum(record.seconds for record in recent) / max(span, 1e-3))
    return round(core_seconds / cores, 1)


def status_of(folder: str | Path) -> Status:
    """Work out a run's progress from its records, and check its files as far as that is quick."""
    run = RunFolder(folder)
    survey = run.survey(BYTES_TO_HASH)
    records = list(survey.records.values())
    complete = len(records) == len(run.manifest.numbers())
    return Status(
        run=title(run.manifest),
        cubes=len(run.manifest.numbers()),
        finished=len(records),
        damaged=tuple(survey.damage.values()),
        count=run.manifest.total(records).grounds,
        digest=total_digest(records) if complete and run.manifest.partition.lists else None,
        complete=complete,
        running=run.is_being_written(),
        core_seconds=round(sum(record.seconds for record in records), 3),
        seconds_left=_seconds_left(run.manifest, records),
        part="{}/{}".format(*run.manifest.part),
        unchecked=len(survey.unhashed),
    )


def stored_grounds(folder: str | Path, partial: bool) -> Iterator[str]:
    """Return a run's grounds as text, in order. Unless `partial`, refuse an unfinished run.

    Whatever keeps these from being all the grounds of the problem is logged.
    """
    run = RunFolder(folder)
    if not run.manifest.grounds:
        raise InputError(f"{folder} holds counts only; `enumerate --out` stores the grounds")
    records, damage, _ = run.survey()
    if len(records) < len(run.manifest.numbers()):
        units = len(run.manifest.numbers())
        unfinished = f"{folder} has finished {len(records)} of {units} units of work"
        if not partial:
            raise InputError(
                f"{next(iter(damage.values()), unfinished)}; run its command again to complete "
                "it, or use `export --partial`"
            )
        for fault in damage.values():
            log.warning("warning: %s, so its grounds are left out", fault)
        log.warning("warning: this is not the whole list: %s", unfinished)
    if run.manifest.part != WHOLE:
        log.info("note: %s holds only part %d/%d of its run", folder, *run.manifest.part)
    texts = (text for record in records.values() for text in run.texts(record))
    return (tile for text in texts for tile in run.manifest.problem.printed(text).split())

"""How far a run has come."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from lacesat.errors import InputError
from lacesat.search.runs.store.folder import RunFolder, title
from lacesat.search.runs.store.manifest import Manifest, Record, total_digest

_RECENT = 200


@dataclass(frozen=True)
class Status:
    """`count` is that of the finished cubes. A listing has a `digest` once all are."""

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


def _seconds_left(manifest: Manifest, records: list[Record]) -> float | None:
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
    """Work out a run's progress from its records, without reading any ground."""
    run = RunFolder(folder)
    survey = run.survey(check_grounds=False)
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
    )


def stored_grounds(folder: str | Path, partial: bool) -> Iterator[str]:
    """Return a run's lines in order. Unless `partial`, refuse a run that is not whole."""
    run = RunFolder(folder)
    if not run.manifest.grounds:
        raise InputError(f"{folder} holds counts only; `enumerate --out` stores the grounds")
    records, damage = run.survey()
    if not partial and len(records) < len(run.manifest.numbers()):
        unfinished = f"{folder} has finished {len(records)} of {len(run.manifest.numbers())} cubes"
        raise InputError(
            f"{next(iter(damage.values()), unfinished)}; run its command again to complete it, or "
            "use `export --partial`"
        )
    texts = (text for record in records.values() for text in run.texts(record))
    return (tile for text in texts for tile in text.decode().split())

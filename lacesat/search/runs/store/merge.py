"""Merging the folders of a run that was split with `--part I/K`."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from lacesat.errors import InputError
from lacesat.search.runs.store.folder import RunFolder, title
from lacesat.search.runs.store.manifest import WHOLE, Record
from lacesat.search.runs.store.status import Status, status_of


def merge_parts(parts: Iterable[str | Path], out: str | Path) -> Status:
    """Copy the parts into one run folder. Nothing is written unless they cover the whole run."""
    folders = [RunFolder(path) for path in parts]
    if not folders:
        raise InputError("there are no parts to merge")
    first = folders[0]
    found: dict[int, tuple[RunFolder, Record]] = {}
    damage: dict[int, str] = {}
    for folder in folders:
        if folder.manifest.run != first.manifest.run:
            raise InputError(
                f"{folder.path} ({title(folder.manifest)}) and {first.path} "
                f"({title(first.manifest)}) differ in their problem, their units of work or what "
                "they store"
            )
        survey = folder.survey()
        damage |= survey.damage
        for number, record in survey.records.items():
            other, known = found.setdefault(number, (folder, record))
            if (known.count, known.digest) != (record.count, record.digest):
                raise InputError(
                    f"{other.path} and {folder.path} disagree on unit of work {number}"
                )
    if missing := [n for n in range(len(first.manifest.cubes)) if n not in found]:
        given = {folder.manifest.part: folder.path for folder in folders}
        count = first.manifest.part[1]
        reasons = [damage[n] for n in missing if n in damage] + [
            f"part {i}/{count} is "
            + (f"unfinished in {given[i, count]}" if (i, count) in given else "missing")
            for i in sorted({n % count + 1 for n in missing if n not in damage})
        ]
        more = f", and {len(reasons) - 20} more" if len(reasons) > 20 else ""
        raise InputError(f"cannot merge: {', '.join(reasons[:20])}{more}")
    for fault in first.manifest.partition.faults(first.manifest.cubes):
        raise InputError(f"cannot merge: {fault}")
    for folder, record in found.values():
        folder.texts(record)  # check the stored grounds against the record
    with RunFolder.writing(out, replace(first.manifest, part=WHOLE)) as whole:
        if whole.manifest.run != first.manifest.run:
            raise InputError(f"{out} holds this problem with other units of work or other columns")
        already_there = whole.survey().records
        for number, (folder, record) in found.items():
            known = already_there.get(number, record)
            if (known.count, known.digest) != (record.count, record.digest):
                raise InputError(f"{out} and {folder.path} disagree on unit of work {number}")
        for number in found.keys() - already_there.keys():
            folder, record = found[number]
            whole.save(record, folder.parquet(record) if record.sha256 else None)
    return status_of(out)

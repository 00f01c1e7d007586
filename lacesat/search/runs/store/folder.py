"""The run folder on disk: a manifest, and for each finished unit a record and its grounds."""

import hashlib
import json
import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from lacesat.errors import InputError, RunError
from lacesat.model.ground import Ground
from lacesat.search.problem import digest
from lacesat.search.runs.store.manifest import (
    FORMAT,
    VERSION,
    Manifest,
    Record,
    unsealed,
)
from lacesat.support.file_kinds import refuse_folder
from lacesat.support.files import TEMPORARY, content_of, write_atomically
from lacesat.support.format_version import require_version
from lacesat.support.locks import LOCK, is_vacant, locked
from lacesat.version import versions

MANIFEST = "manifest.json"
_PARQUET_MARK = b"PAR1"
CLAUSES_HASH = "clauses="
"""Begins the last of a manifest's `variants`, which is a hash of the clauses that they add."""


class DamagedManifest(InputError):
    """The folder is a run, but its manifest cannot be trusted."""


class Survey(NamedTuple):
    """The intact units, and for each damaged one what is wrong."""

    records: dict[int, Record]
    damage: dict[int, str]
    unhashed: list[int]
    """The units among `records` whose Parquet files were only seen not to be cut short."""


def _read_manifest(path: Path) -> Manifest:
    file = path / MANIFEST
    if not path.is_dir():
        raise InputError(f"{path} is {'not a folder' if path.exists() else 'not there'}")
    content = content_of(file) if file.is_file() else b""
    version = 1
    with suppress(ValueError, AttributeError, RecursionError):
        head = json.loads(content)
        version = head.get("version") if head.get("format") == FORMAT else version
    require_version(file, version, VERSION)
    data = unsealed(content)
    if data and data.get("format") == FORMAT and (manifest := Manifest.of(data)):
        return manifest
    if FORMAT.encode() in content[:40] or next(_records_in(path), None):
        raise DamagedManifest(f"{file} is damaged or missing")
    refuse_folder(path, MANIFEST)
    raise InputError(f"{path} is not a lacesat run folder")


def manifest_in(path: Path | str) -> Manifest | None:
    """Return the folder's manifest, or None if it holds no run."""
    with suppress(InputError):
        return _read_manifest(Path(path))
    return None


def _record_in(file: Path) -> Record | None:
    """Return the record in a file, or None if it is damaged."""
    with suppress(InputError):
        return Record.of(content_of(file))
    return None


def _records_in(path: Path) -> Iterator[Record]:
    return filter(None, map(_record_in, path.glob("cubes/*.json")))


def _existing(path: Path, wanted: Manifest) -> Manifest | None:
    """Return the manifest to go on with, or None if `wanted` should be written, or refuse."""
    if is_vacant(path):
        return None
    try:
        found = _read_manifest(path)
    except DamagedManifest as error:
        records = list(_records_in(path))
        if records and all(r.run == wanted.run and r.number in wanted.numbers() for r in records):
            return None
        raise InputError(f"{error}, and nothing shows that the folder holds this run") from None
    if (lists := found.partition.lists) != wanted.partition.lists:
        holds = "a listing, which any but" if lists else "a transfer count, which only"
        raise InputError(f"{path} holds {holds} --engine transfer can go on with")
    if (found.problem, found.part, own_variants(found)) == (
        wanted.problem,
        wanted.part,
        own_variants(wanted),
    ):
        _require_same_clauses(path, found, wanted)
    else:
        raise InputError(f"{path} holds another run ({title(found)}), not {title(wanted)}")
    if wanted.grounds and not found.grounds:
        raise InputError(f"{path} holds counts only; give another folder to store the grounds")
    if wanted.describe and not found.describe:
        raise InputError(f"{path} has no description columns; give another folder for them")
    return found


def own_variants(manifest: Manifest) -> list[str]:
    """Return the names of the user's own variants with which a run was made."""
    return [item for item in manifest.variants if not item.startswith(CLAUSES_HASH)]


def _require_same_clauses(path: Path, found: Manifest, wanted: Manifest) -> None:
    """Refuse to go on with a run whose variants have the same names, but may have been edited."""
    if found.variants == wanted.variants:
        return
    names = ", ".join(own_variants(found))
    cause = (
        f"{names} has changed since {path} was begun: its clauses or its lazy check differ"
        if found.variants != own_variants(found)
        else f"{path} does not record the clauses of {names}, which may have changed since"
    )
    raise InputError(f"{cause}. Give another folder; `status` and `export` still read this one")


def title(manifest: Manifest) -> str:
    """Name a run in one line, as messages and `status` do."""
    part = ["part {}/{}".format(*manifest.part)] if manifest.part[1] > 1 else []
    method = own_variants(manifest) if manifest.partition.lists else ["by transfer"]
    return ", ".join([str(manifest.problem), *method, *part])


class RunFolder:
    """Reads and writes the files of one run, and checks each against its checksum."""

    def __init__(self, path: Path | str, manifest: Manifest | None = None) -> None:
        self.path = Path(path)
        self.manifest = manifest or _read_manifest(self.path)

    @classmethod
    @contextmanager
    def writing(cls, path: Path | str, wanted: Manifest) -> Iterator["RunFolder"]:
        """Start or resume a run."""
        path = Path(path)
        _existing(path, wanted)  # before the lock, which would leave a file in a stranger's folder
        with locked(path):
            manifest = _existing(path, wanted)
            if manifest is None:
                manifest = replace(wanted, versions=versions())
                write_atomically(path / MANIFEST, manifest.text(), sync=True)
            for name in ("cubes", "grounds") if manifest.grounds else ("cubes",):
                (path / name).mkdir(exist_ok=True)
            for leftover in [*path.glob(TEMPORARY), *path.glob(f"*/{TEMPORARY}")]:
                leftover.unlink()
            yield cls(path, manifest)

    def is_being_written(self) -> bool:
        try:
            if (self.path / LOCK).exists():
                with FileLock(self.path / LOCK, timeout=0):
                    pass
        except OSError as error:  # Timeout is one, and so is a read-only folder
            return isinstance(error, Timeout)
        return False

    def record_path(self, number: int) -> Path:
        return self.path / "cubes" / f"{number:06}.json"

    def grounds_path(self, number: int) -> Path:
        return self.path / "grounds" / f"{number:06}.parquet"

    def save(self, record: Record, parquet: bytes | None) -> None:
        """Write a unit's grounds and then its record, whose presence marks the unit as finished.

        Nothing is synced, because what a power cut tears fails its checksum and is done again.
        """
        try:
            if parquet is not None:
                write_atomically(self.grounds_path(record.number), parquet)
            write_atomically(self.record_path(record.number), record.text())
        except RunError as error:
            raise RunError(f"{error}. Finished work is kept; run the command again") from None

    def _fits(self, record: Record, number: int) -> bool:
        """Say whether a record is this unit's, and has a digest and a file just where it should."""
        manifest = self.manifest
        has = record.run, record.number, record.digest is not None, bool(record.sha256)
        has_file = bool(manifest.grounds and record.count)
        return has == (manifest.run, number, manifest.partition.lists, has_file)

    def survey(self, bytes_to_hash: float = math.inf) -> Survey:
        """Read every record, and check the Parquet files against their checksums.

        A file that does not fit into what is left of `bytes_to_hash` has only its end checked.
        """
        survey = Survey({}, {}, [])
        for number in self.manifest.numbers():
            try:
                record = _record_in(self.record_path(number))
            except FileNotFoundError:
                continue
            grounds = self.grounds_path(number)
            if not record or not self._fits(record, number):
                survey.damage[number] = f"{self.record_path(number)} is damaged"
            elif record.statistics.get("not_lace"):  # as earlier releases stored it
                survey.damage[number] = f"{self.record_path(number)} counts models that are no lace"
            elif not record.sha256:
                survey.records[number] = record
            elif not grounds.is_file():
                survey.damage[number] = f"{grounds} is missing"
            elif not _ends_as_parquet(grounds, size := grounds.stat().st_size):
                how = "cut short" if size else "empty"
                survey.damage[number] = f"{grounds} is damaged: it is {how}"
            elif size > bytes_to_hash:
                survey.records[number] = record
                survey.unhashed.append(number)
            elif _sha256(grounds) != record.sha256:
                survey.damage[number] = f"{grounds} is damaged"
            else:
                bytes_to_hash -= size
                survey.records[number] = record
        return survey

    def parquet(self, record: Record) -> bytes:
        """Return the bytes of a unit's file, having checked these very bytes against the record."""
        content = self.grounds_path(record.number).read_bytes()
        if hashlib.sha256(content).hexdigest() != record.sha256:
            raise InputError(f"{self.grounds_path(record.number)} is damaged")
        return content

    def texts(self, record: Record, verify: bool = True) -> Iterator[bytes]:
        """Return a unit's grounds in blocks of lines, having checked their count and digest."""
        from lacesat.search.runs.store import catalogue

        if not record.sha256:
            return iter(())
        content, path = self.parquet(record), self.grounds_path(record.number)
        if verify:
            try:
                found = [self._tally(text) for text in catalogue.decode(content)]
            except (OSError, ValueError, LookupError) as error:
                raise InputError(f"{path} cannot be read: {error}") from None
            total = digest.hexadecimal(digest.combined(part for _, part in found))
            if (sum(count for count, _ in found), total) != (record.count, record.digest):
                raise InputError(f"{path} does not match the count and digest of its record")
        return catalogue.decode(content)

    def _tally(self, text: bytes) -> tuple[int, int]:
        """Return the count and the digest of some lines.

        Under the user's clauses, a ground is stored in a position that satisfies them, but is
        digested in canonical form.
        """
        problem = self.manifest.problem
        count, found = digest.of_text(problem.period, text)
        if not problem.user_clauses:
            return count, found
        grounds = list(map(Ground.parse, text.decode().split()))
        if not all(ground.arcs and problem.placed(ground) == ground for ground in grounds):
            raise ValueError("a ground does not satisfy the user's clauses")
        return count, digest.of_grounds(ground.canonical(problem.steps) for ground in grounds)


def _ends_as_parquet(path: Path, size: int) -> bool:
    """Say whether a file ends in Parquet's mark, which also begins it."""
    with path.open("rb") as file:
        file.seek(max(len(_PARQUET_MARK), size - len(_PARQUET_MARK)))
        return file.read() == _PARQUET_MARK


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()

"""The finished units of work of a run: in memory, and in its folder if it has one."""

import time
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from hashlib import sha256
from typing import TYPE_CHECKING

from lacesat.search.engines.base import Batch
from lacesat.search.problem import digest
from lacesat.search.runs.job import Job, UnitResult
from lacesat.search.runs.options import Request
from lacesat.search.runs.store.manifest import Manifest, Record
from lacesat.support.workers.progress import Progress

if TYPE_CHECKING:
    from lacesat.search.runs.store.folder import RunFolder


class Checkpoint:
    """The record of each finished unit, by its number. It has the unfinished ones solved."""

    def __init__(self, request: Request, manifest: Manifest, folder: "RunFolder | None") -> None:
        self.request, self.manifest, self.folder = request, manifest, folder
        self.records: dict[int, Record] = folder.survey().records if folder else {}
        self.count = sum(record.count for record in self.records.values())

    @classmethod
    @contextmanager
    def opened(cls, request: Request, wanted: Manifest) -> Iterator["Checkpoint"]:
        """Open an empty checkpoint, or one that goes on from what the request's folder holds."""
        if request.out is None:
            yield cls(request, wanted, None)
            return
        from lacesat.search.runs.store.folder import RunFolder

        with RunFolder.writing(request.out, wanted) as folder:
            yield cls(request, folder.manifest, folder)

    @property
    def core_seconds(self) -> float:
        """The time that all the finished units took, added up."""
        return round(sum(record.seconds for record in self.records.values()), 3)

    def solve(self, job: Job, jobs: int) -> Generator[Batch | None, None, None]:
        """Solve the unfinished units. Yield each batch of lines, and None for any other news."""
        manifest = self.manifest
        units = [(n, manifest.cubes[n]) for n in manifest.numbers() if n not in self.records]
        self._tell()
        with closing(job.messages(units, jobs, self.request.scheduler, self._tell)) as messages:
            for message in messages:
                for finished in message if isinstance(message, list) else []:
                    self._enter(finished, str(job.method))
                yield message if isinstance(message, Batch) else None

    def _enter(self, finished: UnitResult, method: str) -> None:
        record = Record(
            run=self.manifest.run,
            number=finished.number,
            count=finished.count,
            digest=None if finished.digest is None else digest.hexadecimal(finished.digest),
            method=method,
            seconds=round(finished.seconds, 6),
            finished=round(time.time(), 3),
            statistics=finished.statistics,
            sha256=sha256(finished.parquet).hexdigest() if finished.parquet else None,
        )
        if self.folder:
            self.folder.save(record, finished.parquet)
        self.records[record.number] = record
        self.count += record.count
        self._tell()

    def _tell(self, _: object = None) -> None:
        """Report the progress. This is also called while the workers are busy with a long unit."""
        grounds = self.count if self.manifest.partition.lists else 0
        self.request.report(Progress(len(self.records), len(self.manifest.numbers()), grounds))

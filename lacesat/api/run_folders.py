"""The public functions for run folders, which a search writes when it is given `out`."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from lacesat.search.runs.audit import Audit, audit_folder
from lacesat.search.runs.store.merge import merge_parts
from lacesat.search.runs.store.status import Status, status_of, stored_grounds
from lacesat.support.workers.progress import Reporter


def status(folder: str | Path) -> Status:
    """Report how far a run has come, whether it is running or not.

    This checks the checksum of each unit's record, and of up to 50 MB of Parquet files. Of any
    others it checks only that they are not cut short. `audit` checks the result itself.
    """
    return status_of(folder)


def export(folder: str | Path, *, partial: bool = False) -> Iterator[str]:
    """Stream a run's grounds in text form, in the order in which `enumerate` gives them.

    An unfinished or damaged run is refused, unless `partial` asks for its intact units. A
    warning then names what is left out.
    """
    return stored_grounds(folder, partial)


def merge(parts: Iterable[str | Path], out: str | Path) -> Status:
    """Copy the folders of a run's parts into one run folder, and return its status.

    Nothing is written unless the parts together make up the whole run.
    """
    return merge_parts(parts, out)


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
    """Check that a run's units cover the search and its files are intact, and solve a sample again.

    `sample` is a number of units that hold grounds, "all", or a share: "1%" takes any units at
    random until they are 1% of the units and hold 1% of the grounds. By default the `engine` that
    solves them is one that had no part in the run.
    """
    return audit_folder(folder, sample, seed, engine, jobs, scheduler, progress)

"""The public function for browsing."""

from pathlib import Path

from lacesat.api.sources import Source, entries
from lacesat.pictures.gallery import DEFAULT_LIMIT, write_gallery


def gallery(
    source: Source,
    file: str | Path,
    *,
    title: str = "Lace grounds",
    limit: int = DEFAULT_LIMIT,
    seed: int = 0,
) -> tuple[int, int]:
    """Write the page, and return how many grounds it shows and how many the source holds.

    Past `limit` it shows a random sample, and says so.
    """
    return write_gallery(entries(source), file, title, limit, seed)

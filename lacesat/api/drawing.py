"""The public function for drawing."""

from pathlib import Path

from lacesat.api.sources import Source, read_to_work
from lacesat.pictures.draw import draw_pattern
from lacesat.pictures.thread_diagram import Threads


def draw(
    source: Source,
    file: str | Path,
    *,
    kind: str = "pair",
    width: int | None = None,
    length: int | None = None,
    angle: float = 45,
    pin_distance: float | None = None,
    paper: str | None = None,
    circuits: bool = False,
    threads: Threads = (),
) -> None:
    """Draw one valid ground, `width` columns by `length` rows, in the format of the file's ending.

    `circuits` is for a pair diagram, `threads` for a thread diagram and `paper` for a pricking.
    """
    draw_pattern(
        read_to_work(source),
        file,
        kind=kind,
        width=width,
        length=length,
        angle=angle,
        pin_distance=pin_distance,
        paper=paper,
        circuits=circuits,
        threads=threads,
    )

"""Drawing a ground as SVG, PNG or PDF."""

from pathlib import Path

from lacesat.errors import InputError, unknown
from lacesat.files import write_atomically
from lacesat.lace.strip import checked_size, strip_of
from lacesat.model.ground import Ground
from lacesat.model.pattern import Pattern
from lacesat.model.verify import check
from lacesat.pictures.canvas import Grid
from lacesat.pictures.pair_diagram import pair_diagram
from lacesat.pictures.pricking import pricking
from lacesat.pictures.thread_diagram import Threads, thread_diagram

KINDS = ("pair", "thread", "pricking")
ENDINGS = ("svg", "png", "pdf")


def draw_pattern(
    pattern: Pattern,
    file: str | Path,
    *,
    kind: str,
    width: int | None,
    length: int | None,
    angle: float,
    pin_distance: float | None,
    paper: str | None,
    circuits: bool,
    threads: Threads,
) -> None:
    ending = Path(file).suffix.lower().lstrip(".")
    if ending not in ENDINGS:
        raise InputError(f"the name {file} must end in .svg, .png or .pdf")
    if kind not in KINDS:
        raise unknown("kind", kind, KINDS)
    for name, value, owner in zip(
        ("circuits", "threads", "paper"), (circuits, threads, paper), KINDS
    ):
        if value and kind != owner:
            raise InputError(f"the option {name} is for the kind {owner}, not {kind}")
    columns, rows = checked_size(pattern.ground, width, length)
    if pin_distance is None:  # a diagram is made to fit a page, down to a size that can be read
        pin_distance = 6 if kind == "pricking" else min(28, max(8, 340 / max(columns, rows)))
    grid = Grid(angle, pin_distance)
    if kind == "pair":
        canvas = pair_diagram(pattern, grid, columns, rows, circuits)
    elif kind == "thread":
        canvas = thread_diagram(strip_of(pattern, width, length), grid, threads)
    else:
        canvas = pricking(pattern, grid, paper or "a4", width, length)
    write_atomically(file, canvas.render(ending))


def notebook_svg(ground: Ground) -> str | None:
    """A small pair diagram, or None for arcs that are no lace, which a notebook shows as text."""
    if not check(ground):
        return None
    columns, rows = checked_size(ground, None, None)
    grid = Grid(45, min(16, max(4, 200 / max(columns, rows))))
    svg = pair_diagram(Pattern(ground), grid, columns, rows, False).render("svg").decode()
    return svg[svg.index("<svg") :]

"""Drawing a ground as SVG, PNG or PDF."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from lacesat.errors import InputError, unknown
from lacesat.formats.tile import name_of
from lacesat.lace.drawing.booklet import booklet
from lacesat.lace.drawing.canvas import Canvas, Grid, bounds, pdf_of
from lacesat.lace.drawing.pages import paper_size
from lacesat.lace.drawing.pair_diagram import pair_diagram
from lacesat.lace.drawing.pricking import fitting, pricking
from lacesat.lace.drawing.strip_diagram import strip_diagram
from lacesat.lace.drawing.thread_diagram import Threads, colours_within, thread_diagram
from lacesat.lace.pieces.piece import Piece
from lacesat.lace.pieces.working import strip_of_piece
from lacesat.lace.strips.band import Band
from lacesat.lace.strips.cutting import strip_of, strip_of_band
from lacesat.lace.strips.graph_strips import (
    even_layout,
    layout_size,
    pricked_layout,
    strip_of_graph,
)
from lacesat.lace.strips.measures import USUAL_PIN_DISTANCE, thickness_of
from lacesat.lace.strips.strip import Strip, checked_size, default_size
from lacesat.model.ground import Ground
from lacesat.model.lattice import SQUARE
from lacesat.model.pattern import Pattern
from lacesat.model.stitched import StitchedGround
from lacesat.structure.stitch_layout import lattice_layout
from lacesat.support.files import write_atomically

KINDS = ("pair", "thread", "pricking", "pattern")
ENDINGS = ("svg", "png", "pdf")
_KINDS_OF_OPTION = {
    "circuits": ["pair"],
    "threads": ["thread"],
    "paper": ["pricking", "pattern"],
    "axes": ["pair"],
}

BandMaker = Callable[[int | None], Band]
"""Gives a ground its edges, at a width or at its usual one."""


@dataclass(frozen=True)
class Picture:
    """What to draw, and where."""

    file: str | Path
    kind: str = "pair"
    angle: float | None = None
    pin_distance: float | None = None
    paper: str | None = None
    circuits: bool = False
    threads: Threads = ()
    axes: bool = False
    wraps: float | None = None
    title: str = ""
    colours: Mapping[int, str] = field(default_factory=dict)
    """Of the threads, unless `threads` are named. Those that the strip lacks are passed over."""

    def __post_init__(self) -> None:
        if self.ending not in ENDINGS:
            raise InputError(f"the name {self.file} must end in .svg, .png or .pdf")
        if self.kind not in KINDS:
            raise unknown("kind", self.kind, KINDS)
        for name, kinds in _KINDS_OF_OPTION.items():
            if getattr(self, name) and self.kind not in kinds:
                raise InputError(f"the option {name} is for the kind {kinds[0]}, not {self.kind}")
        if self.kind == "pattern" and self.ending != "pdf":
            raise InputError(f"a whole pattern has several pages, so {self.file} must end in .pdf")

    @property
    def is_to_scale(self) -> bool:
        return self.kind in ("pricking", "pattern")

    @property
    def ending(self) -> str:
        return Path(self.file).suffix.lower().lstrip(".")

    @property
    def page(self) -> complex:
        return paper_size(self.paper or "a4")

    def grid(
        self, side: float, angle: float, pin_distance: float = USUAL_PIN_DISTANCE, spacing: int = 1
    ) -> Grid:
        """A diagram is made to fit a page, down to a size that can be read."""
        usual = pin_distance if self.is_to_scale else min(28, max(8, 340 / side))
        return Grid(
            angle if self.angle is None else self.angle,
            usual if self.pin_distance is None else self.pin_distance,
            spacing if self.kind == "pair" else 1,
        )

    def save(self, sheets: list[Canvas]) -> None:
        content = pdf_of(sheets) if self.ending == "pdf" else sheets[0].render(self.ending)
        write_atomically(self.file, content)

    def _booklet(self, strip: Strip, name: str, grid: Grid) -> list[Canvas]:
        if not isinstance(piece := strip.piece, Piece):  # one that says only what the strip is of
            ground: Any = strip.band.inner if strip.band else strip.pattern
            sides = strip.band.sides if strip.band else None
            piece = Piece(name, ground, frozenset(), {}, (), grid.angle, grid.distance, sides)
        piece = replace(piece, title=name, angle=grid.angle, pin_distance=grid.distance)
        return booklet(replace(piece, wraps=self.wraps or piece.wraps), self.page, strip)

    def save_strip(
        self, strip: Strip, name: str, grid: Grid, thickness: float | None = None
    ) -> None:
        name = self.title or name
        if self.kind == "pair":
            self.save([strip_diagram(strip, grid, self.circuits)])
        elif self.kind == "thread":
            thickness = thickness_of(self.wraps, grid.distance) or thickness
            colours = colours_within(strip, self.colours)
            self.save([thread_diagram(strip, grid, self.threads or colours, thickness)])
        elif self.kind == "pattern":
            self.save(self._booklet(strip, name, grid))
        else:
            self.save(pricking(strip, name, grid, self.page, grows=self.ending != "pdf"))


def draw_pattern(
    pattern: Pattern,
    picture: Picture,
    width: int | None,
    length: int | None,
    edged: BandMaker | None,
) -> None:
    def make(columns: int | None, rows: int | None) -> Strip:
        return strip_of_band(edged(columns), rows) if edged else strip_of(pattern, columns, rows)

    columns, rows = checked_size(pattern.ground, width, length)
    lattice = pattern.ground.drawing_lattice
    grid = picture.grid(max(columns, rows), lattice.angle, spacing=lattice.spacing)
    if picture.kind == "pair" and not edged:
        layout, size = lattice_layout(pattern.ground), (columns, rows)
        picture.save([pair_diagram(pattern, layout, grid, size, picture.circuits, picture.axes)])
        return
    usual = default_size(pattern.ground.period.columns, 20)
    is_sheet = picture.is_to_scale
    strip = (
        fitting(make, grid, picture.page, (width, length), usual)
        if is_sheet
        else make(width, length)
    )
    name = name_of(pattern.ground)
    picture.save_strip(strip, f"{name} ground" if name else str(pattern.ground), grid)


def draw_graph(
    graph: StitchedGround, picture: Picture, width: int | None, length: int | None
) -> None:
    layout = pricked_layout(graph) if picture.is_to_scale else even_layout(graph)
    size, make = layout_size(layout, width, length), partial(strip_of_graph, graph, layout)
    grid = picture.grid(max(size), SQUARE.angle)
    if picture.kind == "pair":
        picture.save([pair_diagram(graph, layout, grid, size, picture.circuits)])
    elif picture.kind == "thread":
        picture.save_strip(make(*size), "", grid)
    else:
        strip = fitting(make, grid, picture.page, (width, length), max(20, size[0]))
        picture.save_strip(strip, graph.name or str(graph), grid)


def draw_piece(piece: Piece, picture: Picture) -> None:
    strip = strip_of_piece(piece)
    size = bounds(site.position for site in strip.sites)[1]
    grid = picture.grid(size.real + 1, piece.angle, piece.pin_distance)
    picture.save_strip(strip, piece.title, grid, thickness_of(piece.wraps, piece.pin_distance))


def thumbnail_svg(lace: StitchedGround) -> str:
    """Return a small pair diagram of a valid ground, as an <svg> element."""
    if isinstance(ground := lace.ground, Ground):
        layout, size = lattice_layout(ground), checked_size(ground, None, None)
    else:
        layout = even_layout(lace)
        size = layout_size(layout, None, None)
    grid = Grid(ground.drawing_lattice.angle, min(16, max(4, 200 / max(size))))
    svg = pair_diagram(lace, layout, grid, size).render("svg").decode()
    return svg[svg.index("<svg") :]

"""Drawing a ground, a lace graph or a composed piece into an SVG, PNG or PDF file.

`Picture` holds the options. Each `draw_` function cuts the strip or patch that the picture needs,
chooses its scale, and saves it.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from lacesat.errors import InputError, unknown
from lacesat.lace.actions.planning import plan_of
from lacesat.lace.drawing.canvas.canvas import Canvas, Grid, bounds, pdf_of
from lacesat.lace.drawing.canvas.pages import paper_size
from lacesat.lace.drawing.diagrams.pair_diagram import pair_diagram
from lacesat.lace.drawing.diagrams.pricking import fitting, pricking
from lacesat.lace.drawing.diagrams.strip_diagram import strip_diagram
from lacesat.lace.drawing.diagrams.thread_diagram import Threads, colours_within, thread_diagram
from lacesat.lace.drawing.printing.booklet import booklet
from lacesat.lace.drawing.printing.instructions import ground_title
from lacesat.lace.pieces.piece import Piece
from lacesat.lace.pieces.working.working import strip_of_piece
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
"""The options that apply to only some kinds of picture, with those kinds."""

BandMaker = Callable[[int | None], Band]
"""A function that gives a ground its edges, at a width in columns, or None for the default."""


def _require_pins(strip: Strip) -> None:
    """Raise InputError if no pin would hold a strip to its width.

    Every edge has pins of its own, except those of a link, which are worked as the link says.
    """
    if strip.band and not strip.band.sides and not any("p" in word for word in strip.pattern.words):
        raise InputError(
            "no stitch of this link has a pin, so there is nothing to prick; give a stitch with "
            "a pin, such as CTCp, or another edge, such as straight"
        )


@dataclass(frozen=True)
class Picture:
    """The options of `draw`: which kind of picture, how it looks, and the file to write.

    Making one raises InputError if the options do not fit together.
    """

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
    """Saved thread colours, used unless `threads` is given. Threads past the last are ignored."""
    is_saved_strip: bool = False
    """Whether the lace comes from a studio's file. Then each kind shows the saved strip."""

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
        """Whether the picture is printed at the lace's true size."""
        return self.kind in ("pricking", "pattern")

    @property
    def shows_a_strip(self) -> bool:
        """Whether the picture is of a strip. A pair diagram is otherwise of a patch of ground."""
        return self.kind != "pair" or (self.is_saved_strip and not (self.circuits or self.axes))

    @property
    def is_as_printed(self) -> bool:
        """Whether the picture is of the strip that a pattern prints, with its finished ends."""
        return self.is_to_scale or (self.is_saved_strip and self.shows_a_strip)

    @property
    def ending(self) -> str:
        return Path(self.file).suffix.lower().lstrip(".")

    @property
    def page(self) -> complex:
        """The paper's size in millimetres, as width + height j."""
        return paper_size(self.paper or "a4")

    def grid(
        self, side: float, angle: float, pin_distance: float = USUAL_PIN_DISTANCE, spacing: int = 1
    ) -> Grid:
        """Return the grid to draw on. The picture's own angle and pin distance come first.

        Otherwise a pricking or a pattern uses `pin_distance`, and a diagram that is `side` lattice
        points long is scaled to fit a page, but stays large enough to read.
        """
        usual = pin_distance if self.is_to_scale else min(28, max(8, 340 / side))
        return Grid(
            angle if self.angle is None else self.angle,
            usual if self.pin_distance is None else self.pin_distance,
            spacing if self.kind == "pair" else 1,
        )

    def save(self, sheets: list[Canvas]) -> None:
        """Write the file. Only a PDF holds more than the first sheet."""
        content = pdf_of(sheets) if self.ending == "pdf" else sheets[0].render(self.ending)
        write_atomically(self.file, content)

    def _booklet(self, strip: Strip, name: str, grid: Grid) -> list[Canvas]:
        """Return the pages of a strip's whole pattern."""
        if not isinstance(piece := strip.piece, Piece):
            # A strip of one ground has no piece, so make an empty one that names ground and sides.
            ground: Any = strip.band.inner if strip.band else strip.pattern
            sides = strip.band.sides if strip.band else None
            piece = Piece(name, ground, frozenset(), {}, (), grid.angle, grid.distance, sides)
        piece = replace(piece, title=name, angle=grid.angle, pin_distance=grid.distance)
        piece = replace(piece, wraps=self.wraps or piece.wraps)
        return booklet(piece, self.page, strip, colours_within(strip, self.colours))

    def save_strip(
        self, strip: Strip, name: str, grid: Grid, thickness: float | None = None
    ) -> None:
        """Draw a strip as this kind of picture, and write the file.

        `name` and `thickness`, which is in rows, serve if the picture has no title and no wraps.
        """
        name = self.title or name
        if self.is_to_scale:
            _require_pins(strip)
        if self.kind == "pair":
            self.save([strip_diagram(strip, grid, self.circuits)])
        elif self.kind == "thread":
            thickness = thickness_of(self.wraps, grid.distance) or thickness
            colours = colours_within(strip, self.colours)
            self.save([thread_diagram(strip, grid, self.threads or colours, thickness)])
        elif self.kind == "pattern":
            self.save(self._booklet(strip, name, grid))
        else:
            grows = self.ending != "pdf"
            self.save(pricking(strip, plan_of(strip), name, grid, self.page, grows))


def draw_pattern(
    pattern: Pattern,
    picture: Picture,
    width: int | None,
    length: int | None,
    edged: BandMaker | None,
) -> None:
    """Draw a ground on its lattice, with the edges that `edged` makes, or plain ones."""

    def make(columns: int | None, rows: int | None) -> Strip:
        if not edged:
            return strip_of(pattern, columns, rows, picture.is_as_printed)
        return strip_of_band(edged(columns), rows, picture.is_as_printed)

    columns, rows = checked_size(pattern.ground, width, length)
    lattice = pattern.ground.drawing_lattice
    grid = picture.grid(max(columns, rows), lattice.angle, spacing=lattice.spacing)
    if not picture.shows_a_strip and not edged:
        layout, size = lattice_layout(pattern.ground), (columns, rows)
        picture.save([pair_diagram(pattern, layout, grid, size, picture.circuits, picture.axes)])
        return
    usual = default_size(pattern.ground.period.columns, 20)
    if picture.is_to_scale:
        strip = fitting(make, grid, picture.page, (width, length), usual)
    else:
        strip = make(width, length)
    picture.save_strip(strip, ground_title(pattern.ground.bare_text, pattern.stitch), grid)


def draw_graph(
    graph: StitchedGround, picture: Picture, width: int | None, length: int | None
) -> None:
    """Draw a lace graph, at the positions that the spring model gives its stitches."""
    layout = pricked_layout(graph) if picture.is_as_printed else even_layout(graph)
    size = layout_size(layout, width, length)
    make = partial(strip_of_graph, graph, layout, has_ends=picture.is_as_printed)
    grid = picture.grid(max(size), SQUARE.angle)
    if not picture.shows_a_strip:
        picture.save([pair_diagram(graph, layout, grid, size, picture.circuits)])
    elif not picture.is_to_scale:
        picture.save_strip(make(*size), "", grid)
    else:
        strip = fitting(make, grid, picture.page, (width, length), max(20, size[0]))
        picture.save_strip(strip, ground_title(graph.name or str(graph), graph.stitch), grid)


def draw_piece(piece: Piece, picture: Picture) -> None:
    """Draw a composed piece, by default on its own grid and in its own thread."""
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

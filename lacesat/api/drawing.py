"""The public function for drawing."""

from pathlib import Path

from lacesat.api.lace import Stitches, edging, in_points, read_lace
from lacesat.api.sources import Column, Source
from lacesat.errors import InputError
from lacesat.lace.pieces.piece import Piece
from lacesat.lace.strips.footsides import Edge, Passives
from lacesat.lace.strips.measures import pin_distance_of
from lacesat.model.graph import Graph
from lacesat.pictures.draw import Picture, draw_graph, draw_pattern, draw_piece
from lacesat.pictures.thread_diagram import Threads


def draw(
    source: Source | Piece,
    file: str | Path,
    *,
    kind: str = "pair",
    width: int | str | None = None,
    length: int | str | None = None,
    angle: float | None = None,
    pin_distance: float | str | None = None,
    paper: str | None = None,
    circuits: bool = False,
    threads: Threads = (),
    edge: Edge = "plain",
    passives: Passives = None,
    stitch: Stitches = (),
    column: Column = None,
    lattice: str | None = None,
    axes: bool = False,
    relax: bool = False,
    wraps: float | None = None,
) -> None:
    """Draw a ground, `width` columns by `length` rows, or a piece, as the file's ending says.

    `circuits` and `axes` are for pair diagrams, `threads` for thread ones, `paper` for prickings.
    A graph is drawn with each stitch amid its neighbours, and with `relax` so is any ground.
    """
    lace = read_lace(
        source, column, lattice, stitch, edge, relax, width=width, length=length, passives=passives
    )
    distance = pin_distance_of(pin_distance, wraps)
    picture = Picture(file, kind, angle, distance, paper, circuits, threads, axes, wraps)
    if axes and (isinstance(lace, Piece) or edge != "plain"):
        raise InputError("axes are drawn on a ground, not on a piece or a strip with edges")
    if isinstance(lace, Piece):
        draw_piece(lace, picture)
        return
    edged = edging(lace, edge, passives)
    width, length = in_points(lace, width, length, distance, angle)
    if isinstance(lace, Graph):
        if axes:
            raise InputError("axes are drawn on a lattice, not on a graph or a relaxed ground")
        draw_graph(lace, picture, width, length)
        return
    if edged and edge == "link" and width is None:
        width = edged(None).width  # its sides fit no other
    draw_pattern(lace, picture, width, length, edged)

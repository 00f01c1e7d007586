"""The public functions for drawing."""

from pathlib import Path
from typing import Any

from lacesat.api.lace import Stitches, angle_of, band_maker, in_points, read_lace, strip_from
from lacesat.api.sources import Column, Source, read_one
from lacesat.errors import InputError
from lacesat.lace.drawing.canvas.canvas import Grid
from lacesat.lace.drawing.diagrams.diagrams import Diagrams
from lacesat.lace.drawing.diagrams.thread_diagram import Threads
from lacesat.lace.drawing.draw import Picture, draw_graph, draw_pattern, draw_piece, thumbnail_svg
from lacesat.lace.pieces.piece import Piece
from lacesat.lace.strips.footsides import EdgeOption, PassivesOption
from lacesat.lace.strips.graph_strips import even_layout, pricked_layout
from lacesat.lace.strips.measures import USUAL_PIN_DISTANCE
from lacesat.lace.strips.strip import Strip
from lacesat.model.pattern import Pattern
from lacesat.model.point_names import point_name
from lacesat.model.stitched import StitchedGround
from lacesat.model.verify import check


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
    edge: EdgeOption | None = None,
    passives: PassivesOption = None,
    stitch: Stitches = (),
    column: Column = None,
    lattice: str | None = None,
    axes: bool = False,
    relax: bool = False,
    wraps: float | None = None,
    title: str = "",
) -> None:
    """Draw the one ground in a source, or a `Piece`, to a `file` that ends in .svg, .png or .pdf.

    `kind` is "pair" or "thread" for a diagram, "pricking", or "pattern" for the whole printed
    pattern, which must be a PDF and is headed by `title`. Some options belong to one kind:

        circuits, axes   a pair diagram: show its circuits, or its symmetry axes
        threads          a thread diagram: the threads to colour, as numbers or {number: colour}
        paper            a pricking or a pattern: "a4", "letter" or "a3"

    `angle` is the grid's angle in degrees, `pin_distance` is in millimetres or is text such as
    "0.25in", and `wraps` is the thread's wraps to the centimetre. The other options are those of
    `strip`. A graph is drawn with each stitch amid its neighbours, and with `relax` so is any
    ground.

        draw("rose", "rose.svg", kind="thread", stitch="CTp", width=8, length=8)
    """
    request = read_lace(
        source, column, lattice, stitch, width=width, length=length, edge=edge, passives=passives,
        relax=relax, angle=angle, pin_distance=pin_distance, wraps=wraps,
    )  # fmt: skip
    lace, options, title = request.worked, request.options, title or request.saved.get("title", "")
    is_enlarged = request.saved and kind == "pair" and not (pin_distance or wraps)
    distance = None if is_enlarged else options.distance
    picture = Picture(
        file,
        kind,
        options.angle,
        distance,
        paper,
        circuits,
        threads,
        axes,
        options.wraps,
        title,
        request.colours,
        is_saved_strip=bool(request.saved),
    )
    if axes and (isinstance(lace, Piece) or options.edge != "plain"):
        raise InputError("axes are drawn on a ground, not on a piece or a strip with edges")
    if isinstance(lace, Piece):
        draw_piece(lace, picture)
        return
    edged, (columns, rows) = band_maker(lace, options), in_points(lace, options)
    if not isinstance(lace, Pattern):
        if axes:
            raise InputError("axes are drawn on a lattice, not on a graph or a relaxed ground")
        draw_graph(lace, picture, columns, rows)
        return
    if edged and options.edge == "link" and columns is None:
        columns = edged(None).width  # a link's sides fit only its own width
    draw_pattern(lace, picture, columns, rows, edged)


def _names(lace: StitchedGround, strip: Strip) -> list[str]:
    """Return the name, as `with_stitches` takes it, of each stitch of a strip, or "" if it has
    none.
    """
    if not isinstance(lace, Pattern):
        works = zip(strip.work, strip.sites)
        return [str(site.number) if work.pairs[1:] and site.number else "" for work, site in works]
    worked, wrap = lace.downwards(), lace.ground.period.wrap
    way, vertices = 1 if worked is lace else -1, worked.ground.vertices
    names = {(x, y): point_name(wrap(way * x, way * y)) for x, y in vertices}
    shift = strip.band.phase - strip.band.left if strip.band else 0
    return [
        names.get(vertices[site.number - 1] if site.number else wrap(x + shift, y), "")
        if pairs[1:] and not site.part
        else ""
        for ((x, y), pairs, _), site in zip(strip.work, strip.sites)
    ]


def diagrams(
    source: Source | Piece,
    *,
    stitch: Stitches = (),
    lattice: str | None = None,
    to_scale: bool = False,
    **options: Any,
) -> Diagrams:
    """Return the pair and thread diagrams of a ground or a `Piece`, as a `Diagrams`.

    It takes the options of `strip`. The result has `pair_svg` and `thread_svg`, which share one
    frame; that frame's `size`, and its `scale` to millimetres; the places in it of the `stitches`
    and the `threads`; and the `legend`.

    With `to_scale` they show the lace of the printed pattern: a strip has its finished ends, and a
    graph's stitches lie as in its pricking, which takes longer for each new set of stitches.
    Otherwise those lie amid their neighbours.

    >>> shown = diagrams("torchon", width=2, length=2)
    >>> sorted({name for _, _, name in shown.stitches}), len(shown.threads)
    (['', 'a1'], 4)
    """
    request = read_lace(source, options.pop("column", None), lattice, stitch, **options)
    strip = strip_from(request, pricked_layout if to_scale else even_layout, has_ends=to_scale)
    lace, chosen = request.lace, request.options
    if isinstance(lace, Piece):
        grid = Grid(chosen.angle or lace.angle, chosen.distance or lace.pin_distance)
        return Diagrams(strip, [""] * len(strip.work), grid, chosen.wraps or lace.wraps, {})
    ground = strip.band.inner if strip.band else strip.pattern
    grid = Grid(angle_of(ground, chosen), chosen.distance or USUAL_PIN_DISTANCE)
    return Diagrams(strip, _names(lace, strip), grid, chosen.wraps, request.colours)


def notebook_svg(value: Source) -> str | None:
    """Return the picture that a notebook shows of a value, or None if it is not valid lace.

    `model.display` calls this function by name.
    """
    lace = read_one(value)
    return thumbnail_svg(lace) if check(lace.ground) else None

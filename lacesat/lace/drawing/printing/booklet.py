"""A whole pattern to print: cover, instructions, pricking, diagrams and working order.

Points and sizes are complex numbers, x + yj or width + height j, in millimetres.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from textwrap import wrap

from lacesat.lace.actions.order import printed_order
from lacesat.lace.actions.planning import Plan, plan_of
from lacesat.lace.drawing.canvas.canvas import Canvas, Grid
from lacesat.lace.drawing.canvas.colour_names import colour_names
from lacesat.lace.drawing.canvas.pages import CORNER, MARGINS, OVERLAP, headed, sheets, shortened
from lacesat.lace.drawing.diagrams.labels import MARGIN
from lacesat.lace.drawing.diagrams.pricking import extent_of, pricking
from lacesat.lace.drawing.diagrams.strip_diagram import legend_of, strip_diagram
from lacesat.lace.drawing.diagrams.symbols import Look, draw_stitches
from lacesat.lace.drawing.diagrams.thread_diagram import thread_diagram
from lacesat.lace.drawing.printing import instructions
from lacesat.lace.drawing.printing.winding_table import winding
from lacesat.lace.pieces.piece import Piece
from lacesat.lace.pieces.working.working import strip_of_piece
from lacesat.lace.strips.measures import thickness_of
from lacesat.lace.strips.strip import Strip

_ORDER_TEXT, _ORDER_LINE, _ORDER_COLUMN = 2.3, 3.0, 44
"""The working order's font size, line height and least column width."""
_ORDER_LETTERS = 30
"""The number of letters that fit in the narrowest column of the working order."""
_PROSE, _PROSE_LINE = 3.0, 4.5
"""The instructions' font size and line height."""
_SMALLEST_UNIT, _LARGEST_UNIT = 4.0, 9.0
"""The range for a diagram's `Grid.unit`, before it is shrunk to save a sheet."""


def _diagram_grid(strip: Strip, angle: float, page: complex) -> Grid:
    """Return the diagrams' grid: as wide as the page allows, or smaller to save a sheet.

    Sizes are complex numbers, width + height j, in millimetres.
    """
    trial_grid, room = Grid(angle, 2), page - MARGINS - 2 * MARGIN.real
    unit = trial_grid.unit
    size = extent_of(strip, trial_grid) + unit * (1.5 + 3j)  # with room for the labels round it
    scale = max(_SMALLEST_UNIT, min(_LARGEST_UNIT, room.real / size.real * unit)) / unit
    # Drop the last, partly filled sheet, if the diagram need not shrink too much for that.
    height_per_sheet, legend_height = room.imag - OVERLAP, 30 + 2 * MARGIN.imag
    full_sheets = (scale * size.imag + legend_height - OVERLAP) // height_per_sheet
    scale_to_fit = (full_sheets * height_per_sheet + OVERLAP - legend_height) / size.imag
    if scale_to_fit > 0.65 * scale:
        scale = scale_to_fit
    return Grid(angle, min(100, 2 * scale))


def _cover(
    piece: Piece, strip: Strip, plan: Plan, grid: Grid, page: complex, colours: Mapping[int, str]
) -> Canvas:
    """Return the first page: the title, the facts, and a thread diagram.

    The diagram goes beside the facts or below them, wherever it can be larger.
    """
    canvas, room = Canvas(page), page - MARGINS
    canvas.text(26 + 20j, shortened(piece.title, 40), 7)
    facts = instructions.facts(piece, strip, plan, grid)
    canvas.lines(CORNER, facts, _PROSE, linespacing=1.5)
    tassel = 6j * grid.row if strip.finish[1] == "pointed" else 0
    extent = extent_of(strip, grid) + grid.unit * (3 + 4j) + tassel

    def scale(free: complex) -> float:
        return min(free.real / extent.real, free.imag / extent.imag)

    free = max(room - 84, room - 1j * (_PROSE_LINE * len(facts) + 8), key=scale)
    shown = Grid(grid.angle, min(30, max(1, grid.distance * scale(free))))
    picture = thread_diagram(strip, shown, colours, thickness_of(piece.wraps, grid.distance))
    size = complex(min(picture.size.real, free.real), min(picture.size.imag, free.imag))
    canvas.place(picture, CORNER + room - free + (free - size).real / 2, (picture.corner, size))
    return canvas


def _instruction_pages(
    piece: Piece, strip: Strip, plan: Plan, grid: Grid, page: complex, colours: Mapping[int, str]
) -> Iterator[Canvas]:
    """Yield the pages that say how to work the lace, its stitches, and the thread to wind."""
    room = page - MARGINS
    letters = int(room.real / 0.56 / _PROSE)  # in a line
    sections: dict[str, list[tuple[str, Look | None]]] = {
        heading: [(text, None)]
        for heading, text in instructions.paragraphs(piece, strip, plan, grid).items()
    }
    key = (
        "C is a cross, T twists both pairs, L and R twist the left or right pair, and p is a pin. "
    )
    key += "In the pair diagram, a stroke across a pair is one more twist. The working order "
    key += "spells such twists out, so its words may be longer than these."
    sections["The stitches"] = [(key, None)]
    sections["The stitches"] += [(f"{w}:  {plain}", look) for w, plain, look in legend_of(strip)]
    sections["To wind"] += [
        (line, None) for line in winding(strip, plan, grid, colour_names(colours))
    ]
    # Each printed line: its text, the stitch symbol before it if any, and whether it is a heading.
    lines: list[tuple[str, Look | None, bool]] = []
    for heading, items in sections.items():
        lines.append((heading, None, True))
        for text, look in items:
            wrapped = wrap(text, letters - 4 * bool(look))
            lines += [(line, None if i else look, False) for i, line in enumerate(wrapped)]
        lines.append(("", None, False))
    down = int((room.imag + 20) // _PROSE_LINE)  # these pages need no room for rulers
    lines.pop()  # the blank line after the last section
    for start in range(0, len(lines), down):
        canvas = headed(page, f"How to work {piece.title}")
        for i, (line, look, is_heading) in enumerate(lines[start : start + down]):
            at = CORNER - 6j + 1j * _PROSE_LINE * i
            draw_stitches(canvas, [(at + 1.5, look)] if look else [], 1.3)
            left = at + 7 * bool(look)
            canvas.text(left, line, _PROSE, weight="bold" if is_heading else "normal")
        yield canvas


def _order_pages(plan: Plan, title: str, page: complex) -> Iterator[Canvas]:
    """Yield the pages of the working order, in as many columns as fit."""
    lines, room = list[str](), page - MARGINS
    for line in printed_order(plan.order):
        line = line.replace(" times", "\N{NO-BREAK SPACE}times")
        is_long = len(line) > _ORDER_LETTERS and line[5:6].isalpha()  # a stitch stays on one line
        lines += wrap(line, _ORDER_LETTERS, subsequent_indent=" " * 7) if is_long else [line]
    width = max(_ORDER_COLUMN, 0.61 * _ORDER_TEXT * (max(map(len, lines)) + 1))
    across, down = max(1, int((room.real + 12) // width)), int((room.imag + 12) // _ORDER_LINE)
    key = "Each step: its number, row and column if it is on the grid, the pairs, and the stitch."
    for start in range(0, len(lines), across * down):
        canvas = headed(page, f"Working order for {title}", key)
        for i in range(across):
            column = lines[start + i * down : start + (i + 1) * down]
            canvas.lines(
                CORNER - 4 + i * width, column, _ORDER_TEXT, family="monospace", linespacing=1.3
            )
        yield canvas


def _diagram_strip(piece: Piece, whole: Strip) -> tuple[Strip, str]:
    """Return the strip that the diagrams show, and its name for their headings.

    A straight piece or a ring of more than three repeats is shown as three straight ones.
    """
    if (form := piece.form) and form.name in ("straight", "ring") and form.repeats[0] > 3:
        few = replace(piece, form=form._replace(name="straight", repeats=(3, 3)))
        return strip_of_piece(few), "three repeats" + ", drawn straight" * (form.name == "ring")
    return whole, piece.title


def booklet(
    piece: Piece,
    page: complex,
    strip: Strip | None = None,
    colours: Mapping[int, str] | None = None,
) -> list[Canvas]:
    """Return the numbered pages of a piece's pattern, on paper of the size `page`.

    If a `strip` is given, that is drawn, and the piece only describes it: its title, grid, thread
    and so on. `colours` has those of some threads, by their numbers from 1. Raises RunError if the
    checker finds that the pattern cannot be followed.
    """
    strip, title = strip or strip_of_piece(piece), piece.title
    plan, colours = plan_of(strip), colours or {}
    grid, (shown, name) = Grid(piece.angle, piece.pin_distance), _diagram_strip(piece, strip)
    large = _diagram_grid(shown, piece.angle, page)
    pairs = strip_diagram(shown, large)
    threads = thread_diagram(shown, large, colours, thickness_of(piece.wraps, grid.distance))
    pages = [
        _cover(piece, strip, plan, grid, page, colours),
        *_instruction_pages(piece, strip, plan, grid, page, colours),
        *pricking(strip, plan, title, grid, page, grows=False, labelled=True),
        *sheets(
            pairs, page, f"Pair diagram of {name}", "One line a pair. A white centre is a pin."
        ),
        *sheets(threads, page, f"Thread diagram of {name}", "Every thread, over and under."),
        *_order_pages(plan, title, page),
    ]
    for number, canvas in enumerate(pages, 1):
        canvas.text(page - 14 - 9j, f"Page {number} of {len(pages)}", 2.6, ha="right")
    return pages

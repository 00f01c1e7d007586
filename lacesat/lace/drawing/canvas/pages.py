"""Tiling a drawing over overlapping sheets of paper, at its true size.

Points and sizes are complex numbers, x + yj or width + height j, in millimetres.
"""

from collections.abc import Iterator
from itertools import product
from math import ceil

from lacesat.errors import InputError, unknown
from lacesat.lace.drawing.canvas.canvas import INK, Canvas

PAPERS = {"a4": 210 + 297j, "letter": 215.9 + 279.4j, "a3": 297 + 420j}
CORNER, MARGINS = 26 + 34j, 40 + 64j
"""The top left of a page's drawing area, and how much smaller that area is than the page."""
OVERLAP = 20
"""The millimetres that neighbouring sheets share. Registration marks stand in the middle."""
MAX_SHEETS = 200
_MARK = "#0072b2"


def paper_size(paper: str) -> complex:
    if paper.lower() not in PAPERS:
        raise unknown("paper", paper, PAPERS)
    return PAPERS[paper.lower()]


def shortened(text: str, length: int) -> str:
    """Cut a text to at most `length` characters, ending in "..." if it was cut."""
    return text if len(text) <= length else text[: length - 3] + "..."


def headed(page: complex, heading: str, line: str = "") -> Canvas:
    """Return a blank page with a heading, and a smaller line of text below it."""
    canvas = Canvas(page)
    canvas.text(26 + 16j, shortened(heading, 64), 4)  # 26 mm from the left, 16 mm from the top
    canvas.text(26 + 22.5j, line)
    return canvas


def _starts(extent: float, room: float) -> list[float]:
    """Return the offsets at which overlapping sheets of size `room` begin, to cover `extent`."""
    count = max(1, ceil((extent - OVERLAP) / (room - OVERLAP) - 1e-9))
    return [i * (room - OVERLAP) for i in range(count)]


def _registration_mark(canvas: Canvas, at: complex, name: str) -> None:
    """Draw a small named cross, by which two sheets are aligned."""
    canvas.stroke([[at - 3, at + 3], [at - 3j, at + 3j]], _MARK, 0.15, capstyle="butt")
    canvas.text(at + 1 - 1.9j, name, 2.2, color=_MARK)


def sheets(drawing: Canvas, page: complex, heading: str, line: str) -> Iterator[Canvas]:
    """Yield the pages that tile a drawing, down the first column of sheets and then the next.

    Each has the `heading` and the `line` below it. Registration marks of the same name are to be
    laid on each other. Raises InputError past `MAX_SHEETS`.
    """
    room, size = page - MARGINS, drawing.size
    lefts, tops = _starts(size.real, room.real), _starts(size.imag, room.imag)
    if (count := len(lefts) * len(tops)) > MAX_SHEETS:
        raise InputError(
            f"the drawing measures {size.real:.0f} by {size.imag:.0f} mm, which is {count:,} "
            f"sheets and past the limit of {MAX_SHEETS}; make it narrower or shorter, or choose a "
            "finer thread or grid"
        )
    shown = complex(min(size.real, room.real), min(size.imag, room.imag))
    at = CORNER + (room.real - shown.real) / 2
    for number, ((i, left), (j, top)) in enumerate(product(enumerate(lefts), enumerate(tops)), 1):
        canvas = headed(page, heading, line)
        canvas.place(drawing, at, (drawing.corner + complex(left, top), shown))
        if count > 1:
            place = f", column {i + 1} and row {j + 1}" if lefts[1:] else ""
            advice = f"Sheet {number} of {count}{place}. Lay marks of the same name on each other."
            canvas.text(26 + 27.5j, advice, color=INK)
        for overlap, y in ((j, OVERLAP / 2), (j + 1, room.imag - OVERLAP / 2)):
            if 0 < overlap < len(tops):  # there is a sheet above, or below
                for side, x in (("a", -3.5), ("b", shown.real + 3.5)):
                    _registration_mark(canvas, at + complex(x, y), f"{overlap}{side}")
        for overlap, x in ((i, OVERLAP / 2), (i + 1, room.real - OVERLAP / 2)):
            if 0 < overlap < len(lefts):  # there is a sheet to the left, or to the right
                for side, y in (("c", -1.5), ("d", shown.imag + 1.5)):
                    _registration_mark(canvas, at + complex(x, y), f"{overlap}{side}")
        yield canvas

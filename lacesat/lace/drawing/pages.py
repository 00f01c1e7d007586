"""A drawing spread over sheets of paper, at its true size."""

from collections.abc import Iterator
from itertools import product
from math import ceil

from lacesat.errors import InputError, Message, unknown
from lacesat.lace.drawing.canvas import INK, Canvas

PAPERS = {"a4": 210 + 297j, "letter": 215.9 + 279.4j, "a3": 297 + 420j}
CORNER, MARGINS = 26 + 34j, 40 + 64j
OVERLAP = 20
"""Neighbouring sheets share so many millimetres. The marks stand in the middle of them."""
MAX_SHEETS = 200
_MARK = "#0072b2"


def paper_size(paper: str) -> complex:
    if paper.lower() not in PAPERS:
        raise unknown("paper", paper, PAPERS)
    return PAPERS[paper.lower()]


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 3] + "..."


def headed(page: complex, heading: str, line: str = "") -> Canvas:
    canvas = Canvas(page)
    canvas.text(26 + 16j, shortened(heading, 64), 4)
    canvas.text(26 + 22.5j, line)
    return canvas


def _starts(extent: float, room: float) -> list[float]:
    count = max(1, ceil((extent - OVERLAP) / (room - OVERLAP) - 1e-9))
    return [i * (room - OVERLAP) for i in range(count)]


def _mark(canvas: Canvas, at: complex, name: str) -> None:
    canvas.stroke([[at - 3, at + 3], [at - 3j, at + 3j]], _MARK, 0.15, capstyle="butt")
    canvas.text(at + 1 - 1.9j, name, 2.2, color=_MARK)


def sheets(drawing: Canvas, page: complex, heading: str, line: str) -> Iterator[Canvas]:
    """Down the first column of sheets, then the next. Marks of one name lie on each other."""
    room, size = page - MARGINS, drawing.size
    lefts, tops = _starts(size.real, room.real), _starts(size.imag, room.imag)
    if (count := len(lefts) * len(tops)) > MAX_SHEETS:
        raise InputError(
            Message(
                "too_many_sheets",
                "the drawing measures {width:.0f} by {height:.0f} mm, which is {sheets:,} "
                "sheets and past the limit of {limit}; lower the width, length or pin "
                "distance",
                width=size.real,
                height=size.imag,
                sheets=count,
                limit=MAX_SHEETS,
            )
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
        for seam, y in ((j, OVERLAP / 2), (j + 1, room.imag - OVERLAP / 2)):
            for side, x in (("a", -3.5), ("b", shown.real + 3.5)) if 0 < seam < len(tops) else ():
                _mark(canvas, at + complex(x, y), f"{seam}{side}")
        for seam, x in ((i, OVERLAP / 2), (i + 1, room.real - OVERLAP / 2)):
            for side, y in (("c", -1.5), ("d", shown.imag + 1.5)) if 0 < seam < len(lefts) else ():
                _mark(canvas, at + complex(x, y), f"{seam}{side}")
        yield canvas

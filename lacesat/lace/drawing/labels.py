"""The numbers printed round a strip: its pairs at their starting pins, its rows and columns."""

from collections import defaultdict

from lacesat.lace.drawing.canvas import INK, SMALLEST_TEXT, Canvas, Grid, bounds
from lacesat.lace.strips.strip import Strip

MARGIN = 9 + 9j
"""The room that the labels need on each side, in millimetres, as x + yj."""
_GREY = "#6b6f76"


def hanging_pins(strip: Strip) -> dict[complex, list[int]]:
    """Return the pairs, counted from 1, that hang from each starting pin, by its position."""
    pins = defaultdict(list)
    for pair, (start, _) in enumerate(strip.ends, 1):
        pins[complex(round(start.real, 6), round(start.imag, 6))].append(pair)
    return pins


def span_of(pairs: list[int]) -> str:
    """Write consecutive numbers as a range, such as "3–4", or a single one as itself."""
    return f"{pairs[0]}–{pairs[-1]}" if pairs[1:] else str(pairs[0])


class _Labels:
    """Writes labels on a canvas, leaving out any that would overlap an earlier one."""

    def __init__(self, canvas: Canvas) -> None:
        self._canvas, self._boxes = canvas, list[tuple[complex, float]]()

    def add(self, at: complex, text: str, colour: str) -> None:
        half_width = 0.33 * SMALLEST_TEXT * len(text) + 0.2
        for other, other_half_width in self._boxes:
            if (
                abs((at - other).real) < half_width + other_half_width
                and abs((at - other).imag) < 1.2 * SMALLEST_TEXT
            ):
                return
        self._boxes.append((at, half_width))
        self._canvas.text(at, text, SMALLEST_TEXT, ha="center", color=colour)


def _is_on_the_grid(strip: Strip) -> bool:
    """Return whether each stitch outside footsides and motifs lies at its lattice point."""
    return all(
        site.part or abs(site.position - complex(*work.point)) < 1e-6
        for work, site in zip(strip.work, strip.sites)
    )


def draw_labels(canvas: Canvas, strip: Strip, grid: Grid) -> None:
    """Number the pairs at their starting pins, and the first and every fifth row and column.

    Where the lace bends, at a corner or in a ring, every third pin of the left edge gets its row
    instead. A lace graph has no rows or columns.
    """
    labels = _Labels(canvas)
    for at, pairs in hanging_pins(strip).items():
        labels.add(grid(at) - 2.2j, span_of(pairs), "#0072b2" if strip.is_closed else INK)
    if not strip.work or strip.sites[0].number:
        return
    if _is_on_the_grid(strip):
        corner = bounds(
            [*(grid(s.position) for s in strip.sites), *map(grid, hanging_pins(strip))]
        )[0]
        columns, rows = (range(1, max(w.point[i] for w in strip.work) + 2) for i in (0, 1))
        for row in (row for row in rows if row == 1 or row % 5 == 0):
            labels.add(complex(corner.real - 5, grid.row * (row - 1)), str(row), _GREY)
        for column in (column for column in columns if column == 1 or column % 5 == 0):
            labels.add(complex(grid.column * (column - 1), corner.imag - 6), str(column), _GREY)
        return
    pins = [i for i in strip.routes[0] if "p" in strip.work[i].stitch]
    for before, i, after in list(zip(pins, pins[1:], pins[2:]))[::3]:
        way = grid(strip.sites[after].position - strip.sites[before].position)
        at = grid(strip.sites[i].position) + 4j * way / abs(way)
        labels.add(at, str(strip.work[i].point[1] + 1), _GREY)

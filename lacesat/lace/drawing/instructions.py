"""The text of a printed pattern: what it needs, and how to start, go on and finish."""

from math import ceil

import numpy as np

from lacesat.formats.tile import name_of
from lacesat.lace.drawing.canvas import Grid, bounds
from lacesat.lace.drawing.labels import hanging_pins, span_of
from lacesat.lace.drawing.pages import shortened
from lacesat.lace.drawing.thread_diagram import GIMP_THREADS
from lacesat.lace.drawing.threads import part, weave
from lacesat.lace.pieces.piece import Piece
from lacesat.lace.strips.footsides import Footside
from lacesat.lace.strips.measures import WRAPS_BETWEEN_PINS
from lacesat.lace.strips.strip import Strip
from lacesat.model.ground import Ground

TAKE_UP, LEASH = 1.3, 300
"""A thread's drawn length is multiplied by `TAKE_UP`, for what the weaving uses. `LEASH`
millimetres are added, for the bobbin to hang by and to stay wound.
"""
_MAX_LISTED = 10


def _length_to_wind(drawn: float) -> int:
    """Return the centimetres to wind for a drawn length in mm, rounded up to a multiple of 5."""
    return 5 * ceil((TAKE_UP * drawn + LEASH) / 50)


def thread_lengths(strip: Strip, grid: Grid) -> list[int]:
    """Return the centimetres to wind on each bobbin, from left to right at the start."""
    woven = weave(strip)
    curves = grid.of(woven.curves)
    # Each Bézier curve is measured as two chords, through its midpoint.
    middles = part(curves, 0.5, 0.5)[:, 0]
    lengths = np.abs(middles - curves[:, 0]) + np.abs(curves[:, 3] - middles)
    return [_length_to_wind(lengths[thread].sum()) for thread in woven.threads]


def _ground_name(text: str) -> str:
    """Return the name of the ground with this text, such as "rose ground", or the text cut."""
    try:
        name = name_of(Ground.parse(text))
    except ValueError:  # a stored piece may have been edited
        name = None
    return f"{name} ground" if name else shortened(text, 30)


def _footside_name(side: Footside) -> str:
    """Describe a footside, as in "sewn footside, 2 passives"."""
    name = {"straight": "sewn footside", "twisted": "twisted footside", "plain": "edge pins"}
    text = name.get(side.kind, f"{side.kind} pin footside")
    if side.passives:
        text += f", {side.passives} {'passive' if side.passives == 1 else 'passives'}"
    return text


def facts(piece: Piece, strip: Strip, grid: Grid) -> list[str]:
    """Return the lines of the cover: size, pairs, grid, thread, ground, edges and regions."""
    size = bounds(grid(site.position) for site in strip.sites)[1] / 10
    pins = sum("p" in work.stitch for work in strip.work)
    wraps = piece.wraps or 10 * WRAPS_BETWEEN_PINS / grid.distance
    background = _ground_name(str(piece.background.ground))
    lines = [
        f"Finished size {size.real:.1f} by {size.imag:.1f} cm, on {strip.pairs} pairs",
        f"{len(strip.work):,} stitches and {pins:,} pins",
        f"Grid angle {grid.angle:g}°, pin distance {grid.distance:g} mm",
        "",
        *([f"Thread: {shortened(piece.thread, 34)}"] if piece.thread else []),
        f"Thread of {wraps:.0f} wraps to the centimetre",
        *([f"Gimp of {wraps / GIMP_THREADS:.0f} wraps to the centimetre"] if strip.gimps else []),
        "",
        f"{'Background' if strip.piece else 'Ground'}: {background}",
    ]
    # The sides that have fans: True for the right, and False for the left.
    fans = {placed.centre[0] > 0 for placed in piece.motifs if placed.rim}
    for is_right, side in enumerate(piece.sides or ()):
        edge = "fans" if is_right in fans else _footside_name(side)
        lines.append(f"{'Right' if is_right else 'Left'}: {edge}")
    motifs = {placed.name: placed.motif.kind for placed in piece.motifs}
    for name, ground, _ in piece.regions[:_MAX_LISTED]:
        lines.append(
            f"{shortened(name, 14)}: {shortened(motifs.get(name) or _ground_name(ground), 28)}"
        )
    more = len(piece.regions) - _MAX_LISTED
    if more > 0:
        lines.append(f"and {more} more")
    return lines


def _repeat_advice(piece: Piece, grid: Grid) -> str:
    """Return the sentences on how the piece repeats and turns, or "" if it has no form."""
    form = piece.form
    if not form:
        return ""
    repeat = f" The pattern repeats after {form.rows} rows"
    if form.name == "ring":
        return f"{repeat}, {form.repeats[0]} times round. Turn the pillow as you go."
    repeat += (
        f", which is {form.rows * grid.row:g} mm. For a longer piece, prick more repeats and work "
        "the same steps again."
    )
    if form.name == "straight":
        return repeat
    return (
        f"{repeat} At a corner, work down to the dashed line, which has no pins. Then turn the "
        "pillow a quarter, lay the bobbins straight, and go on. Each pair crosses that line once."
    )


def paragraphs(piece: Piece, strip: Strip, grid: Grid) -> dict[str, str]:
    """Return the paragraphs of the instructions, by heading, in their printed order."""
    way = "in diagonals, and finishes a motif before it goes on" if strip.piece else "row by row"
    found = {
        "To start": "Wind the bobbins in pairs, as in the table below. The pricking has a ring for "
        "each starting pin, with the numbers of the pairs that hang from it. "
        + (
            "Most are the places of the last pins of all. Leave those pins and the first two rows "
            "in, pushed down to their heads."
            if strip.is_closed
            else "After a pair's first stitch, take its starting pin out and draw it down."
        ),
        "To go on": f"Follow the working order. It goes {way}. "
        "Pairs are numbered by where they hang at that moment, from 1 at the left, "
        f"and rows and columns from 1 at the top left.{_repeat_advice(piece, grid)}",
    }
    if any(site.pin for site in strip.sites):
        found["Pins"] = (
            "A pin goes between the two pairs of its stitch, unless the order has > or < after it. "
            "Then it goes to the right or the left of them: inside both pairs at a sewn footside, "
            "and inside the worker at the end of a row."
        )
    if strip.gimps:
        found["The gimp"] = (
            "A gimp is one pair of thick threads, one for each side of its region. Hang it from a "
            "pin above the region. To pass it through a pair, lift the pair's left thread, put the "
            "gimp's bobbin between the two, and lay that thread back. At the bottom, cross the two "
            "gimp threads, lay them back over the work, and cut them off later."
        )
    found["To finish"] = (
        "Each pair has come back to its own start. With a hook, draw one thread through the loop "
        "that the pair began with, pass the other bobbin through, and tie a reef knot."
        if strip.is_closed
        else "When a pair has made its last stitch, tie its two threads in a reef knot. Trim the "
        "ends, or gather them into a tassel. Leave the pins in for a day."
    )
    return found


def winding(strip: Strip, grid: Grid) -> list[str]:
    """Return the table of thread to wind: a line for each starting pin, and then the gimps."""
    lengths, lines = thread_lengths(strip, grid), []
    for pairs in hanging_pins(strip).values():
        amounts = (f"{lengths[2 * pair - 2]} and {lengths[2 * pair - 1]}" for pair in pairs)
        noun = "Pairs" if len(pairs) > 1 else "Pair"
        lines.append(f"{noun} {span_of(pairs)}:  {',  '.join(amounts)}")
    # Each of a gimp's two bobbins goes half way round its outline.
    around = (grid.of(np.array(outline)) for outline in strip.gimps)
    halves = [_length_to_wind(np.abs(np.roll(line, 1) - line).sum() / 2) for line in around]
    for length in sorted(set(halves)):
        numbers = ", ".join(str(i) for i, half in enumerate(halves, 1) if half == length)
        lines.append(f"Gimp {numbers}:  {length} and {length}")
    return lines

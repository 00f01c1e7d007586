"""The text of a printed pattern: what it needs, and how to start, go on and finish."""

from lacesat.formats import tile
from lacesat.formats.traditional import NAMED_GROUNDS, name_of
from lacesat.lace.actions.kinds import Hang, Repeat, Stitch
from lacesat.lace.actions.planning import Plan
from lacesat.lace.drawing.canvas.canvas import Grid, bounds
from lacesat.lace.drawing.canvas.pages import shortened
from lacesat.lace.drawing.diagrams.diagrams import finished_size
from lacesat.lace.drawing.diagrams.solid_marks import has_half_stitch
from lacesat.lace.drawing.diagrams.thread_diagram import GIMP_THREADS
from lacesat.lace.drawing.printing.winding_table import TO_WIND
from lacesat.lace.pieces.piece import Piece
from lacesat.lace.strips.footsides import Footside
from lacesat.lace.strips.measures import WRAPS_BETWEEN_PINS
from lacesat.lace.strips.strip import Strip
from lacesat.model.ground import Ground
from lacesat.model.stitch_words import DEFAULT_STITCH

_MAX_LISTED = 10
_FIRM_ROWS = 2
"""In closed lace, the pins of this many rows past the last lettered pin also stay in."""

_STARTS = {
    "flat": "These pins stay in. The left pair then goes through all the others in cloth stitch, "
    "round a pin, and back, which makes a firm edge.",
    "pointed": "These pins are temporary. The two footsides cross at the tip and run down the "
    "slopes, and at each pin a new pair goes in through them.",
    "cut": "These pins are temporary. This start has no edge, and is meant to go into a seam.",
    "joined": "These pins are temporary, and their holes are needed again for the last stitches.",
}
_FINISHES = {
    "flat": "The left pair goes through all the others in cloth stitch, round a pin, and back. "
    "Then tie each pair in a reef knot, close against that row.",
    "pointed": "Along each slope, a pair that has left the ground goes out through the footside "
    "and back, and then stays in it as a passive. To close the point, work each pair of the left "
    "edge through all those of the right one in cloth stitch. The last two meet round the pin at "
    "the tip. Below it, gather all the pairs. Cross the two outermost pairs under the others and "
    "over them, several times, and tie them firmly. The ends make a tassel.",
    "cut": "Tie each pair in a reef knot.",
    "joined": "The end has now met the start. Take out the lettered pins one at a time, "
    "as the order says. Twist a pair if it has no twist. With a fine crochet hook, draw one of its "
    "threads through the loop that the pin has left, pass the other bobbin through, pull tight, "
    "and tie a reef knot. Where the order names several pairs at one pin, tie each in turn into "
    "that same loop, from the left. Put the pin back before you take out the next.",
}
_CUT_OFF = (
    "When all are tied, cut off the bobbins, and leave about 10 cm of each thread. Leave the pins "
    "in for a day. Then take them all out, and lift the lace off the pillow."
)
_TRIM_KNOTS = "Trim the ends near the knots, but not so near that a knot can slip."
_TRIM_TASSEL = "Trim the tassel level."
_SOLID_AREAS = (
    "One pair, the worker, goes to and fro through the others, and round a pin at the end of each "
    "row. Whenever you stop, stop at a pin. After each row, draw the passives straight down."
)
_HALF_STITCH = "In half stitch only one thread travels: always go on with the leading pair."
_GIMP = (
    "A gimp is one pair of thick threads, one for each side of its region. Hang it on a pin in the "
    "hole at the top of its line. To pass it through a pair, lift the pair's left thread, put the "
    'gimp\'s bobbin between the two, and lay that thread back. "Left through 5" moves the gimp '
    "thread on the right of pair 5 to its left. The twists that hold it, before and after, are in "
    "the order. At the bottom the two ends cross, and go on side by side where the line is thick, "
    "with no twist between them. Then lay them back, and cut them off later."
)


def ground_title(text: str, stitch: str | None) -> str:
    """Return what to call the ground with this text and usual stitch: its name if it has one.

    >>> ground_title("-5,5-", None), ground_title("links1:2,4,1,5,3,0", None)
    ('torchon ground', 'a ground of 3 stitches')
    """
    try:
        ground = tile.read(text).ground
    except ValueError:  # a stored piece may have been edited
        return text
    if isinstance(ground, Ground):
        return name_of(ground, stitch) or text
    return name_of(ground, stitch) or f"a ground of {len(ground.to_links()) // 2} stitches"


def _filling_name(text: str, stitch: str | None) -> str:
    """Return a ground's title, with its usual stitch unless the title implies that.

    >>> _filling_name("5-,-5", "CTpC"), _filling_name("5-,-5", "CTpCTT")
    ('torchon ground in CTpC', 'Dieppe ground')
    """
    title = ground_title(text, stitch)
    taught = {named.title: named.stitches.split(",")[0] for named in NAMED_GROUNDS.values()}
    is_implied = stitch in (None, DEFAULT_STITCH, taught.get(title))
    return title if is_implied else f"{title} in {stitch}"


def _footside_name(side: Footside) -> str:
    """Describe a footside, as in "sewn footside, 2 passives"."""
    name = {"straight": "sewn footside", "twisted": "twisted footside", "plain": "edge pins"}
    text = name.get(side.kind, f"{side.kind} pin footside")
    if side.passives:
        text += f", {side.passives} {'passive' if side.passives == 1 else 'passives'}"
    return text


def _inner_size(piece: Piece, strip: Strip, grid: Grid) -> list[str]:
    """Return the line on the opening of a square or a ring, between its inner pins, or none."""
    if not piece.form or not strip.is_closed:
        return []
    route = strip.routes[-1 if piece.form.outside == "left" else 0]
    places = [grid(strip.sites[i].position) / 10 for i in route]
    if piece.form.name == "ring":  # its centre is the origin
        return [f"Inner diameter {2 * min(map(abs, places)):.1f} cm"]
    size = bounds(places)[1]
    return [f"Inner size {size.real:.1f} by {size.imag:.1f} cm"]


def facts(piece: Piece, strip: Strip, plan: Plan, grid: Grid) -> list[str]:
    """Return the lines of the cover: size, pairs, grid, thread, ground, edges and regions."""
    size = finished_size(strip, grid) / 10
    temporary = len(plan.temporary_pins)
    wraps = piece.wraps or 10 * WRAPS_BETWEEN_PINS / grid.distance
    background = shortened(_filling_name(str(piece.background.ground), piece.background.stitch), 30)
    lines = [
        f"Finished size {size.real:.1f} by {size.imag:.1f} cm, on {strip.pairs} pairs",
        *_inner_size(piece, strip, grid),
        f"{plan.stitches:,} stitches and {len(plan.pins):,} pins",
        *([f"{temporary} temporary pins to start on"] if temporary else []),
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
    for name, ground, _, stitch in piece.regions[:_MAX_LISTED]:
        filling = motifs.get(name) or _filling_name(ground, stitch)
        lines.append(f"{shortened(name, 14)}: {shortened(filling, 28)}")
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
        return (
            f"{repeat}, {form.repeats[0]} times round, so row {form.rows * form.repeats[0] + 1} "
            "is in line with row 1. Turn the pillow as you go."
        )
    repeat += f", which is {form.rows * grid.row:g} mm."
    if form.name == "straight":
        return repeat
    return (
        f"{repeat} At a corner, work down to the dashed line, which has no pins. Then turn the "
        "pillow a quarter, lay the bobbins straight, and go on. Each pair crosses that line once."
    )


def _to_start(plan: Plan, start: str) -> str:
    """Return the paragraph on hanging the pairs, for a kind of `start` in `_STARTS`."""
    most_on_a_pin = max(len(action.pairs) for action in plan.order if isinstance(action, Hang))
    sentences = [
        "The pricking has a ring for each starting pin, with the numbers of the pairs that hang "
        "from it."
    ]
    if most_on_a_pin > 1:
        sentences.append(
            "Link each two pairs on one pin: twist the middle two of their four bobbins twice."
        )
    if most_on_a_pin > 2:
        sentences.append("Where a pin has more, link each pair to the next.")
    sentences.append(_STARTS[start])
    if plan.temporary_pins:
        sentences.append(
            "Take a temporary pin out only when the order says so, by the numbers at its ring, and "
            "then draw its pairs gently down."
        )
    return " ".join(sentences)


def _on_kept_pins(plan: Plan) -> str:
    """Return the paragraph on the pins that closed lace is joined at."""
    names = sorted(plan.kept_pins.values(), key=lambda name: (len(name), name))
    rows = (
        action.point[1] + 1
        for action in plan.order
        if isinstance(action, Stitch) and action.point and plan.kept_pins.keys() & action.holes
    )
    last_row = max(rows, default=0) + _FIRM_ROWS
    return (
        f"The {len(names)} pins {names[0]} to {names[-1]} hold the loops into which the end is "
        "tied. Each has a red square and its letter on the pricking, and the order names it when "
        "it is set. These pins must stay in to the end. Once the work has moved on, push them down "
        f"to their heads. Do the same with all the other pins of rows 1 to {last_row}, which hold "
        "the lace firm while you join it. Take out later pins as you need them."
    )


def _for_a_longer_piece(plan: Plan) -> str:
    """Return the sentence on working more repeats, or "" if the order has none to add to."""
    if not plan.further:
        return ""
    repeat = plan.further.repeat
    return (
        f" For a longer piece, prick more repeats. At step {repeat.last + 1}, work {repeat.first} "
        f"to {repeat.last} once more for each."
    )


def _to_go_on(piece: Piece, strip: Strip, plan: Plan, grid: Grid) -> str:
    """Return the paragraph on reading the working order."""
    sentences = [
        f"Follow the working order. It goes {'in diagonals' if strip.piece else 'row by row'}. "
        "Pairs are numbered by where they hang at that moment, from 1 at the left."
    ]
    if any(site.number for site in strip.sites):
        sentences.append('"no.2" is the second stitch of the ground\'s repeat.')
    else:
        sentences.append(
            "Rows count from 1 at the start, and columns from 1 at the left; every fifth has a "
            "grey number."
        )
    if strip.grid_numbers:
        sentences.append('On the pricking, "c5" among the pins marks column 5.')
    if strip.is_closed:
        sentences.append("Where the join slants, the last row numbers overlap the first.")
    if piece.motifs:
        sentences.append("Lines with a bar only describe the steps, and add no work.")
    if any(isinstance(action, Stitch) and action.finishes for action in plan.order):
        sentences.append(
            "A * marks a pair's last stitch: lay that pair aside, and keep its number."
        )
    if any(isinstance(action, Repeat) for action in plan.order):
        sentences.append('"Work again" means the numbered steps alone, on the next holes.')
    return " ".join(sentences) + _repeat_advice(piece, grid) + _for_a_longer_piece(plan)


def _on_solid_areas(piece: Piece) -> str:
    """Return the paragraph on solid areas, with what applies to those of this piece, or ""."""
    works = (placed.motif.steps for placed in piece.motifs)
    steps = [s for work in works if any(s.pin and len(s.pairs) == 1 for s in work) for s in work]
    sentences = [_SOLID_AREAS] if steps else []
    if has_half_stitch(step.word for step in steps):
        sentences.append(_HALF_STITCH)
    return " ".join(sentences)


def paragraphs(piece: Piece, strip: Strip, plan: Plan, grid: Grid) -> dict[str, str]:
    """Return the paragraphs of the instructions, by heading, in their printed order."""
    start, end = ("joined", "joined") if strip.is_closed else strip.finish
    found = {"To wind": TO_WIND, "To start": _to_start(plan, start)}
    if plan.kept_pins:
        found["Pins for the join"] = _on_kept_pins(plan)
    found["To go on"] = _to_go_on(piece, strip, plan, grid)
    if any(site.pin for site in strip.sites):
        found["Pins"] = (
            "A pin goes between the two pairs of its stitch, unless the order has > or < after it. "
            "Then it goes to the right (>) or the left (<) of the step's pair or pairs, which pass "
            "round the outside of it."
        )
    if on_solid_areas := _on_solid_areas(piece):
        found["Solid areas"] = on_solid_areas
    if strip.gimps:
        found["The gimp"] = _GIMP
    trim = _TRIM_TASSEL if end == "pointed" else _TRIM_KNOTS
    found["To finish"] = f"{_FINISHES[end]} {_CUT_OFF} {trim}"
    return found

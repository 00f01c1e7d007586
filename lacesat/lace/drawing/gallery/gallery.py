"""The gallery: one HTML page of grounds, which works offline.

Each ground becomes a line of JSON in the page. `gallery.js` draws and filters the cards in the
browser, and is inlined into the template `gallery.html` along with `gallery.css`.
"""

import html
import json
from dataclasses import replace
from importlib.resources import files
from string import Template
from typing import NamedTuple

from lacesat.formats import groundforge, inkscape
from lacesat.lace.strips.graph_strips import even_layout, graph_of
from lacesat.model.lattice import SQUARE
from lacesat.model.pattern import Pattern
from lacesat.model.stitched import StitchedGround
from lacesat.model.verify import require_workable
from lacesat.structure.describe import description_of

DEFAULT_LIMIT = 5000
MAX_LIMIT = 20_000
MAX_ARCS = 1_000_000
"""The most arcs in all on one page, so that a gallery of large grounds shows fewer of them."""


_FACTS = ("ground", "period", "vertices", "pairs", "symmetry", "orbifold", "family")
_ENCODER = json.JSONEncoder(separators=(",", ":"), check_circular=False)


class Card(NamedTuple):
    """One ground of the gallery: its `line` of JSON, and what the caller needs for reports.

    `arcs` counts towards `MAX_ARCS`, and `drifts` says that the pairs move sideways. `source` says
    where the ground was read, and `notes` has the reader's remarks on it.
    """

    line: str
    arcs: int
    drifts: bool
    source: str
    notes: tuple[str, ...]


def _drawing(graph: StitchedGround) -> dict[str, object]:
    """Return a graph's relaxed layout, for `gallery.js` to draw.

    "cell" is [ax, ay, bx, by], the two vectors by which it repeats. Each of the "stitches" is [x,
    y, dx1, dy1, dx2, dy2]: its position, and the vectors of the two arcs that leave it.
    """
    layout = even_layout(graph)

    def flat(*points: complex) -> list[float]:
        return [round(number, 3) for point in points for number in (point.real, point.imag)]

    stitches = [
        flat(layout.wrapped(i), *layout.arcs[2 * i : 2 * i + 2]) for i in range(len(layout.places))
    ]
    return {"cell": flat(*layout.cell), "stitches": stitches}


def card_of(pattern: StitchedGround, relax: bool = False) -> Card:
    """Return the card of a ground, which must be workable.

    With `relax`, a ground on a lattice keeps its tile and its GroundForge link, but is drawn as its
    graph, and has that graph's symmetry.
    """
    require_workable(pattern.ground, pattern.source)
    facts = description_of(pattern.ground)
    more: dict[str, object]
    if not isinstance(pattern, Pattern):
        more = {"link": None, "drawing": _drawing(pattern)}
    else:
        link = pattern.ground.tile and groundforge.write(pattern)
        more = {"link": link, "template": inkscape.write(pattern) + "\n"}
        more |= {} if facts.lattice == SQUARE.name else {"lattice": facts.lattice}
        if relax:
            even = description_of(graph := graph_of(pattern))
            facts = replace(facts, symmetry=even.symmetry, orbifold=even.orbifold)
            more["drawing"] = _drawing(graph)
    data = {name: getattr(facts, name) for name in _FACTS} | {"holes": sorted(set(facts.holes))}
    data |= more
    data |= {key: value for key, value in (("name", pattern.name), ("drift", facts.drift)) if value}
    # The JSON stands inside a <script> element, which a literal "</script>" would end.
    line = _ENCODER.encode(data).replace("<", "\\u003c")
    return Card(line, 2 * facts.vertices, bool(facts.drift), pattern.source, pattern.notes)


def _escaped(text: str) -> str:
    """Escape text for HTML, replacing what UTF-8 cannot encode."""
    return html.escape(text.encode(errors="replace").decode())


def page_of(cards: list[Card], total: int, skipped: list[str], title: str) -> str:
    """Return the page's HTML. The `cards` may be a sample of `total` grounds.

    `skipped` has the reason for each ground that was left out.
    """
    summary = f"{total:,} ground{'' if total == 1 else 's'}."
    if len(cards) < total:
        summary = f"A random sample of {len(cards):,} of {total:,} grounds."
    reasons = "".join(f"<li>{_escaped(reason)}</li>\n" for reason in skipped)
    listed = f"<summary>{len(skipped):,} skipped</summary><ul>\n{reasons}</ul>"
    page, style, script = (
        files("lacesat.lace.drawing.gallery").joinpath(f"gallery.{ending}").read_text("utf-8")
        for ending in ("html", "css", "js")
    )
    return Template(page).substitute(
        title=_escaped(title),
        summary=summary,
        skipped=f'<details id="skipped">{listed}</details>' if skipped else "",
        style=style,
        script=script,
        data="[" + ",\n".join(card.line for card in cards) + "]",
    )

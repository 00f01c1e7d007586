"""One page of grounds that works offline. Its script and style are the files beside this one."""

import html
import json
from importlib.resources import files
from string import Template
from typing import NamedTuple

from lacesat.formats import groundforge, inkscape
from lacesat.model.lattice import SQUARE
from lacesat.model.pattern import Pattern
from lacesat.model.verify import require_workable
from lacesat.structure.describe import description_of

DEFAULT_LIMIT = 5000
MAX_LIMIT = 20_000
MAX_ARCS = 1_000_000
"""Large grounds fill a page sooner: past this many arcs in all, fewer are kept."""


_FACTS = ("ground", "period", "vertices", "pairs", "symmetry", "orbifold", "family")
_ENCODER = json.JSONEncoder(separators=(",", ":"), check_circular=False)


class Card(NamedTuple):
    """One ground as a line of the page's JSON, and what is to be said of it."""

    line: str
    arcs: int
    drifts: bool
    source: str
    notes: tuple[str, ...]


def card_of(pattern: Pattern) -> Card:
    ground = pattern.ground
    require_workable(ground, pattern.source)
    facts = description_of(ground)
    data = {name: getattr(facts, name) for name in _FACTS} | {
        "holes": sorted(set(facts.holes)),
        "link": ground.tile and groundforge.write(pattern),
        "template": inkscape.write(pattern) + "\n",
    }
    data |= {key: value for key, value in (("name", pattern.name), ("drift", facts.drift)) if value}
    data |= {} if ground.lattice == SQUARE.name else {"lattice": ground.lattice}
    line = _ENCODER.encode(data).replace("<", "\\u003c")
    return Card(line, len(ground.arcs), bool(facts.drift), pattern.source, pattern.notes)


def _escaped(text: str) -> str:
    return html.escape(text.encode(errors="replace").decode())


def page_of(cards: list[Card], total: int, skipped: list[str], title: str) -> str:
    summary = f"{total:,} ground{'' if total == 1 else 's'}."
    if len(cards) < total:
        summary = f"A random sample of {len(cards):,} of {total:,} grounds."
    reasons = "".join(f"<li>{_escaped(reason)}</li>\n" for reason in skipped)
    listed = f"<summary>{len(skipped):,} skipped</summary><ul>\n{reasons}</ul>"
    page, style, script = (
        files("lacesat.pictures").joinpath(f"gallery.{ending}").read_text("utf-8")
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

"""One page of grounds that works offline. Its script and style are the files beside this one."""

import html
import json
import random
from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

from lacesat.errors import InputError, require_whole
from lacesat.files import write_atomically
from lacesat.formats.groundforge import write_link
from lacesat.formats.inkscape import write_template
from lacesat.formats.reader import Entry, parsed
from lacesat.model.pattern import Pattern
from lacesat.model.verify import require_workable
from lacesat.structure.describe import description_of

DEFAULT_LIMIT = 5000
MAX_LIMIT = 20_000
MAX_ARCS = 1_000_000
"""Large grounds fill a page sooner: past this many arcs in all, fewer are kept."""


def _sample(
    entries: Iterable[Entry], limit: int, chance: random.Random
) -> tuple[list[tuple[int, Entry]], int]:
    """A uniform sample of the numbered entries, in random order, and how many there were."""
    kept: list[tuple[int, Entry]] = []
    total = 0
    for total, entry in enumerate(entries, 1):
        if total <= limit:
            kept.append((total, entry))
        elif (place := chance.randrange(total)) < limit:
            kept[place] = total, entry
    chance.shuffle(kept)
    return kept, total


def _card(pattern: Pattern) -> dict[str, Any]:
    require_workable(pattern.ground, pattern.source)
    facts, tile = description_of(pattern.ground), pattern.ground.tile
    names = ("ground", "period", "vertices", "pairs", "symmetry", "orbifold", "family")
    return {name: getattr(facts, name) for name in names} | {
        "holes": sorted(set(facts.holes)),
        "link": tile and write_link(pattern, tile),
        "template": write_template(pattern.ground) + "\n",
    }


def write_gallery(
    entries: Iterable[Entry], file: str | Path, title: str, limit: int, seed: int
) -> tuple[int, int]:
    require_whole("the limit", limit, 1)
    if limit > MAX_LIMIT:
        raise InputError(f"a gallery holds at most {MAX_LIMIT:,} grounds, not {limit:,}")
    sample, total = _sample(entries, limit, random.Random(seed))
    cards, arcs = {}, 0
    for number, entry in sample:
        pattern = parsed(entry)
        if (arcs := arcs + len(pattern.ground.arcs)) > MAX_ARCS:
            break
        cards[number] = _card(pattern)
    summary = f"{total:,} ground{'' if total == 1 else 's'}."
    if len(cards) < total:
        summary = f"A random sample of {len(cards):,} of {total:,} grounds."
    data = json.dumps([cards[number] for number in sorted(cards)], separators=(",", ":"))
    page, style, script = (
        files("lacesat.pictures").joinpath(f"gallery.{ending}").read_text("utf-8")
        for ending in ("html", "css", "js")
    )
    text = Template(page).substitute(
        title=html.escape(title.encode(errors="replace").decode()),
        summary=summary,
        style=style,
        script=script,
        data=data.replace("<", "\\u003c"),
    )
    write_atomically(file, text)
    return len(cards), total

"""The public function that writes a page of grounds to browse."""

import random
from collections.abc import Iterable
from contextlib import closing
from functools import partial
from pathlib import Path

from lacesat.api.sources import Column, Source, attempts, entries, log
from lacesat.errors import InputError, as_note, require_whole
from lacesat.formats.lines import Entry
from lacesat.lace.drawing.gallery.gallery import (
    DEFAULT_LIMIT,
    MAX_ARCS,
    MAX_LIMIT,
    card_of,
    page_of,
)
from lacesat.support.files import write_atomically

_MAX_NAMED = 20
"""The most skipped grounds that the log names. The page names them all."""


def _sample(
    entries: Iterable[Entry], limit: int, chance: random.Random
) -> tuple[list[tuple[int, Entry]], int]:
    """Return a shuffled reservoir sample of the entries, numbered from 1, and their total."""
    kept: list[tuple[int, Entry]] = []
    total = 0
    for total, entry in enumerate(entries, 1):
        if total <= limit:
            kept.append((total, entry))
        elif (place := chance.randrange(total)) < limit:
            kept[place] = total, entry
    chance.shuffle(kept)
    return kept, total


def gallery(
    source: Source,
    file: str | Path,
    *,
    title: str = "Lace grounds",
    limit: int = DEFAULT_LIMIT,
    seed: int = 0,
    jobs: int | None = None,
    column: Column = None,
    lattice: str | None = None,
    relax: bool = False,
) -> tuple[int, int]:
    """Write an offline HTML page of the grounds in a source to `file`, and return `(shown, total)`.

    If there are more than `limit` grounds, the page shows a random sample, picked by `seed`, and
    says so. If any of them is not lace, the page is written with the rest and names those, and then
    InputError is raised. With `relax`, grounds are drawn as graphs are. `title` heads the page, and
    `jobs` is the number of processes. `column` and `lattice` are as for `read`.

        gallery(["torchon", "rose"], "grounds.html")
    """
    require_whole("the limit", limit, 1)
    if limit > MAX_LIMIT:
        raise InputError(f"a gallery holds at most {MAX_LIMIT:,} grounds, not {limit:,}")
    sample, total = _sample(entries(source, column, lattice), limit, random.Random(seed))
    shown, failed, arcs = {}, {}, 0
    with closing(
        attempts(partial(card_of, relax=relax), (entry for _, entry in sample), jobs)
    ) as results:
        for (number, entry), card in zip(sample, results):
            if isinstance(card, InputError):
                failed[number] = f"{entry.name}: {card}" if entry.name else str(card)
            elif (arcs := arcs + card.arcs) > MAX_ARCS:
                break
            else:
                shown[number] = card
    cards, skipped = [shown[n] for n in sorted(shown)], [failed[n] for n in sorted(failed)]
    if skipped and not cards:
        raise InputError(f"no ground can be shown: {skipped[0]}")
    places = {note: card.source for card in reversed(cards) for note in card.notes}
    for note, place in reversed(places.items()):
        log.info(as_note(note, place))
    if slanted := sum(card.drifts for card in cards):
        log.info(as_note(f"{slanted:,} ground(s) drift sideways, and are worked on the slant"))
    for reason in skipped[:_MAX_NAMED]:
        log.warning("skipped %s", reason)
    write_atomically(file, page_of(cards, total - len(skipped), skipped, title))
    if skipped:
        raise InputError(f"{file} is written, but lacks {len(skipped):,} ground(s), which it names")
    return len(cards), total

"""The task of step 1: listing grounds as cards."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import lacesat
from lacesat import InputError, Project
from lacesat.studio import words
from lacesat.studio.pictures import card_of
from lacesat.studio.requests import Messages, Request, named
from lacesat.support.keys import text_in, whole_in

CARDS = 12
MAX_SIDE, MAX_GRAPH = 24, 14


def _found(request: Request, limit: int) -> Iterator[tuple[str, Any]]:
    """Yield a label and a source for the first `limit` grounds, in an order fixed by `seed`."""
    kind = text_in(request, "kind", "", ["named", "random", "symmetric", "graphs"])
    if kind == "named":
        yield from ((named(name).name, named(name).lace) for name in words.GROUNDS)
    elif kind == "graphs":
        if (stitches := whole_in(request, "stitches", 0, 1)) > MAX_GRAPH:
            raise InputError(f"The studio lists grounds of up to {MAX_GRAPH} stitches.")
        graphs = enumerate(lacesat.graphs(stitches, limit=limit, jobs=1), 1)
        yield from ((f"Number {number}", graph) for number, graph in graphs)
    else:
        size = whole_in(request, "rows", 0, 1), whole_in(request, "columns", 0, 1)
        if max(size) > MAX_SIDE:
            raise InputError(f"The studio finds repeats of up to {MAX_SIDE} rows and columns.")
        symmetry = text_in(request, "symmetry", "") if kind == "symmetric" else None
        seed = whole_in(request, "seed", 0, 0) if kind == "random" else 0
        try:
            grounds = lacesat.find(size, symmetry=symmetry, limit=limit, seed=seed)
        except InputError as error:
            if error.kind == "odd_period":
                return
            raise
        for ground in grounds:
            facts = lacesat.describe(ground)
            counts = words.counted(facts.vertices, "stitch"), words.counted(facts.pairs, "pair")
            yield ", ".join(counts), ground


def browse(request: Request) -> Messages:
    """Yield the cards of one `page`, and then whether there are `more`, or why there is `none`."""
    first = CARDS * whole_in(request, "page", 0, 0)
    found, count = islice(_found(request, first + CARDS + 1), first, None), 0
    for count, (label, source) in enumerate(found, 1):
        if count <= CARDS:
            yield card_of(Project.of(source), label)
    yield {"more": count > CARDS}
    if not count:
        advice = words.size_advice(text_in(request, "symmetry", ""))
        is_sized = request["kind"] != "graphs"
        yield {"none": f"There is no such ground. {advice if is_sized else 'Try more stitches.'}"}

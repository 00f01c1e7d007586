"""The tasks of step 1: listing grounds as cards, and opening a file or pasted text."""

import binascii
import io
import logging
from base64 import b64decode
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from typing import Any

import lacesat
from lacesat import InputError, Project
from lacesat.studio import words
from lacesat.studio.edits import VIEW_OF_PART, edited, with_opened
from lacesat.studio.pictures import card_of
from lacesat.studio.requests import Messages, Request, named, project_in
from lacesat.support.keys import text_in, whole_in

CARDS, MAX_OPENED = 12, 48
MAX_SIDE, MAX_GRAPH = 24, 14

log = logging.getLogger("lacesat")


def _found(request: Request, limit: int) -> Iterator[tuple[str, Any]]:
    """Yield a label and a source for the first `limit` grounds, always in the same order."""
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
        try:
            grounds = lacesat.find(size, symmetry=symmetry, limit=limit)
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


def open_(request: Request) -> Messages:
    """Open a file or pasted text. If it holds one thing, that is an edit. Else yield its cards."""
    try:
        stream = io.BytesIO(b64decode(text_in(request, "content", ""), validate=True))
    except (binascii.Error, ValueError):
        raise InputError("The file did not arrive whole.") from None
    stream.name = name = text_in(request, "name", "what you pasted")[:100]
    with closing((old := project_in(request)).opened(stream)) as things:
        found = list(islice(things, MAX_OPENED + 1))
    if not found[1:]:
        part, new = found[0][0], with_opened(old, *found[0])
        log.info("Opened %s.", name)
        if part in ("lace", "sketch"):
            yield edited(old, new) | {"view": VIEW_OF_PART[part]}
        else:  # all the keys, as the page did not send the piece that this replaces
            yield {"changed": dict(new), "view": VIEW_OF_PART[part]}
        return
    if found[MAX_OPENED:]:
        log.info("These are the first %s grounds of more.", MAX_OPENED)
    for number, (part, project) in enumerate(found[:MAX_OPENED], 1):
        if part == "lace":
            yield card_of(project, f"Ground {number}")
        else:
            log.info("Number %s is no finished ground. Open it by itself.", number)
    yield {"name": name, "view": "ground"}

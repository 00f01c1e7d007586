"""The verifier of pieces. It shares nothing with the mesh on which they are found."""

from collections import Counter
from itertools import pairwise

import networkx as nx

from lacesat.lace.pieces.piece import Piece, crossing, strip_of_piece
from lacesat.lace.strips.strip import end_of
from lacesat.model.geometry import clashes


def _is_convex(outline: tuple[complex, ...]) -> bool:
    sides = list(pairwise([*outline, outline[0]]))
    turns = (((b - a).conjugate() * (c - a)).imag for a, b in sides for c in outline)
    return len(set(outline)) == len(outline) >= 3 and min(turns) > -1e-9


def piece_fault(piece: Piece) -> str | None:
    """Why a piece cannot be worked, if it cannot."""
    vertices = piece.stitches.keys()
    leaving, arriving = Counter(a.start for a in piece.arcs), Counter(map(end_of, piece.arcs))
    for x, y in sorted(vertices):
        if (arriving[x, y], leaving[x, y]) != (2, 2):
            return f"the point ({x},{y}) has {arriving[x, y]} in and {leaving[x, y]} out"
    for arc in sorted(piece.arcs):
        if arc.dy < 0 or arc.step == (0, 0) or vertices.isdisjoint([arc.start, end_of(arc)]):
            return f"the arc {arc} goes upwards, or meets no stitch"
    for first, second in clashes(None, sorted(piece.arcs)):
        return f"the arcs {first} and {second} meet away from a shared end point"
    graph = nx.Graph((arc.start, end_of(arc)) for arc in piece.arcs).subgraph(vertices)
    if not vertices or not nx.is_connected(graph):
        return "it does not hang together"
    for area in piece.gimps:
        if not _is_convex(area.gimp) or not any(crossing(area.gimp, arc) for arc in piece.arcs):
            return f"the gimp of {area.name!r} is no convex outline that pairs cross"
    try:
        strip = strip_of_piece(piece)
    except nx.NetworkXUnfeasible:
        return "a gimp cannot be worked in any order"
    # With all pairs hung side by side from the start, each stitch must be one of two neighbours.
    for work in strip.work:
        if len(work.pairs) != 2 or work.pairs[1] != work.pairs[0] + 1:
            return "the pairs at ({},{}) do not hang side by side".format(*work.point)
    return None

"""Checking that a piece can be worked.

The checks share no code with the solver's clauses, so they are an independent test of its answers.
Each returns the first fault that it finds, as text, or None.
"""

from collections import Counter, defaultdict
from itertools import pairwise, product

import networkx as nx

from lacesat.errors import InputError, Message, message_of
from lacesat.lace.pieces.piece import Piece
from lacesat.lace.pieces.working.stretch import Stretch, crossing
from lacesat.lace.pieces.working.working import strip_of_piece
from lacesat.lace.strips.ends import PIN_GAP
from lacesat.lace.strips.strip import Site, Strip, end_of
from lacesat.lace.strips.web import pairs_at
from lacesat.model.geometry import clashes
from lacesat.model.period import Point
from lacesat.structure.stitch_layout import cross, point_at


def _is_convex(outline: tuple[complex, ...]) -> bool:
    """Return whether the corners are distinct and form a convex polygon, in clockwise order."""
    turns = (cross(b - a, c - a) for a, b in pairwise([*outline, outline[0]]) for c in outline)
    return len(set(outline)) == len(outline) >= 3 and min(turns) > -1e-9


def lattice_fault(piece: Piece) -> str | None:
    """Return what is wrong with the piece's arcs and gimps, or None.

    Each stitch needs two arcs in and two out, from pairs that hang side by side. Arcs may not go
    upwards or cross, the stitches must be connected, and each gimp must be convex and crossed by
    some pair. A piece that repeats is checked over three repeats.
    """
    if piece.form:
        piece = piece.unrolled(-piece.form.rows - 2, 2 * piece.form.rows + 2)
    vertices = piece.stitches.keys()
    leaving, arriving = Counter(a.start for a in piece.arcs), Counter(map(end_of, piece.arcs))
    for x, y in sorted(vertices):
        if (arriving[x, y], leaving[x, y]) != (2, 2):
            return Message(
                "wrong_degree",
                "the point ({x},{y}) has {arriving} in and {leaving} out",
                x=x,
                y=y,
                arriving=arriving[x, y],
                leaving=leaving[x, y],
            )
    for arc in sorted(piece.arcs):
        if arc.dy < 0 or arc.step == (0, 0) or vertices.isdisjoint([arc.start, end_of(arc)]):
            return Message("stray_arc", "the arc {arc} goes upwards, or meets no stitch", arc=arc)
    for first, second in clashes(None, sorted(piece.arcs)):
        return Message(
            "arcs_cross",
            "the arcs {first} and {second} meet away from a shared end point",
            first=first,
            second=second,
        )
    graph = nx.Graph((arc.start, end_of(arc)) for arc in piece.arcs).subgraph(vertices)
    if not vertices or not nx.is_connected(graph):
        return "it does not hang together"
    for area in piece.gimps:
        if not _is_convex(area.gimp) or not any(crossing(area.gimp, arc) for arc in piece.arcs):
            return f"the gimp of {area.name!r} is no convex outline that pairs cross"
    # With all pairs hung side by side from the start, each stitch must be one of two neighbours.
    for node, pairs in pairs_at(Stretch.of(piece).web).items():
        if len(pairs) != 2 or pairs[1] != pairs[0] + 1:
            assert node.point
            x, y = node.point
            return Message(
                "not_neighbours", "the pairs at ({x},{y}) do not hang side by side", x=x, y=y
            )
    return None


def _motif_fault(piece: Piece) -> str | None:
    """Return a fault if a motif stands where there are no stitches or overlaps another, or None."""
    rows = piece.form.rows if piece.form else 0
    patches = [[(x, y % rows if rows else y) for x, y in m.points + m.rim] for m in piece.motifs]
    taken = Counter(p for m, patch in zip(piece.motifs, patches) for p in patch[: len(m.points)])
    for placed, patch in zip(piece.motifs, patches):
        if not placed.points or not piece.stitches.keys() >= set(patch):
            return f"the motif {placed.name!r} stands where there are no stitches"
        # The motif's own points come first, and are taken once. No motif may take a fan's ends.
        if any(taken[point] > (i < len(placed.points)) for i, point in enumerate(patch)):
            return f"the motif {placed.name!r} overlaps another"
    return None


def crowded_pins(strip: Strip) -> str | None:
    """Return a fault if two pins are less than `PIN_GAP` apart, or None.

    Pins are bucketed by their nearest lattice point, so only neighbouring buckets are compared.
    """
    near: dict[Point, list[Site]] = defaultdict(list)
    for work, site in zip(strip.work, strip.sites):
        if "p" not in work.stitch:
            continue
        x, y = point_at(site.position)
        for i, j in product((-1, 0, 1), repeat=2):
            for other in near[x + i, y + j]:
                if abs(other.position - site.position) < PIN_GAP:
                    owner = repr(site.part or other.part or "the ground")
                    return f"two pins of {owner} are less than {PIN_GAP} of a row apart"
        near[x, y].append(site)
    return None


def piece_fault(piece: Piece) -> str | None:
    """Return why the piece cannot be worked, or None if it can."""
    if fault := lattice_fault(piece) or _motif_fault(piece):
        return fault
    try:
        return crowded_pins(strip_of_piece(piece))
    except nx.NetworkXUnfeasible:
        return "its gimps and motifs cannot be worked in any order"
    except InputError as error:
        return message_of(error)


def require_workable_piece(piece: Piece) -> None:
    """Raise InputError, with the reason, if the piece cannot be worked."""
    if fault := piece_fault(piece):
        raise InputError(
            Message("unworkable_piece", "the piece cannot be worked: {fault}", fault=fault)
        )

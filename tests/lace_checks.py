"""Checks of worked lace that several test files share."""

import math
from itertools import pairwise

from proofreading import first_misprint
from pypdf import PdfReader

from lacesat.lace.actions.order import printed_order
from lacesat.lace.actions.planning import plan_of


def checked_plan(strip):
    """The strip's plan, which passes the checker, and whose printed order reads back as it."""
    plan = plan_of(strip)
    misprint = first_misprint(printed_order(plan.order), plan.actions)
    assert misprint is None, misprint
    return plan


def assert_workable(strip):
    """Each thread alternates, and each pair meets just its neighbours, in its path's order."""
    hanging, passes = list(range(2 * strip.pairs)), [[] for _ in range(2 * strip.pairs)]
    for i, sign in strip.braid:
        assert 0 <= i < 2 * strip.pairs - 1
        assert sign == (1 if i % 2 else -1)
        passes[hanging[i]].append(sign)
        passes[hanging[i + 1]].append(-sign)
        hanging[i : i + 2] = hanging[i + 1], hanging[i]
    assert all(a != b for thread in passes for a, b in pairwise(thread))
    ground, piece = strip.pattern.ground, strip.piece
    has_parts = any(site.part for site in strip.sites)
    for pair, path in enumerate(strip.paths):
        assert [work.point for work in strip.work if pair in work.pairs] == list(path[1:-1])
        for (x, y), (u, v) in pairwise(path):
            start = (x, y) if piece else ground.period.wrap(x, y)
            assert has_parts or (*start, u - x, v - y) in (piece or ground).arcs
    for work, site in zip(strip.work, strip.sites, strict=True):
        first = work.pairs[0]
        assert work.pairs == (first, first + 1) or (work.pairs == (first,) and site.pin)


def pdf_pins(path, number=0):
    """The page's size, the centres of the small circles, and the lines' lengths, in mm."""
    page, mm, shapes = PdfReader(path).pages[number], 25.4 / 72, []
    for operands, operator in page.get_contents().operations:
        if operator == b"m":
            shapes.append([])
        if operator in (b"m", b"l", b"c"):
            shapes[-1].append((float(operands[-2]) * mm, float(operands[-1]) * mm))
    pins = [[sum(c) / 8 for c in zip(*shape[1:])] for shape in shapes if len(shape) == 9]
    lines = [math.dist(*shape) for shape in shapes if len(shape) == 2]
    return (float(page.mediabox.width) * mm, float(page.mediabox.height) * mm), pins, lines

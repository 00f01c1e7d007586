"""Checks of worked lace that several test files share."""

import math
import re
from itertools import pairwise

from proofreading import first_misprint
from pypdf import PdfReader

from lacesat.lace.actions.kinds import Repeat, Step, Stitch, TieOff
from lacesat.lace.actions.order import printed_order
from lacesat.lace.actions.planning import plan_of


def misprint_in(lines, plan):
    """The first way in which a printed order differs from the plan, or None.

    `proofreading` reads the steps. This reads the lines that name the pins of a join.
    """
    lines = [line for line in lines if not line.startswith("|")]
    names = plan.kept_pins
    wanted = []
    for action in plan.order:
        if isinstance(action, Stitch):
            wanted += [f"leave pin {names[hole]} in" for hole in action.holes if hole in names]
        elif isinstance(action, TieOff) and action.how == "loop":
            name = names[action.hole]
            wanted += [f"take out the pin at {name}", f"put pin {name} back"]
    said = [
        line.strip() for line in lines if re.match(r" +(leave|put|take out the) pin (?!of)", line)
    ]
    if said != wanted:
        return "the pins of the join are misnamed"
    steps = [line for line in lines if not re.match(r" +(leave|put) pin", line)]
    return first_misprint(steps, plan.actions)


def _row_of(step):
    return step.point[1] if isinstance(step, Stitch) and step.point and not step.number else None


def _rows_as_told(order):
    """The row of each step that is worked, if each repeat adds to the rows what it says."""
    numbered = []
    for step in (action for action in order if isinstance(action, Step)):
        if isinstance(step, Repeat):
            rows = [row for rows in numbered[step.first - 1 : step.last] for row in rows]
            shifts = [step.rows * (i + 1) for i in range(step.times)]
            numbered.append([row if row is None else row + by for by in shifts for row in rows])
        else:
            numbered.append([_row_of(step)])
    return [row for rows in numbered for row in rows]


def checked_plan(strip):
    """The strip's plan, which passes the checker, and whose printed order reads back as it."""
    plan = plan_of(strip)
    misprint = misprint_in(printed_order(plan.order), plan)
    assert misprint is None, misprint
    worked_rows = [_row_of(action) for action in plan.actions if isinstance(action, Step)]
    assert _rows_as_told(plan.order) == worked_rows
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

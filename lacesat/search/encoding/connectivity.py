"""Connectivity in the plane: no gap between two pairs stays open for a whole period."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import lcm

from lacesat.model.arc import Arc
from lacesat.model.period import Period
from lacesat.model.steps import StepSet
from lacesat.search.encoding.formula import Clause, Formula
from lacesat.search.problem.sides import leaving_order

Wet = tuple[str, int, int]
"""Water just "above" or "below" the line of a row, at one piece of that line."""


def _flows(formula: Formula) -> Iterator[tuple[Wet, list[int], Wet]]:
    """Each move that water can make, with the arcs that would stop it.

    The line of each row is cut into pieces, `fine` to a column, wherever an arc can meet it. Water
    runs left under a line until it meets an arc, down along that arc's slope, right above the next
    line, and through any piece that no horizontal arc covers.
    """
    columns, steps = formula.period.columns, formula.steps
    fine = lcm(*(Fraction(dx, dy).denominator for dx, dy in steps if dy))
    width = fine * columns
    slopes = sorted({0} | {fine * dx // dy for dx, dy in steps if dy})
    reach = 2 * max(map(abs, slopes)) + 1
    for y in range(formula.period.rows):
        # The arcs between rows y and y + 1, by where they meet the upper line, with their slope.
        strip: list[list[tuple[int, int]]] = [[] for _ in range(width)]
        floor: list[list[int]] = [[] for _ in range(width)]
        for x, (dx, dy) in product(range(columns), steps):
            for done in (done for done in range(dy) if formula.has(x, y - done)):
                slope, arc = fine * dx // dy, formula.arc(x, y - done, dx, dy)
                strip[(fine * x + done * slope) % width].append((arc, slope))
            is_floor = dy == 0 and formula.has(x, y + 1)
            for piece in range(fine * min(0, dx), fine * max(0, dx)) if is_floor else ():
                floor[(fine * x + piece) % width].append(formula.arc(x, y + 1, dx, dy))
        for piece in range(width):
            near = [
                (arc, top, top + slope)
                for top in range(piece - reach, piece + reach + 1)
                for arc, slope in strip[top % width]
            ]
            below, above, left = ("below", y, piece), ("above", y + 1, piece), (piece - 1) % width
            yield below, [arc for arc, top, _ in near if top == piece], ("below", y, left)
            for slope in slopes:
                walls = [
                    a for a, top, bottom in near if (top <= piece) != (bottom <= piece + slope)
                ]
                yield below, walls, ("above", y + 1, (piece + slope) % width)
            yield ("above", y + 1, left), [arc for arc, _, bottom in near if bottom == piece], above
            yield above, floor[piece], ("below", y + 1, piece)


def gaps(formula: Formula, defined: bool = False) -> None:
    """Horn reachability: let water in under row 0, and require that none gets through row N.

    With `defined`, a place is wet only if water reaches it, so the arcs decide every helper.
    """
    sources: dict[int, list[list[int]]] = defaultdict(list)
    for source, walls, target in _flows(formula):
        if target[:2] == ("below", 0) or source == target:
            continue
        stopped = walls if source[:2] == ("below", 0) else [-formula.variable(source), *walls]
        if target[:2] == ("below", formula.period.rows):
            formula.add(stopped)
        else:
            formula.add([*stopped, formula.variable(target)])
            sources[formula.variable(target)].append(stopped)
    for wet, ways in sources.items() if defined else ():
        formula.add([-wet, *(-formula.any_of(stopped) for stopped in ways)])


def open_side(period: Period, steps: StepSet, arcs: set[Arc]) -> list[Arc]:
    """A circuit that is the right-hand pair at each of its vertices, so a gap lies to its right.

    There is none exactly when the 2-regular, conserved arcs are connected.
    """
    rank = {step: i for i, step in enumerate(leaving_order(steps))}
    ordered = sorted(arcs, key=lambda arc: rank[arc.step])
    right_out = {arc.start: arc for arc in ordered}
    right_in = {arc.end(period): arc for arc in reversed(ordered)}
    following = {arc: right_out[point] for point, arc in right_in.items() if point in right_out}
    for first in ordered:
        arc, walk = first, []
        while arc in following:
            walk.append(arc)
            arc = following.pop(arc)
        if walk and arc == first:
            return walk
    return []


def lazy(formula: Formula) -> None:
    """When a model has a gap: drop an arc of its left bank, or join one to the bank's right."""
    order = leaving_order(formula.steps)
    formula.add(range(1, len(formula.torus.arcs) + 1))

    def check(arcs: set[Arc]) -> list[Clause]:
        clause = []
        for arc in open_side(formula.period, formula.steps, arcs):
            i, (x, y) = order.index(arc.step), arc.end(formula.period)
            clause.append(-formula.arc(*arc))
            clause += [formula.arc(arc.x, arc.y, *step) for step in order[i + 1 :]]
            clause += [formula.arc(x - dx, y - dy, dx, dy) for dx, dy in order[:i]]
        return [clause] if clause else []

    formula.lazy["connectivity"] = check

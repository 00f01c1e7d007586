"""Connectivity in the plane: no gap between two neighbouring pairs stays open for a whole period.

|   |       \\   /       Two neighbouring pairs have a gap between them, which closes where they
|   |        \\ /        meet in a stitch. If some gap never closes, the lace falls apart into
|   |         o         bands. Pairs come back to their places after one period, so it is enough
open        closed      to look at so many rows.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice, product
from math import lcm

from lacesat.model.arc import Arc
from lacesat.model.period import Period
from lacesat.model.steps import StepSet
from lacesat.search.encoding.formula import Clause, Formula
from lacesat.search.problem.sides import leaving_order

MAX_CIRCUITS = 2000

Segment = tuple[str, int, int]
"""A node of the reachability graph: just "above" or "below" a row's line, at one segment of it."""


def _arcs_under(formula: Formula, y: int, per_column: int) -> dict[int, list[tuple[int, int]]]:
    """Return the arcs between rows y and y + 1, each with its slope, by where they meet row y."""
    width = per_column * formula.period.columns
    found = defaultdict(list)
    for x, (dx, dy) in product(range(formula.period.columns), formula.steps):
        for above in range(dy):
            if formula.has(x, y - above):
                slope = per_column * dx // dy
                top = (per_column * x + above * slope) % width
                found[top].append((formula.arc(x, y - above, dx, dy), slope))
    return found


def _arcs_along(formula: Formula, y: int, per_column: int) -> dict[int, list[int]]:
    """Return the horizontal arcs in row y, by each segment that they cover."""
    width = per_column * formula.period.columns
    found = defaultdict(list)
    for x, (dx, dy) in product(range(formula.period.columns), formula.steps):
        if dy == 0 and formula.has(x, y):
            for segment in range(per_column * min(0, dx), per_column * max(0, dx)):
                found[(per_column * x + segment) % width].append(formula.arc(x, y, dx, dy))
    return found


def _moves(formula: Formula) -> Iterator[tuple[Segment, list[int], Segment]]:
    """Yield each edge of the reachability graph, with the arcs that would block it.

    The line of each row is cut into segments wherever an arc can meet it. A walk that crosses no
    arc can go left just below a line, down along any slope that an arc can have, right just above
    the next line, and through any segment of that line which no horizontal arc covers.
    """
    per_column = lcm(*(Fraction(dx, dy).denominator for dx, dy in formula.steps if dy))
    width = per_column * formula.period.columns
    slopes = sorted({0} | {per_column * dx // dy for dx, dy in formula.steps if dy})
    reach = 2 * max(map(abs, slopes)) + 1
    for y in range(formula.period.rows):
        between = _arcs_under(formula, y, per_column)
        horizontal = _arcs_along(formula, y + 1, per_column)
        for segment in range(width):
            near = [
                (arc, top, top + slope)
                for top in range(segment - reach, segment + reach + 1)
                for arc, slope in between[top % width]
            ]
            below = "below", y, segment
            above = "above", y + 1, segment
            left = (segment - 1) % width
            yield below, [arc for arc, top, _ in near if top == segment], ("below", y, left)
            for slope in slopes:
                barriers = [
                    a for a, top, bottom in near if (top <= segment) != (bottom <= segment + slope)
                ]
                yield below, barriers, ("above", y + 1, (segment + slope) % width)
            ending = [arc for arc, _, bottom in near if bottom == segment]
            yield ("above", y + 1, left), ending, above
            yield above, horizontal[segment], ("below", y + 1, segment)


def gaps(formula: Formula, defined: bool = False) -> None:
    """Forbid, by Horn clauses, any walk from below row 0 to below row N that crosses no arc.

    Each node has a variable "reached". For an edge from u to v that the arcs a, b, … would block,
    the clause is reached(u) → reached(v) ∨ a ∨ b ∨ …. The first nodes are reached, and the last
    must not be. With `defined`, a node is reached only by such an edge, so that the arcs decide
    every auxiliary variable.
    """
    sources: dict[int, list[list[int]]] = defaultdict(list)
    for source, barriers, target in _moves(formula):
        if target[:2] == ("below", 0) or source == target:
            continue
        stopped = barriers if source[:2] == ("below", 0) else [-formula.variable(source), *barriers]
        if target[:2] == ("below", formula.period.rows):
            formula.add(stopped)
        else:
            formula.add([*stopped, formula.variable(target)])
            sources[formula.variable(target)].append(stopped)
    for reached, ways in sources.items() if defined else ():
        formula.add([-reached, *(-formula.any_of(stopped) for stopped in ways)])


def open_side(period: Period, steps: StepSet, arcs: set[Arc]) -> list[Arc]:
    """Return a circuit that is the right-hand pair at each of its vertices, or [] if none is.

    Such a circuit has an open gap to its right. So there is none exactly when the arcs, which must
    be 2-regular and conserved, are connected.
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


def _closes_gap(formula: Formula, circuit: list[Arc]) -> Clause:
    """Return the clause that a circuit is not all there, or has an arc joined to its right."""
    order, clause = leaving_order(formula.steps), []
    for arc in circuit:
        i, (x, y) = order.index(arc.step), arc.end(formula.period)
        clause.append(-formula.arc(*arc))
        clause += [formula.arc(arc.x, arc.y, *step) for step in order[i + 1 :]]
        clause += [formula.arc(x - dx, y - dy, dx, dy) for dx, dy in order[:i]]
    return clause


def _require_an_arc(formula: Formula) -> None:
    formula.add(arc for point in formula.points for arc in formula.leaving(point))


def lazy(formula: Formula) -> None:
    """Add the clauses of `circuits` one at a time, each when a model turns out to break it."""
    _require_an_arc(formula)

    def check(arcs: set[Arc]) -> list[Clause]:
        circuit = open_side(formula.period, formula.steps, arcs)
        return [_closes_gap(formula, circuit)] if circuit else []

    formula.add_lazy(check)


def _descending_circuits(formula: Formula) -> Iterator[list[Arc]]:
    """Yield each path that descends by one period and ends in the column where it began."""
    rows, down = formula.period.rows, [(dx, dy) for dx, dy in formula.steps if dy]
    sideways = max((abs(dx) / dy for dx, dy in down), default=0)  # columns a row, at most

    def paths(x: int, y: int, goal: tuple[int, int]) -> Iterator[list[Arc]]:
        for dx, dy in down:
            arc, end = Arc(*formula.period.wrap(x, y), dx, dy), (x + dx, y + dy)
            if end == goal:
                yield [arc]
            # A circuit is listed from its topmost vertex, so only its last arc leaves the period.
            elif end[1] < rows and abs(goal[0] - end[0]) <= sideways * (goal[1] - end[1]) + 1e-9:
                yield from ([arc, *rest] for rest in paths(*end, goal))

    for x, y in formula.points:
        yield from paths(x, y, (x, y + rows))


def circuits(formula: Formula) -> None:
    """Forbid each possible open gap by a clause of its own, with no auxiliary variables.

    The pair on the left of an open gap is the right-hand one at each of its vertices. So it takes
    no horizontal step, and after one period it is back in its column. For each such circuit C,

        ⋁ over the arcs a of C:  ¬a  ∨  an arc leaves a's start to its right
                                     ∨  an arc arrives at a's end from its right

    This is like subtour elimination for the travelling salesman: there are exponentially many
    clauses, here in the number of rows. Past `MAX_CIRCUITS`, the variant `gaps` is used instead.
    """
    found = list(islice(_descending_circuits(formula), MAX_CIRCUITS + 1))
    if len(found) > MAX_CIRCUITS:
        gaps(formula)
        return
    _require_an_arc(formula)
    for circuit in found:
        formula.add(_closes_gap(formula, circuit))

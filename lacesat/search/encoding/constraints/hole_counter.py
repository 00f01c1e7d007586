r"""Variables that say exactly how many sides each hole has, for `has_holes` and for objectives.

A unary counter runs round each hole, as in holes.py: from its top down the left side, and back up
the right. There the rules only force variables true, which is enough to forbid a size. To *require*
a size, a variable must be false unless the arcs make it true. So here each rule is an equivalence,
and a number is in the order encoding, with a variable for "it is at least k".

               top               At every vertex, with left and right as in sides.py:
    down 1    /   \    up 4
             o     o                 down(left out)  = 1
    down 2    \   /    up 3          down(right out) = down(right in) + 1
              bottom                 up(right in)    = down(left in) + 1
                                     up(left in)     = up(left out) + 1
                                     sides of the hole below = up(right out)

The objectives also get implied clauses from Euler's formula, by which holes have 4 sides on
average. A solver would have to count every side of every hole to deduce them, which takes it as
long as a pigeonhole formula does. docs/explanation/proofs.md lists them among what is trusted.
"""

from lacesat.errors import InputError
from lacesat.model.period import Point
from lacesat.search.encoding.constraints.isometries import MAX_CLAUSES
from lacesat.search.encoding.constraints.sides import arcs_at
from lacesat.search.encoding.formula import Formula
from lacesat.search.problem.constraints.holes import FEWEST_SIDES, most_kinds, most_sides

MEAN_SIDES = 4
_CLAUSES_PER_ARC_AND_SIDE = 15


def _sides_at_least(formula: Formula, top: Point, k: int) -> int:
    """Return the variable "the point is a vertex, and the hole below it has at least k sides"."""
    return formula.variable(("sides at least", top, k))


def _count_at(formula: Formula, point: Point, highest: int) -> None:
    """Add the five rules for one point, for the numbers from 1 to `highest`."""

    def at_least(direction: str, arc: int, k: int) -> int:
        return formula.variable((direction, "at least", arc, k))

    def equal_if(condition: int, a: int, b: int) -> None:
        formula.add([-condition, -a, b])
        formula.add([-condition, a, -b])

    outs, ins = arcs_at(formula, point)
    for arc, _, _ in outs:
        formula.add([at_least("down", arc, 1)])
        formula.add([at_least("up", arc, 1)])
    for k in range(2, highest + 1):
        # Each of these three says that the number which arrives is at least k - 1.
        passing_down, turning, passing_up = (formula.variable() for _ in range(3))
        for arc, left, right in ins:
            equal_if(right, passing_down, at_least("down", arc, k - 1))
            equal_if(left, turning, at_least("down", arc, k - 1))
            equal_if(right, at_least("up", arc, k), turning)
            equal_if(left, at_least("up", arc, k), passing_up)
        for arc, left, right in outs:
            formula.add([-left, -at_least("down", arc, k)])
            equal_if(right, at_least("down", arc, k), passing_down)
            equal_if(left, passing_up, at_least("up", arc, k - 1))
    for k in range(1, highest + 1):
        formula.add([-_sides_at_least(formula, point, k), formula.vertex(point)])
        for arc, _, right in outs:
            equal_if(right, _sides_at_least(formula, point, k), at_least("up", arc, k))


def _count_sides(formula: Formula, highest: int) -> None:
    """Define `_sides_at_least` at every point, for each k up to `highest`."""
    if _CLAUSES_PER_ARC_AND_SIDE * len(formula.torus.arcs) * highest > MAX_CLAUSES:
        raise InputError(
            f"counting up to {highest} sides for each hole of {formula.period} is past the limit "
            f"of {MAX_CLAUSES:,} clauses"
        )
    for point in formula.points:
        _count_at(formula, point, highest)


def _occurs(formula: Formula, size: int) -> int:
    """Return the variable "some hole has exactly so many sides". The count must go to size + 1."""
    other_size = [
        formula.any_of([-_sides_at_least(formula, p, size), _sides_at_least(formula, p, size + 1)])
        for p in formula.points
    ]
    return formula.any_of([-literal for literal in other_size], ("hole occurs", size))


def _triangles_balance(formula: Formula, larger: list[int]) -> None:
    """Add that there is a triangle exactly if some hole has over 4 sides: if a `larger` is true."""
    triangle = _occurs(formula, FEWEST_SIDES)
    formula.add([-triangle, *larger])
    for literal in larger:
        formula.add([-literal, triangle])


def each_occurs(formula: Formula, sizes: tuple[int, ...]) -> None:
    """Require a hole of each of these sizes."""
    if max(sizes) > most_sides(formula.period):
        formula.add([])
        return
    _count_sides(formula, max(sizes) + 1)
    for size in sizes:
        formula.add([_occurs(formula, size)])


def largest_hole_literals(formula: Formula) -> list[int]:
    """Return "some hole has at least k sides" for k = 1, 2, …: the largest hole's size in unary."""
    highest, points = most_sides(formula.period), formula.points
    _count_sides(formula, highest)
    reached = {
        k: formula.any_of([_sides_at_least(formula, p, k) for p in points], ("some hole", k))
        for k in range(1, highest + 1)
    }
    formula.add([reached[MEAN_SIDES]])
    _triangles_balance(formula, [reached[k] for k in reached if k > MEAN_SIDES])
    return list(reached.values())


def largest_hole_at_origin(formula: Formula) -> None:
    """Break translation symmetry by putting the top of a largest hole at (0, 0).

    It uses the variables of `largest_hole_literals`.
    """
    for k in range(1, most_sides(formula.period) + 1):
        formula.add([-formula.variable(("some hole", k)), _sides_at_least(formula, (0, 0), k)])


def hole_kind_literals(formula: Formula) -> list[int]:
    """Return "some hole has exactly k sides" for each possible k."""
    highest = most_sides(formula.period)
    _count_sides(formula, highest + 1)
    occurs = {size: _occurs(formula, size) for size in range(FEWEST_SIDES, highest + 1)}
    kinds = list(occurs.values())
    formula.add(kinds)
    formula.at_most(kinds, most_kinds(len(formula.points)))
    _triangles_balance(formula, [occurs[size] for size in occurs if size > MEAN_SIDES])
    return kinds

"""Clauses for a wallpaper group, and for primitivity.

A symmetry acts on the drawing, whose lines are the arcs without their directions. An isometry g
fixes the drawing when

    line(l) <-> line(g(l))    for every line l

A placement of a group is a set of generators with their axes and centres at definite positions. The
drawing has the group when all the generators of some placement fix it.

To say that g does *not* fix the drawing, an auxiliary variable picks a line that is present while
its image is absent. Primitivity says the same of the arcs, for each shorter translation.
"""

from collections.abc import Iterable, Iterator

from lacesat.errors import InputError
from lacesat.model.lattice import transform
from lacesat.model.period import Point
from lacesat.model.steps import Step
from lacesat.search.encoding.formula import Formula
from lacesat.structure.groups import Isometry
from lacesat.structure.placements import Choice, choices, placements

MAX_CLAUSES = 3_000_000


def line(formula: Formula, point: Point, vector: Step) -> int:
    """Return a literal that is true when an arc runs along this line, in either direction."""
    (x, y), (dx, dy) = point, vector
    arcs = [(x, y, dx, dy), (x + dx, y + dy, -dx, -dy)]
    return formula.any_of([formula.arc(*arc) for arc in arcs if arc[2:] in formula.steps])


def _vectors(formula: Formula) -> list[Step]:
    """Return the vectors that lines can have: the steps, with horizontal ones pointing right."""
    return sorted({(dx, dy) if dy else (abs(dx), 0) for dx, dy in formula.steps})


def lines(formula: Formula) -> list[tuple[int, Point, Point]]:
    """Return the literal and the two ends of every line that the drawing can have."""
    return [
        (line(formula, (x, y), (dx, dy)), (x, y), formula.period.wrap(x + dx, y + dy))
        for x, y in formula.points
        for dx, dy in _vectors(formula)
    ]


def _lines_and_images(formula: Formula, isometry: Isometry) -> Iterator[tuple[int, int]]:
    """Yield the literals of each line and of its image, where they differ."""
    for vector in _vectors(formula):
        moved = transform(isometry.linear, vector)
        for point in formula.points:
            own, image = line(formula, point, vector), line(formula, isometry(point), moved)
            if own != image:
                yield own, image


def fixed_by(formula: Formula, isometry: Isometry, unless: Iterable[int] = ()) -> None:
    """Require the isometry to map the drawing onto itself, unless one of the literals is true."""
    pairs = {(min(pair), max(pair)) for pair in _lines_and_images(formula, isometry)}
    for a, b in sorted(pairs):
        formula.add([*unless, -a, b])
        formula.add([*unless, a, -b])


def some_placement(formula: Formula, choices: list[Choice]) -> None:
    """Require that some placement fixes the drawing.

    Each isometry has a selector variable, which implies that it fixes the drawing. One of the
    choices must be taken, and that needs a selected isometry from each of its lists.
    """
    isometries = sorted({isometry for choice in choices for group in choice for isometry in group})
    if len(isometries) * 2 * len(formula.torus.arcs) > MAX_CLAUSES:
        raise InputError(
            f"{formula.period} is too large to cover every placement of this symmetry group in "
            "one formula; `find` takes them one at a time"
        )
    for isometry in isometries:
        fixed_by(formula, isometry, unless=[-formula.variable(isometry)])
    chosen = [formula.variable() for _ in choices]
    formula.add(chosen)
    for selector, choice in zip(chosen, choices):
        for group in choice:
            formula.add([-selector, *map(formula.variable, group)])


def at_least_group(formula: Formula, group: str) -> None:
    """Require that the drawing has every symmetry of a wallpaper group, and perhaps more."""
    lattice = formula.torus.lattice
    if formula.is_pinned:
        options = choices(group, formula.period, lattice)
    else:  # the ground can be shifted, so placements that differ by a shift need not all be tried
        found = placements(group, formula.period, lattice)
        options = [[[isometry] for isometry in placement] for placement in found]
    some_placement(formula, options)


def _require_difference(formula: Formula, pairs: Iterable[tuple[int, int]]) -> None:
    """Require that in some pair (own, image), `own` is true and `image` is false.

    The opposite case needs no clauses: a permutation that changes a finite set must take some
    member to a non-member.
    """
    witnesses = []
    for own, image in pairs:
        witnesses.append(formula.variable())
        formula.add([-witnesses[-1], own])
        formula.add([-witnesses[-1], -image])
    formula.add(witnesses)


def not_fixed_by(formula: Formula, isometry: Isometry) -> None:
    """Require that the isometry does not map the drawing onto itself."""
    _require_difference(formula, _lines_and_images(formula, isometry))


def primitive(formula: Formula, wanted: bool = True) -> None:
    """Require that the arcs do not repeat after 1/p of the width or height, for any prime p."""
    rows, columns = formula.period.rows, formula.period.columns
    shifts = [(columns // p, 0) for p in _prime_factors(columns)]
    shifts += [(0, rows // p) for p in _prime_factors(rows)]
    for sx, sy in (shift for shift in shifts if formula.has(*shift)):
        images = [formula.arc(x + sx, y + sy, dx, dy) for x, y, dx, dy in formula.torus.arcs]
        _require_difference(formula, enumerate(images, 1))


def _prime_factors(n: int) -> list[int]:
    return [p for p in range(2, n + 1) if n % p == 0 and all(p % q for q in range(2, p))]

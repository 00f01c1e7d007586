"""Symmetry of the drawing, and primitivity, as clauses."""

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
    """The literal for a line of the drawing, whichever way its arc runs."""
    (x, y), (dx, dy) = point, vector
    arcs = [(x, y, dx, dy), (x + dx, y + dy, -dx, -dy)]
    return formula.any_of([formula.arc(*arc) for arc in arcs if arc[2:] in formula.steps])


def _vectors(formula: Formula) -> list[Step]:
    return sorted({(dx, dy) if dy else (abs(dx), 0) for dx, dy in formula.steps})


def lines(formula: Formula) -> list[tuple[int, Point, Point]]:
    """Every line that the drawing can have, with its two ends."""
    return [
        (line(formula, (x, y), (dx, dy)), (x, y), formula.period.wrap(x + dx, y + dy))
        for x, y in formula.points
        for dx, dy in _vectors(formula)
    ]


def _lines_and_images(formula: Formula, motion: Isometry) -> Iterator[tuple[int, int]]:
    for vector in _vectors(formula):
        turned = transform(motion.linear, vector)
        for point in formula.points:
            own, image = line(formula, point, vector), line(formula, motion(point), turned)
            if own != image:
                yield own, image


def fixed_by(formula: Formula, motion: Isometry, unless: Iterable[int] = ()) -> None:
    """The motion lays the drawing on itself, unless one of the literals holds."""
    pairs = {(min(pair), max(pair)) for pair in _lines_and_images(formula, motion)}
    for a, b in sorted(pairs):
        formula.add([*unless, -a, b])
        formula.add([*unless, a, -b])


def some_placement(formula: Formula, choices: list[Choice]) -> None:
    """Some placement fixes the drawing. Each motion gets a selector variable."""
    motions = sorted({motion for choice in choices for group in choice for motion in group})
    if len(motions) * 2 * len(formula.torus.arcs) > MAX_CLAUSES:
        raise InputError(
            f"{formula.period} is too large to cover every placement of this symmetry group in "
            "one formula; `find` takes them one at a time"
        )
    for motion in motions:
        fixed_by(formula, motion, unless=[-formula.variable(motion)])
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


def _differ(formula: Formula, pairs: Iterable[tuple[int, int]]) -> None:
    """A permutation that moves a finite set takes some member to a non-member."""
    witnesses = []
    for own, image in pairs:
        witnesses.append(formula.variable())
        formula.add([-witnesses[-1], own])
        formula.add([-witnesses[-1], -image])
    formula.add(witnesses)


def not_fixed_by(formula: Formula, motion: Isometry) -> None:
    """The motion does not lay the drawing on itself."""
    _differ(formula, _lines_and_images(formula, motion))


def primitive(formula: Formula, wanted: bool = True) -> None:
    """The arcs repeat after no prime fraction of the width or the height."""
    rows, columns = formula.period.rows, formula.period.columns
    shifts = [(columns // p, 0) for p in _primes(columns)] + [(0, rows // p) for p in _primes(rows)]
    for sx, sy in (shift for shift in shifts if formula.has(*shift)):
        images = [formula.arc(x + sx, y + sy, dx, dy) for x, y, dx, dy in formula.torus.arcs]
        _differ(formula, enumerate(images, 1))


def _primes(n: int) -> list[int]:
    return [p for p in range(2, n + 1) if n % p == 0 and all(p % q for q in range(2, p))]

"""Clauses that leave a drawing no more symmetry than a wallpaper group has.

isometries.py requires at least the group. A list can drop the grounds that have more afterwards,
but an optimum cannot: the best model may be such a ground. So these clauses follow the rest of the
decision tree by which `Group.name` tells the groups apart:

    every group        no rotation of another order
    p1 p2 p3 p4 p6     no reflection
    pg pgg             no mirror
    pmg p4g            no two mirrors at the angle that would make it pmm or cmm, or p4m
    pm pmm, cm cmm     the translations are not centred about the axis, or they are
    p31m, p3m1         the shortest translations run along the axis, or they do not

They rest on one literal for each isometry, which is true exactly when it fixes the drawing.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from lacesat.model.lattice import IDENTITY, Linear, transform
from lacesat.model.steps import Step
from lacesat.search.encoding.constraints.isometries import line
from lacesat.search.encoding.formula import Formula
from lacesat.structure.groups import Isometry, along, point_group_order, rotation_order
from lacesat.structure.placements import Candidates

MAX_POINTS = 100
"""The clauses grow with the square of the number of points, to about a million here."""

Vector = tuple[Fraction, Fraction]


class _Symmetries:
    """Makes the literals that say which symmetries the drawing of a formula's model has."""

    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self._lattice = formula.torus.lattice
        self._candidates = Candidates(formula.period, self._lattice)
        self._period = self._candidates.repeats()
        self._fixes: dict[Isometry, int] = {}

    def has(self, linear: Linear) -> int:
        """Return the literal "some isometry with this linear map fixes the drawing"."""
        return self._some(linear, self._candidates.every(linear))

    def has_mirror(self, reflection: Linear) -> int:
        """Return the literal "some mirror with this reflection, not just a glide, fixes it"."""
        return self._some(reflection, self._candidates.mirrors(reflection))

    def is_closed_under(self, linear_map: Callable[[Step], Vector]) -> int:
        """Return the literal "the map takes each of the drawing's translations to another one"."""
        exceptions = []
        for vector in [*self._formula.points, *self._period.basis]:
            x, y = linear_map(vector)
            is_translation = self._repeats_after(vector)
            if x.denominator == y.denominator == 1 and self._lattice.holds(int(x), int(y)):
                image_is_one = self._repeats_after((int(x), int(y)))
                exceptions.append(self._both(is_translation, -image_is_one))
            else:
                exceptions.append(is_translation)
        return -self._formula.any_of(exceptions)

    def _both(self, a: int, b: int) -> int:
        return -self._formula.any_of([-a, -b])

    def _some(self, linear: Linear, isometries: list[Isometry]) -> int:
        """Return the literal "one of these isometries, all with this linear map, fixes it".

        A map that does not keep the period, such as a quarter turn of 2x4, can only fix a drawing
        that also repeats after the period's images.
        """
        x_step, y_step = map(self._repeats_after, self._period.closed([linear]).basis)
        on_torus = self._formula.any_of([self._keeps_lines(each) for each in isometries])
        return self._both(on_torus, self._both(x_step, y_step))

    def _repeats_after(self, vector: Step) -> int:
        return self._keeps_lines(Isometry(IDENTITY, self._period.wrap(*vector)))

    def _keeps_lines(self, isometry: Isometry) -> int:
        """Return the literal "the image of each line of one period is a line too"."""
        if isometry not in self._fixes:
            lost = set()
            for arc in self._formula.torus.arcs:
                own = line(self._formula, arc.start, arc.step)
                moved = transform(isometry.linear, arc.step)
                image = line(self._formula, isometry(arc.start), moved)
                if own != image:
                    lost.add(self._both(own, -image))
            self._fixes[isometry] = -self._formula.any_of(sorted(lost))
        return self._fixes[isometry]


def _projection(reflection: Linear, vector: Step) -> Vector:
    """Project a vector onto the axis. Translations are centred unless this keeps them."""
    x, y = along(reflection, vector)
    return Fraction(x, 2), Fraction(y, 2)


def _triangle_centre(reflection: Linear, third: Linear, vector: Step) -> Vector:
    """Return the centre of an equilateral triangle with a side along the axis.

    That side is the vector plus its reflection, and `third` is the rotation by 120°. The centre is
    a translation for every translation of p3m1, but not for the shortest sides of p31m.
    """
    side = along(reflection, vector)
    turned = transform(third, side)
    return Fraction(side[0] - turned[0], 3), Fraction(side[1] - turned[1], 3)


def at_most_group(formula: Formula, group: str) -> None:
    """Require that a drawing which has every symmetry of a wallpaper group has just that group."""
    lattice = formula.torus.lattice
    symmetries = _Symmetries(formula)
    order = rotation_order(group)
    for other in (2, 3, 4):  # a rotation of order 6 has those of 2 and 3 as its powers
        rotation = lattice.rotation_of_order(other)
        if rotation and order % other:
            formula.add([-symmetries.has(rotation)])
    for index, reflection in enumerate(lattice.reflections):
        if point_group_order(group) == order:
            formula.add([-symmetries.has(reflection)])
        elif group in ("pg", "pgg"):
            formula.add([-symmetries.has_mirror(reflection)])
        elif group in ("pmg", "p4g"):
            neighbour = lattice.reflections[index - len(lattice.reflections) // order]
            formula.add([-symmetries.has_mirror(reflection), -symmetries.has_mirror(neighbour)])
        elif group in ("pm", "pmm", "cm", "cmm"):
            is_centred = -symmetries.is_closed_under(partial(_projection, reflection))
            wanted = is_centred if group in ("cm", "cmm") else -is_centred
            formula.add([-symmetries.has(reflection), wanted])
        elif group in ("p3m1", "p31m"):
            centre = partial(_triangle_centre, reflection, lattice.rotations[1])
            is_p3m1 = symmetries.is_closed_under(centre)
            formula.add([-symmetries.has(reflection), is_p3m1 if group == "p3m1" else -is_p3m1])

"""No consecutive horizontal steps. Degree and non-crossing imply it, so it is only a hint."""

from lacesat.search.encoding.formula import Formula


def on(formula: Formula) -> None:
    """A vertex with a horizontal arc in and one out has one arc from above and one going down."""
    flat = [dy == 0 for _, dy in formula.steps]
    for point in formula.points:
        arriving = list(zip(formula.arriving(point), flat))
        leaving = list(zip(formula.leaving(point), flat))
        for into in (arc for arc, horizontal in arriving if horizontal):
            for out in (arc for arc, horizontal in leaving if horizontal):
                for side in (arriving, leaving):
                    formula.add([-into, -out, *(arc for arc, horizontal in side if not horizontal)])


def off(formula: Formula) -> None:
    """Leave it implied."""

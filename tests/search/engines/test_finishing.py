"""Completing a sketch, which fixes where the ground stands."""

from conftest import grounds

import lacesat
from lacesat.model.equivalence import equivalences
from lacesat.model.ground import image


def test_the_axes_of_a_symmetry_may_lie_anywhere_beside_the_sketch():
    sketch = lacesat.Ground.from_arcs("2x3", [(0, 0, 1, 1)])
    symmetric = [each for each in grounds("2x3") if lacesat.describe(each).symmetry == "p2"]
    images = {image(each, move) for each in symmetric for move in equivalences(sketch.period)}
    wanted = {each for each in images if sketch.arcs <= each.arcs}
    assert wanted and wanted <= set(lacesat.finish(sketch, symmetry="p2"))

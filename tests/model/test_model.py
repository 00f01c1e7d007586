"""Grounds and their notation, equivalences, circuits, the verifier and the paper's lace paths."""

import pytest
from conftest import grounds, long
from hypothesis import given, strategies as st

import lacesat
from lacesat import Ground, InputError, Period
from lacesat.model.equivalence import equivalences
from lacesat.model.ground import image
from lacesat.model.labels import paper_label
from lacesat.model.notation import ARRIVALS
from lacesat.model.steps import PAPER, STEP_SETS
from lacesat.search.problem.alphabet import alphabet
from lacesat.search.problem.torus import torus

some_ground = st.sampled_from(
    [("3x3", "paper"), ("2x4", "paper"), ("5x1", "paper"), ("1x5", "paper"), ("2x3", "knight")]
).flatmap(lambda problem: st.sampled_from(grounds(*problem)))


@st.composite
def tiles(draw):
    columns = draw(st.integers(1, 6))
    row = st.text(sorted(ARRIVALS), min_size=columns, max_size=columns)
    return ",".join(draw(st.lists(row, min_size=1, max_size=6)))


@given(tiles())
def test_any_tile_round_trips(tile):
    assert str(Ground.parse(tile)) == tile
    assert Ground.parse(tile.lower()) == Ground.parse(tile)


@given(some_ground)
def test_any_ground_round_trips(ground):
    assert Ground.parse(str(ground)) == ground


@given(some_ground)
@pytest.mark.long
def test_all_images_are_valid_and_share_the_canonical_form(ground):
    group = list(equivalences(ground.period))
    assert len(group) == 4 * ground.period.area
    images = [image(ground, symmetry) for symmetry in group]
    assert {moved.canonical() for moved in images} == {ground}
    assert all(map(lacesat.verify, images))
    space = torus(ground.period, STEP_SETS["knight"])
    assert set(space.grounds(space.canonical(space.rows_of(images)))) == {ground}


def test_labels_are_ordered_as_the_documented_tuples():
    letters = alphabet(PAPER)
    tuples = [paper_label(letters.slots[i] for i in label) for label in letters.labels]
    assert tuples == sorted(set(tuples))
    assert tuples[-1] == (0,) * 8


@pytest.mark.parametrize(
    "period, total", [("1x1", 2), ("2x2", 58), ("2x3", 376), long("3x3", 8654)]
)
def test_orbits_add_up_to_the_unreduced_counts(period, total):
    group = list(equivalences(Period.parse(period)))
    assert sum(len({image(ground, g) for g in group}) for ground in grounds(period)) == total


@given(some_ground)
def test_circuits_partition_the_arcs_and_wind_once_downwards(ground):
    circuits = lacesat.circuits(ground)
    assert sorted(arc for circuit in circuits for arc in circuit.arcs) == sorted(ground.arcs)
    assert {circuit.winding for circuit in circuits} == {(0, 1)}
    assert len(circuits) == lacesat.describe(ground).pairs


CHECKERED_CYCLES = "arcs1:2x2:0,0,1,0/0,0,-1,0/1,1,1,0/1,1,-1,0/1,0,0,1/1,0,0,-1/0,1,0,1/0,1,0,-1"


@pytest.mark.parametrize(
    "text, broken, place",
    [
        ("5-,--", "2-regular", "(0,0) has 2 in and 0 out"),
        ("5", "non-crossing", "(0,0)->(-1,1) and (0,0)->(1,1)"),
        ("3", "non-crossing", "(0,0)->(-1,0)"),
        ("arcs1:1x1:0,0,-2,0/0,0,0,1", "non-crossing", "its own repeat"),
        (CHECKERED_CYCLES, "monotonic", "directed cycle"),
        ("8", "conserved", "rightwards than leftwards"),
        ("--,--", "connected", "empty"),
        ("B-,-C", "connected", "not joined to all its repeats"),
        ("B-B-,-C-C", "connected", "no path joins"),
    ],
)
def test_the_verifier_names_the_property_and_the_place(text, broken, place):
    fault = lacesat.verify(text).faults[0]
    assert fault.property == broken
    assert place in fault.place


@pytest.mark.parametrize("height, count", [(1, 3), (2, 39), (3, 498), (4, 6667), long(5, 91833)])
def test_path_counts_are_the_papers(height, count):
    assert lacesat.count_paths(height) == count
    assert len(set(lacesat.lace_paths(height))) == count


@pytest.mark.parametrize(
    "steps, counts",
    [
        ("short", [3, 19, 141, 1107, 8953, 73789, 616227]),
        ("(1,0) (-1,0) (1,1) (-1,1)", [2, 8, 38, 196, 1052, 5774, 32146]),
    ],
    ids=["A291080", "A291084"],
)
def test_path_counts_on_other_steps_are_those_of_irvines_thesis(steps, counts):
    """Each is the first column of that triangle in the OEIS, from its row 1."""
    assert [lacesat.count_paths(height, steps=steps) for height in range(1, 8)] == counts


def test_straddling_paths():
    straddling = [sum(path.row < 0 for path in lacesat.lace_paths(n)) for n in (1, 2, 3, 4)]
    assert straddling == [0, 1, 13, 164]


@pytest.mark.parametrize("steps", ["(0,0)", "(1,-1)", "(9,1)", "1,2,3", "nonesuch", ""])
def test_bad_step_sets(steps):
    with pytest.raises(InputError, match="step"):
        lacesat.count("2x2", steps=steps)

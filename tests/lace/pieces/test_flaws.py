"""A piece with a flaw is not made. It is joined without one, or refused with advice that works."""

import json
import re
import tomllib
from dataclasses import replace

import pytest
from conftest import ROOT, in_process, long
from design_reading import read_design
from lace_checks import checked_plan
from piece_flaws import flaws_of

import lacesat
from lacesat import Arc, InputError, NoJoin, Project
from lacesat.lace.pieces.compose import fault_of
from lacesat.lace.pieces.joining.joining import _Joiner
from lacesat.lace.pieces.working import working

pytestmark = in_process

SIXFOLD = "5---,-H-E,--5-,-L-O@triangular"


def motif(kind, x, y, **keys):
    return {"motif": kind, "centre": [x, y]} | keys


def rose(x, y, radius, **keys):
    return {"shape": "diamond", "centre": [x, y], "radius": radius, "ground": "rose"} | keys


def flawless(design):
    piece = lacesat.compose(design)
    assert not flaws_of(piece, design)
    return piece


def refusal(design, error=NoJoin):
    """Return the text that refuses a design, once the design has been mended by that text alone."""
    with pytest.raises(error) as caught:
        lacesat.compose(design)
    text = str(caught.value)
    advice = text.partition("; it works if you ")[2]
    sizes = {key: int(size) for key, size in re.findall(r"the (width|length) (\d+)", advice)}
    regions = dict(enumerate(design["region"], 1))
    for number, changes in re.findall(r"(\d+)': ([^;)]+)", advice):
        keys = json.loads("{" + re.sub(r"(\w+) =", r'"\1":', changes) + "}")
        regions[int(number)] = regions[int(number)] | keys
    for number in re.findall(r"take out '\w+ (\d+)'", advice):
        del regions[int(number)]
    flawless(design | sizes | {"region": list(regions.values())})
    return text


def test_a_heart_one_row_off_is_refused_and_its_place_is_named():
    regions = [motif("spider", 5, 4), motif("heart", 5, 14)]
    assert refusal({"width": 11, "length": 20, "region": regions}) == (
        "'heart 2' misses the pins of the background, and would get a ring of holes; "
        "it works if you move 'heart 2' 1 row down ('heart 2': centre = [5, 15])"
    )


def test_the_one_motif_that_is_off_moves_and_not_the_rest():
    regions = [motif("star", 4, y) for y in (4, 11, 17)]
    assert "move 'star 1' 1 row down (" in refusal({"width": 9, "length": 22, "region": regions})


@pytest.mark.long
def test_many_motifs_are_moved_with_few_trials(monkeypatch):
    monkeypatch.setattr("lacesat.lace.pieces.nearest_place._POINTS", 0)  # as on a large piece
    stars = [motif("star", 4, 4 + 8 * i + i % 2) for i in range(16)]
    assert refusal({"width": 9, "length": 130, "region": stars}).count("1 row up") == 8


def test_a_motif_keeps_to_the_pins_of_a_background_that_is_shifted():
    background = {"ground": "torchon", "shift": [0, 0]}
    design = {"width": 9, "length": 10, "background": background, "region": [motif("star", 4, 4)]}
    assert "centre = [4, 5]" in refusal(design)


def test_the_neighbour_moves_if_the_motif_cannot():
    """The second diamond ends in the last row, and would overlap the first if it went up."""
    regions = [motif("diamond", 4, 4, radius=2), motif("diamond", 4, 9, radius=2)]
    assert "move 'diamond 1' 1 row up (" in refusal({"width": 9, "length": 12, "region": regions})


def test_an_overlap_and_a_misfit_get_advice_too():
    regions = [motif("heart", 6, 7), motif("spider", 6, 12)]
    text = refusal({"width": 13, "length": 18, "region": regions}, InputError)
    assert "overlap at [6, 11]; it works if you move" in text
    outside = {"width": 9, "length": 10, "region": [motif("diamond", 5, 4)]}
    assert refusal(outside, InputError).startswith("'diamond 1' reaches the footside; it works if")


@pytest.mark.parametrize("row", [4, long(0), long(3)])
def test_each_side_of_a_corner_has_its_repeats_of_a_motif(row):
    regions = [motif("diamond", 5, row)]
    piece = flawless({"width": 11, "length": 8, "form": "corner", "repeats": 3, "region": regions})
    assert [len(side.motifs) for side, _ in working._sides(piece, piece.form)] == [3, 3]
    checked_plan(lacesat.strip(piece))


def test_a_refusal_gives_one_piece_of_advice():
    design = {"width": 11, "length": 8, "form": "corner", "repeats": 1, "region": []}
    assert refusal(design, InputError).endswith("this width; it works if you make the length 16")


def test_an_outline_is_moved_corner_by_corner():
    slab = {"motif": "solid", "outline": [[4, 10], [7, 13], [6, 14], [3, 11]]}
    text = refusal({"width": 11, "length": 18, "region": [motif("star", 5, 5), slab]})
    assert "outline = [[4, 11], [7, 14], [6, 15], [3, 12]]" in text


@pytest.mark.long
def test_a_motif_off_the_pins_of_rose_ground_is_refused_too():
    regions = [motif("star", 6, 4), motif("star", 6, 13)]
    design = {"width": 13, "length": 18, "background": "rose", "region": regions}
    assert "ring of holes" in refusal(design)


@pytest.mark.long
def test_a_corner_cuts_no_motif():
    diamonds = [motif("diamond", 3, 2, radius=2), motif("diamond", 9, 0, radius=2)]
    text = refusal({"width": 13, "length": 8, "form": "corner", "region": diamonds})
    assert re.match("each corner would cut through .*; it works if you move", text)


@pytest.mark.long
def test_a_gimp_too_large_for_any_corner_is_made_smaller():
    block = {"shape": "rectangle", "columns": [3, 7], "rows": [2, 6], "ground": "torchon"}
    design = {"width": 11, "length": 8, "form": "corner", "region": [block | {"gimp": True}]}
    assert "give 'region 1' 3 across and 3 down" in refusal(design, InputError)


@pytest.mark.slow
def test_a_ground_with_other_pairs_than_the_background_gets_no_wide_seam():
    design = tomllib.loads((ROOT / "tests" / "inputs" / "symmetric-triangular.toml").read_text())
    assert "cannot be led neatly round 'region 1'" in refusal(design)


@pytest.mark.parametrize("width", [13, 15, long(19), long(21)])
def test_a_sixfold_background_has_no_seam_down_its_middle(width):
    piece = lacesat.compose({"width": width, "length": 16, "background": SIXFOLD})
    ground = piece.background.ground
    middle = [a for a in piece.arcs if 3 <= min(a.x, a.x + a.dx) < width - 5 and 4 < a.y < 12]
    assert middle and all(arc.wrapped(ground.period) in ground.arcs for arc in middle)


@pytest.mark.long
def test_no_pairs_are_led_from_end_to_end_for_a_motif():
    spider = motif("spider", 7, 9, legs=12)
    design = {"width": 15, "length": 20, "background": SIXFOLD, "region": [spider]}
    assert "round 'spider 1'" in str(fault_of(read_design(design)).error)


@pytest.mark.long
@pytest.mark.parametrize(("row", "radius"), [(8, 4), (8, 3), (7, 4)])
def test_a_gimp_round_rose_ground_runs_straight(row, radius):
    piece = flawless({"width": 15, "length": 17, "region": [rose(7, row, radius, gimp=True)]})
    inside = [a for a in piece.arcs if abs(a.x - 7) + abs(a.y - row) < radius]
    assert any(arc.dy == 0 for arc in inside)  # it is still rose ground


@pytest.mark.long
def test_a_ground_gives_way_at_its_border_where_its_gimp_needs_it():
    ladders = rose(9, 9, 6, gimp=True, ground="3535,-5--,B3C3,5-5-")
    flawless({"width": 19, "length": 20, "region": [ladders]})


def test_a_symmetric_design_is_not_joined_lopsided(monkeypatch):
    """No symmetric join is possible here, as its clauses are made unsatisfiable."""
    centred, aside = (
        read_design({"width": 9, "length": 16, "region": [motif("star", x, 8)]}) for x in (4, 5)
    )
    assert not fault_of(centred) and not fault_of(aside)
    monkeypatch.setattr(_Joiner, "_mirror_clauses", lambda *_: [[]])
    assert fault_of(centred) and not fault_of(aside)


def test_the_tests_own_check_sees_each_flaw():
    stored = ROOT / "tests" / "stored" / "811266d"
    wobbling = lacesat.strip(stored / "piece.json").piece
    assert flaws_of(wobbling, {"width": 13, "length": 18})[0] == "the gimp of eye wobbles"
    design = {"width": 9, "length": 20, "region": [motif("star", 4, 4), motif("star", 4, 14)]}
    piece = flawless(design)
    first, second = piece.motifs
    assert flaws_of(replace(piece, motifs=(first, second.lowered(1))), design)
    assert flaws_of(replace(piece, arcs=piece.arcs | {Arc(4, 9, 0, 1)}), design)


def test_a_file_of_version_4_has_the_new_heart(tmp_path):
    for version, radius in ((3, 4), (4, 5)):
        text = f'version = {version}\nwidth = 15\nlength = 16\n[[region]]\nmotif = "heart"\n'
        (tmp_path / "d.toml").write_text(f"{text}centre = [7, 7]")
        shape = read_design(tmp_path / "d.toml").regions[0].shape
        assert max(shape.right - shape.left, shape.bottom - shape.top) == 2 * radius
        assert Project.of(tmp_path / "d.toml")["design"]["region"][0]["radius"] == radius

"""Patterns as lists of actions: their starts, ends, gimps, joins and repeats, and what is printed.

Pages that are named are those of Jo Edkins's lace school, under https://www.theedkins.co.uk/jo/lace/.
"""

import random
import re
import tomllib
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from conftest import composed, grounds, long, slow, worked
from design_reading import read_design
from lace_checks import assert_workable, checked_plan

import lacesat
from lacesat import InputError
from lacesat.lace.actions.kinds import Hang, Repeat, Stitch, TieOff, Turn, Twist
from lacesat.lace.actions.order import printed_order, span_of
from lacesat.lace.drawing.canvas.canvas import Canvas, Grid
from lacesat.lace.drawing.canvas.marks import Text
from lacesat.lace.drawing.diagrams.labels import draw_labels
from lacesat.lace.drawing.diagrams.pricking import _pin_drawing
from lacesat.lace.drawing.diagrams.solid_marks import solid_areas
from lacesat.lace.drawing.draw import Picture
from lacesat.lace.drawing.printing.instructions import paragraphs
from lacesat.lace.pieces.piece_file import write_piece
from lacesat.lace.strips.ends import END, START

NARROW = {"width": 5, "length": 9, "edge": "twisted"}
POINTED = NARROW | {"start": "pointed", "end": "pointed"}


def example(name):
    return tomllib.loads(lacesat.example(name).text)


def steps(strip, part):
    return ", ".join(
        f"{'+'.join(str(pair + 1) for pair in w.pairs)} {w.stitch}{['', ' >', ' <'][site.pin]}"
        for w, site in zip(strip.work, strip.sites)
        if site.part == part
    )


def pages_of(source, **options):
    """The pages of a whole pattern, which is much quicker than rendering them."""
    pages = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Picture, "save", lambda _, sheets: pages.extend(sheets))
        lacesat.draw(source, "unwritten.pdf", kind="pattern", **options)
    return pages


def texts(page):
    return [item.text for item in page._items if isinstance(item, Text)]


def dots(page):
    marks = (item for item in page._items if not isinstance(item, Text))
    return sum(len(item.shapes.sizes) for item in marks if item.style.get("gid") == "pins")


def test_flat_ends():
    """pat9.htm: an edge pair goes through all the others in cloth stitch, and back."""
    strip = worked(NARROW)
    across = "".join(f"{i}+{i + 1} CTC, " for i in range(1, 8)) + "8 TTp <, "
    back = "".join(f"{i}+{i + 1} CTC, " for i in range(7, 0, -1)) + "1 TTp >"
    assert steps(strip, END) == across + back
    assert steps(strip, START) == across + back.replace("CTC", "CTCR")
    plan = checked_plan(strip)  # eqstart.htm: two pairs to a pin, linked, and the pins stay
    lines = list(printed_order(plan.order))
    assert lines[:4] == [f"     hang {i}–{i + 1}, and link them" for i in (1, 3, 5, 7)]
    assert not plan.temporary_pins and lines[-1].strip() == "knot each of 1–8"
    assert sorted(re.findall(r"(\d)\*", " ".join(lines))) == list("12345678")


def test_a_pointed_start_takes_each_pair_in_through_the_footside():
    strip = worked(POINTED)
    assert steps(strip, START) == (
        "4+5 CTCTp, 5+6 CTCT, 3+4 CTCT, 4+5 CTCT, "  # the two footsides cross at the tip
        "2+3 CTCTp, 3+4 CTCT, 1+2 CTCTp, 2+3 CTCT, 6+7 CTCTp, 5+6 CTCT, 7+8 CTCTp, 6+7 CTCT"
    )
    lines = [line.strip() for line in printed_order(checked_plan(strip).order)]
    after = {b: a for a, b in pairwise(lines) if b.startswith("take out")}
    assert len(after) == len(checked_plan(strip).temporary_pins) == 6
    assert after["take out the pin of 1"].endswith("1+2   CTCTp")


def test_a_pointed_end_is_closed_by_crossing_its_two_edges():
    strip = worked(POINTED)
    crossing = (f"{i}+{i + 1} CTC" for first in (4, 3, 2, 1) for i in range(first, first + 4))
    assert steps(strip, END).endswith(", ".join(crossing) + "pCTC")
    *others, tip = checked_plan(strip).pins
    assert tip.real == pytest.approx(2) and tip.imag > max(pin.imag for pin in others)


def test_a_pointed_end_carries_every_pair_to_the_tassel():
    strip = worked(POINTED)
    assert steps(strip, END).startswith(
        "2+3 CTCL, 1+2 CTCTLp >, 2+3 CTCR, 3+4 CTC, 2+3 CTCL, 1+2 CTCTLp >, 2+3 CTC, 3+4 CTCR, 6+7"
    )
    (tassel,) = {end for _, end in strip.ends}
    assert tassel.real == pytest.approx(2) and checked_plan(strip).order[-1].how == "tassel"
    assert all(strip.sites[route[-1]].position.imag > 7.5 for route in strip.routes)


@pytest.mark.parametrize("design", [long(NARROW), long(POINTED)])
@pytest.mark.parametrize("kind", ["straight", "twisted", "winkie", "twisted winkie", "plain"])
def test_every_footside_goes_round_both_ends(design, kind):
    piece = composed(design)
    for passives in (0,) if kind == "plain" else (0, 3):
        sides = piece.sides[0]._replace(kind=kind, passives=passives), piece.sides[1]
        strip = lacesat.strip(write_piece(replace(piece, sides=sides)))  # which verifies it
        assert_workable(strip)
        checked_plan(strip)
        assert {strip.sites[route[-1]].part for route in strip.routes} == {END}


@pytest.mark.parametrize(
    "shape",
    [
        {"shape": "diamond", "centre": [4, 4], "radius": 2},
        long({"shape": "rectangle", "columns": [3, 5], "rows": [3, 5]}),
    ],
)
def test_a_gimp_is_held_by_the_stitches_themselves(shape):
    """stgimp.htm and pat12.htm: a pin of its own, twists before and after, and an overlap."""
    region = shape | {"ground": "torchon", "stitch": "CTpC", "gimp": True}
    strip = worked({"width": 9, "length": 9, "region": [region]})
    plan = checked_plan(strip)
    assert not any(isinstance(action, Twist) for action in plan.actions)
    hole = strip.gimp_ends[0].pin
    assert sorted(abs(pin - hole) for pin in plan.pins)[1] >= 0.8 and hole in plan.pins
    lines = [line[5:] for line in printed_order(plan.order)]
    closing = lines[lines.index("cross the ends of gimp 1") :][:6]
    assert [line.split()[2] for line in closing[1:]] == ["right", "right", "left", "left", "1"]


@pytest.mark.parametrize("change", [long({}), long({"form": "square", "repeats": 4})])
def test_closed_lace_starts_and_is_joined_in_plain_ground(change):
    """shstfin.htm: temporary pins in the last holes. pat411.htm: each pair into its own loop."""
    strip = worked(example("roundel") | change)
    plan = checked_plan(strip)
    assert set(plan.temporary_pins) < set(plan.pins)
    joins = [action for action in plan.order if isinstance(action, TieOff)]
    assert sorted(pair for join in joins for pair in join.pairs) == list(range(strip.pairs))
    at = {site.position: (work, site) for work, site in zip(strip.work, strip.sites)}
    for join in joins:
        work, site = at[join.hole]
        assert len(work.pairs) == 2 and (not site.part or work.point[0] in (0, 10))
        last = (strip.sites[strip.routes[pair][-1]].position for pair in join.pairs)
        assert all(abs(place - join.hole) < 5 for place in last)
    cover = " ".join(texts(pages_of(strip.piece)[0]))
    assert ("Inner size 3.2 by 3.2 cm" if change else "Inner diameter 7.1 cm") in cover


@pytest.mark.long
def test_a_ring_names_its_rows_and_describes_a_fan_at_its_rows():
    strip = worked(example("roundel"))
    plan = checked_plan(strip)
    order = " ".join(" ".join(printed_order(plan.order)).split())
    assert re.search(r"fan 1: 1 .* fan 1: \| A fan [^:]* 44 12\+13", order)
    assert "11 times | add 8 to the rows each time" in order
    assert "at A tie 1–3 into its loop" in order
    how = " ".join(paragraphs(strip.piece, strip, plan, Grid(45, 2)).values())
    assert "pins of rows 1 to 11," in how and "row 97 is in line with row 1" in how


@pytest.mark.parametrize(
    ("design", "size"),
    [({"width": 15, "length": 4, "edge": "twisted"}, 5), long(example("roundel"), 4.62)],
)
def test_labels_stand_clear_of_the_lace_and_by_their_own_pins(design, size):
    strip, grid = worked(design), Grid(45, size)
    plan = checked_plan(strip)
    canvas = _pin_drawing(strip, plan, {}, grid, labelled=True)
    places = {item.text: item[0] for item in canvas._items if isinstance(item, Text)}
    for hole, name in plan.kept_pins.items():
        gaps = {letter: abs(grid(hole) - places[letter]) for letter in plan.kept_pins.values()}
        assert min(gaps, key=gaps.get) == name
    for hang in (a for a in plan.order if isinstance(a, Hang) and not strip.is_closed):
        assert places[span_of(hang.pairs)].imag <= grid(hang.hole).imag


@pytest.mark.parametrize(("repeats", "times", "turns"), [long(4, 3, 1), long([3, 4], 1, 2)])
def test_equal_sides_are_printed_once(repeats, times, turns):
    strip = worked(example("fans") | {"form": "square", "repeats": repeats})
    plan = checked_plan(strip)
    last = [action for action in plan.order if isinstance(action, Repeat)][-1]
    assert (last.first, last.times) == (1, times)
    assert [a for a in plan.order if isinstance(a, Turn)] == [Turn(-90)] * turns


@pytest.mark.long
def test_a_corner_is_turned_where_its_line_is(cli):
    piece = composed(example("fans"))
    strip = lacesat.strip(piece)
    ((a, b),), ((done, _),) = strip.turns, strip.pillow_turns
    sides = [((site.position - a) / (b - a)).imag > 0 for site in strip.sites]
    assert len(set(sides[:done])) == len(set(sides[done:])) == 1 and sides[0] != sides[-1]
    assert "turn the pillow 90° anticlockwise" in cli("strip", write_piece(piece)).out
    columns = [number.number for number in strip.grid_numbers if not number.outwards]
    assert columns == [1, 5, 10] * 2


@pytest.mark.parametrize(
    ("ground", "options", "pins"),
    [
        ("cloth", {"edge": "straight"}, 19),  # 8 at its sides, 7 to hang from, 2 at each end
        ("torchon", {"stitch": "CTCT"}, 17),  # 8 at its sides, 5 to hang from, 4 at the ends
        long("torchon", {"stitch": "CTpCTpCT"}, 89),
    ],
)
def test_the_cover_and_the_pricking_agree(ground, options, pins):
    cover, _, pricking, *_ = pages_of(ground, width=10, length=8, **options)
    assert f"and {pins} pins" in " ".join(texts(cover)) and dots(pricking) == pins


@pytest.mark.parametrize(
    "design", [long(POINTED), long(NARROW | {"passives": 8}), long(example("roundel"))]
)
def test_no_label_of_a_pair_is_left_out(design):
    piece = replace(composed(design), pin_distance=3)
    hung = [a.pairs for a in checked_plan(lacesat.strip(piece)).order if isinstance(a, Hang)]
    labels = iter(next(t for t in map(texts, pages_of(piece)) if t[0].startswith("Pricking")))
    assert all(span_of(pairs) in labels for pairs in hung)  # in this order


@pytest.mark.long
def test_a_printed_strip_with_footsides_has_flat_ends():
    cover, how, *_, order = map(" ".join, map(texts, pages_of("rose", edge="twisted", length=16)))
    assert "temporary" not in cover + how and "These pins stay in" in how
    assert re.search("the start:.*the ground:.*Work .* again.*the end:", order, re.DOTALL)


def test_point_ground_brings_its_angle():
    def height(source, **options):
        across, down = lacesat.diagrams(source, width=4, length=4, **options).millimetres
        return down / across

    assert height("point") == pytest.approx(height("torchon", angle=60))
    assert height("point", angle=45) == pytest.approx(height("torchon", stitch="CTTTp"))
    keys = {"width": 5, "length": 8, "background": "Bucks point"}
    angles = [read_design(keys | more).angle for more in ({}, {"angle": 55}, {"form": "corner"})]
    assert angles == [60, 55, 45]


@pytest.mark.long
def test_the_fans_at_a_corner_are_tinted_and_listed_apart():
    strip = worked(example("fans"))
    ((a, b),), grid = strip.turns, Grid(45, 2)
    for polygon in solid_areas(strip, grid)["cloth stitch"]:
        assert len({((at - grid(a)) / grid(b - a)).imag > 0 for at in polygon}) == 1
    lines = list(printed_order(checked_plan(strip).order))
    assert {b for a, b in pairwise(lines) if "turn the pillow" in a} == {"fan 1:"}
    assert next(line for line in lines if " again" in line).endswith("2 times")
    assert "star 2:" in lines and "the ground:" in lines
    how = " ".join(paragraphs(strip.piece, strip, checked_plan(strip), grid).values())
    assert "link each pair to the next" in how  # 13 pairs, so one pin has three
    assert not any(words in how for words in ("half stitch", "notch", "a motif at a time"))


@pytest.mark.long
def test_no_line_to_a_label_crosses_another_label():
    canvas = Canvas(200 + 200j, -50 - 50j)
    draw_labels(canvas, worked(NARROW | {"passives": 8}), Grid(45, 6))
    labels = [item for item in canvas._items if isinstance(item, Text)]
    (lines,) = [item.shapes.points for item in canvas._items if not isinstance(item, Text)]
    points = np.linspace(lines[::2], lines[1::2], 20).ravel()
    assert len(points)
    for at, text, _ in labels:
        assert not any((abs((points - at).real) < 0.6 * len(text)) & (abs((points - at).imag) < 1))


@pytest.mark.long
def test_a_graph_is_named_and_keeps_its_size():
    shown = lacesat.diagrams("spider", width=6, length=6, to_scale=True)
    cover = " ".join(texts(pages_of("spider", width=6, length=6)[0]))
    width, length = (side / 10 for side in shown.millimetres)
    assert f"size {width:.1f} by {length:.1f} cm" in cover and "links" not in cover
    assert cover.startswith("spider ground")


@pytest.mark.long
def test_strips_of_any_stitches_pass_the_checker():
    chance = random.Random(1)
    for ground in grounds("2x2"):
        word = "".join(chance.choices("CCTLRp", k=chance.randint(1, 6)))
        word += "" if "C" in word else "C"
        plan = checked_plan(lacesat.strip(ground, stitch=word, width=4, length=12))
        assert sum(isinstance(a, Stitch) for a in plan.order) < plan.stitches  # it repeats


def test_lace_that_would_fall_apart_is_not_printed(tmp_path):
    """Torchon's b2 alone joins every other two pairs. Rose has other stitches between the same."""
    options = {"kind": "pricking", "width": 8, "length": 8}
    with pytest.raises(InputError, match=r"fall apart between pairs \d and \d"):
        lacesat.draw("torchon", tmp_path / "p.svg", stitch="b2=TpT", edge="straight", **options)
    assert not list(tmp_path.iterdir())
    assert checked_plan(lacesat.strip("rose", stitch="a1=TpT", width=8, length=8)).stitches


def random_design(seed):
    """Seeds 0, 3, ... set other grounds in torchon, 1, 4, ... motifs, and 2, 5, ... repeat."""
    chance = random.Random(seed)
    width = chance.randint(11, 14)
    design = {
        "width": width,
        "edge": chance.choices(["straight", "twisted", "winkie", "twisted winkie"], k=2),
        "passives": [chance.randint(0, 3), chance.randint(0, 3)],
    }
    diamond = {"shape": "diamond", "centre": [6, 4], "radius": 2}
    block = {"shape": "rectangle", "columns": [4, 7], "rows": [3, 5]}
    motifs = [{"motif": "spider"}, {"motif": "star"}, {"motif": "diamond", "radius": 2}]
    ground = "torchon" if seed % 3 else chance.choice(grounds("3x3"))
    stitch = chance.choice(["CTpCT", "CTpC", "CTCpCTC", "CTp"])
    region = chance.choice([diamond, block]) | {"ground": ground, "stitch": stitch, "gimp": True}
    if seed % 3 == 1 or (seed % 3 == 2 and chance.random() < 0.5):
        region = chance.choice(motifs) | {"centre": [6, 4], "gimp": chance.random() < 0.5}
    if seed % 3 == 2:
        form = ["ring", "square", "corner", "straight"][seed // 3 % 4]
        outside = chance.choice(["left", "right"])
        return design | {"length": 12, "form": form, "outside": outside, "region": [region]}
    for key in region.keys() & {"centre", "rows"}:
        region[key] = [region[key][0] + 4 * (key == "rows"), region[key][1] + 4]
    ends = {end: chance.choice(["flat", "pointed"]) for end in ("start", "end")}
    return design | ends | {"length": 18, "region": [region]}


@pytest.mark.parametrize("seed", [long(seed) if seed == 1 else slow(seed) for seed in range(30)])
def test_a_random_design_passes_the_checker(seed):
    strip = worked(random_design(seed))
    assert_workable(strip)
    assert checked_plan(strip).stitches == len(strip.work)


@pytest.mark.long
@pytest.mark.parametrize("name", [e.name for e in lacesat.examples() if e.command == "compose"])
def test_every_example_passes_the_checker(name):
    piece = composed(example(name))
    strip = lacesat.strip(write_piece(piece))
    assert strip.piece == piece
    assert_workable(strip)
    assert checked_plan(strip).stitches == len(strip.work)

"""Whole patterns: edges that repeat, corners and rings, the PDF, and what people type."""

import cmath
import math
import tomllib
from dataclasses import replace
from itertools import combinations, compress, pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import ROOT, composed, long, slow, worked
from design_reading import read_design
from hypothesis import assume, given, settings, strategies as st
from lace_checks import assert_workable, checked_plan
from scipy.spatial import KDTree

import lacesat
from lacesat import Arc, InputError
from lacesat.lace.actions.order import printed_order
from lacesat.lace.actions.planning import plan_of, starting_pins
from lacesat.lace.drawing.canvas.marks import POINTS, Text
from lacesat.lace.drawing.diagrams.threads import weave
from lacesat.lace.drawing.printing.booklet import booklet
from lacesat.lace.pieces.piece_file import write_piece
from lacesat.lace.pieces.working.verify_piece import piece_fault
from lacesat.lace.strips.ends import END, START

INPUTS = ROOT / "tests" / "inputs"


def example(name):
    return tomllib.loads(lacesat.example(name).text)


@pytest.mark.parametrize("widths", [[8], long([7]), slow(range(7, 26))])
def test_plain_torchon_is_regular(widths):
    for width in widths:
        for tips in ({}, {"end": "pointed"}, {"start": "pointed"}):
            piece = composed({"width": width, "length": 26, "passives": 1} | tips)
            odd = {arc for arc in piece.arcs if abs(arc.dx) != 1 or arc.dy != 1}
            assert {(arc.x, arc.step) for arc in odd} == {(0, (0, 2)), (width - 1, (0, 2))}
            design = read_design({"width": width, "length": 26} | tips)
            parity = sum(next(iter(piece.stitches))) % 2
            assert set(piece.stitches) == {p for p in design.points() if sum(p) % 2 == parity}
            for passives in range(3):
                sides = tuple(side._replace(passives=passives) for side in piece.sides)
                strip = lacesat.strip(replace(piece, sides=sides))
                assert_workable(strip)
                assert strip.pairs == width + 1 + 2 * passives


@pytest.mark.slow
def test_an_edge_repeats_away_from_the_regions():
    region = {"motif": "spider", "centre": [8, 30]}
    piece = composed({"width": 17, "length": 60, "background": "kat", "region": [region]})
    edges = {arc for arc in piece.arcs if not 3 < arc.x < 13}
    upper = {arc for arc in edges if 6 <= arc.y < 14}
    for drop in (8, 40):
        assert {a._replace(y=a.y + drop) for a in upper} == {
            a for a in edges if 6 <= a.y - drop < 14
        }


@st.composite
def designs(draw):
    width, fan = draw(st.integers(9, 13)), draw(st.sampled_from([0, 2, 4]))
    edges = draw(
        st.lists(st.sampled_from(["straight", "twisted", "winkie"]), min_size=2, max_size=2)
    )
    passives, outside = [draw(st.integers(0, 3)) for _ in edges], draw(st.integers(0, 1))
    x = width - 5 if outside == 0 else 4
    motif = draw(st.sampled_from([{"motif": "spider"}, {"motif": "star"}, {"motif": "diamond"}]))
    motif |= {"radius": 1, "gimp": draw(st.booleans())} if motif["motif"] == "diamond" else {}
    regions = [motif | {"centre": [x, (x + outside * (width - 1) + 1) % 2]}]
    if fan:
        edges[outside], passives[outside] = "straight", 0
        centres = ([outside * (width - 1), y] for y in range(fan, 8, 2 * fan))
        regions += [{"motif": "fan", "radius": fan, "centre": centre} for centre in centres]
    return {
        "width": width, "length": 8, "edge": edges, "passives": passives, "region": regions,
        "form": draw(st.sampled_from(["straight", "corner", "square", "ring"])),
        "outside": ["left", "right"][outside],
    }  # fmt: skip


@settings(max_examples=8)
@given(designs())
@pytest.mark.long
def test_every_piece_is_sound(design):
    try:
        piece = composed(design)
    except InputError as error:
        assume("overlap" not in str(error))
        raise
    assert_sound(piece)
    assert lacesat.strip(write_piece(piece)).piece == piece


def assert_sound(piece):
    strip = lacesat.strip(piece)
    assert_workable(strip)
    checked_plan(strip)
    woven = weave(strip)
    assert len(woven.threads) == 2 * strip.pairs == 2 * piece.pairs
    assert sorted(np.concatenate(woven.threads)) == list(range(len(woven.curves)))
    pins = np.array([s.position for w, s in zip(strip.work, strip.sites) if "p" in w.stitch])
    assert not KDTree(pins.view(float).reshape(-1, 2)).query_pairs(0.8)
    for route in strip.routes:  # also from the last stitch of a closed piece to its first
        places = [strip.sites[i].position for i in route + route[: strip.is_closed]]
        assert max(abs(b - a) for a, b in pairwise(places)) < (
            6.1 if piece.form.name == "ring" else 3
        )


def test_a_square_mat_comes_back_to_its_start():
    """pat411.htm: each side stops at a diagonal with no pins, and the pillow is turned."""
    piece = composed(example("fans") | {"form": "square", "repeats": [3, 4]})
    assert_sound(piece)
    strip = lacesat.strip(piece)
    places = {complex(round(s.position.real, 5), round(s.position.imag, 5)) for s in strip.sites}
    middle = sum(places) / len(places)
    assert max(min(abs(2 * middle - p - q) for q in places) for p in list(places)[::40]) < 1e-4
    assert len(strip.turns) == 4
    for a, b in strip.turns:

        def across(point, a=a, b=b):
            return (point - a) / (b - a) * abs(b - a)

        for work, site in zip(strip.work, strip.sites):
            at = across(site.position)
            assert "p" not in work.stitch or not (0 < at.real < 14 and abs(at.imag) < 0.7)
        for route in strip.routes:
            line = [across(strip.sites[i].position) for i in route + route[:1]]
            assert sum(p.imag * q.imag < 0 < p.real < 17 for p, q in pairwise(line)) == 1


def test_a_ring_has_one_short_pattern():
    """pat412.htm"""
    piece = composed(example("roundel"))
    assert_sound(piece)
    strip = lacesat.strip(piece)
    turn = cmath.exp(2j * math.pi / 12)
    for i in range(len(strip.work) - strip.repeat):
        assert strip.work[i][1:] == strip.work[i + strip.repeat][1:]
        assert strip.sites[i].position * turn == pytest.approx(
            strip.sites[i + strip.repeat].position
        )
    lines = list(printed_order(plan_of(strip).order))
    assert any(line.endswith(f"Work 1 to {strip.repeat + 1} again, 11 times") for line in lines)
    assert len(lines) < 2 * strip.repeat


def test_the_work_goes_in_diagonals():
    strip = worked({"width": 9, "length": 12})
    points = [w.point for w, site in zip(strip.work, strip.sites) if site.part not in (START, END)]
    assert points == sorted(points, key=lambda point: (sum(point), point[1]))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"edge": "twisted"}, "the side with a fan takes a sewn footside"),
        ({"outside": "left"}, "fans of an edging with a corner go on its outside"),
        ({"form": "ring", "repeats": 3}, "needs at least 8 repeat"),
        ({"form": "square", "repeats": 2}, "too short for this width"),
        ({"repeats": 5000}, "limit of 20,000 points"),
        ({"length": 9}, "multiple of the background's 2 rows"),
        ({"end": "pointed"}, "no pointed start or end"),
        ({"angle": 50}, "at 45 degrees"),
        ({"region": [{"motif": "fan", "centre": [6, 4]}]}, "in column 0 or 10"),
        ({"region": [{"motif": "diamond", "centre": [3, 4]}]}, "reaches the footside"),
        ({"region": [{"motif": "spider", "centre": [5, 4], "legs": 10}]}, "legs go in fours"),
        ({"region": [{"motif": "spidre", "centre": [5, 4]}]}, "did you mean 'spider'"),
        ({"region": [], "background": "cloth"}, "only torchon beside it"),
    ],
)
def test_mistakes_in_a_repeat(change, cause):
    with pytest.raises(InputError, match=cause):
        composed(example("fans") | change)


def test_the_verifier_is_not_fooled_by_a_repeat_or_a_motif():
    piece = composed(example("fans"))
    fan, star = piece.motifs
    for change, fault in (
        ({"arcs": piece.arcs - {Arc(10, 6, 0, 2)}}, " in and "),
        ({"motifs": (fan, star._replace(points=star.points[:2]))}, "4 neighbouring pairs"),
        ({"motifs": (fan, star.lowered(1))}, "where there are no stitches"),
        ({"motifs": (fan, star, star)}, "overlaps another"),
        ({"motifs": (fan, star._replace(motif=fan.motif))}, "6 neighbouring pairs"),
    ):
        assert fault in piece_fault(replace(piece, **change))


@pytest.mark.parametrize(
    "name", [long("fans"), long("spiders"), long("roundel"), slow("insertion")]
)
def test_a_pattern_can_be_followed(name):
    piece = composed(example(name))
    pages = booklet(piece, 210 + 297j)
    texts = [[item for item in page._items if isinstance(item, Text)] for page in pages]
    words = " ".join(item.text for page in texts for item in page)
    for part in (
        "Finished size",
        "wraps to the centimetre",
        "To start",
        "To finish",
        "torchon ground",
    ):
        assert part in words
    assert "CTpCT:  half stitch, pin, half stitch" in words
    assert ("Gimp of" in words) == ("lift the pair's left" in words) == bool(piece.gimps)
    # Prose is laid out alike in every pattern, and is slow to measure, so the shortest has that.
    is_drawn = [any(not isinstance(item, Text) for item in page._items) for page in pages]
    for page in pages if name == "roundel" else compress(pages, is_drawn):
        figure = page._figure(set())
        labels = figure.axes[0].texts
        assert min(label.get_fontsize() for label in labels) >= 6
        boxes = [label.get_window_extent() for label in labels if label.get_text().strip()]
        assert not any(a.fully_overlaps(b) for a, b in combinations(boxes, 2))
        assert all(box.x1 < figure.bbox.x1 and box.y0 > 0 for box in boxes)
    starts = {hang.hole for hang in starting_pins(lacesat.strip(piece))}
    pricking = next(p for p, its in zip(pages, texts) if its[0].text.startswith("Pricking"))
    (rings,) = [
        i for i in pricking._items if not isinstance(i, Text) and i.style.get("gid") == "start"
    ]
    assert len(rings.shapes.sizes) == len(starts)


def test_the_thread_sets_the_pins_and_the_thickness(tmp_path):
    assert read_design({"width": 9, "length": 9, "wraps": 24}).pin_distance == 5
    lacesat.draw("torchon", tmp_path / "a.svg", kind="thread", wraps=10, width=2, length=2)
    groups = ElementTree.parse(tmp_path / "a.svg").getroot()
    assert next(float(w) for g in groups if (w := g.get("stroke-width"))) == 100  # 1 mm
    assert float(groups.get("width")[:-2]) / POINTS == pytest.approx(
        int(groups.get("viewBox").split()[2]) / 100, abs=0.02
    )


def test_a_thread_diagram_is_lean_and_warns(tmp_path, caplog, monkeypatch):
    monkeypatch.setattr("lacesat.lace.drawing.diagrams.thread_diagram.LARGE", 100)
    lacesat.draw("torchon", tmp_path / "a.svg", kind="thread", width=20, length=40)
    assert (tmp_path / "a.svg").stat().st_size < 700 * 400 and "large file" in caplog.text


def test_a_design_as_it_is_typed(caplog):
    caplog.set_level("INFO")
    assert read_design(INPUTS / "typed.toml") == read_design(INPUTS / "clean.toml")
    assert (
        'line 1 as title = "Edging"' in caplog.text and "line 8 as centre = [7, 9]" in caplog.text
    )


@pytest.mark.parametrize(
    ("line", "field", "value"),
    [
        ("pin_distance = 4,5", "pin_distance", 4.5),
        ("Pin-Distance: 0.25in", "pin_distance", 6.35),
        ("title = Mary’s lace, no. 2  # mine", "title", "Mary’s lace, no. 2"),
        ("title = “The ‘best’”", "title", "The ‘best’"),
        ("angle = 52,5", "angle", 52.5),
        ("edge = twisted, winkie", "sides", (("twisted", 1), ("winkie", 1))),
    ],
)
def test_typed_lines(tmp_path, line, field, value):
    (tmp_path / "d.toml").write_text(f"width = 30mm\nlength = 12\n{line}\n", "utf-8")
    assert getattr(read_design(tmp_path / "d.toml"), field) == value


def test_what_cannot_be_mended_names_its_line(tmp_path):
    for text, cause in (
        ('width = 9\ntitle = "Edging\n', r"line 2: .*write the value whole"),
        ("width = 9\nlength 12\n", r"line 2.*one key = value a line"),
        ("width = 9\nWidth = 11\n", "given twice"),
        (f'title = "{"x" * 4_000_000}"', "limit of 200,000 characters"),
    ):
        (tmp_path / "d.toml").write_text(text)
        with pytest.raises(InputError, match=cause):
            read_design(tmp_path / "d.toml")


def test_typed_recipes_and_plans(tmp_path):
    (tmp_path / "r.toml").write_text("Conservation = lazy\nhorizontal = No")
    assert lacesat.load_recipe(tmp_path / "r.toml").conservation == "lazy"
    (tmp_path / "p.toml").write_text("periods = 2x2, 2x3\nencodings = [“tuned”]", "utf-8")
    assert lacesat.read_plan(tmp_path / "p.toml")["periods"] == ["2x2", "2x3"]


def test_a_title_that_no_font_has_is_refused(tmp_path):
    options = {"kind": "pricking", "width": 2, "length": 2, "title": "\U00014400 lace"}
    with pytest.raises(InputError, match="no installed font has the letters"):
        lacesat.draw("torchon", tmp_path / "p.pdf", **options)
    assert not list(tmp_path.iterdir())
    lacesat.draw("torchon", tmp_path / "p.svg", **options)  # whose viewer finds the font
    assert options["title"] in (tmp_path / "p.svg").read_text("utf-8")


def test_typed_options_and_names(cli):
    def strip(*words):
        return cli("strip", *words, "--length", 2)

    assert strip("Torchon Ground", "--width", "30mm", "--pin-distance", "0,5cm") == strip(
        "torchon", "--width", 12
    )
    assert strip("rose ground", "--stitch", "half stitch") == strip("rose", "--stitch", "CT")
    assert strip("cloth") == strip("8,1", "--stitch", "cloth stitch")
    assert all("not joined" in strip("torchon", "--stitch", word).err for word in "Tp")
    link = "?tile=5831,-4-7,3158,-7-4&tileStitch=ct"
    assert strip(link, "--stitch", "a1=-").out == strip(f"{link}&a1=-").out != strip(link).out
    assert lacesat.read_one("?tile=5-,r-,-5&a1=ctc&a2=ct").words[0] == "CT"
    assert (
        "our a1 is GroundForge's b1" in strip("?tile=5-,-5&footside=-,B", "--stitch", "a1=CT").err
    )

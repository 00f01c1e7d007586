"""Strips of a ground: their braids, and their pair diagrams, thread diagrams and prickings."""

import math
import random
from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import grounds, long, slow
from hypothesis import given, strategies as st
from lace_checks import assert_workable, pdf_pins
from pypdf import PdfReader

import lacesat
from lacesat import Ground, InputError, Pattern
from lacesat.lace.drawing.diagrams.symbols import COLOURS, looks_of
from lacesat.lace.drawing.diagrams.threads import weave


def random_strip(ground, chance):
    def word():
        return "".join(chance.choices("CTLRp", k=chance.randint(1, 6)))

    pattern = Pattern(ground, word(), {point: word() for point in ground.vertices[::2]})
    return lacesat.strip(pattern, width=chance.randint(1, 8), length=chance.randint(1, 9))


@pytest.mark.parametrize("seed", [long(0), slow(1), slow(2)])
def test_strips_of_all_3x3_grounds_alternate_and_keep_their_threads(seed):
    chance = random.Random(seed)
    for ground in grounds("3x3"):
        strip = random_strip(ground, chance)
        assert_workable(strip)
        woven = weave(strip)
        assert len(woven.threads) == 2 * strip.pairs and abs(woven.curves).max() < 60


@pytest.mark.long
def test_strips_keep_their_pairs_at_any_length():
    for ground in grounds("3x3")[::3]:
        short, tall = (lacesat.strip(ground, width=6, length=n) for n in (3, 12))
        assert short.pairs == tall.pairs == 2 * lacesat.describe(ground).pairs
        assert all(p[0][0] == p[-2][0] for p in tall.paths)  # no pair drifts sideways


@pytest.mark.parametrize("period", ["2x2", long("2x3")])
def test_strips_with_other_steps(period):
    chance = random.Random(0)
    upwards = "arcs1:2x2:0,0,-1,-1/0,0,1,-1/1,1,-1,-1/1,1,1,-1"
    sheared = Ground.from_arcs("2x2", [(0, 0, 1, 3), (0, 0, -1, -1), (1, 1, 1, 3), (1, 1, -1, -1)])
    for ground in (*grounds(period, "knight"), Ground.parse(upwards), sheared):
        assert_workable(random_strip(ground, chance))


def test_the_braid_is_the_papers(cli):
    pattern = lacesat.read_one("torchon").with_stitches("CTpCL")
    assert lacesat.strip(pattern, width=2, length=1).braid_word == "s1 s0^-1 s2^-1 s1 s0^-1"
    out = cli("strip", "torchon", "--width", 4, "--length", 2, "--stitch", "b2=CTC").out
    assert "Hang 4 pairs" in out
    assert [line.split()[-1] for line in out.splitlines()[1:-1]] == ["CTpCT"] * 2 + [
        "TpT",
        "CTC",
        "TpT",
    ]


def test_in_cloth_stitch_the_passive_threads_hang_straight():
    woven = weave(lacesat.strip(["cloth"]))
    sway = [np.ptp(woven.curves[thread][:, ::3].real) for thread in woven.threads]
    assert sum(width > 0.5 for width in sway) == 2


@pytest.mark.parametrize("kind", ["pair", "thread", "pricking"])
@pytest.mark.parametrize(
    "ending, magic", [("svg", b"<?xml"), ("PNG", b"\x89PNG"), ("pdf", b"%PDF")]
)
def test_every_kind_in_every_format(tmp_path, cli, kind, ending, magic):
    target = tmp_path / f"rose.{ending}"
    assert cli("draw", "rose", "--kind", kind, "--length", 4, "-o", target).code == 0
    assert target.read_bytes().startswith(magic)


def test_the_legend_and_chosen_threads(tmp_path, cli):
    target = tmp_path / "a.svg"
    cli("draw", "torchon", "--stitch", "CTp", "--stitch", "b2=ctc", "--circuits", "-o", target)
    assert {"CTp", "CTC"} < set(ElementTree.parse(target).getroot().itertext())
    cli("draw", "torchon", "--kind", "thread", "--threads", "3=#123456", "-o", target)
    assert "#123456" in target.read_text()


@pytest.mark.parametrize(
    "paper, page, angle, distance",
    [long("a4", (210, 297), 45, 5), ("Letter", (215.9, 279.4), 60, 7.5)],
)
def test_a_pricking_is_true_to_scale(tmp_path, paper, page, angle, distance):
    options = {"paper": paper, "angle": angle, "pin_distance": distance}
    lacesat.draw("torchon", tmp_path / "p.pdf", kind="pricking", **options)
    size, pins, lines = pdf_pins(tmp_path / "p.pdf")
    assert size == pytest.approx(page, abs=0.01)
    assert sum(abs(length - 100) < 0.01 for length in lines) == 2
    assert all(10 < x < page[0] - 10 and 10 < y < page[1] - 10 for x, y in pins)
    middle = pins[len(pins) // 2]
    top, bottom = pins[0][1] - distance, pins[-1][1] + distance  # the ends are off the grid
    column = sorted(y for x, y in pins if abs(x - middle[0]) < 0.01 and bottom < y < top)
    row = sorted(x for x, y in pins if abs(y - middle[1]) < 0.01)
    assert len(column) > 20 and len(row) > 5
    assert column[-1] - column[0] == pytest.approx(distance * (len(column) - 1), abs=0.01)
    across = distance * math.tan(math.radians(angle))
    assert row[-1] - row[0] == pytest.approx(across * (len(row) - 1), abs=0.01)


@pytest.mark.parametrize(
    "words, message",
    [
        ("5", "not non-crossing"),
        ("rose cloth", "exactly one"),
        ("rose --stitch CXT", "no stitch"),
        ("rose --stitch a2=CT", "a2 is no vertex"),
        ("rose --kind thread --threads 99", "no thread 99"),
        ("rose --kind thread --threads 1=<b>", "no colour"),
        ("rose --threads 1", "for the kind thread"),
        ("rose --kind pricking --angle 80", "15 to 75"),
        ("rose --passives 1", "a plain edge has no passives"),
        ("rose --edge link", "needs a GroundForge link"),
        ("8 --edge straight", "drift sideways"),
        ("rose --edge straight --width 201", "at most 200"),
        ("rose --kind pricking --paper a9", "letter"),
        ("rose --angle 90", "15 to 75"),
        ("rose --pin-distance nan", "a length such as 5mm"),
        ("rose --pin-distance 0.5", "1 to 100"),
        ("rose --width 0", "at least 1"),
        ("rose --width 9999 --length 9999", "limit"),
    ],
)
def test_refusals_write_nothing(tmp_path, cli, words, message):
    code, _, err = cli("draw", *words.split(), "-o", tmp_path / "a.svg")
    assert code == 2 and message in err
    assert not list(tmp_path.iterdir())


def test_an_unknown_ending(tmp_path):
    with pytest.raises(InputError, match="svg"):
        lacesat.draw("rose", tmp_path / "a.gif")


def test_a_ground_draws_itself():
    assert ElementTree.fromstring(Ground.parse("5-,-5")._repr_svg_()).tag.endswith("svg")
    assert Ground.parse("8")._repr_svg_() is None


def pdf_marks(path, number):
    """The centres of the crosses that align the sheets, in mm, from the top."""
    mm, points, marks = 25.4 / 72, [], []
    for operands, operator in PdfReader(path).pages[number].get_contents().operations:
        if operator in (b"m", b"l"):
            points.append(complex(*map(float, operands)) * mm)
            if operator == b"l" and abs(points[-1] - points[-2] - 6) < 0.01:
                marks.append(points[-1] - 3)
    return sorted(marks, key=lambda mark: (-round(mark.imag), mark.real))


@pytest.mark.parametrize("paper, count", [("a4", 3), ("a3", 2)])
@pytest.mark.long
def test_the_sheets_of_a_long_pricking_line_up(tmp_path, paper, count):
    path = tmp_path / "p.pdf"
    lacesat.draw("rose", path, kind="pricking", width=4, length=177, pin_distance=6.8, paper=paper)
    pages, everything, shift = PdfReader(path).pages, [], 0j
    assert len(pages) == count and f"Sheet 2 of {count}" in pages[1].extract_text()
    for number in range(count):
        pins = [complex(*pin) for pin in pdf_pins(path, number)[1]]
        if number:
            shift += pdf_marks(path, number - 1)[-2] - pdf_marks(path, number)[0]
        gaps = [min((abs(pin + shift - old) for old in everything), default=9) for pin in pins]
        assert not any(0.1 < gap < 3 for gap in gaps)
        assert not number or sum(gap <= 0.1 for gap in gaps) > 8
        everything += [pin + shift for pin, gap in zip(pins, gaps) if gap > 0.1]
    work = lacesat.strip("rose", width=4, length=177).work
    at_the_ends = 2 + 4  # two to hang from, and two at each end for its worker
    assert len(everything) == sum("p" in stitch for _, _, stitch in work) + at_the_ends
    assert max(p.imag for p in everything) - min(p.imag for p in everything) > 595


@pytest.mark.long
def test_an_svg_grows_and_a_pdf_has_a_limit(tmp_path):
    lacesat.draw("torchon", tmp_path / "p.svg", kind="pricking", width=80, length=200)
    root = ElementTree.parse(tmp_path / "p.svg").getroot()
    width, height = (float(root.get(key)[:-2]) * 25.4 / 72 for key in ("width", "height"))
    assert width > 240 and height > 600
    with pytest.raises(InputError, match="limit of 200"):
        lacesat.draw("6", tmp_path / "p.pdf", kind="pricking", width=70, length=70, pin_distance=99)


@pytest.mark.parametrize(
    "kind, words",
    [
        ("half", "CT TC CTT CTp CLR"),
        ("cloth", "CTC CTCL RCTC CTpC"),
        ("cloth and twist", "CTCT TCTC CTCTT CTpCT"),
        ("turning", "CTTC CTTCT"),
        ("plait", "CTCTC CTCTCTCT"),
        ("tally", "CLLCRRCLLC"),
        ("other", "C T CTCLC"),
    ],
)
def test_the_colour_follows_the_structure(kind, words):
    assert {look.colour for look in looks_of(words.split()).values()} == {COLOURS[kind]}


@given(st.sets(st.text("CTLRp", min_size=1, max_size=7), max_size=60))
def test_no_two_stitches_look_the_same(words):
    assert len(set(looks_of(words).values())) == len(words)


def test_extra_twists_are_marked(tmp_path):
    for word, is_marked in (("CT", False), ("TCTC", False), ("CTCL", True), ("CTT", True)):
        lacesat.draw("torchon", tmp_path / "a.svg", stitch=word)
        assert ("extra twist" in (tmp_path / "a.svg").read_text()) == is_marked


@pytest.mark.parametrize("kind", ["pair", "pricking"])
def test_a_ground_is_drawn_on_the_lattice_that_it_names(tmp_path, kind):
    def drawn(source, **options):
        lacesat.draw(source, tmp_path / "a.svg", kind=kind, width=4, length=4, **options)
        return (tmp_path / "a.svg").read_text()

    assert drawn("5-,-5@triangular") == drawn("5-,-5", lattice="triangular") != drawn("5-,-5")


def test_the_lattice_reaches_a_links_sides_a_design_and_the_studio():
    marked = "5-,-5@triangular"
    size = {"width": 6, "length": 4}
    link = lacesat.convert(lacesat.strip(marked, edge="straight", **size), "groundforge")
    shown = lacesat.diagrams(link, edge="link", **size)
    assert shown.millimetres == lacesat.diagrams(marked, edge="straight", **size).millimetres
    project = lacesat.Project.of(marked).with_design(width=13, length=8, background=marked)
    assert (project["lace"]["ground"], project["lace"]["lattice"]) == ("5-,-5", "triangular")
    assert project.plan()["column"] == pytest.approx(math.tan(math.radians(30)))

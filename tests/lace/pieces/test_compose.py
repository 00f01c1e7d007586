"""Composed pieces."""

import tomllib
from dataclasses import replace

import pytest
from conftest import ROOT, composed, without_workers
from design_reading import read_design
from lace_checks import assert_workable, pdf_pins
from pypdf import PdfReader

import lacesat
from lacesat import Arc, InputError, NoJoin
from lacesat.lace.actions.planning import plan_of
from lacesat.lace.drawing.diagrams.threads import weave
from lacesat.lace.pieces.working.verify_piece import piece_fault

DESIGN = """
title = "<b>$x$ & é"
width = 13
length = 18
end = "pointed"

[[region]]
name = "eye"
shape = "diamond"
centre = [6, 6]
radius = 2
ground = "rose"
stitch = "CTC"
gimp = true
"""
KEYS = tomllib.loads(DESIGN)


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("piece")
    (folder / "d.toml").write_text(DESIGN, "utf-8")
    with without_workers():
        return lacesat.compose(folder / "d.toml", [folder / "p.pdf", folder / "p.json"]), folder


@pytest.mark.long
def test_a_piece_keeps_its_threads_and_its_mirror(made):
    piece = made[0]
    strip = lacesat.strip(piece)
    assert_workable(strip)
    assert len(weave(strip).threads) == 2 * piece.pairs == 2 * strip.pairs
    assert {Arc(12 - x, y, -dx, dy) for x, y, dx, dy in piece.arcs} == piece.arcs
    assert all(path[1][1] <= 1 for path in strip.paths)
    assert {w for (x, y), w in piece.stitches.items() if abs(x - 6) + abs(y - 6) <= 2} == {"CTC"}


@pytest.mark.long
def test_the_gimp_passes_each_pair_that_enters_or_leaves(made):
    def is_inside(x, y):
        return abs(x - 6) + abs(y - 6) <= 2

    piece, strip = made[0], lacesat.strip(made[0])
    crossing = {a for a in piece.arcs if is_inside(a.x, a.y) != is_inside(a.x + a.dx, a.y + a.dy)}
    assert {item.arc for item in strip.passes} == crossing
    assert len(strip.passes) == len(crossing) + 4  # the two ends overlap in four pairs
    done = [work.point for work in strip.work]
    for item in strip.passes:
        end = item.arc.x + item.arc.dx, item.arc.y + item.arc.dy
        assert done.index(item.arc.start) < item.done <= done.index(end)


@pytest.mark.long
def test_the_pdf_is_a_whole_pattern(made):
    piece, folder = made
    texts = [page.extract_text() for page in PdfReader(folder / "p.pdf").pages]
    assert KEYS["title"] in texts[0] and f"on {piece.pairs} pairs" in texts[0]
    for part in (
        "Wind",
        "Pricking",
        "Pair diagram",
        "Thread diagram",
        "Working order",
        "hang gimp 1",
    ):
        assert part in "".join(texts[1:])
    pins = len(pdf_pins(folder / "p.pdf", 2)[1])
    assert f"and {pins} pins" in texts[0] and pins > sum("p" in w for w in piece.stitches.values())


@pytest.mark.long
def test_a_saved_piece_is_drawn_and_worked(made, cli, tmp_path):
    piece, saved = made[0], made[1] / "p.json"
    assert lacesat.strip(saved).piece == piece
    assert "gimp 1 left through pair" in cli("strip", saved).out
    for kind in ("pair", "thread", "pricking"):
        assert cli("draw", saved, "--kind", kind, "-o", tmp_path / "a.svg").code == 0
    assert "&lt;b&gt;$x$ &amp; é" in (tmp_path / "a.svg").read_text("utf-8")
    assert "takes no width" in cli("strip", saved, "--width", 4).err
    assert "composed piece" in cli("describe", saved).err


@pytest.mark.long
def test_the_verifier_finds_each_fault(made):
    piece = made[0]
    twice = {Arc(x + 40, y, dx, dy) for x, y, dx, dy in piece.arcs}
    both = piece.stitches | {(x + 40, y): word for (x, y), word in piece.stitches.items()}
    assert "hang together" in piece_fault(replace(piece, arcs=piece.arcs | twice, stitches=both))
    assert " in and " in piece_fault(replace(piece, arcs=piece.arcs - {max(piece.arcs)}))
    hung = min(arc for arc in piece.arcs if arc.y < 0 and arc.dx)
    crossing = piece.arcs - {hung} | {Arc(hung.x + hung.dx + 5, -1, -5, 1)}
    assert "meet away" in piece_fault(replace(piece, arcs=crossing))


@pytest.mark.long
def test_a_design_saved_on_windows_is_the_same_design(made, tmp_path):
    (tmp_path / "grounds").mkdir()
    (tmp_path / "grounds" / "g.txt").write_text("rose")
    text = DESIGN.replace('"rose"', r"'grounds\g.txt'").replace("\n", "\r\n")
    (tmp_path / "d.toml").write_bytes(text.encode("utf-16"))
    saved, clean = (read_design(folder / "d.toml") for folder in (tmp_path, made[1]))
    assert saved == clean


def region(**changes):
    return KEYS["region"][0] | changes


@pytest.mark.parametrize(
    "change, message",
    [
        ({"widht": 3}, "did you mean 'width'"),
        ({"region": [region(raduis=1)]}, "region 1: unknown key 'raduis'"),
        ({"region": [region(rows=[1, 2])]}, "unknown key 'rows'"),
        ({"region": [region(), region(name="b", centre=[6, 9])]}, "'eye' and 'b' overlap"),
        ({"region": [region(centre=[1, 6])]}, "outside the piece"),
        ({"region": [region(centre=[2, 14])]}, "outside the piece"),
        ({"region": [region(centre="6,6")]}, "two whole numbers"),
        ({"region": [region(ground="5")]}, "not non-crossing"),
        ({"region": [region(shape="star")]}, "unknown shape"),
        ({"region": region()}, r"\[\[region\]\]"),
        (
            {"background": {"ground": "rose", "stitches": {"a2": "CT"}}},
            "background: a2 is no vertex",
        ),
        ({"length": 401}, "past the limit"),
        ({"length": 6}, "too small"),
        ({"angle": 5}, "15 to 75"),
    ],
)
def test_mistakes_in_a_design(change, message):
    with pytest.raises(InputError, match=message):
        read_design(KEYS | change)


@pytest.mark.long
def test_the_regions_at_fault_are_named(cli, tmp_path):
    def block(name, ground, rows):
        keys = {"shape": "rectangle", "columns": [4, 8], "rows": rows, "ground": ground}
        return {"name": name} | keys

    regions = [
        block("far", "rose", [2, 3]),
        block("a", "torchon", [12, 13]),
        block("b", "cloth", [14, 15]),
    ]
    with pytest.raises(NoJoin, match=r"led neatly round 'a' and 'b'$"):
        composed({"width": 13, "length": 20, "region": regions})
    spiders = "".join(f'[[region]]\nmotif = "spider"\ncentre = [4, {y}]\n' for y in (4, 11))
    (tmp_path / "d.toml").write_text(f"width = 9\nlength = 16\n{spiders}")
    code, _, err = cli("compose", tmp_path / "d.toml", "-o", tmp_path / "p.pdf")
    assert code == 1 and "move 'spider 2' 1 row up ('spider 2': centre = [4, 10])" in err
    assert (
        cli("compose", tmp_path / "d.toml", "-o", tmp_path / "p.pdf", "--timeout", 0.01).code == 3
    )
    assert not (tmp_path / "p.pdf").exists()


@pytest.fixture(scope="module")
def with_passives():
    with without_workers():
        return lacesat.compose(ROOT / "tests" / "stored" / "811266d" / "design.toml")


@pytest.mark.long
def test_a_design_of_version_1_gets_its_passives_off_the_lattice(with_passives):
    strip = lacesat.strip(with_passives)
    words = {w.stitch for w, site in zip(strip.work, strip.sites) if site.part == "left footside"}
    assert words == {"CTCL", "CTCTLp", "CTCR"}


@pytest.mark.long
def test_a_designs_pin_distance_sets_the_pricking(with_passives, tmp_path):
    lacesat.draw(with_passives, tmp_path / "p.pdf", kind="pricking")
    heights = [y for _, y in pdf_pins(tmp_path / "p.pdf")[1]]
    rows = [pin.imag for pin in plan_of(lacesat.strip(with_passives)).pins]
    assert max(heights) - min(heights) == pytest.approx(6.5 * (max(rows) - min(rows)) / 2, abs=0.05)

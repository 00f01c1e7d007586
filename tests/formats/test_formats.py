"""Each format of grounds: round trips, the ways to write a ground, and what is refused."""

import io
import json

import pytest
from conftest import grounds, long
from hypothesis import given, strategies as st

import lacesat
from lacesat import Ground, InputError, Pattern
from lacesat.formats import FORMATS
from lacesat.formats.traditional import TRADITIONAL
from lacesat.model.point_names import named_point, point_name

PAGE = "https://example.org/stitches.html?"
BRICKS = "shiftColsSW=-1&shiftRowsSW=1&shiftColsSE=1&shiftRowsSE=1"
ROSE = lacesat.read_one("rose")


@st.composite
def patterns(draw):
    ground = draw(st.sampled_from(grounds("3x3") + grounds("1x4") + grounds("4x1")))
    words = st.text("CTLRp", min_size=1, max_size=6)
    return Pattern(
        ground, draw(words), draw(st.dictionaries(st.sampled_from(ground.vertices), words))
    )


@given(patterns(), st.sampled_from(list(FORMATS)))
def test_every_format_round_trips(pattern, to):
    back = lacesat.read_one(lacesat.convert(pattern, to))
    if to == "links":
        assert lacesat.describe(back).family == lacesat.describe(pattern).family
        return
    assert back == (pattern if to in ("groundforge", "json") else Pattern(pattern.ground))


@pytest.mark.parametrize("to", ["tile", "inkscape", "json"])
def test_other_steps_round_trip_many_to_a_file(to):
    many = grounds("2x2", "knight")
    text = "\n".join(lacesat.convert(ground, to) for ground in many)
    assert tuple(pattern.ground for pattern in lacesat.read(text)) == many


def test_a_link_cannot_hold_other_steps():
    knightly = next(ground for ground in grounds("2x2", "knight") if not ground.tile)
    with pytest.raises(InputError, match="no character for the step"):
        lacesat.convert(knightly, "groundforge")


@pytest.mark.parametrize(
    "text",
    [
        "arcs1:2x2:0,0,-1,1/0,0,1,1/1,1,-1,1/1,1,1,1",
        '{"format": "lacesat-ground", "version": 1, "period": "2x2", "stitch": "CT",'
        ' "arcs": [[0,0,-1,1], [0,0,1,1], [1,1,-1,1], [1,1,1,1]], "stitches": {"b2": "CTC"}}',
        "Any Old Words 60\t2\t2\t\n[0,0,-1,1,1,1]\t\n[1, 1, 0.0, 2, 2, 2]",
        "Torchon",
        '"5-,-5"',
        ",5-,-5,,",
        "```\n5-;-5\n```",
        f"{PAGE}tile=5-&{BRICKS},,",
        f"{PAGE}tile=5-&{BRICKS}",
        f"{PAGE}tile=5-%2C-5&amp;patchWidth=3#top",
        f"{PAGE}tile%3D5-%2C-5%26patchWidth%3D3",
        f"<{PAGE}tile=5-&{BRICKS}>",
        f"[this]({PAGE}tile=5-&{BRICKS})",
    ],
)
def test_ways_to_write_torchon(text):
    assert str(lacesat.read_one(text).ground) == "5-,-5"


@pytest.mark.parametrize("name", TRADITIONAL)
def test_traditional_names_are_valid(name):
    assert lacesat.verify(name)


@pytest.mark.parametrize("to", FORMATS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_files_as_people_save_them(to, encoding):
    text = lacesat.convert(ROSE, to)
    if to == "json":
        text = json.dumps([json.loads(text)], indent=2)
    messy = "\r\n" + text.replace("\t", "  ").replace("\n", " \r\n\r\n") + "\t\r\n\r\n"
    assert lacesat.read_one(io.BytesIO(messy.encode(encoding))) == lacesat.read_one(text)


def test_a_footside_is_set_aside_and_shifts_the_stitch_names():
    link = f"{PAGE}footside=-,b&tile=5-&headside=c,-&{BRICKS}&a2=ctt&b1=ctc&tileStitch=ct"
    pattern = lacesat.read_one(link)
    assert pattern == Pattern(Ground.parse("5-,-5"), "CT", {(0, 0): "CTC", (1, 1): "CTC"})
    assert "footside and headside" in pattern.notes[0]


def test_pairs_go_straight_past_unworked_points():
    assert lacesat.read_one("5---,-W-Y,--5-,-Y-W").ground == Ground.from_arcs(
        "4x4", [(0, 0, 2, 2), (0, 0, -2, 2), (2, 2, 2, 2), (2, 2, -2, 2)]
    )
    dropped = lacesat.read_one(f"{PAGE}tile=5-5-,-5-5,5-5-,-5-5&b2=-").ground
    assert {(0, 0, 0, 2), (2, 0, 0, 2)} < dropped.arcs
    assert len(dropped.vertices) == 7
    assert lacesat.verify(dropped)


@pytest.mark.parametrize(
    "text, message",
    [
        ("5-,-5\n\n5-,-", "line 3: .*row 2"),
        ("5-,-5 8,1", "one ground a line"),
        ("17-,,27-", "rows is empty"),
        ("torchn", "nor a name"),
        ("5" * 300, "limit"),
        ("X", "meets no stitch"),
        ("5X,-5", "b1 has no stitch"),
        (f"{PAGE}tile=5-,-5&a1=-", "side by side|bends|straight"),
        (f"{PAGE}width=5", "no tile="),
        (f"{PAGE}tile=5-\t-5&patchWidth=4", "only part"),
        (f"{PAGE}tile=5-&shiftColsSE=x", "shiftColsSE"),
        (f"{PAGE}tile=5-&shiftColsSE=0", "parallel"),
        (f"{PAGE}tile=5-&shiftColsSE=99999&shiftColsSW=1", "limit"),
        (f"{PAGE}tile=58&shiftColsSE=1", "overlap"),
        (f"{PAGE}tile=88,11&shiftColsSE=1&a1=ct&b1=ctc", "CTC of b1 .* has CT; give b1 and a1"),
        (f"{PAGE}tile=5-,-5&a1=cxt", "a1: 'cxt' is no stitch"),
        ("CHECKER\t2\t2\n[0,0,-1,1,1,1]\n[1,1,0,2,2]", "line 3: .*6 numbers"),
        ("CHECKER\t2\t2\n[0,0,-1,1,1,1]\n[1,1,0,2,2,2", "line 3: .*no cell"),
        ("CHECKER\t2\t2\n[0,0,-1,1,1,1.5]", "line 2: .*not a whole number"),
        ("CHECKER\t2\t2\n[0,0,-1,1,1,1]\n[2,0,1,1,2,1]", "line 3: .*twice"),
        ("CHECKER\t2\t2\n[0,0,0,0,1,1]", "goes nowhere"),
        ("CHECKER\t9999\t2\n[0,0,-1,1,1,1]", "limit"),
        ("[0,0,-1,1,1,1]", "first line"),
        ("arcs2:1x1:", "reads 'arcs1'"),
        ("arcs1:1x1:0,0,99,1", "longer than"),
        ('{"format": "lacesat-ground", "version": 3}', "format version 3"),
        ('{"format": "lacesat-ground", "version": 1, "period": "1x1", "arcs": [[1]]}', "length 4"),
        ('{"format": "lacesat-ground", "version": 1, "period": "1x1", "arcs": [], "a": 1}', "`a`"),
        ('{\n"a": 1,\n}', "line [23]: not valid JSON"),
        ("[" * 2 + "{" * 9, "no tile"),
        ("\n# nothing\n", "holds no ground"),
        ("5\0\0\0\0\0", "binary"),
        pytest.param("5" * 4_000_001, "limit", id="long"),
    ],
)
def test_what_cannot_be_read(tmp_path, text, message):
    (tmp_path / "in.txt").write_text(text)
    with pytest.raises(InputError, match=message) as caught:
        list(lacesat.read(tmp_path / "in.txt"))
    assert "in.txt" in str(caught.value)


@pytest.mark.parametrize(
    "texts",
    [st.text('5-,8[]{}\t\n "=&%:0129tile?arcsx', max_size=40), long(st.text(max_size=20))],
    ids=["our own characters", "any characters"],
)
@given(data=st.data())
def test_any_text_is_read_or_refused(texts, data):
    text = data.draw(texts)
    try:
        assert list(lacesat.read(io.BytesIO(text.encode())))
    except InputError as error:
        assert str(error)


@given(st.tuples(st.integers(0, 255), st.integers(0, 255)))
def test_point_names_round_trip(point):
    assert named_point(point_name(point)) == point


def test_convert_loses_nothing(tmp_path, cli):
    target = tmp_path / "out.txt"
    assert cli("convert", "rose", "--to", "inkscape", "-o", target).code == 0
    kept = target.read_text()
    for inputs in (["cloth", "!"], ["cloth", "kat"], [target]):
        assert cli("convert", *inputs, "--to", "inkscape", "-o", target).code == 2
    assert target.read_text() == kept
    assert lacesat.read_one(target).ground == ROSE.ground
    assert cli("convert", "rose", "--stitch", "CT", "--to", "tile")[:2] == (2, "")


def test_a_link_has_the_stitch_that_lacesat_would_work():
    assert lacesat.convert("5-,-5", "groundforge").endswith("&tileStitch=ctpct")
    assert "tileStitch" not in lacesat.convert("?tile=5-,-5", "groundforge")


KAGOME = "5---,-H-E,--5-,-L-O@triangular"
ARCS = "arcs1:2x2:0,0,-1,1/0,0,1,1/1,1,-1,1/1,1,1,1@triangular"


@pytest.mark.parametrize(
    "text",
    [
        *[KAGOME, KAGOME.lower(), f"1. Mine: “{KAGOME}” # nice", f"{KAGOME}\tvalid"],
        *[f'name,tile\na,"{KAGOME}"', f"a;{KAGOME}", f'{{"ground": "{KAGOME}"}}'],
        'tile,lattice\n"5---,-H-E,--5-,-L-O",Triangular',
        *[KAGOME.replace(",", "\n"), "groundforge", "inkscape", "json"],
    ],
)
def test_a_ground_keeps_its_lattice(text):
    text = lacesat.convert(KAGOME, text) if text in FORMATS else text
    assert lacesat.convert(text, "tile") == KAGOME
    assert lacesat.describe(text, lattice="triangular").symmetry == "p6m"
    with pytest.raises(InputError, match="its lattice is 'triangular', and not 'square'"):
        lacesat.read_one(text, lattice="square")


def test_the_lattice_survives_each_command(cli):
    for words in ("verify", "verify --json", "describe", "describe --json", "convert --to tile"):
        out = cli(*words.split(), KAGOME, ARCS).out
        assert [str(pattern.ground) for pattern in lacesat.read(out)] == [
            KAGOME,
            "5-,-5@triangular",
        ]
    assert cli("verify", "5-,-5@square", "--lattice", "triangular").code == 2
    assert cli("verify", f'tile,lattice\n"{KAGOME}",square').code == 2
    assert "unknown lattice 'hex'" in cli("verify", "5-,-5@hex").err


@pytest.mark.parametrize(
    "fields, tile",
    [
        (
            "tile=5831,-4-7&shiftColsSW=-2&shiftRowsSW=2&shiftColsSE=2&shiftRowsSE=2",
            TRADITIONAL["rose"],
        ),
        ("tile=483&shiftColsSW=0&shiftRowsSW=3&shiftColsSE=1&shiftRowsSE=1", "483,348,834"),
        ("tile=483&shiftColsSW=-1&shiftRowsSW=1&shiftColsSE=3&shiftRowsSE=0", "483,834,348"),
        ("tile=483&shiftColsSW=1&shiftRowsSW=1&shiftColsSE=3&shiftRowsSE=0", "483,348,834"),
        ("patch=5831,-4-7;bricks", TRADITIONAL["rose"]),
    ],
)
def test_a_links_shifts_move_each_repeat_their_way(fields, tile):
    assert str(lacesat.read_one(PAGE + fields).ground) == tile

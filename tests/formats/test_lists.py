"""Labels, bullets and remarks in lists of grounds: nothing is dropped or changed in silence."""

import io
import random

import pytest
from conftest import ROOT, grounds, long
from decorations import AWKWARD, FORMS, ORDINARY, decorated

import lacesat
from lacesat import Ground, InputError

INPUTS = ROOT / "tests" / "inputs"
TORCHON, CLOTH, ROSE, MINE = "5-,-5", "8,1", "5831,-4-7,3158,-7-4", "158,75-,4-5"


def read(text):
    return list(lacesat.read(io.BytesIO(text.encode())))


def named(text):
    return [(pattern.name, str(pattern.ground)) for pattern in read(text)]


def notes(text):
    return [note.removeprefix("the input, ") for pattern in read(text) for note in pattern.notes]


def in_every_form(tile):
    """Return (text, ground) for each way to write a tile, and for a name."""
    texts = [write(Ground.parse(tile)) if write else "kat" for write in FORMS.values()]
    return [(text, lacesat.read_one(text).ground) for text in texts]


@pytest.mark.parametrize("bullet", ["", "- ", "• ", "12. ", "3) "])
def test_labels_are_names_in_every_form(bullet):
    pairs = [line.split(": ") for line in (INPUTS / "labelled-tiles.txt").read_text().splitlines()]
    assert pairs == [["Mine", MINE], ["Hers", "17-,122,27-"]]
    for (one, first), (other, second) in zip(*(in_every_form(tile) for _, tile in pairs)):
        found = read(f"{bullet}Mine: {one}\n{bullet}Hers: {other}")
        assert [(p.name, p.ground) for p in found] == [("Mine", first), ("Hers", second)], one


def test_remarks_are_named_with_their_own_lines(cli):
    code, out, err = cli("verify", file := INPUTS / "remarks.txt")
    assert (code, out.split()[::2]) == (0, ["27-,-7-,A12", "278,-58,A41", "5--,-C-,B32"])
    assert err.splitlines() == [
        f"lacesat: note: {file}, line {number}: 'nice' is taken for a remark" for number in (1, 2)
    ]


def test_remarks_follow_every_form():
    for text, ground in in_every_form("27-,-7-,A12"):
        found = read(f"{text} (nice)\n\n{text} - too open\n{text}")
        assert [pattern.ground for pattern in found] == [ground] * 3, text
        assert [pattern.notes for pattern in found] == [
            ("the input, line 1: 'nice' is taken for a remark",),
            ("the input, line 3: 'too open' is taken for a remark",),
            (),
        ]


def test_rows_in_quoted_cells():
    text = (INPUTS / "quoted-cells.txt").read_text()
    tiles = text.replace('"', "").split()
    assert len(tiles) == 5 and named(text) == [("", tile) for tile in tiles]
    assert named('158,"75-","4-5"\n"Mine","158","75-","4-5"') == [("", MINE), ("Mine", MINE)]


def test_a_links_point_has_groundforges_name_too(cli):
    code, _, err = cli("verify", INPUTS / "footside-cell-name.txt")
    assert code == 2 and "a2 (c2 in GroundForge) has no stitch" in err
    assert "a2 has no stitch" in cli("verify", "?tile=5-,x5").err


@pytest.mark.parametrize("command", ["verify", "strip", "gallery"])
def test_a_title_is_noted_with_its_own_line(cli, tmp_path, command):
    (file := tmp_path / "in").write_text("# one\nMy grounds\n\n\n8,1")
    more = ["-o", tmp_path / "g.html"] * (command == "gallery")
    assert f"note: {file}, line 2: 'My grounds' is" in cli(command, file, *more).err


def test_a_note_after_the_last_ground_is_not_lost(cli, tmp_path):
    (file := tmp_path / "in").write_text('name,tile\na,"8,1"\nb,')
    assert "line 3: 'b' is taken for a row without a ground" in cli("verify", file).err


@pytest.mark.parametrize(
    "text, expected",
    [
        (f"Mine {ROSE}", [("Mine", ROSE)]),
        (f"Mine,{ROSE}", [("Mine", ROSE)]),
        ("Mine\t22\t66\tnice", [("Mine", "22,66")]),
        ("5\t8.0\t3\t1.0\n-\t4.0\t-\t7.0\n3\t1\t5\t8\n-\t7\t-\t4", [("", ROSE)]),
        ("Mine,111,---,ddd, for Ann", [("Mine", "111,---,DDD")]),
        ("Mine: 158,75-,4-6\n8,1", [("Mine", "158,75-,4-6"), ("", CLOTH)]),
        ("Mine: 22\nHers: 66", [("Mine", "22"), ("Hers", "66")]),
        ("Rose: 5831\n-4-7 (odd)\n3158\n-7-4", [("Rose", ROSE)]),
        ("Mine: 5 8 3 1\n- 4 - 7\n3 1 5 8\n- 7 - 4", [("Mine", ROSE)]),
        ("A: 5-\n-5\nB: 5-\n-5", [("A", TORCHON), ("B", TORCHON)]),
        ("- 2\n- 8 1", [("", "2"), ("", CLOTH)]),
        ("#1 5-,-5\n[2] 8,1\n#3 was bad", [("", TORCHON), ("", CLOTH)]),
        (f'name,tile\na,"5-,-5 (nice)"\nHers: {MINE}', [("a", TORCHON), ("Hers", MINE)]),
        (f"rose,5-,-5\nHers: {MINE}", [("rose", TORCHON), ("Hers", MINE)]),
        (f"name,tile\nGround {MINE}", [("Ground 158", "75-,4-5")]),
        ("Date: 2026-12-24\nSizes: 3x3, 4x4\n1. Nets\nTorchon:\n8,1", [("", CLOTH)]),
        ("5-,-5 # see ?tile=8,1", [("", TORCHON)]),
        ("?tile=8,1 ?tile=5-,-5 Ann & Bob", [("", CLOTH), ("", TORCHON)]),
        ("?tile=22 is nice", [("", "22")]),
        ("Links: 8,1", [("Links", CLOTH)]),
        ("?tile=8 1 - nice\n?tile=5- -5&a1=ct new", [("", CLOTH), ("", TORCHON)]),
        ("arcs1:1x1:", [("", "-")]),
        ("Ground 12,5-,-5\nGround 13\t5-\t-5", [("Ground 12", TORCHON), ("Ground 13", TORCHON)]),
        (f"ii. Mine -> {MINE}\niii. Hers → {MINE}", [("Mine", MINE), ("Hers", MINE)]),
        ("Rose (nice)\nKat (open)", [("", ROSE), ("", "B-C-,---5,C-B-,-5--")]),
        ("- A - rose\n- B ?tile=8,1", [("A", ROSE), ("B", CLOTH)]),
        ("- A - 7\n- 4 - 7", [("", "-A-7,-4-7")]),
        ("1) Mine\trose\n2) Hers\tcloth", [("Mine", ROSE), ("Hers", CLOTH)]),
        ("No. 12\t5-,-5;checker", [("No. 12", TORCHON)]),
        ("8,1\n\nMine: 22", [("", CLOTH), ("Mine", "22")]),
        ("[Mine](?tile=8,1)", [("Mine", CLOTH)]),
        ("5-,-5 (https://example.org/?tile=5-,-5)", [(TORCHON, TORCHON)]),
        ('Mine: {\n"tile": "8,1"\n} (nice)', [("Mine", CLOTH)]),
        ("Mine 2 2\n[0,0,-1,1,1,1]\n[1,1,0,2,2,2]", [("Mine", TORCHON)]),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_lines_that_have_one_reading(text, expected):
    assert named(text) == expected


@pytest.mark.parametrize(
    "text, first, second",
    [
        ("158 75-,4-5", "'75-,4-5'", f"'{MINE}'"),
        (f"Mine {MINE}", f"'{MINE}'", "'75-,4-5'"),
        ("5-,-5 (like 8,1)", "'5-,-5'", "'8,1'"),
        ("rose (5-,-5)", "'5-,-5'", "'rose'"),
        ("rose, like 8,1", "'8,1'", "a remark on another ground"),
        ("5-,-5 ?tile=8,1", "'?tile=8,1'", "'5-,-5'"),
        ("?tile=22 17 pairs", "'?tile=22 17'", "'?tile=22'"),
        ("Mine\t22\t17\tnice", "'22'", "'22,17'"),
        ("2\tmy kat", "'2'", "'kat'"),
        ("Mine: 8,1, 2 pairs", "'8,1, 2'", "'8,1'"),
        ("Mine: 22\n8,1", "the ground '22'", "a title"),
        ("Rose: nice\nKat: open", "the ground 'Rose'", "a title"),
        (f"Mine—{MINE}", "'75-,4-5'", f"'{MINE}'"),
        ("No. 158, 111, ---, DDD too", "'158, 111, ---'", "'158,111,---,DDD,too'"),
        ('Mine:\t"bias" nice\nHers:\t"kat"', "the ground 'bias'", "a title"),
        ("No. 12 5-,-5;checker", "'12 5-,-5;checker'", "'5-,-5;checker'"),
        ("Mine: 2 2 pairs", "'2 2'", "'2'"),
        ("1. (2) - like 8,1", "'8,1'", "a remark on another ground"),
        ('Mine "rose"\n8,1', "the ground 'rose'", "a title"),
        ("- my rose\n- 8,1", "the ground 'rose'", "a title"),
        ('8,1 {"format": "lacesat-ground"}', "JSON", "'8,1'"),
        ('{"tile": "5-,-5"} 8,1', "JSON", "'8,1'"),
    ],
)
def test_two_readings_are_both_shown(text, first, second):
    with pytest.raises(InputError) as caught:
        read(text)
    assert f"could be {first} or {second}; " in str(caught.value)


@pytest.mark.parametrize(
    "text, message",
    [
        ("Mine: 15,75-,4-5\n8,1", "line 1: .*row 2"),
        ("Mine: 158,75-,4?5\n8,1", "line 1: .*'.' in row 3"),
        ("27-,-7-,A1 (nice)\n8,1", "line 1: .*row 3"),
        ("1. torchn\n2. rose", "line 1: .*nor a name"),
        ("arcs1:big:0,0,1,1", "'big' is no period"),
        ("links:1,0", "begin links1:"),
        ('{"tile": ["8,1", "5-,-5"], "name": ["a"]}', "not a ground"),
        ("Mine: 158,75,4 5\n8,1", "line 1: .*row 2"),
        ("5\tNaN\t3\t1\n-\t4\t-\t7", "line 1: "),
        ("8,1\n#NAME?\n8,1", "line 2: "),
        ("17-,#DIV/0!,27-", "'#' in row 2"),
        ("links1:", "is no link"),
        ("hello", "nor a name .*only letters"),
        ("8,1\nMINE - 22 too open", "line 2: .*only letters"),
        ("8,1\nHers:\nlost", "line 3: .*only letters"),
        ("arcs1:1x1:0,0,-1,0/0,0,1,1 2 pairs", "'0,0,1,1 2' is no arc"),
        ('{"tile": "8,1", "tile": "5-,-5"}', "'tile' is given twice"),
        ("Mine,5-,-5;checker", "row 2"),
    ],
)
def test_a_mistake_is_no_label_and_no_title(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "title",
    [
        *["Torchon: my favourites", "Torchon (my favourites)", "Rose ground - variations"],
        *["Version: 2", "Grounds (2)", "2 grounds", "My grounds, 2024"],
        *["Grounds 4x4,5x5", "Sizes: 4x4,5x5", "Grounds for 12,14 pairs", "Pins: 0,5 mm"],
        *["Hi", "======", "------"],
    ],
)
def test_a_title_may_hold_a_name_or_numbers(title):
    for below in (MINE, f"Mine: {MINE}"):
        assert [ground for _, ground in named(f"{title}\n{below}")] == [MINE]
        assert notes(f"{title}\n{below}") == [f"line 1: {title!r} is taken for a title"]


def test_a_letter_may_end_in_words(cli, tmp_path):
    (file := tmp_path / "in").write_text("8,1\n\nBest wishes,\nAnn")
    code, out, err = cli("verify", file)
    assert (code, out) == (0, "8,1\tvalid\n") and "line 4: 'Ann' is taken for a title" in err


def test_a_doubtful_label_is_noted():
    assert "'Ground 12' is taken for a label" in notes("Ground 12,5-,-5")[0]
    assert "'Lesson 5: rose' is taken for a ground" in notes("Lesson 5: rose\n8,1")[0]
    assert notes("Mine: rose\nHers: 8,1") == []


def test_a_table_says_what_it_guessed():
    assert notes("Nr;Muster\n7;5-,-5") == [
        "line 1: 'Nr;Muster' is taken for headings, and column 2 is read"
    ]
    assert notes('a,"8,1",new') == ["line 1: 'new' is taken for a remark"]
    assert notes('name,tile,age\na,"8,1",new') == notes("8,1\tvalid") == []


def test_an_argument_with_a_full_stop_is_no_missing_file(cli):
    assert cli("verify", "1. Mine: 8,1").out == "8,1\tvalid\n"
    assert "cannot read rose (1).txt" in cli("verify", "rose (1).txt").err


@pytest.mark.parametrize(
    "text",
    [
        "a\x1b[2J: 5\n8,1 (b\x1b[2J\x9b)",
        'name,tile\na\x1b[2J,5\nb,"8,1"',
        '{"name": "a\\u001b[2J\\ud800", "tile": "5"}\n{"name": "\\ud800", "tile": "8,1"}',
    ],
)
def test_control_characters_stay_text(cli, tmp_path, text):
    (file := tmp_path / "in").write_text(text, "utf-8")
    code, _, err = cli("gallery", file, "-o", tmp_path / "g.html")
    assert code == 0 and "x1b[2J" in err and err.replace("\n", "").isprintable()
    assert "\x1b" not in cli("verify", file, "--column", "none").err


@pytest.fixture(scope="module")
def pool():
    """Grounds of many shapes, with some whose last rows are a ground by themselves."""
    tiles = [MINE, ROSE, "B-C-,---5,C-B-,-5--", "111,---,DDD", "2", "22", "17-,122,27-"]
    listed = sorted([*grounds("2x2"), *grounds("3x1"), *grounds("2x3")], key=str)
    return [*map(Ground.parse, tiles), *listed[::2]]


@pytest.mark.parametrize("lists", [60, long(400)])
def test_ordinary_decorations_are_read_and_kept(pool, lists):
    rng = random.Random(lists)
    pool = [ground for ground in pool if not ground.tile.isdigit()]  # "Mine: 22" may be a title
    for _ in range(lists):
        lines = decorated(rng, ORDINARY, pool)
        found = read(text := "\n".join(line.line for line in lines))
        assert [pattern.ground for pattern in found] == [line.ground for line in lines], text
        for number, (pattern, line) in enumerate(zip(found, lines), 1):
            assert pattern.name == line.label or not line.label, text
            note = f"the input, line {number}: {line.remark!r} is taken for a remark"
            assert (note in pattern.notes) == bool(line.remark), text


@pytest.mark.parametrize("lists", [60, long(400)])
def test_awkward_decorations_never_give_other_grounds(pool, lists):
    rng, refused = random.Random(lists), 0
    for _ in range(lists):
        lines = decorated(rng, AWKWARD, pool)
        try:
            found = read(text := "\n".join(line.line for line in lines))
        except InputError:
            refused += 1
        else:
            assert [pattern.ground for pattern in found] == [line.ground for line in lines], text
    assert 0 < refused < lists / 2

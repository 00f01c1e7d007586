"""The rule for lists: text that could be a ground is read or refused, and never dropped."""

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


@pytest.mark.parametrize(
    "name, expected",
    [
        ("backticks.txt", [TORCHON, MINE]),
        ("hash-in-cell.csv", [TORCHON, MINE, "483,348,834"]),
        ("hash-in-label.txt", ["2,8,1", TORCHON]),
        ("name-first.txt", ["B-C-,---5,C-B-,-5--", MINE]),
        ("week.txt", ["22", TORCHON]),
    ],
)
def test_lists_that_are_read_whole(cli, name, expected):
    code, out, _ = cli("convert", INPUTS / name, "--to", "tile")
    assert (code, out.split()) == (0, expected)


@pytest.mark.parametrize(
    "name, message",
    [
        ("family.txt", f"line 2: 'family  {MINE}' cannot be read as one ground"),
        ("misspelt-shifts.txt", "unknown fields 'shiftcoldsw', 'shiftrows'"),
        ("tile-or-link.csv", "'tile' and 'link' each hold grounds; choose one with --column"),
        ("unquoted.csv", "line 2: the row has 3 cells, and the table's first has 2"),
        ("wrapped.txt", f"'{ROSE}' could be one tile or several"),
    ],
)
def test_lists_that_are_refused(cli, name, message):
    code, out, err = cli("convert", INPUTS / name, "--to", "tile")
    assert (code, out) == (2, "") and message in err


def test_rows_in_quoted_cells():
    text = (INPUTS / "quoted-cells.txt").read_text()
    tiles = text.replace('"', "").split()
    assert len(tiles) == 5 and named(text) == [("", tile) for tile in tiles]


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
        ("Mine: 158,75-,4-6\n8,1", [("Mine", "158,75-,4-6"), ("", CLOTH)]),
        ("Mine: 22\nHers: 66", [("Mine", "22"), ("Hers", "66")]),
        ("Mine: 158\n75- # odd\n4-5", [("Mine", MINE)]),
        ("Mine: 5 8 3 1\n- 4 - 7\n3 1 5 8\n- 7 - 4", [("Mine", ROSE)]),
        ("A: 5-\n-5\nB: 5-\n-5", [("A", TORCHON), ("B", TORCHON)]),
        ("Lace\n5831\n-4-7\n3158\n-7-4\n\nDone", [("", ROSE)]),
        ("- 2\n- 8 1", [("", "2"), ("", CLOTH)]),
        ("#1 5-,-5\n[2] 8,1 #nice", [("", TORCHON), ("", CLOTH)]),
        ("Rose #2: 5-,-5", [("Rose #2", TORCHON)]),
        ("Date: 2026-12-24\n=====\nNets:\n8,1", [("", CLOTH)]),
        ("5-,-5 # see ?tile=8,1", [("", TORCHON)]),
        ("Links: 8,1", [("Links", CLOTH)]),
        ("arcs1:1x1:", [("", "-")]),
        ("[Mine](?tile=8,1)", [("Mine", CLOTH)]),
        ("5-,-5,\n158,75-,4-5,", [("", TORCHON), ("", MINE)]),
        ("Mine 2 2\n[0,0,-1,1,1,1]\n[1,1,0,2,2,2]", [("Mine", TORCHON)]),
        ('name,tile\n# 2,"8,1"\n# no row\nb,22', [("# 2", CLOTH), ("b", "22")]),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_lines_that_have_one_reading(text, expected):
    assert named(text) == expected


@pytest.mark.parametrize(
    "text",
    [
        *["158 75-,4-5", f"Mine {MINE}", f"Mine,{ROSE}", f"Mine—{MINE}", "Mine 5- -5", "12 5- -5"],
        *["12;5-,-5 x", "Mine 22", "Mine 15,75-", "My rose", "Rose: nice", "rose: kat", "torchn"],
        *["5-,-5 (nice)", "5-,-5: nice", "5-,-5: 22", "#5-,-5", "rose #2 5-,-5", "Set # 3: 2,8,1"],
        *["?tile=22 17", "?tile=8,1 ?tile=5-,-5", "see ?tile=8,1", "Mine links1:1,3,0,2"],
        *['Mine: {"tile": "22"}', "- nice", "  family     rose", "Mine 158\n75-\n4-5"],
        *["5831\n-4-7\n3158\n-7-5", "5831\n-4-\n3158\n-7-4"],
        *["Mine: 159\n75-\n4-5", "Mine: 23", "#44 77", ",-,"],
    ],
)
def test_what_could_be_a_ground_is_no_title_and_no_remark(text):
    for whole in (f"{text}\n\n{MINE}", f"{MINE}\n\n{text}"):
        with pytest.raises(InputError):
            read(whole)
    with pytest.raises(InputError):
        read(f'{text}\nname,tile\na,"8,1"')


@pytest.mark.parametrize(
    "text, message",
    [
        ("Mine: 15,75-,4-5\n8,1", "line 1: .*row 2"),
        ("Mine: 158,75-,4?5\n8,1", "line 1: .*'.' in row 3"),
        ("8,1 (nice)", 'one ground; write "label: ground # remark"'),
        ("1. torchn\n2. rose", "line 1: .*nor a name"),
        ("rose\nbrabant\nkat", "line 2: .*nor a name"),
        ("arcs1:big:0,0,1,1", "'big' is no period"),
        ('{"tile": ["8,1", "5-,-5"], "name": ["a"]}', "is no tile"),
        ("8,1\n#NAME?\n8,1", "line 2: "),
        ("17-,#DIV/0!,27-", "'#' in row 2"),
        ("links1:", "is no link"),
        ("hello", "nor a name .*only letters"),
        ('{"tile": "8,1", "tile": "5-,-5"}', "'tile' is given twice"),
        ('{"tile": "5-,-5"} 8,1', "line 1: "),
    ],
)
def test_a_mistake_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("title", ["My grounds, 2024", "Sizes 3x3 and 4x4", "Hi", "------", "2x2"])
def test_a_title_is_noted(title):
    for below in (MINE, f"Mine: {MINE}", f'name,tile\na,"{MINE}"', f'{{"tile": "{MINE}"}}'):
        assert [ground for _, ground in named(f"{title}\n{below}")] == [MINE]
        assert notes(f"{title}\n{below}") == [f"line 1: {title!r} is taken for a title"]


def test_a_letter_may_end_in_words(cli, tmp_path):
    (file := tmp_path / "in").write_text("8,1\n\nBest wishes,\nAnn")
    code, out, err = cli("verify", file)
    assert (code, out) == (0, "8,1\tvalid\n") and "line 4: 'Ann' is taken for a title" in err


def test_an_argument_with_a_full_stop_is_no_missing_file(cli):
    assert cli("verify", "1. Mine: 8,1").out == "8,1\tvalid\n"
    assert "cannot read rose (1).txt" in cli("verify", "rose (1).txt").err


@pytest.mark.parametrize(
    "text",
    [
        "a\x1b[2J: 5-,--\n8,1 # b\x1b[2J\x9b",
        'name,tile\na\x1b[2J,"5"\nb,"8,1"',
        '{"name": "a\\u001b[2J\\ud800", "tile": "5"}\n{"name": "\\ud800", "tile": "8,1"}',
    ],
)
def test_control_characters_stay_text(cli, tmp_path, text):
    (file := tmp_path / "in").write_text(text, "utf-8")
    code, _, err = cli("gallery", file, "-o", tmp_path / "g.html")
    assert code == 2 and "x1b[2J" in err and err.replace("\n", "").isprintable()
    assert "\x1b" not in cli("verify", file, "--column", "none").err


@pytest.fixture(scope="module")
def pool():
    """Grounds of many shapes, with some whose last rows are a ground by themselves."""
    tiles = [MINE, ROSE, "B-C-,---5,C-B-,-5--", "111,---,DDD", "2", "22", "17-,122,27-"]
    listed = sorted([*grounds("2x2"), *grounds("3x1"), *grounds("2x3")], key=str)
    return [*map(Ground.parse, tiles), *listed[::2]]


@pytest.mark.parametrize("lists", [60, long(400)])
def test_ordinary_lists_are_read_with_their_labels(pool, lists):
    rng = random.Random(lists)
    for _ in range(lists):
        text, lines = decorated(rng, ORDINARY, pool)
        found = read(text)
        assert [pattern.ground for pattern in found] == [line.ground for line in lines], text
        for pattern, line in zip(found, lines):
            assert pattern.name == line.label or not line.label, text


@pytest.mark.parametrize("lists", [100, long(1000)])
def test_awkward_lists_never_give_other_grounds(pool, lists):
    rng, refused = random.Random(lists), 0
    for _ in range(lists):
        text, lines = decorated(rng, AWKWARD, pool)
        try:
            found = read(text)
        except InputError:
            refused += 1
        else:
            assert [pattern.ground for pattern in found] == [line.ground for line in lines], text
    assert 0 < refused < lists

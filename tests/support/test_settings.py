"""The settings files: their schemas, their loosely typed lines, and their limits."""

import json
import re
import tomllib

import msgspec
import pytest
from conftest import ROOT, in_process
from design_reading import read_design
from hypothesis import given, strategies as st

import lacesat
from lacesat import InputError, Project
from lacesat.api.designs import self_contained
from lacesat.support import strict_toml
from lacesat.support.schema import Table, keys_of

SIZE = {"width": 15, "length": 20}
DIAMOND = {"shape": "diamond", "centre": [7, 9], "radius": 4, "ground": "rose"}
STUDIO = {"format": "lacesat-studio", "version": 1, "lace": {"ground": "5-,-5"}}


@pytest.fixture
def saved(tmp_path):
    def save(text, name="mine.toml"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return save


@pytest.fixture
def design(saved):
    return lambda lines: read_design(saved(f"width = 15\nlength = 20\n{lines}\n"))


# ---- Types ----


@in_process
def test_false_in_quotes_counts_every_ground(saved, cli):
    code, out, _ = cli("compare", saved('periods=["2x2"]\nprimitive = "false"\n'), "--csv")
    assert code == 0 and ",12," in out


def test_false_in_quotes_relaxes_no_strip(saved, cli):
    def strip(relax):
        text = json.dumps(STUDIO | {"strip": {"relax": relax, "width": 4, "length": 2}})
        return cli("strip", saved(text, "mine.json"))

    assert strip("false") == strip(False) and strip(False).code == 0
    assert "strip: relax takes true or false, not 'never'" in strip("never").err


@pytest.mark.parametrize(
    "given, meant",
    [("No", False), ("0", False), (0, False), (None, False), (1, True), ("on", True)],
)
def test_the_ways_to_say_true_or_false(given, meant):
    assert Project(STUDIO | {"strip": {"relax": given}})["strip"]["relax"] is meant
    keys = self_contained(SIZE | {"region": [DIAMOND | {"gimp": given}]}, None)
    assert keys["region"][0].get("gimp", False) is meant


def _all_keys():
    lacesat.read_plan, lacesat.load_recipe  # noqa: B018 (importing them defines their schemas)
    schemas = Table.__subclasses__()
    for schema in schemas:
        schemas += schema.__subclasses__()
        yield from keys_of(schema).values()


def test_every_key_reads_any_value_or_names_itself():
    values = [0, -1, 2.5, float("nan"), 10**40, True, "", "x", "1", "\ud800"]
    values += [[], [1, 2], [[]], ["\ud800"], {}, {"a": 1}, {"\ud800": ""}]
    for key in _all_keys():
        for value in values:
            try:
                read = key.read(value)
            except InputError as error:
                assert key.name in str(error) and "None" not in str(error)
            else:
                assert read is value or msgspec.convert(read, key.annotation) == read


@pytest.mark.parametrize(
    "keys, message",
    [
        ({"seam": 2.5}, "seam takes a whole number from 0 to"),
        ({"title": 5}, "title takes text in quotes, not 5"),
        ({"angle": float("nan")}, "angle takes a number above 0"),
        ({"width": None}, "'width' is missing"),
        ({"end": "pionted"}, "did you mean 'pointed'"),
        ({"version": 99}, "format version 99"),
        ({"repeats": [2, 3]}, "repeats takes one number, unless"),
        ({"repeats": 10**9}, "limit of 20,000 points"),
        ({"background": {"stitch": "CT"}}, "background: the key 'ground' is missing"),
        ({"region": [DIAMOND, DIAMOND | {"gimp": 2}]}, "region 2: gimp takes true or false"),
        ({"region": [DIAMOND | {"stitches": {"a1": "CT, b2=CTC"}}]}, "one stitch for each name"),
        ({"region": [{"motif": "star"}]}, "region 1: the key 'centre' is missing"),
        ({"motif": {n: {"pairs": 2, "work": "1+2 CTC"} for n in "aA"}}, "'A': it is given twice"),
    ],
)
def test_a_mistake_in_a_design_has_its_place(keys, message):
    with pytest.raises(InputError, match=message):
        read_design(SIZE | keys)


@pytest.mark.parametrize(
    "line, message",
    [
        ('primitive = "perhaps"', "primitive takes true or false, not 'perhaps'"),
        ("vertices = [1, 2, 3]", "vertices takes a whole number, or a range"),
        ("vertices = true", "vertices takes"),
        ("steps = 5", "steps takes a name"),
        ("seeds = [0.5]", "seeds takes whole numbers"),
        ('seeds = "1,0"', "seeds takes whole numbers"),
        ("timeout = 1,000", "timeout takes a number above 0 and below 10^12, not '1,000'"),
        ("repeats = 1000000000", "repeats takes a whole number from 1 to 100,000"),
        (r'out = "C:\new"', "for a backslash"),
    ],
)
def test_a_mistake_in_a_plan(saved, line, message):
    with pytest.raises(InputError, match=f"mine.toml: .*{re.escape(message)}"):
        lacesat.read_plan(saved(line))


def test_a_plan_finds_the_file_of_a_ground_beside_it(saved):
    ground = saved("5-,-5", "like.txt")
    assert lacesat.read_plan(saved('like = "like.txt"\nholes = 4')) == {
        "like": ground,
        "holes": [4],
    }


def test_a_version_in_quotes(saved):
    assert lacesat.load_recipe(saved('version = "1"\ndegree = "tiles"')).degree == "tiles"
    with pytest.raises(InputError, match="'one' for its format version, which must be a whole"):
        lacesat.load_recipe(saved('version = "one"\ndegree = "tiles"'))


@pytest.mark.parametrize("keys", [{"repeats": 2}, {"form": "straight"}, {"outside": "left"}])
def test_a_repeat_in_millimetres_has_no_row_to_end_it(keys):
    size = {"width": 9, "length": "30mm"}
    assert (read_design(size | keys).length, read_design(size).length) == (12, 13)


# ---- Loosely typed lines ----


def test_a_hash_in_free_text_is_kept_and_the_note_shows_it(design, caplog):
    caplog.set_level("INFO")
    read = design("title = Pattern #3\nthread = DMC Cordonnet #80")
    assert (read.title, read.thread) == ("Pattern #3", "DMC Cordonnet #80")
    assert 'line 3 as title = "Pattern #3"; line 4 as thread = "DMC Cordonnet #80"' in caplog.text


@pytest.mark.parametrize(
    "loose, strict",
    [
        ("title = Edging  # mine", 'title = "Edging"'),
        ("title = “Edging” # the “best”", 'title = "Edging"'),
        ("title = Yes", 'title = "Yes"'),
        ("title = 1,5", 'title = "1,5"'),
        ("title = [draft] mat", 'title = "[draft] mat"'),
        ("thread = #80", 'thread = "#80"'),
        ("end = pointed #as drawn", 'end = "pointed"'),
        ("background = 5-,-5", 'background = "5-,-5"'),
        ("passives = 1,2", "passives = [1, 2]"),
        ("edge = “twisted, winkie”", 'edge = ["twisted", "winkie"]'),
        ("edge = [ # two\n“twisted”,\n“winkie”]", 'edge = ["twisted", "winkie"]'),
        ("```toml\nseam = 4.0\n```", "seam = 4"),
        ("wraps = 20,5", "wraps = 20.5"),
    ],
)
def test_a_loose_line_of_a_design(design, loose, strict):
    assert design(loose) == design(strict)


@pytest.mark.parametrize(
    "line, value",
    [
        ("seeds = 1,5", [1, 5]),
        ("timeout = 1,5", 1.5),
        ("like = 5-,-5", "5-,-5"),
        ("holes: (3, 4)", [3, 4]),
        ("has_holes = [5, 7]", [5, 7]),
        ("steps = (-1,1) (1,1)", "(-1,1) (1,1)"),
        ('solver_commands = "a --b=1,2", "c"', ["a --b=1,2", "c"]),
    ],
)
def test_a_loose_line_of_a_plan_is_read_as_its_key_takes(saved, line, value):
    assert [*lacesat.read_plan(saved(line)).values()] == [value]


def test_a_note_sends_no_escape_to_the_terminal(design, caplog):
    caplog.set_level("INFO")
    assert design("title = a\x1b[2J\x9b\x7f").title == "a\x1b[2J\x9b\x7f"
    assert caplog.messages and all(message.isprintable() for message in caplog.messages)


def test_a_regions_name_sends_no_escape_to_the_terminal(saved, cli):
    piece = json.loads((ROOT / "tests" / "stored" / "8dfa27f" / "piece.json").read_text())
    piece["motifs"][0]["name"] = "a\x1b[2J\x9b"
    code, out, err = cli("strip", saved(json.dumps(piece), "piece.json"))
    assert code == 0 and r"a\x1b[2J\x9b" in out and not re.search("[\x1b\x9b]", out + err)


# ---- Limits ----


@pytest.mark.parametrize(
    "lines, limit",
    [
        ("a." * 40_000 + "b = 1", "line 3: past the limit of 50,000 characters"),
        ("a." * 20_000 + "b = 1", "line 3: past the limit of 20 dotted parts"),
        ("[" + '"a" . ' * 21 + "b]", "20 dotted parts"),
        ("title = a" + " " * 100_000 + "b", "50,000 characters"),
        ("title = a" + " " * 49_000 + "b", "title is past the limit of 1,000 characters"),
        ("title = " + "[" * 3000 + "]" * 3000, "line 3: past the limit of 20 brackets"),
        ("title = " + "(" * 3000 + ")" * 3000, "1,000 characters"),
        ("title = it's\nedge = “a”, " + "[" * 3000, "20 brackets"),
        ("seam = " + "9" * 5000, "100 digits"),
        ("seam = 0x" + "f" * 5000, "100 digits"),
        ('background = "' + "5," * 200_000 + '"', "200,000 characters"),
        ('background = "' + "5," * 24_000 + '5"', "limit"),
        ("passives = " + "1," * 10_001, "10,000 commas"),
        ("a = b\n" * 5000, "5,000 lines"),
    ],
    ids=lambda text: text[:12],
)
def test_a_file_past_a_limit(saved, cli, tmp_path, lines, limit):
    file = saved(f"width = 15\nlength = 20\n{lines}")
    code, out, err = cli("compose", file, "-o", tmp_path / "a.json")
    assert (code, out) == (2, "") and limit in err.splitlines()[-1]


@pytest.mark.long
@given(st.text("[{.9\"'#\\\n", max_size=8), st.sampled_from(['"', "'", '"""', "'''"]))
def test_what_is_in_quotes_counts_towards_no_limit(text, quote):
    source = f"a = {quote}{text}{'[.' * 30}{quote} # {'[.' * 30}\n"
    try:
        meant = tomllib.loads(source)
    except tomllib.TOMLDecodeError:
        return
    assert strict_toml.loads(source) == meant
    with pytest.raises(InputError, match="20 brackets"):
        strict_toml.loads(f"{source}b = {'[' * 21}")


def test_a_recipes_name_that_is_too_long_for_a_file():
    with pytest.raises(InputError, match="unknown encoding"):
        lacesat.load_recipe("tuned" * 60)


def test_too_many_trials():
    with pytest.raises(InputError, match="2,000,000,000 trials are past the limit of 100,000"):
        lacesat.compare("2x2", repeats=10**9, seeds=[0, 1])


def test_the_examples_and_recipes_need_no_repair(caplog):
    caplog.set_level("INFO")
    for path in (ROOT / "lacesat" / "example_files" / "plans").glob("*.toml"):
        assert lacesat.read_plan(path).keys() | {"version"} == set(tomllib.loads(path.read_text()))
    assert lacesat.recipes() and not caplog.messages


def test_letters_that_depend_on_the_code_page_are_refused(tmp_path):
    (file := tmp_path / "mine.toml").write_bytes(
        '# crème\ntitle = "Läufer"\nwidth = 11\nlength = 12'.encode("cp1252")
    )
    assert read_design(file).title == "Läufer"
    with pytest.raises(InputError, match=r"line 1: .*rùží.*růží.*save the file as UTF-8"):
        read_design(ROOT / "tests" / "inputs" / "title-in-cp1250.toml")

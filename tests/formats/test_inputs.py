"""What people bring: pastes, tables and links. The files are in tests/inputs/."""

import bz2
import csv
import gzip
import io
import json
import lzma
import os

import duckdb
import pytest
from conftest import ROOT, grounds, long, run

import lacesat
from lacesat import InputError

INPUTS = ROOT / "tests" / "inputs"
TORCHON, CLOTH, ROSE, KAT = "5-,-5", "8,1", "5831,-4-7,3158,-7-4", "B-C-,---5,C-B-,-5--"
BOTH = [TORCHON, CLOTH]
SHIFTS = "shiftColsSW=-2&shiftRowsSW={0}&shiftColsSE=2&shiftRowsSE={0}"
LOTUS = "7-,12,88"
FILES = {
    "rows.txt": [ROSE],
    "rows-with-commas.txt": [ROSE],
    "cells.txt": [ROSE],
    "rows-or-grounds.txt": ["22", "66"],
    "title-and-comment.txt": BOTH,
    "title-of-tile-letters.txt": BOTH,
    "word-processor.txt": [TORCHON],
    "table.csv": BOTH,
    "table.jsonl": BOTH,
    "json-then-more.txt": BOTH,
}


def tiles(source, **options):
    source = io.BytesIO(source) if isinstance(source, bytes) else source
    return [str(pattern.ground) for pattern in lacesat.read(source, **options)]


def notes(source):
    return " | ".join(note for pattern in lacesat.read(source) for note in pattern.notes)


@pytest.mark.parametrize("name", FILES)
def test_files_however_they_are_saved(name):
    text = (INPUTS / name).read_text("utf-8")
    saved = [text.encode(code) for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")]
    saved += [pack(text.encode()) for pack in (gzip.compress, lzma.compress, bz2.compress)]
    changed = [text.replace("\n", end) for end in ("\r\n", "\r", "\n\n", " \n", "\n,,\n")]
    changed += [text.lower(), text.rstrip(), f"My grounds, 2026\n{text}", f"Lace\n\n{text}"]
    if "json" not in name:
        changed += [text.upper(), text.replace("\t", ";"), text.replace("\t", ",")]
    for data in saved + [variant.encode() for variant in changed]:
        assert tiles(data) == FILES[name], data


@pytest.mark.parametrize(
    "name, note",
    [
        ("rows-or-grounds.txt", "for one tile, write '22,66'"),
        ("title-and-comment.txt", "'Grounds to try' is taken for a title"),
        ("title-of-tile-letters.txt", "'Lace' is taken for a title"),
    ],
)
def test_what_is_assumed_is_said(cli, name, note):
    code, _, err = cli("verify", INPUTS / name)
    assert code == 0 and note in err and err.count("\n") == 1


@pytest.mark.parametrize(
    "text, expected",
    [
        ("8\n1", [CLOTH]),
        ("5-\n-5\n\n5-\n-5", [TORCHON, TORCHON]),
        ("5-\n-5\n\n" * 200, [TORCHON] * 200),
        ("My ground\n5831\n-4-7\n3158\n-7-4\n\nSecond:\n5-\n-5", [ROSE, TORCHON]),
        ("5 8 3 1\n- 4 - 7\n3 1 5 8\n- 7 - 4", [ROSE]),
        ('"5","-"\n"-","5"', [TORCHON]),
        ("5,8,3,1\n,4,,7\n3,1,5,8\n,7,,4", [ROSE]),
        ("\t5\t-\n\t-\t5", [TORCHON]),
        ("22\n" * 300 + "8\n1", ["22"] * 300 + [CLOTH]),
        ("5831\n'-4-7\n3158\n'-7-4", [ROSE]),
        ("5831 # one\n–4–7 // two\n3158\n−7−4", [ROSE]),
        ("B-C-,—5,C-B-,-5–", [KAT]),
        ("b-c-\n—5\nc-b-\n-5–", [KAT]),
        ("5-,\xa0-5\u200b", [TORCHON]),
        ('"5831\n-4-7\n3158\n-7-4"', [ROSE]),
        ("Torchon\n5-,-5", [TORCHON, TORCHON]),
        ("rose\nbias\n8\t1", [ROSE, "483,348,834", CLOTH]),
        ("My grounds, new\n7-,12,88\n8,1", [LOTUS, CLOTH]),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_pastes(text, expected):
    assert tiles(text) == expected


@pytest.mark.parametrize("period", ["1x1", "1x2", "1x4", "1x8", "2x1", "4x1", long("6x1"), "2x2"])
def test_lists_and_reports_read_back(period, cli, tmp_path):
    listed = [str(ground) for ground in grounds(period)]
    (tmp_path / "in").write_text("\n".join(listed))
    assert tiles(tmp_path / "in") == listed
    for words in ("verify", "verify --json", "describe", "describe --json"):
        assert tiles(cli(*words.split(), tmp_path / "in").out.encode()) == listed, words


def test_verdicts_on_invalid_grounds_read_back(cli):
    for listed in (["5", "3"], ["5-,--", TORCHON], [LOTUS]):
        assert tiles(cli("verify", *listed).out.encode()) == listed
    assert tiles(cli("describe", "8", "1").out.encode()) == ["8", "1"]


@pytest.mark.parametrize(
    "text",
    [
        ',name,tile\n0,a,"5-,-5"\n1,b,"8,1"',
        '0,"5-,-5"\n1,"8,1"',
        ',0\n0,"5-,-5"\n1,"8,1"',
        "0;5-,-5\n1;8,1",
        "sep=;\nNr;Muster;Paare\n1;5-,-5;2\n2;8,1;2",
        "#\tname\ttile\n1\tx\t5-,-5\n2\ty\t8,1",
        'Grounds,,\n,,\nname,holes,tile\nrose,"4,4","5-,-5"\nkat,"4,4","8,1"',
        "name,tile\na,“5–,–5”\nb,“8,1”",
        'name,tile\n"rose\nor not","5-,-5"\nb,"8,1"',
        'tile,note\n"5-\n-5","two\nlines"\n"8,1",',
        'name,tile\na,"5-,-5"\nb,\nname,tile\nc,"8,1"',
        "| name | tile |\n|---|---|\n| a | `5-,-5` |\n| b | 8,1 |",
        'ground\n"5-,-5"\n"8,1"',
        "name,pairs\ntorchon,2\ncloth,x\n".replace("name", "ground"),
        "name;url\na;https://example.org/?tile=5-,-5&b=1\nb;https://example.org/?tile=8,1",
        '{"id": 2, "name": "rose", "muster": "5-,-5"}\n{"id": 6, "name": "kat", "muster": "8,1"}',
        '[["a", "5-,-5"], ["b", "8,1"]]',
        '[\n\t{"tile": "5-,-5"},\n\t{"tile": "?tile=8,1"}\n]',
        "{“tile”: “5–,–5”}  # torchon\n8,1",
    ],
)
def test_tables(text):
    assert tiles(text.encode()) == BOTH


@pytest.mark.parametrize(
    "options",
    ["csv", "csv, header false", "csv, delimiter ';'", "csv, delimiter '\t'", "json", "parquet"],
)
def test_tables_as_duckdb_writes_them(tmp_path, options):
    rows = "(values (1, 'torchon', '5-,-5', [4, 4]), (2, 'cloth', '8,1', [4]))"
    query = f"select * from {rows} as t(id, name, pattern, holes)"
    duckdb.sql(f"copy ({query}) to '{tmp_path / 't'}' (format {options})")
    named = [(pattern.name, str(pattern.ground)) for pattern in lacesat.read(tmp_path / "t")]
    assert named == [("torchon", TORCHON), ("cloth", CLOTH)]
    assert tiles(gzip.compress((tmp_path / "t").read_bytes())) == BOTH


@pytest.mark.parametrize("text", ['a,b\n"5-,-5","8,1"', '{"a": "5-,-5", "b": "8,1"}'])
def test_two_columns_of_grounds_need_a_choice(cli, tmp_path, text):
    (tmp_path / "t").write_text(text)
    code, out, err = cli("verify", tmp_path / "t")
    assert (code, out) == (2, "") and "'a' and 'b'" in err and "--column" in err
    for column in ("B", "2"):
        assert cli("verify", tmp_path / "t", "--column", column).out == "8,1\tvalid\n"
    assert "unknown column 'c'" in cli("strip", tmp_path / "t", "--column", "c").err


def test_a_heading_chooses_the_column():
    text = "old\tlink\n8,1\t?tile=5-,-5"
    assert tiles(text) == [TORCHON]
    assert tiles(text, column="old") == [CLOTH]
    assert tiles(b"id,muster\n2,22", column=2) == ["22"]


@pytest.mark.parametrize(
    "text, message",
    [
        ("88,1", "row 2"),
        ("88,1\n22,6", "row 2"),
        ("torchn\n8,1", "nor a name"),
        ("8,1\nsome words\n8,1", "line 2"),
        ('name,tile\na,"5-,-"\nb,"8,1"', "line 2: .*row 2"),
        ('name,tile\na,"8,1"\nb,what', "line 3"),
        ("name,size\nnet,7", "no tile"),
        ('{"a": 1}', "no column or key holds"),
        ("name,tile\ntorchon,5-,-5", "line 2: the row has 3 cells"),
        ('name,tile\na,"5-,-5"\n8,1', "line 3: '1' may be only part"),
        ("tile,a,b,c\n2,8,1,,,", "line 2: '2' may be only part"),
        ("a\t5-,-5\t\nb\t22\t", "line 2: '22' may be only part"),
        ("a,?tile=8,1", "one ground a line"),
        ('a,"5-,-5"\nb,?tile=8,1', "line 2: the row has 3 cells"),
        ("a;5-,-5;bricks", "only part"),
        ("name;tile\na;5-,-5\nHers: 22", "line 3: .*could be the row's ground"),
        ("name;tile;old\na;5-,-5;\nb;;8,1", "line 3: .*could be the row's ground"),
        ("a;b\n" + "5-,-5;x\n" * 30 + "8,1;5-,-5", "could be the row's ground"),
        ('name,tile\n"a,22\nb,22', "quote in line 2 is never closed"),
        ("name,tile", "holds no ground"),
        ('{"name": {"0": "a"}, "tile": {"0": "5-,-5"}}', "is no tile"),
        ('{"columns": ["tile"], "data": [["5-,-5"]]}', "no column or key holds"),
        ('{"tile": "22"} {"tile": "66"}', "one value a line"),
        ("name,muster\nRose,22", "line 2: .*one ground"),
        ("R", "for ever"),
        ("?patch=5-;brick", "did you mean 'bricks'"),
        (b"PK\x03\x04\x14\0\0\0", "save it as CSV"),
        (b"PAR1\x15 no more", "damaged Parquet"),
        (gzip.compress(b"8,1\n" * 99, mtime=0)[:-9], "packed, and damaged"),
    ],
)
def test_mistakes_are_not_read_as_something_else(text, message):
    with pytest.raises(InputError, match=message):
        tiles(text)


def test_short_files_are_not_misdecoded():
    for text in ("2", "5–,–5\n", "5-,\xa0-5", "é: 22\n", "Müller: 8,1\r\n"):
        for code in ("utf-8", "utf-16", "cp1252"):
            (pattern,) = lacesat.read(io.BytesIO(text.encode(code)))
            assert (pattern, pattern.name) == (lacesat.read_one(text), lacesat.read_one(text).name)


def test_a_pipe_is_read_as_it_fills():
    source, sink = os.pipe()
    with open(source, "rb") as stream, open(sink, "wb", buffering=0) as writer:
        writer.write(b"5-,-5\n")
        assert str(next(lacesat.read(stream)).ground) == TORCHON


def test_unpacking_has_a_limit(monkeypatch):
    monkeypatch.setattr("lacesat.support.text.MAX_UNPACKED", 10_000)
    with pytest.raises(InputError, match="unpacks past the limit"):
        tiles(lzma.compress(b"\n" * 20_000))


def test_what_lacesat_writes_reads_back(tmp_path):
    for name in ("examples.csv", "knight.csv"):
        rows = csv.DictReader((ROOT / "results" / name).read_text().splitlines())
        found = [pattern.ground.bare_text for pattern in lacesat.read(ROOT / "results" / name)]
        assert found == [row["ground"].partition("@")[0] for row in rows if row["ground"]]
    listed = list(map(str, lacesat.enumerate_grounds("2x3", out=tmp_path / "r", describe=True)))
    files = sorted((tmp_path / "r" / "grounds").iterdir())
    assert tiles(tmp_path / "r" / "grounds") == tiles(files) == listed
    with files[0].open("rb") as file:
        assert run("convert", "--to", "tile", stdin=file).stdout.split() == tiles(files[0])
    lacesat.gallery([INPUTS / "table.csv", grounds("2x2", "knight")], tmp_path / "g.html")
    assert tiles(tmp_path / "g.html") == BOTH + list(map(str, grounds("2x2", "knight")))
    assert next(lacesat.read(tmp_path / "g.html")).name == "torchon"


@pytest.mark.parametrize(
    "link, expected",
    [
        ("sheet.html?patch=5-,-5;checker", [TORCHON]),
        ("?patch=5831%20-4-7;bricks", [ROSE]),
        ("https://example.org/?patch=5831 -4-7;bricks", [ROSE]),
        ("5831 -4-7;bricks", [ROSE]),
        ("?img=1&patch=5-;bricks&patch=8%0A1;checker", BOTH),
        ("?m=5-%3Bbricks%3B6%3B6%3B0%3B0", [TORCHON]),
        ("?matrix=5-%0D%0A-5&tiles=checker", [TORCHON]),
        ("?tile=-5,5", ["-5,5-"]),
        ("?tile=5-,-5&patch=8,1;checker", [TORCHON]),
        ("/GroundForge/stitches?tile=5-,-5", [TORCHON]),
        ("[a](/GroundForge/sheet.html?patch=5-;bricks)", [TORCHON]),
    ],
)
def test_links(link, expected):
    assert tiles(link) == expected


def test_stitches_in_an_old_link():
    pattern = lacesat.read_one("?m=5831 -4-7;bricks;9;9;0;0&s1=ct%20A1=ctc=red")
    assert (pattern.stitch, pattern.stitches) == ("CT", {(0, 0): "CTC", (2, 2): "CTC"})


@pytest.mark.parametrize(
    "link, like, vertices",
    [
        ("?tile=5-,r-,-5", TORCHON, 2),
        ("5-,R-,R-,-5", TORCHON, 2),
        (f"?tile=831R&{SHIFTS.format(1)}", "8-15,158-", 6),
        (f"?tile=5831,-4-7&a1=-&{SHIFTS.format(2)}", None, 6),
    ],
)
def test_two_stitches_on_the_same_pairs_are_one(link, like, vertices):
    facts = lacesat.describe(link)
    assert lacesat.verify(link) and facts.vertices == vertices and "made one" in notes(link)
    assert facts.family == lacesat.describe(like).family if like else facts.period == "4x4"


def test_merged_stitches_keep_the_lower_word():
    pattern = lacesat.read_one("?tile=5-,r-,-5&tileStitch=ct&a1=ctp&a2=lc")
    assert [pattern.stitch_at(p) for p in pattern.ground.vertices] == ["LC", "CT"]


@pytest.mark.parametrize(
    "link, note",
    [
        ("?tile=5-,-5&droste2=ct", "set aside the link's droste2"),
        ("?tile=-5,5", "short rows"),
        ("?patch=5-,-5", "no tiling"),
    ],
)
def test_a_note_comes_once(cli, tmp_path, link, note):
    assert cli("verify", link, link).err.count(note) == 1
    assert cli("gallery", link, link, "-o", tmp_path / "g.html").err.count(note) == 1


def test_our_default_stitch_is_named(cli, tmp_path):
    for words in (["strip"], ["draw", "-o", tmp_path / "a.svg"]):
        assert cli(*words, "?tile=5-,-5").err.count("CTpCT; GroundForge shows ctc") == 1
        assert cli(*words, "?tile=5-,-5", "--stitch", "CT").err == ""
    assert cli("strip", "?tile=5-,-5&tileStitch=ct").err == cli("strip", TORCHON).err == ""


def test_a_drifting_ground_is_worked_on_the_slant(cli, tmp_path):
    verdict = cli("verify", LOTUS)
    assert verdict.code == 1 and "not conserved" in verdict.out
    commands = [["describe"], ["strip"], ["gallery", "-o", tmp_path / "g.html"]]
    commands += [["draw", "--kind", k, "-o", tmp_path / "a.svg"] for k in ("pair", "pricking")]
    for words in commands:
        code, _, err = cli(*words, LOTUS)
        assert code == 0 and "on the slant" in err, words
    assert json.loads(cli("describe", "--json", LOTUS).out)["drift"] == 1
    paths = lacesat.strip(LOTUS, width=6, length=30).paths
    assert all(path[-1][0] - path[0][0] > 3 for path in paths)


def test_convert_refuses_what_cannot_be_worked(cli, tmp_path):
    code, out, err = cli("convert", LOTUS, "5", "--to", "tile")
    assert (code, out) == (2, f"{LOTUS}\n")
    assert "not non-crossing" in err and LOTUS not in err
    assert cli("convert", LOTUS, "5", "--to", "json", "-o", tmp_path / "a.json").code == 2
    assert not list(tmp_path.iterdir())


def test_a_gallery_with_bad_grounds_is_written_but_fails(cli, tmp_path):
    (tmp_path / "in").write_text('5-,-5\n5-,--\n5-,?\n{"tile": "8\n8,1')
    code, _, err = cli("gallery", tmp_path / "in", "-o", tmp_path / "g.html")
    assert code == 2 and "lacks 3 " in err and all(f"line {n}" in err for n in (2, 3, 4))
    assert tiles(tmp_path / "g.html") == BOTH
    assert cli("gallery", "5", "-o", tmp_path / "none.html").code == 2
    assert not (tmp_path / "none.html").exists()


@pytest.mark.long
def test_workers_keep_the_order_of_results_and_errors(tmp_path, monkeypatch):
    monkeypatch.setattr("lacesat.support.workers.batches.BATCH_SECONDS", 0.001)
    listed = list(map(str, grounds("3x3"))) * 3
    (tmp_path / "in").write_text("\n".join([*listed[:500], "5-,?", *listed[500:], "\0"]))
    seen = []

    def facts(pattern):
        import os

        return lacesat.describe(pattern).ground, os.getpid()

    with pytest.raises(InputError, match="binary"):
        seen.extend(lacesat.map_grounds(facts, tmp_path / "in", jobs=2, on_error=seen.append))
    assert "line 501" in str(seen.pop(500))
    assert [tile for tile, _ in seen] == listed
    assert len({pid for _, pid in seen}) > 1

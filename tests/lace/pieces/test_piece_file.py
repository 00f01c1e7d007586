"""A piece's JSON: each stored version opens whole, and a damaged file is refused."""

import json

import pytest
from conftest import ROOT
from lace_checks import checked_plan

import lacesat
from lacesat import InputError
from lacesat.lace.pieces.piece_file import VERSION, read_piece, write_piece


def stored(name):
    return json.loads((ROOT / "tests" / "stored" / name).read_text())


@pytest.mark.parametrize(
    ("name", "version"),
    [
        ("piece-v1.json", 1),
        ("811266d/piece.json", 1),
        ("8dfa27f/piece.json", 2),
        ("4729e51/ring.json", 2),
        ("6b5e989/piece.json", 3),
    ],
)
def test_a_stored_piece_opens_whole_and_is_written_in_the_newest_version(name, version):
    old = stored(name)
    piece = read_piece(old)
    new = json.loads(write_piece(piece))
    assert old["version"] == version and new.items() >= (old | {"version": VERSION}).items()
    assert read_piece(new) == piece and checked_plan(lacesat.strip(piece)).stitches


PIECE = stored("6b5e989/piece.json")
REGION = {"name": "a", "ground": "", "gimp": []}
FORM = {"name": "straight", "rows": 20, "repeats": [2, 2], "outside": "left"}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 4}, "format version 4"),
        ({"version": 2}, "'ends' needs format version 3"),
        ({"latice": "square"}, "unknown field `latice`"),
        ({"regions": [REGION | {"colour": "red"}]}, "unknown field `colour`"),
        ({"regions": [{"name": "a"}]}, "missing required field `ground`"),
        ({"regions": [REGION] * 201}, "length <= 200"),
        ({"regions": [REGION | {"gimp": [[0, float("nan")]]}]}, r"regions\[0\].gimp"),
        ({"regions": [REGION | {"gimp": [[0, 0]]}]}, "no convex outline"),
        ({"arcs": [[0, 0, "a", 1]]}, r"arcs\[0\]\[2\]"),
        ({"arcs": [[0, 10**30, 1, 1]]}, r"arcs\[0\]\[1\]"),
        ({"title": "x" * 1001}, "length <= 1000"),
        ({"angle": True}, "got `bool`"),
        ({"wraps": 500}, "2 to 120 wraps"),
        ({"sides": PIECE["sides"][:1]}, "length >= 2"),
        ({"sides": None}, "with sides"),
        ({"ends": ["joined", "joined"]}, "ends must be flat or pointed"),
        ({"stitches": PIECE["stitches"] * 2}, "a point has two stitches"),
        ({"stitches": [[0, 0, "CT"]]}, "cannot be worked"),
        ({"form": FORM | {"rows": 0}}, "form.rows"),
        ({"form": FORM | {"rows": 2}}, "outside its repeat"),
        ({"form": FORM | {"name": "oval"}}, "form must be one of"),
        ({"form": FORM | {"repeats": [9999, 9999]}}, "limit of 20,000 points"),
    ],
)
def test_a_damaged_piece_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        read_piece(PIECE | change)

"""Tables and lists in which a ground could be lost, split or made up, and what is said instead."""

import io

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import lacesat
from lacesat import InputError

TORCHON, CLOTH, ROSE = "5-,-5", "8,1", "5831,-4-7,3158,-7-4"


def tiles(text, **options):
    return [str(pattern.ground) for pattern in lacesat.read(io.BytesIO(text.encode()), **options)]


@pytest.mark.parametrize(
    "text",
    [
        'name\ttile\tnotes\nA\t5-,-5\t"\nB\t8,1\t"\nC\t2,8,1\tok\n',
        'name;tile;notes\nA;5-,-5;"\nB;rose;"',
        'notes\ttile\n"\t22\n"\t66',
        'name,tile,notes\nA,"5-,-5","\nB,"8,1","',
    ],
)
def test_ditto_marks_swallow_no_row(text):
    with pytest.raises(InputError, match=r"line 2: .*spans lines.*ditto mark"):
        tiles(text)


def test_a_note_may_span_lines():
    assert tiles('tile,notes\n"8,1","nice, like rose\nsee page 2"') == [CLOTH]


def test_a_name_does_not_hide_the_tile_beside_it(tmp_path):
    text = 'ground,matrix\nTorchon,"8,1"\nRose,"2,8,1"\n'
    pq.write_table(pa.table({"ground": ["Torchon"], "matrix": [CLOTH]}), tmp_path / "t")
    for source in (text, '{"ground": "Torchon", "matrix": "8,1"}', tmp_path / "t"):
        with pytest.raises(InputError, match=r"'8,1' could be the row's ground.*--column"):
            list(lacesat.read(source))
    assert tiles(text, column="matrix") == [CLOTH, "2,8,1"]
    assert tiles(text, column="ground") == [TORCHON, ROSE]
    assert tiles('ground,holes\nTorchon,"4,4"') == [TORCHON]


def test_a_name_with_a_colon_is_a_heading():
    assert tiles("Torchon:\n5-,-5\nRose ground:\n8,1\n\nCloth:\n5-\n-5") == [
        TORCHON,
        CLOTH,
        TORCHON,
    ]
    with pytest.raises(InputError, match="line 1"):
        tiles("22:\n5-,-5")


def test_a_name_that_could_be_a_heading_is_refused():
    with pytest.raises(InputError, match=r"line 4: 'Cloth' could be a ground or a heading.*colon"):
        tiles("Torchon\n5-,-5\n\nCloth\n8,1")
    for below in ("rose", f"\n{ROSE}", f"Mine: {ROSE}", f"# next\n{ROSE}"):
        assert tiles(f"5-,-5\n\nCloth\n{below}") == [TORCHON, CLOTH, ROSE]
    assert tiles("My list\n\nCloth\n5-,-5") == [CLOTH, TORCHON]


def test_a_comment_does_not_split_a_tile():
    rose = "5831\n-4-7\n# middle\n3158\n-7-4"
    for text in (rose, f"{rose}\n\nB-C-\n---5\nC-B-\n-5--"):
        with pytest.raises(InputError, match=r"line 1: .*one tile or several"):
            tiles(text)
    assert tiles("5831\n# first\n-4-7\n3158\n-7-4") == [ROSE]
    assert tiles("5-\n-5\n\n# second\n5-\n-5") == [TORCHON, TORCHON]


@pytest.mark.parametrize(
    "text",
    [
        *["- [ ] 5-,-5", "A = 5-,-5", "Monday 10:30: 5-,-5", "      3 5-,-5\n      1 8,1"],
        *["1 8,1\n1 8,1", "8,1 8,1", "5-,-5; 8,1", "8,1\n2x2\n5-,-5", "8,1\nsome words\n8,1"],
        "My grounds, new\n1 8,1",
    ],
)
def test_a_refusal_shows_the_form_of_a_line(text):
    with pytest.raises(InputError, match='write "label: ground # remark", with one ground a line'):
        tiles(text)

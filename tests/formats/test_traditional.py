"""The named grounds have their taught stitches, wherever a name is given.

The pages are those of Jo Edkins's lace school, under https://www.theedkins.co.uk/jo/lace/.
"""

from collections import Counter
from pathlib import Path

import pytest
from design_reading import read_design

import lacesat
from lacesat.formats.traditional import NAMED_GROUNDS, name_of
from lacesat.lace.pieces.joining.design_layout import DesignLayout

STORED = Path(__file__).parent.parent / "stored"


@pytest.mark.parametrize(
    ("name", "like", "word"),
    [
        ("Honeycomb", "kat", "CTTpCTT"),  # grhoney.htm and pat527.htm
        ("Dieppe ground", "torchon", "CTpCTT"),
        ("brussels", "torchon", "CTCTpCTCTT"),  # grbrussels.htm, with the pin in the middle
        ("point ground", "torchon", "CTTTp"),  # pat307.htm
    ],
)
def test_grounds_that_differ_only_in_their_stitch(name, like, word):
    pattern = lacesat.read_one(name)
    assert pattern.ground == lacesat.read_one(like).ground
    strip = lacesat.strip(name, width=4, length=4)
    assert {work.stitch for work in strip.work if work.pairs[1:]} == {word}


@pytest.mark.parametrize("name", NAMED_GROUNDS)
def test_a_named_ground_is_known_again(name):
    lace = lacesat.read_one(name)
    assert name_of(lace.ground, lace.stitch).lower() == f"{name} ground"


def test_rose_has_four_pins_to_a_unit():
    """herose.htm"""
    strip = lacesat.strip("rose", width=8, length=8)
    inner = [work for work in strip.work if work.pairs[1:]]
    assert {(sum(work.point) % 2, work.stitch) for work in inner} == {(0, "CTpCT"), (1, "CTCT")}


@pytest.mark.parametrize("keys", [{}, {"shift": [1, 0]}])
def test_rose_keeps_its_stitches_when_a_design_moves_or_mirrors_it(keys):
    """The stitches with no pin are those where a horizontal pair meets a vertical one."""
    rose = {"shape": "diamond", "radius": 2, "ground": "rose"} | keys
    regions = [rose | {"centre": [x, 5]} for x in (5, 14)]
    layout = DesignLayout(read_design({"width": 20, "length": 11, "region": regions}))
    for pattern in layout.patterns:
        on_diagonals = {arc.start for arc in pattern.ground.arcs if arc.dx and arc.dy}
        on_diagonals |= {
            ((x + i) % 4, (y + j) % 4) for x, y, i, j in pattern.ground.arcs if i and j
        }
        for point in pattern.ground.vertices:
            assert pattern.stitch_at(point) == ("CTpCT" if point in on_diagonals else "CTCT")


def test_the_users_stitches_win():
    def words(stitch):
        strip = lacesat.strip("rose", width=8, length=8, stitch=stitch)
        return Counter(work.stitch for work in strip.work if work.pairs[1:])

    assert set(words("CTp")) == {"CTp"}
    assert set(one := words("b1=CT")) == {"CTpCT", "CTCT", "CT"} and one["CT"] == 4


def test_a_stored_studio_file_keeps_its_stitches():
    stitches = lacesat.Project.of(STORED / "studio-v1" / "work.lace.json").stitches
    assert stitches.pop("b2") == "CTC" and set(stitches.values()) == {"CTpCT"}

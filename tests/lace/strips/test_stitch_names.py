"""Whatever a legend or the palette calls a stitch can be typed, wherever a stitch is."""

import json

import pytest
from design_reading import read_design
from hypothesis import given, strategies as st

import lacesat
from lacesat import InputError, Project
from lacesat.lace.pieces.motifs.motif import MotifStep
from lacesat.lace.strips.stitches import in_words
from lacesat.model.stitch_words import stitch_word
from lacesat.studio.words import STITCHES

NAME, WORD = "Cloth stitch, twist the left pair twice, pin, half stitch", "CTCLLpCT"


@given(st.text("CTLRp", min_size=1, max_size=100), st.sampled_from([1, 2]))
def test_a_stitch_that_is_spelt_out_reads_back(word, pairs):
    assert stitch_word(in_words(word, pairs)) == word


def test_the_palette_names_read_back():
    assert list(map(stitch_word, STITCHES.values())) == list(STITCHES)


@pytest.mark.parametrize(
    "text",
    [
        "whole stitch",
        "double half stitch",
        "half stitch twice",
        "pin stitch",
        "half stitch, pin, whole stitch",
        "twist 0 times",
        "twist 101 times",
        "hpinalf",
        "pin, " * 600,
        "",
    ],
)
def test_what_is_no_stitch_or_could_be_two_is_refused(text):
    with pytest.raises(InputError, match=r"no stitch|past the limit"):
        stitch_word(text)


def test_a_name_on_the_command_line(cli):
    out = cli("convert", "torchon", "--to", "json", "--stitch", f"{NAME},b2=half stitch, pin").out
    assert lacesat.read_one(out).words == [WORD, "CTp"]


def test_a_name_in_a_studio_file():
    lace = {"ground": "torchon", "stitch": NAME, "stitches": {"b2": "half stitch, pin"}}
    text = json.dumps(dict(Project.of("torchon")) | {"lace": lace})
    assert Project.of(text).stitches == {"a1": WORD, "b2": "CTp"}


def test_a_name_in_a_design():
    background = {"ground": "torchon", "stitch": NAME, "stitches": {"b2": "half stitch, pin"}}
    design = read_design({"width": 9, "length": 9, "background": background})
    assert design.background.pattern.words == [WORD, "CTp"]
    assert str(MotifStep.parse(f"2+3 {NAME} at 0,1")) == f"2+3 {WORD} at 0,1"

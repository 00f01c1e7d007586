"""Errors and notes reach the studio's page in a lacemaker's words, made from their fields."""

import ast
import json
import logging
import pickle
import re
from base64 import b64encode
from inspect import signature
from pathlib import Path
from string import Formatter

import pytest
from conftest import in_process, long

import lacesat
from lacesat import InputError, Project
from lacesat.errors import Message, as_note, joined, located
from lacesat.studio.tasks import answer
from lacesat.studio.words import WORDINGS, plainly
from lacesat.support.keys import within

JARGON = re.compile(
    r"\b(vertex|vertices|arcs?|lattice|period|conserved|regular|design|seam|sketch|note:|warning:)(?!\w)"
    r"|\s--[a-z]|`|\(s\)",
    re.IGNORECASE,
)
ROSE = dict(Project.of("rose"))
SPIDER = {"motif": "spider", "centre": [8, 8]}


def messages_in_the_source():
    """Yield the kind and the field names of each call of `Message` in the package."""
    for file in Path(lacesat.__file__).parent.rglob("*.py"):
        text = file.read_text(encoding="utf-8")
        for node in ast.walk(ast.parse(text)) if "Message(" in text else ():
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Message":
                yield ast.literal_eval(node.args[0]), {keyword.arg for keyword in node.keywords}


def fields_used(wording):
    if isinstance(wording, str):
        return {name for _, name, _, _ in Formatter().parse(wording) if name}
    return set(signature(wording).parameters)


def test_every_kind_has_a_wording_whose_fields_exist():
    messages = list(messages_in_the_source())
    assert {kind for kind, _ in messages} == set(WORDINGS)
    for kind, fields in messages:
        assert fields_used(WORDINGS[kind]) <= fields, kind


@pytest.mark.parametrize("kind", WORDINGS)
def test_every_wording_can_be_filled_and_has_no_jargon(kind):
    samples = dict.fromkeys(("arc", "first", "second"), (0, 0, 1, 1))
    samples |= {"form": "ring", "separator": "; ", "parts": ("a",), "layout_advice": ()}
    fields = {name: samples.get(name, 2) for name in fields_used(WORDINGS[kind])}
    text = plainly(Message(kind, "the API's own text", **fields))
    assert "API" not in text and not JARGON.search(text)


def test_a_kind_survives_prefixes_and_pickling():
    message = Message("drift", "{way}wards {{100%}}", way="left")
    with pytest.raises(InputError) as caught, within("mat.toml"), within("region 2"):
        raise InputError(message)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.kind, error.fields) == ("drift", {"way": "left"})
    assert str(error) == "mat.toml: region 2: leftwards {100%}"
    assert plainly(error).startswith("mat.toml: region 2: the pairs drift to the left,")
    note = pickle.loads(pickle.dumps(as_note(joined("; ", [message, "more"]), "f.txt")))
    assert logging.makeLogRecord({"msg": note}).getMessage() == (
        "note: f.txt: leftwards {100%}; more"
    )
    assert plainly(note).startswith("f.txt: the pairs drift") and plainly(note).endswith("; more.")


def test_a_message_with_no_wording_is_shown_as_a_sentence():
    error = located("the tile 5--a has `no` lace", "")
    assert (error.kind, error.fields) == (None, {})
    assert plainly(error) == "The tile 5--a has `no` lace."
    assert plainly(Message("new", "a1 is {what}", what="odd")) == "a1 is odd."


def pasted(text):
    return "open", {"files": [{"content": b64encode(text.encode()).decode()}]}


def having(task, request=None, **keys):
    return task, {"project": ROSE | keys} | (request or {})


def designed(task="plan", **keys):
    return having(task, design={"width": 17, "length": 17} | keys)


def exported(kind, ground):
    return having("export", {"kind": kind}, lace={"ground": ground})


CASES = [
    (pasted("arcs1:2x2:0,0,0,0"), "the pair from column 1, row 1 goes nowhere"),
    (pasted("arcs1:2x2:0,0,1"), "'0,0,1' is no pair"),
    (pasted("arcs1:0x2:0,0,1,1"), "the repeat 0x2 needs"),
    (pasted("arcs1:big:0,0,1,1"), "'big' is no size of a repeat"),
    (pasted("CHECKER\t2\t2\n[0,0,1.5,1,-1,1]"), "line 2: '1.5' in"),
    (pasted("CHECKER\t2\t2\n[1,0,2,1,0,1]\n[1,0,2,1,0,1]"), "column 2, row 1 is given twice"),
    (pasted("old\tnew\n5-,-5\t8,1\n8,1\t5-,-5"), "paste just one of them"),
    (pasted("p cnf 3 2"), "is a formula, which cannot be opened here"),
    (pasted("?tile=5-,-5&footside=-,B"), "set aside the footside"),
    (pasted("width: 17\nlength: 17"), "is loosely typed"),
    (having("show", lace={"ground": "5-,--"}), "stitch at column 1, row 1 has 2 pairs coming in"),
    (having("show", lace={"ground": "5"}), "runs into the pair going down and right"),
    (having("show", lace={"ground": "rose", "lattice": "hex"}), "unknown grid 'hex'"),
    (having("stitch", {"word": "CT", "scope": "one", "at": "a2"}), "a2 is no stitch of this"),
    (having("sketch", sketch={"period": "3x4", "lattice": "triangular"}), "an even number of rows"),
    long(having("finish", sketch={"symmetry": "p6"}), "needs the triangular grid"),
    (having("finish", sketch={"drawn": [[0, 1, 0, -1]]}), "goes upwards"),
    (exported("inkscape", "spider"), "put it on one"),
    (exported("inkscape", "arcs1:2x2:1,0,1,1"), "has 1 pair coming in and 0 going out"),
    (having("show", lace={"ground": "8"}), "the pairs drift to the right, so"),
    (having("join"), "lay one out in step 4"),
    (designed(region=[SPIDER, SPIDER]), "overlap at column"),
    (designed(region=[SPIDER | {"centre": [8, 30]}]), "lies outside the piece; move it in"),
    (designed(region=[{"motif": "fan", "centre": [0, 8]}], passives=1), "takes a sewn footside"),
    (designed(background="spider"), "background: this ground has no grid"),
    (designed(background="5-,--"), "is no lace: the stitch at column 1, row 1"),
    (designed(form="ring", length=16, angle=50), "a round mat needs the square grid"),
    (designed(edge="plain", passives=1), "a plain edge has no passives"),
    long(
        designed("join", seam=0, region=[{"shape": "band", "rows": [5, 9], "ground": "cloth"}]),
        "led neatly round 'region 1'; it works if you take out",
    ),
]


def shown(task, request):
    """Return the errors, notes and faults that the page shows for a request."""
    texts = []
    for line in map(json.loads, answer(task, {"project": ROSE} | request)):
        texts += [line.get("error"), line.get("plan", {}).get("fault"), *line.get("notes", [])]
    return [text for text in texts if text]


@in_process
@pytest.mark.parametrize(("call", "expected"), CASES)
def test_real_failures_and_notes_are_in_a_lacemakers_words(call, expected, caplog):
    caplog.set_level(logging.INFO, "lacesat")  # restores the level, which a task changes
    texts = shown(*call)
    assert expected.lower() in " ".join(texts).lower()
    for text in texts:
        assert text.endswith(".") and not JARGON.search(text) and "seam =" not in text

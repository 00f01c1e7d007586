"""What patterns and graphs share, and what a caller can rely on of each."""

import inspect
import pickle
import subprocess
import sys
from dataclasses import FrozenInstanceError, replace

import pytest

from lacesat import Graph, Ground, InputError, Pattern, read_one
from lacesat.model.faces import faces, hole_boundaries, hole_sizes

TORCHON = Pattern(Ground.parse("5-,-5"), "CT", {(1, 1): "CTC"})
CLOTH = Graph((1, 3, 0, 2), "CT", {2: "CTC"})
both = pytest.mark.parametrize("lace", [TORCHON, CLOTH], ids=["pattern", "graph"])


def test_the_order_of_the_constructors_arguments():
    shared = ["stitch", "stitches", "source", "notes", "name"]
    assert list(inspect.signature(Graph).parameters) == ["links", *shared]
    assert list(inspect.signature(Pattern).parameters) == ["ground", *shared, "link"]


def test_a_graph_is_neither_a_pattern_nor_a_ground():
    assert type(read_one("links1:1,3,0,2")) is type(CLOTH.ground) is Graph
    assert not isinstance(CLOTH, Pattern | Ground) and not isinstance(TORCHON, Graph | Ground)
    assert CLOTH.ground == Graph([1, 3, 0, 2]) != CLOTH
    assert repr(CLOTH) == "Graph.parse('links1:1,3,0,2').with_stitches('CT,2=CTC')"


@both
def test_equality_heeds_the_stitches_and_not_the_origin(lace):
    named = lace.with_origin("a file", ("a note",), "a name")
    assert (named.source, named.notes, named.name) == ("a file", ("a note",), "a name")
    assert not lace.source
    assert named == lace == pickle.loads(pickle.dumps(lace)) and hash(named) == hash(lace)
    assert replace(lace, stitches={}) != lace
    assert replace(lace, stitch="cloth stitch").stitch == "CTC"
    with pytest.raises(FrozenInstanceError):
        lace.stitch = "C"


@both
def test_a_stitch_is_set_by_its_name(lace):
    first, second = lace.stitch_names
    assert lace.stitches_by_name == {second: "CTC"}
    changed = lace.with_stitches(f"{first}=ctp")
    assert changed.words == list(changed.stitches.values()) == ["CTp", "CTC"]
    assert lace.with_stitches("C").words == ["C", "C"]


@pytest.mark.parametrize(
    ("lace", "setting", "message"),
    [
        (TORCHON, "2=C", "names no point"),
        (TORCHON, "b1=C", "b1 is no vertex"),
        (TORCHON, "b1=-", "b1 is no vertex"),
        (CLOTH, "a1=C", "names no stitch"),
        (CLOTH, "3=C", "there is no stitch 3"),
        (CLOTH, "1=-", "is no stitch"),
    ],
)
def test_a_wrong_setting_is_refused(lace, setting, message):
    with pytest.raises(InputError, match=message):
        lace.with_stitches(setting)


@pytest.mark.parametrize("name", ["torchon", "cloth", "rose", "kat", "bias"])
def test_arcs_and_links_give_the_same_holes(name):
    ground = read_one(name).ground
    links = ground.to_links()
    traced = sorted(map(len, faces(ground.period, ground.arcs)))
    assert traced == sorted(map(len, hole_boundaries(links))) == list(hole_sizes(links))


@pytest.mark.long
@both
def test_a_notebook_shows_the_stitches(lace):
    assert lace._repr_svg_().startswith("<svg")
    assert lace._repr_svg_() != lace.ground._repr_svg_()


@pytest.mark.long
def test_a_notebook_shows_what_is_not_lace_as_text():
    assert Graph((0, 0))._repr_svg_() is None
    assert Pattern(Ground.parse("5-,--"))._repr_svg_() is None


def test_the_model_loads_no_drawing_code():
    code = "import sys; from lacesat import Graph, Ground, Pattern; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "lacesat.model.graph" in loaded
    assert not {"lacesat.api", "lacesat.lace", "numpy"} & set(loaded)


@pytest.mark.parametrize(
    "setting, words",
    [
        ("cloth, pin, cloth", ["CTCpCTC", "CTCpCTC"]),
        ("half stitch, pin, b2=cloth, pin, cloth", ["CTp", "CTCpCTC"]),
        ("a1=C,b2=T", ["C", "T"]),
    ],
)
def test_a_stitchs_name_may_have_commas(setting, words):
    assert Pattern(Ground.parse("5-,-5")).with_stitches(setting).words == words


def test_two_stitches_for_all_vertices_are_refused():
    with pytest.raises(InputError, match="'CT,CTC' is no stitch"):
        Pattern(Ground.parse("5-,-5")).with_stitches("CT,CTC")

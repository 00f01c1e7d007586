"""What a change, an undo or an opening takes away is named, and nothing else is."""

import logging
from base64 import b64encode

import pytest
from conftest import ROOT, in_process
from test_studio_tasks import TORCHON, ask, edit, pasted, with_strip

from lacesat import Project
from lacesat.studio.losses import notes_on_change, notes_on_travel
from lacesat.studio.shelf import FIRST_DESIGN

pytestmark = in_process

SPIDER, STAR = {"motif": "spider", "centre": [7, 6]}, {"motif": "star", "centre": [7, 16]}
DASHED = {"period": "2x2", "drawn": [[0, 0, 1, 1]], "added": [[0, 0, -1, 1], [1, 1, 1, 1]]}
SIZES = "Width: 4 cm\nLength: 18 cm"


def planned(*regions, **keys):
    return TORCHON.changed(design=FIRST_DESIGN | {"region": list(regions)} | keys)


WORK = with_strip(planned(SPIDER, STAR), wraps=30).with_stitch("CTCLL")
WORK = WORK.changed(title="Collar", piece={"a": 1}, threads={"3": "red"}, sketch=DASHED)


@pytest.fixture(autouse=True)
def _log_level(caplog):
    caplog.set_level(logging.INFO, "lacesat")  # restores the level, which a task changes


def dropped(**texts):
    files = [{"name": n, "content": b64encode(t.encode()).decode()} for n, t in texts.items()]
    return {"files": files}


def test_a_pasted_design_names_the_title_the_motifs_and_the_piece():
    project, notes = edit("open", WORK, **pasted(SIZES))
    assert notes.endswith(
        "That took away the title “Collar”, spider 1, star 2 and the joined piece."
    )
    assert project["piece"] is None
    assert "took away" not in edit("open", TORCHON, **pasted(SIZES))[1]


def test_a_studio_file_names_all_that_was_the_users():
    project, notes = edit("open", WORK, **pasted(str(Project.of("kat"))))
    assert project == Project.of("kat")
    assert notes.endswith(
        "That took away the title “Collar”, spider 1, star 2, the joined piece, the stitch CTCLL, "
        "the colour of thread 3, 1 pair of your drawing, 2 dashed pairs, the drawing's square grid "
        "of 2x2 and the strip's thread of 30 wraps."
    )
    assert "took away" not in edit("open", WORK, **pasted(str(WORK)))[1]
    assert "took away" not in edit("open", Project.of("point"), **pasted(str(WORK)))[1]


@pytest.mark.parametrize(
    ("task", "request_", "lost"),
    [
        ("choose", {"lace": Project.of("kat")["lace"]}, "the stitch CTCLL"),
        ("paper", {"columns": 4}, "2 dashed pairs"),
        ("stitch", {"word": "CT"}, ""),
        ("stroke", {"start": [1, 1], "end": [2, 2]}, ""),
        ("copy", {}, ""),  # the dashed pairs are torchon's, and are now drawn
        ("move", {"region": 1, "by": [0, 2]}, "the joined piece"),
    ],
)
def test_an_edit_names_what_it_was_not_meant_to_take(task, request_, lost):
    _, notes = edit(task, WORK.changed(title=""), **request_)
    assert notes == (lost and f"That took away {lost}.")


def test_a_title_that_moves_to_the_plan_is_not_lost():
    titled = planned().changed(title="Collar")
    project, notes = edit("choose", titled, lace=Project.of("kat")["lace"])
    assert notes == "The piece keeps the title."
    assert "title" not in notes_on_travel("undo", project, titled)[0]
    assert notes_on_change(planned(title="Cuff"), planned()) == [
        "That took away the plan's title “Cuff”."
    ]


def test_point_ground_says_that_the_users_angle_stays():
    point = Project.of("point")["lace"]
    assert "angle of 50° stays" in edit("choose", with_strip(TORCHON, angle=50), lace=point)[1]
    assert "stays" not in edit("choose", TORCHON, lace=point)[1]


def test_many_of_a_kind_are_counted():
    many = planned(*({"motif": "star", "centre": [7, y]} for y in range(20)))
    assert notes_on_change(many, TORCHON) == ["That took away 20 things on the plan."]


@pytest.mark.parametrize(
    ("before", "after", "said"),
    [
        (planned(SPIDER), TORCHON, "took away spider 1."),
        (planned(STAR), planned(SPIDER, STAR), "brought back spider 1."),
        (planned(SPIDER | {"legs": 12}), planned(SPIDER), "changed spider 1."),
        (planned(form="ring", version=1), planned(), "took away the plan's form."),
        (
            with_strip(TORCHON, width=20),
            TORCHON,
            "took away the strip's width of 20. It brought back the strip's width of 12.",
        ),
        (TORCHON.changed(sketch={"way": 1}), TORCHON, "changed the drawing."),
    ],
)
def test_an_undo_says_what_it_did(before, after, said):
    assert notes_on_travel("undo", before, after) == [f"Undo {said}"]


@pytest.mark.parametrize("value", [None, 1.5, "odd", [1, [2]], {"a": []}, [None, {}]])
def test_a_damaged_design_can_be_compared(value):
    keys = ("region", "edge", "passives", "background", "title", "width", "unknown")
    (note,) = notes_on_travel("redo", TORCHON.changed(design=dict.fromkeys(keys, value)), WORK)
    assert "spider 1" in note


def test_several_files_all_open_unless_one_would_replace_another():
    stored = (ROOT / "tests" / "stored" / "studio-v2" / "work.lace.json").read_text()
    files = dropped(a="kat", b="hello", c=SIZES, d=stored, e="5-,--")
    project, notes = edit("open", TORCHON, **files)
    assert (project.name, project["design"]["length"] > 40) == ("Kat ground", True)
    assert project.sketch.arcs and "Could not open b. " in notes
    assert "Did not open d, as it would replace a." in notes


def test_the_grounds_of_several_files_become_cards():
    result = ask("open", **dropped(a="kat", b="rose\nbias", c=SIZES))
    assert [card["label"] for card in result["cards"]] == ["a", "b, ground 1", "b, ground 2"]
    assert (set(result["changed"]), result["view"]) == ({"design", "piece"}, "ground")

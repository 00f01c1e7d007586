"""The studio's tasks, run in this process: what they keep, what they say, and what they export."""

import io
import json
import logging
import re
from base64 import b64decode, b64encode

import numpy as np
import pytest
from conftest import in_process, long, slow
from PIL import Image
from pypdf import PdfReader

import lacesat
from lacesat import Project
from lacesat.formats.traditional import NAMED_GROUNDS
from lacesat.studio import shelf, words
from lacesat.studio.grounds import _found as found
from lacesat.studio.losses import notes_on_change
from lacesat.studio.tasks import answer

pytestmark = in_process

TORCHON = Project.of("torchon")
THREEFOLD = Project.of(
    lacesat.read_one("E-E-5-,-O-H-5,L-5-O-,-5-E-E,H-5-O-,-O-L-5", lattice="triangular")
)


@pytest.fixture(autouse=True)
def _log_level(caplog):
    caplog.set_level(logging.INFO, "lacesat")  # restores the level, which a task changes


def ask(task, project=TORCHON, **request):
    """Return a task's messages merged, with all its `cards`."""
    request = json.loads(json.dumps(request | {"project": dict(project)}))
    messages = list(map(json.loads, answer(task, request)))
    cards = [message["card"] for message in messages if "card" in message]
    return {key: value for message in messages for key, value in message.items()} | {"cards": cards}


def edit(task, project, **request):
    """Return the project after a task that edits it, and the task's and the history's notes."""
    sent = project if task == "join" else project.changed(piece=None)
    result = ask(task, sent, **request)
    assert "error" not in result, result["error"]
    new = project.changed(**result["changed"])
    return new, " ".join(result["notes"] + notes_on_change(project, new, result["meant"]))


def with_strip(project, **keys):
    return project.changed(strip=project["strip"] | keys)


def pasted(text):
    return {"files": [{"content": b64encode(text.encode()).decode()}]}


@pytest.mark.parametrize("text", ["hello", "12345", "binche", "-", "abc def", "2024-12", "12,50"])
def test_text_that_is_no_ground_changes_nothing(text):
    result = ask("open", **pasted(text))
    assert text in result["error"] and "changed" not in result


@pytest.mark.parametrize("text", ["5-,--", "5831,-4-7,3158,-7-5", "?tile=5", "arcs1:1x1:0,0,1,1"])
def test_an_unfinished_ground_opens_as_the_drawing_and_says_what_it_replaces(text):
    project, notes = edit("open", TORCHON.with_stroke((3, 3), (1, 3)), **pasted(text))
    assert project.sketch == lacesat.read_one(text).ground and "1 pair of your drawing" in notes


def test_a_ground_keeps_its_stitches_and_title_through_the_drawing():
    mine = Project.of("rose").with_stitch("CT").with_stitch("CTC", "b2").changed(title="Mine")
    project, notes = edit("use", edit("copy", mine)[0])
    assert (project["lace"], project["title"], notes) == (mine["lace"], "Mine", "")
    project, notes = edit("use", mine.with_sketch(lacesat.read_one("kat").ground))
    assert project.stitches == Project.of("kat").stitches and "single stitch at b2" in notes


def test_an_old_title_leaves_a_new_ground_but_stays_with_the_piece():
    titled, kat = TORCHON.changed(title="Collar"), Project.of("kat")["lace"]
    for task, request in (("choose", {"lace": kat}), ("open", pasted("kat"))):
        project, notes = edit(task, titled, **request)
        assert project.name == "Kat ground" and "the title “Collar”" in notes
    project, notes = edit("choose", titled.changed(design=shelf.FIRST_DESIGN), lace=kat)
    assert (project["title"], project["design"]["title"]) == ("", "Collar") and "piece" in notes
    assert edit("choose", titled, lace=TORCHON["lace"]) == (titled, "")
    assert edit("choose", Project.of("rose"), lace=kat)[1] == ""  # its stitches were not the user's


def test_other_paper_keeps_the_pairs_that_fit_and_counts_the_rest():
    drawn = [[0, 0, 1, 1], [1, 0, 0, 1], [1, 3, 1, 1]]
    project = TORCHON.changed(sketch={"drawn": drawn, "symmetry": "p4"})
    wish = " and the symmetry to finish with"
    for request, kept, gone in (
        ({"rows": 3}, drawn[:2], "That took away 1 pair of your drawing."),
        ({"lattice": "triangular"}, drawn[::2], f"That took away 1 pair of your drawing{wish}."),
        ({"columns": 9}, drawn, ""),
    ):
        other, notes = edit("paper", project, **request)
        assert (other["sketch"]["drawn"], notes) == (kept, gone)
    triangular = project.with_paper("4x4", "triangular")
    assert [edit("paper", triangular, rows=n)[0].sketch.period.rows for n in (1, 3, 5)] == [2, 2, 6]


def test_what_a_design_gives_up_is_said():
    project, notes = edit("add", TORCHON, thing="Fan", at=[13, 10])
    assert notes.endswith("as the plan's right edge and 1 passive on the plan's right.")
    assert "keeps the edge that a fan needs" in edit("remove", project, region=0)[1]
    project, notes = edit("design", TORCHON, field="form", value="corner")
    assert notes == "That took away the plan's pointed end."
    project, notes = edit("design", project, field="edge", side=0, value="plain")
    assert (project["design"]["passives"], notes) == (
        [0, 1],
        "That took away 1 passive on the plan's left.",
    )


@pytest.mark.parametrize("thing", shelf.THINGS)
def test_each_thing_on_the_shelf_fits_and_takes_its_own_fields(thing):
    project, _ = edit("add", TORCHON.changed(piece={}), thing=thing)
    laid_out = ask("plan", project)
    assert project["piece"] is None and not laid_out["plan"]["fault"]
    for field, value in laid_out["fields"][0].items():
        changed, _ = edit("region", project, region=0, field=field, value=value)
        assert changed.plan() == project.plan()
    assert edit("move", project, region=0, by=[0, 1], nudge=True)[0].plan() != project.plan()


def test_every_named_ground_is_offered():
    found = ask("browse", kind="named")
    labels = [card["label"].lower() for card in found["cards"]]
    assert not found["notes"]
    assert sorted(labels) == sorted(ground.title.lower() for ground in NAMED_GROUNDS.values())


def test_a_card_counts_one_pair_in_the_singular():
    (card,) = ask("browse", kind="random", rows=1, columns=1)["cards"]
    assert card["label"] == "1 stitch, 1 pair"


def test_point_ground_brings_its_angle_and_takes_it_away_but_leaves_a_chosen_one():
    lace = Project.of("point")["lace"]
    for task, request in (("choose", {"lace": lace}), ("open", pasted("Bucks point"))):
        point, notes = edit(task, TORCHON, **request)
        assert point["strip"]["angle"] == 60 and "usually of 60" in notes
        assert edit(task, with_strip(TORCHON, angle=55), **request)[0]["strip"]["angle"] == 55
    assert edit("choose", point, lace=TORCHON["lace"])[0] == TORCHON


def test_whose_the_angle_is_does_not_depend_on_its_value_or_on_the_stitches():
    restitched, _ = edit("stitch", Project.of("point"), word="CTTp")
    assert restitched["strip"]["angle"] == 60
    assert edit("choose", restitched, lace=Project.of("rose")["lace"]) == (
        Project.of("rose"),
        "That took away the stitch CTTp.",
    )
    project = with_strip(TORCHON, angle=60)
    for name in ("point", "rose"):
        project, _ = edit("choose", project, lace=Project.of(name)["lace"])
        assert project["strip"]["angle"] == 60


def test_a_piece_takes_the_angle_of_its_background_unless_it_turns():
    straight, _ = edit("design", Project.of("point"), field="background", value="mine")
    assert ask("plan", straight)["values"]["angle"] == 60
    assert straight.plan()["column"] == pytest.approx(3**0.5)
    corner, notes = edit("design", straight, field="form", value="corner")
    assert "grid angle of 60°" in notes and corner.plan()["column"] == pytest.approx(1)
    assert "pricked at 45°" in edit("design", corner, field="background", value="mine")[1]


def test_a_stroke_across_the_dashed_pairs_is_told_how_to_go_on():
    sketch = {"period": "2x2", "drawn": [[0, 0, 1, 1]], "added": [[1, 0, -1, 1]]}
    for added in (sketch["added"], []):
        first = ask("sketch", TORCHON.changed(sketch=sketch | {"added": added}))["troubles"][0]
        assert ("Finish it" in first["text"]) == bool(added)


def verdict(project):
    """Return whether the drawing has a tick, and all that is said of it."""
    lines = ask("sketch", project)["troubles"]
    return any(line["kind"] == "done" for line in lines), " ".join(line["text"] for line in lines)


def test_a_drawing_that_drifts_is_not_called_lace_but_can_be_used():
    project = TORCHON.changed(sketch={"period": "1x1", "drawn": [[0, 0, 1, 0], [0, 0, 0, 1]]})
    has_tick, said = verdict(project)
    assert not lacesat.verify(project.sketch) and not has_tick and "This is lace" not in said
    assert ask("finish", project)["blame"].startswith(said)
    assert [card["label"] for card in ask("sketch", project)["cards"]] == ["Use it on the slant"]


@pytest.mark.parametrize(("symmetry", "has_it"), [("", True), ("pmm", True), ("p4m", False)])
def test_a_complete_drawing_has_a_tick_just_if_finishing_accepts_it(symmetry, has_it):
    wished = TORCHON.changed(sketch={"symmetry": symmetry})
    project = wished.with_sketch(lacesat.read_one("kat").ground)
    assert verdict(project)[0] == has_it == ("blame" not in ask("finish", project))
    if has_it:
        assert edit("finish", project) == (
            project,
            "The drawing is complete, so nothing was added.",
        )
        stored = project.changed(sketch=project["sketch"] | {"way": 1})
        assert verdict(stored) == (True, "This is lace.")


def test_random_grounds_follow_their_seed():
    def grounds(seed):
        return [str(ground) for _, ground in found({"kind": "random", "seed": seed} | size, 2)]

    size = {"rows": 3, "columns": 3}
    assert grounds(1) == grounds(1) != grounds(2)


def test_a_grid_is_offered_wherever_a_graph_is_refused_for_having_none():
    graph = Project.of("spider")
    for task, request in (
        ("copy", {}),
        ("add", {"thing": "Block of my ground"}),
        ("design", {"field": "background", "value": "mine"}),
        ("export", {"kind": "inkscape"}),
        ("export", {"kind": "groundforge"}),
    ):
        assert ask(task, graph, **request)["needs_grid"], task
    other = ask("plan", TORCHON.changed(design={"width": 9, "length": 9, "background": "spider"}))
    assert "no grid" in other["error"] and "needs_grid" not in other


def test_with_no_stitch_named_the_first_is_changed():
    assert edit("stitch", TORCHON, word="CT", scope="one", at="")[0]["lace"]["stitches"] == {
        "a1": "CT"
    }


def test_an_unknown_name_is_answered_with_the_known_ones():
    assert "knows; it has torchon, rose" in ask("open", **pasted("binche"))["error"]


@pytest.mark.long
def test_the_pages_of_cards_hold_each_ground_once_and_end():
    pages = [ask("browse", kind="random", rows=2, columns=3, page=page) for page in range(3)]
    found = [card["lace"]["ground"] for page in pages for card in page["cards"]]
    assert [page["more"] for page in pages] == [True, True, False]
    assert len(found) == len(set(found)) == 31
    assert not ask("browse", kind="random", rows=2, columns=2)["more"]  # just one full page


@pytest.mark.long
def test_each_symmetry_names_a_size_that_works():
    for symmetry in (*words.SYMMETRIES["square"], *words.SYMMETRIES["triangular"]):
        side = int(re.search(r"\d+", words.size_advice(symmetry))[0])
        assert next(lacesat.find((side, side), symmetry=symmetry), None), symmetry
    for rows in (3, 4):
        none = ask("browse", kind="symmetric", rows=rows, columns=4, symmetry="p6")["none"]
        assert none.endswith("Try 8 rows and 8 columns.")
    sketch = {"lattice": "triangular", "symmetry": "p6", "period": "2x2"}
    blame = ask("finish", TORCHON.changed(sketch=sketch))["blame"]
    assert blame.endswith("Try 8 rows and 8 columns.")


def test_the_palettes_names_can_be_typed():
    for word, name in words.STITCHES.items():
        assert edit("stitch", TORCHON, word=name)[0].lace.stitch == word


def test_a_variation_has_the_angle_and_marks_the_stitch_that_differs(monkeypatch):
    monkeypatch.setattr(words, "STITCHES", {"CTC": "Cloth stitch"})
    (usual,) = ask("vary")["cards"]
    (card,) = ask("vary", with_strip(TORCHON, angle=60), scope="one", at="b2")["cards"]
    lace = TORCHON.with_stitch("CTC", "b2").lace
    shown = lacesat.diagrams(lace, width=10, length=10, wraps=20, angle=60)
    differing = [[x, y] for x, y, name in shown.stitches if name == "b2"]
    assert (card["picture"], card["marks"], usual["marks"]) == (shown.thread_svg, differing, [])


def test_fields_that_cannot_be_chosen_have_the_values_that_are_drawn():
    plain = {"edge.0": "plain", "edge.1": "plain", "passives.0": 0, "passives.1": 0}
    small = with_strip(TORCHON, width=4, length=2)
    assert ask("show", with_strip(small, relax=True))["fixed"] == plain
    assert ask("show", with_strip(small, edge=["plain", "winkie"]))["fixed"] == {"passives.0": 0}


@pytest.mark.long
def test_a_tap_finds_the_thread_whose_colour_is_painted_there(tmp_path):
    project = with_strip(Project.of("rose"), width=4, length=4, edge=["plain", "plain"])
    shown = lacesat.diagrams(project, to_scale=True)
    colours = {f"{n}": f"#00{8 * n:02x}ff" for n in range(1, len(shown.threads) + 1)}
    lacesat.draw(project.changed(threads=colours), tmp_path / "t.png", kind="thread")
    pixels = np.asarray(Image.open(tmp_path / "t.png").convert("RGB"))
    rows, columns = np.nonzero((pixels[..., 0] == 0) & (pixels[..., 2] == 255))
    unit, misses = shown.size[0] / pixels.shape[1], 0
    for i in np.random.default_rng(1).choice(len(rows), 200):
        x, y, painted = columns[i] + 0.5, rows[i] + 0.5, pixels[rows[i], columns[i], 1] / 8
        misses += shown.thread_at(x * unit, y * unit) != painted
    assert misses <= 4
    assert ask("thread", project, x=x * unit, y=y * unit)["thread"] == shown.thread_at(
        x * unit, y * unit
    )


def exported(project, kind, **request):
    result = ask("export", project, kind=kind, **request)
    assert "error" not in result, result["error"]
    content = result["link"].encode() if "link" in result else b64decode(result["file"])
    return io.BytesIO(content), " ".join(result["notes"])


@pytest.mark.parametrize(
    "project",
    [
        with_strip(TORCHON, width=4),
        with_strip(Project.of("rose").with_stitch("CTL", "b2"), width=4, edge=["winkie", "plain"]),
        with_strip(Project.of("dieppe"), relax=True),
        with_strip(THREEFOLD, relax=True),  # so that no edges are solved
    ],
    ids=["usual", "single stitches", "relaxed", "threefold"],
)
@pytest.mark.parametrize("kind", ["groundforge", "inkscape"])
def test_a_link_or_template_reads_back_as_it_was_or_says_what_it_lacks(project, kind):
    file, notes = exported(project, kind)
    read, lace = lacesat.read_one(file), project.lace
    assert read.ground.canonical() == lace.ground.canonical()
    assert (sorted(read.words) == sorted(lace.words)) != ("lacks the stitches" in notes)
    assert read.ground.lattice == lace.ground.lattice
    if kind == "groundforge":
        link = file.getvalue().decode()
        assert "tileStitch" in link and "lacks the stitches" not in notes
        assert ("footside" in link) != ("without its edges" in notes or not project.takes_edges)


def width_of_pinholes(page):
    """Return the millimetres between a pricking's outermost pinholes, its longest filled path."""
    starts, paths = [], []
    for numbers, operator in page.get_contents().operations:
        if operator == b"m":
            starts.append(float(numbers[0]))
        elif operator in (b"f", b"S", b"n", b"B"):
            paths.append(starts if operator == b"f" else [])
            starts = []
    return np.ptp(max(paths, key=len)) * 25.4 / 72


@pytest.mark.parametrize(
    "project",
    [
        long(with_strip(Project.of("spider"), width=12, length=6)),
        slow(with_strip(Project.of("rose"), width=4, length=4, relax=True, wraps=12)),
        long(with_strip(TORCHON, width=4, length=4, angle=55)),
    ],
    ids=["graph", "relaxed", "with edges"],
)
def test_a_pattern_has_the_size_the_name_and_the_colours_of_the_screen(project):
    project = project.changed(threads={"3": "#ff00ff"})
    shown = ask("show", project)
    pairs, size = re.fullmatch(r"(\d+ pairs), (.* cm)", shown["facts"]).groups()
    pages = PdfReader(exported(project, "pattern", ending="pdf")[0]).pages
    texts = [page.extract_text() for page in pages]
    assert size in texts[0] and pairs in texts[0] and shown["name"] in texts[0]
    assert not any("links1" in text for text in texts)
    (pricking,) = PdfReader(exported(project, "pricking", ending="pdf")[0]).pages
    on_screen = np.ptp([x for x, _, _ in shown["places"]]) * shown["scale"]
    assert width_of_pinholes(pricking) == pytest.approx(on_screen, abs=0.15)
    assert shown["name"] in pricking.extract_text()
    diagrams = [page for page, text in zip(pages, texts) if "Thread diagram" in text]
    assert all(b"1 0 1 RG" in page.get_contents().get_data() for page in (pages[0], *diagrams))

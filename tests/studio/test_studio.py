"""The studio in Chromium, as a new user goes through it.

A console error, or a request to anything but the test's own server, fails a test.
"""

import json
from contextlib import ExitStack
from math import dist

import pytest
from conftest import studio
from playwright.sync_api import expect
from pypdf import PdfReader
from studio_user import User
from test_studio_server import SLOW

import lacesat
from lacesat import Project
from lacesat.studio.words import STITCHES

pytestmark = pytest.mark.long
expect.set_options(timeout=60_000)

LAPTOP, TABLET = {"width": 1366, "height": 700}, {"width": 820, "height": 1110}


@pytest.fixture
def start(browser, tmp_path):
    trouble = []
    with ExitStack() as stack:

        def started(*words, size=LAPTOP):
            server = stack.enter_context(studio(tmp_path, *words))
            context = stack.enter_context(
                browser.new_context(viewport=size, has_touch=size == TABLET)
            )
            return User(context, server, trouble)

        started.trouble = trouble
        yield started
        assert trouble == []


def strip(project, **keys):
    return project.changed(strip=project["strip"] | keys)


ROSE = Project.of("rose")


def test_step_1_choosing_a_ground(start, tmp_path):
    user = start()
    user.sees(ROSE)
    user.press("1 Choose a ground", "Kat ground")
    user.sees(Project.of("kat"))

    user.press("1 Choose a ground")
    user.page.get_by_label("Random grounds").check()
    user.press("Show more")
    expect(user["#found .card"]).to_have_count(24)
    user.page.get_by_label("Symmetric grounds").check()
    expect(user["#found .card"]).to_have_count(5)
    user["#found .card"].first.click()
    assert lacesat.describe(user.work()).symmetry == "p4m"

    user.press("1 Choose a ground")
    user.set("Rows in a repeat", 3)
    expect(user["#found-heading"]).to_contain_text("no such ground")
    user.page.get_by_label("Every ground with").check()
    user.set("Stitches in a repeat", 3)
    expect(user["#found .card"]).to_have_count(3)
    user.press("Number 2")
    graph = list(lacesat.graphs(3))[1]
    user.sees(Project.of(graph))
    user.press("Put it on a grid")
    expect(user["#tile"]).to_be_hidden()
    assert lacesat.convert(work := user.work(), "links") == str(graph) != work["lace"]["ground"]

    user.press("1 Choose a ground")
    user.set("A GroundForge link", "my aunt's lace")
    user.press("Open this")
    expect(user["#error"]).to_contain_text("no")
    user.set(
        "A GroundForge link",
        link := "https://d-bl.github.io/GroundForge/tiles?tile=5-,-5&tileStitch=ctct",
    )
    user.press("Open this")
    user.sees(Project.of(link))

    drop = """(text) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], "<b>two.csv"));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }"""
    user.page.evaluate(drop, 'name,tile\nfirst,"8,1"\nsecond,"483,348,834"\n')
    expect(user["#found-heading"]).to_contain_text("<b>two.csv")
    user.press("Ground 2")
    user.sees(Project.of("bias"))
    (tmp_path / "fans.toml").write_text(lacesat.example("fans").text)
    user["#file"].set_input_files(tmp_path / "fans.toml")
    expect(user[".region"]).to_have_text(["fan 1", "star 2"])


def test_a_slow_choice_leaves_the_user_where_they_have_gone_since(start):
    user, held = start(), []
    user.page.route("**/api/choose", lambda route: held.append(route))
    user.press("1 Choose a ground", "Kat ground", "5 Take it away")
    while not held:
        user.page.wait_for_timeout(50)
    held[0].continue_()
    user.sees(Project.of("kat"), "#away-ground")
    user.download(user.button("Download a studio file"))
    expect(user["[aria-current]"]).to_have_text("5 Take it away")


def test_step_2_drawing_a_ground(start):
    user = start()
    user.press("2 Or draw one")
    expect(user["#troubles"]).to_contain_text("No pair is drawn yet")
    for dot in ((0, 0), (1, 1)):
        user.page.mouse.click(*user.at("#paper", *dot))
    crossing = user.at("#paper", 1, 0), user.at("#paper", 0, 1)
    user.drag(*crossing)
    expect(user["#troubles"]).to_contain_text("from a1 to b2 runs into the pair from b1 to a2")
    expect(user["#paper .own .fault"]).to_have_count(2)
    user.drag(*crossing)
    user.drag(user.at("#paper", 2, 1), user.at("#paper", 2, 3))
    expect(user["#paper .own .drawn.line"]).to_have_count(2)

    user.set("Finish with", "Mirrors both ways")
    user.press("Finish it")
    expect(user["#troubles"]).to_contain_text("way 1")
    first = user["#paper"].inner_html()
    user.press("Another")
    expect(user["#troubles"]).to_contain_text("way 2")
    assert user["#paper"].inner_html() != first
    user.press("Use this ground")
    ground = user.work().lace.ground
    assert lacesat.verify(ground) and ground.arcs > {(0, 0, 1, 1), (2, 1, 0, 2)}
    assert lacesat.describe(ground).symmetry in ("pmm", "cmm", "p4m", "p4g")

    user.press("2 Or draw one", "Rub out all")
    for ends in (((0, 0), (2, 0)), ((1, 1), (1, 3)), ((3, 2), (2, 3))):
        user.drag(*(user.at("#paper", *end) for end in ends))
    user.set("Finish with", "Quarter turns and mirrors")
    user.press("Finish it")
    expect(user["#troubles"]).to_contain_text("cannot be finished with this symmetry")
    sketch = lacesat.Ground.from_arcs("4x4", [(0, 0, 2, 0), (1, 1, 0, 2), (3, 2, -1, 1)])
    with pytest.raises(lacesat.NoFinish) as refusal:
        next(lacesat.finish(sketch, symmetry="p4m"))
    expect(user["#paper .own .fault"]).to_have_count(len(refusal.value.arcs))


def test_step_3_stitches(start):
    user = start()
    user.press("Cloth stitch")
    user.sees(work := ROSE.with_stitch("CTC"))
    shown = lacesat.diagrams(work)
    x, y, _ = next(place for place in shown.stitches if place[2] == "b2")
    expect(user["#legend"]).to_contain_text("CTC cloth stitch")
    expect(user["#legend"]).not_to_contain_text("CTpCT")
    user.page.mouse.click(*user.at("#pairs svg", x, y))
    user.press("Honeycomb")
    user.sees(work := work.with_stitch("CTTpCTT", "b2"))
    user.page.get_by_label("its mirror images").check()
    expect(user["#pairs .image"].first).to_be_visible()
    for word in ("whole stitch", "ctll"):
        user.set("Type a stitch", word)
        user.press("Apply")
        expect(user["#error"]).to_be_visible(visible=word != "ctll")
    user.sees(work := work.with_stitch("CTLL", "b2", images=True))

    expect(user["#legend"]).to_contain_text("CT half stitch")
    user.page.mouse.click(*user.at("#threads svg", *lacesat.diagrams(work).threads[10][20]))
    user.sees(work := work.changed(threads={"11": "#0072b2"}))
    expect(user["#threads .tag"].first).to_have_text("11")

    for label, value in {
        "Left edge": "Winkie pin",
        "Width": 16,
        "Grid angle": 52,
        "wraps": 30,
    }.items():
        user.set(label, value)
    user.sees(work := strip(work, edge=["winkie", "straight"], width=16, angle=52, wraps=30))
    user.set("Show", "True size")
    shown = lacesat.diagrams(work)
    millimetre = user["#ruler"].bounding_box()["width"] / 50
    assert millimetre == pytest.approx(96 / 25.4, rel=0.01)
    width = user["#threads img"].bounding_box()["width"] / millimetre
    assert width == pytest.approx(shown.size[0] * shown.scale, rel=0.01)

    user.press("Compare stitches")
    expect(user["#variations .card"]).to_have_count(len(STITCHES))
    user.press("Plait: CTCTCT")
    user.sees(last := work.with_stitch("CTCTCT", "b2", images=True))
    user.press("Undo")
    user.sees(work)
    user.press("Redo")
    assert user.work() == last


def test_a_tap_counts_on_the_threads_that_are_shown_before_their_pairs_are(start):
    user = start()
    expect(user["#legend li"].first).to_be_visible()
    user.page.evaluate("""() => {
        const held = new Promise((resolve) => (window.release = resolve));
        const { decode } = HTMLImageElement.prototype;
        HTMLImageElement.prototype.decode = async function () {
            if (this.alt === "Pair diagram") await held;
            return decode.call(this);
        };
    }""")
    user.press("Cloth stitch")
    user.sees(work := ROSE.with_stitch("CTC"))
    place = lacesat.diagrams(work).threads[10][20]
    gaps = [min(dist(place, p) for p in course) for course in lacesat.diagrams(ROSE).threads]
    assert min(gaps) < gaps[10], "another thread lay there before"
    user.page.mouse.click(*user.at("#threads svg", *place))
    user.page.evaluate("release()")
    expect(user["#followed li"]).to_have_count(1)
    assert list(user.work()["threads"]) == ["11"]


def test_steps_4_and_5_a_piece_and_taking_it_away(start, cli, tmp_path):
    user = start()
    user.press("4 A piece")
    expect(user["#plan .rim"]).to_be_visible()
    box = user.button("Spider").bounding_box()
    user.drag((box["x"] + 9, box["y"] + 9), user.at("#plan", 7, 20))
    user.press("Diamond")
    expect(user[".region"]).to_have_count(2)
    user.set("Worked in", "Half stitch")
    user.drag(user.at("#plan", 7, 20), user.at("#plan", 7, 18))
    expect(user[".region"].first).to_have_accessible_name("spider 1, at column 8, row 19")
    user.press("Join it up")
    expect(user["#joined-facts"]).to_contain_text("18 pairs")
    work = user.work()
    kinds = [placed.motif.kind for placed in work.piece.motifs]
    assert kinds == ["spider with 12 legs", "diamond in half stitch"]
    user.sees(work.piece, "#away-piece")

    user.set("Title", title := "<img src=x onerror=alert(1)> Åsa's")
    for part, words in (("piece", "spider with 12 legs"), ("ground", "rose ground")):
        file, name = user.download(user[f"#away-{part}"].get_by_text("Whole pattern"))
        cover = PdfReader(file).pages[0].extract_text()
        assert title in cover and words in cover
        assert name == "img src x onerror alert 1 Åsa s pattern.pdf"
    assert user.download(user.button("Pair diagram"))[0].read_bytes().startswith(b"\x89PNG")
    user.set("Pictures as", "SVG")
    lacesat.draw(work, tmp_path / "own.svg", kind="thread")
    file, _ = user.download(user.button("Thread diagram"))
    assert file.read_bytes() == (tmp_path / "own.svg").read_bytes()
    file, _ = user.download(user.button("Inkscape template"))
    assert lacesat.read_one(file).ground == ROSE.lace.ground
    user.press("GroundForge link")
    link = user.page.get_by_role("link").get_attribute("href")
    assert "footside" in link and lacesat.convert(link, "links") == lacesat.convert(ROSE, "links")

    file, name = user.download(user.button("Download a studio file"))
    assert name.endswith(".lace.json") and cli("verify", file).code == 0
    user.press("3 Stitches", "Plait")
    user.sees(work.with_stitch("CTCTCT"))
    expect(user["#facts"]).to_contain_text(title)
    user["#file"].set_input_files(file)
    user.sees(work)
    assert user.work() == work.changed(title=title)


def test_a_long_join_shows_progress_and_can_be_cancelled(start, tmp_path):
    (tmp_path / "slow.json").write_text(json.dumps(SLOW))
    user = start("slow.json")
    user.press("4 A piece", "Join it up")
    joining = user["#jobs div"].filter(has_text="Joining")
    expect(joining.get_by_role("progressbar")).to_be_visible()
    user.press("3 Stitches", "Cloth stitch")
    user.sees(ROSE.with_stitch("CTC"))
    joining.get_by_role("button", name="Cancel").click()
    expect(user["#notes"]).to_have_text("Cancelled.")
    assert user.work().piece is None


def test_no_work_is_lost(start):
    user = start()
    user.press("Cloth stitch", "Plait", "Undo")
    expect(user["#redo"]).to_be_enabled()
    user.page.reload()
    user.sees(cloth := ROSE.with_stitch("CTC"))
    user.waits()
    assert not start.trouble
    user.server.process.kill()
    user.press("Dieppe")
    expect(user["#stopped"]).to_contain_text("Start it again")
    assert Project.of(user.download(user["#stopped .save"])[0]) == cloth
    user.page.close()
    start.trouble.clear()  # the refused connection
    user = start()
    user.sees(cloth)
    user.press("Redo")
    user.sees(plait := ROSE.with_stitch("CTCTCT"))
    user = start("kat")
    user.sees(Project.of("kat"))
    user.press("Undo")
    user.sees(plait)


def test_by_keyboard(start):
    user = start()
    expect(user["#legend li"].first).to_be_visible()

    def keys(target, *presses):
        for _ in range(60):
            if target.evaluate("element => element === document.activeElement"):
                return [user.page.keyboard.press(key) for key in presses]
            user.page.keyboard.press("Tab")
        pytest.fail("Tab does not reach it")

    keys(user["#pairs"], "ArrowDown", "ArrowRight")
    name = user["#target select"].input_value()
    keys(user["#threads"], "ArrowRight", "ArrowRight", "Enter")
    keys(user.button("Plait"), "Enter")
    user.sees(work := ROSE.with_stitch("CTCTCT", name).changed(threads={"2": "#0072b2"}))
    user.page.keyboard.press("Control+z")
    user.sees(work.changed(lace=ROSE["lace"]))
    keys(user.button("2 Or draw one"), "Enter")
    expect(user["#paper .dot"].first).to_be_visible()
    keys(user["#paper"], "Enter", "ArrowRight", "ArrowDown", "Enter")
    keys(user.button("4 A piece"), "Enter")
    keys(user.button("Star"), "Enter")
    keys(user[".region"], "ArrowDown")
    expect(user[".region"]).to_have_accessible_name("star 1, at column 8, row 8")
    user.page.keyboard.press("Delete")
    work = user.work()
    assert (work["sketch"]["drawn"], work["design"]["region"]) == ([[0, 0, 1, 1]], [])


def test_by_touch_on_a_tablet(start):
    user = start(size=TABLET)
    finger = user.page.context.new_cdp_session(user.page)

    def swipe(start, end):
        for kind, points in (("Start", [start]), ("Move", [end]), ("End", [])):
            touches = [{"x": x, "y": y} for x, y in points]
            finger.send(
                "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": touches}
            )

    expect(user["#legend li"].first).to_be_visible()
    x, y, name = lacesat.diagrams(ROSE).stitches[60]
    user.page.touchscreen.tap(*user.at("#pairs svg", x, y))
    user.button("Dieppe").tap()
    user.sees(ROSE.with_stitch("CTpCTT", name))
    user.button("2 Or draw one").tap()
    expect(user["#paper .dot"].first).to_be_visible()
    swipe(user.at("#paper", 0, 0), user.at("#paper", 0, 2))
    expect(user["#paper .own .drawn.line"]).to_have_count(1)
    user.button("4 A piece").click()
    expect(user["#plan .rim"]).to_be_visible()
    box = user.button("Fan").bounding_box()
    swipe((box["x"] + 9, box["y"] + 9), user.at("#plan", 12, 10))
    expect(user[".region"]).to_have_accessible_name("fan 1, at column 15, row 11")
    for view in user["nav button"].all():
        view.click()
        assert user.page.evaluate("document.documentElement.scrollWidth") <= TABLET["width"]
        user.waits()
        heights = user["button"].evaluate_all("all => all.map((b) => b.offsetHeight)")
        assert min(height for height in heights if height) >= 44

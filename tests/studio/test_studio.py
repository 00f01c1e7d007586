"""The studio in Chromium: its five steps, and that it shows the truth and loses nothing.

The tests share one server and one browser. A console error, or a request to anything but a test's
own server, fails the test.
"""

import json
import random
import sqlite3
from contextlib import closing

import pytest
from conftest import composed, long, slow, studio
from hasty_user import SNAPSHOT, WORKING_VIEWS, Hasty, snapshot
from playwright.sync_api import expect
from pypdf import PdfReader
from studio_user import ROSE, TORCHON, User, history, save, small, with_strip
from test_studio_server import SLOW

import lacesat
from lacesat.studio.shelf import FIRST_DESIGN
from lacesat.studio.words import STITCHES

LAPTOP = {"width": 1366, "height": 700}
TABLET, PHONE = {"width": 820, "height": 1110}, {"width": 390, "height": 800}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with studio(tmp_path_factory.mktemp("studio")) as server:
        yield server


@pytest.fixture(scope="module")
def context(browser):
    with browser.new_context(viewport=LAPTOP) as context:
        context.set_default_timeout(90_000)
        yield context


@pytest.fixture
def start(server, context):
    """Gives a function that saves some steps, if any are given, and opens a tab at a view."""
    trouble = []

    def started(view, *projects, server=server, context=context):
        save(server, *projects)
        return User(context, server, view, trouble)

    started.trouble = trouble
    history(server, "present", settings={"paper": "a4", "ending": "png", "millimetre": 3.78})
    yield started
    found = list(trouble)
    for page in context.pages:
        page.close()
    assert found == []


@pytest.mark.long
def test_step_1_choosing_a_ground(start, tmp_path):
    user = start("ground", ROSE)
    user.press("Kat ground")
    user.sees(small("kat"))

    user.press("1 Choose a ground")
    user.field("Every ground with").check()
    user.press("Show more")
    expect(user["#no-more"]).to_be_visible()
    expect(user["#more"]).to_be_hidden()
    count = len(list(lacesat.graphs(5, jobs=1)))
    expect(user["#found .card"]).to_have_text([f"Number {n + 1}" for n in range(count)])
    user.set("Stitches in a repeat", 3)
    user.waits()
    expect(user["#found .card"]).to_have_count(3)
    user.press("Number 2")
    user.sees(small(graph := list(lacesat.graphs(3, jobs=1))[1]))
    expect(user.button("Put it on a grid")).to_be_in_viewport(ratio=1)
    user.press("2 Or draw one", "Start from my ground", "Put it on a grid")
    expect(user["#notes"]).to_contain_text("The ground is now on a grid")
    expect(user.button("Put it on a grid")).to_be_hidden()
    work = user.work()
    assert lacesat.convert(work, "links") == str(graph) != work["lace"]["ground"]

    user.press("1 Choose a ground")
    link = "https://d-bl.github.io/GroundForge/tiles?tile=5-,-5&tileStitch=ctct"
    user.set("A GroundForge link", link)
    user.press("Open this")
    user.sees(work.with_lace(lacesat.read_one(link)))

    user.drop({"<b>two.csv": 'name,tile\nfirst,"8,1"\nsecond,"483,348,834"\n'})
    expect(user["#found-heading"]).to_contain_text("<b>two.csv")
    user.press("Ground 2")
    user.sees(work.with_lace(lacesat.read_one("bias")))
    (tmp_path / "fans.toml").write_text(lacesat.example("fans").text)
    user["#file"].set_input_files(tmp_path / "fans.toml")
    expect(user[".region"]).to_have_text(["fan 1", "star 2"])


@pytest.mark.long
def test_step_2_drawing_a_ground(start):
    user = start("draw", ROSE)
    expect(user["#troubles"]).to_contain_text("No pair is drawn yet")
    for dot in ((0, 0), (1, 1)):
        user.page.mouse.click(*user.at("#paper", *dot))
    crossing = user.at("#paper", 1, 0), user.at("#paper", 0, 1)
    user.drag(*crossing)
    expect(user["#troubles"]).to_contain_text("from a1 to b2 runs into the pair from b1 to a2")
    expect(user["#paper .own .fault"]).to_have_count(2)
    user.drag(*crossing)
    user.set("Finish with", "Mirrors both ways")
    user.press("Finish it")
    expect(user["#troubles"]).to_contain_text("way 1")
    first = user.work().sketch
    user.drag(user.at("#paper", 2, 1), user.at("#paper", 2, 3))
    expect(user["#paper .own .drawn.line"]).to_have_count(2)
    for way in (1, 2):
        user.press("Another")
        expect(user["#troubles"]).to_contain_text(f"way {way}")
    user.set("Finish with", "Quarter turns and mirrors")
    expect(user["#troubles"]).to_contain_text("lacks the symmetry")
    expect(user["#troubles .done"]).to_have_count(0)
    user.waits()
    user.press("Use this ground")
    ground = user.work().lace.ground
    assert lacesat.verify(ground) and first != ground and ground.arcs > {(0, 0, 1, 1), (2, 1, 0, 2)}
    assert lacesat.describe(ground).symmetry in ("pmm", "cmm", "p4m", "p4g")

    user.press("2 Or draw one", "Rub out all")
    expect(user["#notes"]).to_contain_text("dashed pairs")
    for ends in (((0, 0), (2, 0)), ((1, 1), (1, 3)), ((3, 2), (2, 3))):
        user.drag(*(user.at("#paper", *end) for end in ends))
    user.press("Finish it")
    expect(user["#blame"]).to_contain_text("cannot be finished with this symmetry")
    expect(user["#troubles"]).to_be_hidden()
    sketch = lacesat.Ground.from_arcs("4x4", [(0, 0, 2, 0), (1, 1, 0, 2), (3, 2, -1, 1)])
    with pytest.raises(lacesat.NoFinish) as refusal:
        next(lacesat.finish(sketch, symmetry="p4m"))
    expect(user["#paper .own .fault"]).to_have_count(len(refusal.value.arcs))

    user.set("Rows", 2)
    expect(user["#notes"]).to_have_text("That took away 1 pair of your drawing.")
    expect(user["#blame"]).to_be_hidden()
    user.press("Undo that")
    assert user.work().sketch == sketch


CARD_AT = "([x, y]) => document.elementFromPoint(x, y).closest('.card').textContent"


@pytest.mark.long
def test_step_3_stitches(start):
    user = start("stitches", ROSE)
    user.press("Cloth stitch")
    user.sees(work := ROSE.with_stitch("CTC"))
    expect(user["#legend"]).to_contain_text("CTC cloth stitch")
    expect(user["#legend"]).to_contain_text("one more twist")
    expect(user["#legend"]).not_to_contain_text("CTpCT")
    places = lacesat.diagrams(work, to_scale=True).stitches
    x, y, _ = next(place for place in places if place[2] == "b1")
    user.page.mouse.click(*user.at("#pairs svg", x, y))
    user.press("Honeycomb")
    user.sees(work := work.with_stitch("CTTpCTT", "b1"))
    user.field("its mirror images").check()
    expect(user["#pairs .image"].first).to_be_visible()
    for word in ("whole stitch", "plait", "ctclll"):
        user.field("Type a stitch").fill(word)
        user.page.keyboard.press("Enter")
        user.waits()
        expect(user["#error"]).to_be_visible(visible=word == "whole stitch")
    assert user.work().stitches["d1"] == "CTCRRR"
    user.page.keyboard.press("Control+z")  # with the focus still in the field
    user.sees(work := work.with_stitch("CTCTCT", "b1", images=True))

    course = lacesat.diagrams(work, to_scale=True).threads[10]
    user.page.mouse.click(*user.at("#threads svg[viewBox]", *course[8]))
    user.sees(work := work.changed(threads={"11": "#0072b2"}))
    expect(user["#threads .tag"].first).to_have_text("11")
    picker = user.field("Colour of thread 11").element_handle()
    for colour in ("#ff0000", "#00ff00"):  # Safari closes a picker whose input is replaced
        picker.fill(colour)
        user.sees(work := work.changed(threads={"11": colour}))

    fields = {"Left edge": "Winkie pin", "Width": 6, "Grid angle": 52, "wraps": 30}
    for label, value in fields.items():
        user.set(label, value)
    user.sees(work := with_strip(work, edge=["winkie", "straight"], width=6, angle=52, wraps=30))

    user.button("Cloth and twist").scroll_into_view_if_needed()
    beneath = user.button("Cloth and twist").bounding_box()
    x, y = beneath["x"] + 20, beneath["y"] + 20
    user.press("Compare stitches")
    expect(user["#variations .card"]).to_have_count(len(STITCHES))
    expect(user["#variations .card"].last.locator(".chosen").first).to_be_visible()
    word = user.page.evaluate(CARD_AT, [x, y]).split()[-1]
    user.page.mouse.dblclick(x, y)  # whose second click would reach the palette
    user.sees(last := work.with_stitch(word, "b1", images=True))
    user.press("Undo")
    user.sees(work)
    user.press("Redo")
    assert user.work() == last


@pytest.mark.long
def test_true_size_follows_a_real_drag_and_is_kept_by_the_server(start):
    user = start("stitches", TORCHON)
    user.set("Show", "True size")
    box, values = user["#screen"].bounding_box(), []
    user.page.mouse.move(box["x"] + box["width"] * 0.26, y := box["y"] + box["height"] / 2)
    user.page.mouse.down()
    for share in (0.35, 0.45, 0.55, 0.65):
        user.page.mouse.move(box["x"] + box["width"] * share, y)
        values.append(float(user["#screen"].input_value()))
        assert values[-1] == pytest.approx(2 + 7 * share, abs=0.2)
    user.page.mouse.up()
    user.waits()
    assert history(user.server, "present")["settings"]["millimetre"] == values[-1]

    user.page.reload()
    user.set("Show", "True size")
    user.sees(TORCHON)
    shown = lacesat.diagrams(TORCHON, to_scale=True)
    millimetre = user["#ruler"].bounding_box()["width"] / 50
    assert millimetre == pytest.approx(values[-1], rel=0.01) and not user.page.context.cookies()
    width = user["#threads img"].bounding_box()["width"] / millimetre
    assert width == pytest.approx(shown.size[0] * shown.scale, rel=0.01)


@pytest.mark.long
def test_steps_4_and_5_a_piece_and_taking_it_away(start, cli, tmp_path):
    user = start("piece", ROSE)
    user.set("Length", 24)
    user.waits()
    box = user.button("Spider").bounding_box()
    user.drag((box["x"] + 9, box["y"] + 9), user.at("#plan", 7, 14))
    user.press("Diamond")
    expect(user["#region-name"]).to_have_text("diamond 2")
    user.set("Worked in", "Half stitch")
    user.waits()
    user.field("Radius").fill("2")  # which is for the diamond, though the spider is taken next
    user.drag(user.at("#plan", 7, 14), user.at("#plan", 7, 16))
    expect(user[".region"].first).to_have_accessible_name("spider 1, at column 8, row 17")
    expect(user["[name=background] option"]).to_have_count(2)  # Safari shows hidden ones
    user.press("Join it up")
    expect(user["#joined-facts"]).to_contain_text("18 pairs")
    work = user.work()
    assert work["design"]["region"][1]["radius"] == 2
    kinds = [placed.motif.kind for placed in work.piece.motifs]
    assert kinds == ["spider with 12 legs", "diamond in half stitch"]
    user.press("5 Take it away")
    user.sees(work.piece, "#away-piece .picture")

    user.set("Title", title := "<img src=x onerror=alert(1)> Märta’s")
    user.set("Paper", "A3")
    for part, box in (("piece", "#away-piece"), ("strip", "#away-ground")):
        file, name = user.download(user[box].get_by_text("Pricking"))
        page = PdfReader(file).pages[0]
        assert "Märta’s" in page.extract_text() and round(page.mediabox.width * 25.4 / 72) == 297
        assert name == f"img src=x onerror=alert(1) Märta’s {part} pricking.pdf"
    assert user.download(user.button("Pair diagram"))[0].read_bytes().startswith(b"\x89PNG")
    user.set("Pictures as", "SVG")
    lacesat.draw(work, tmp_path / "own.svg", kind="thread")
    file, _ = user.download(user.button("Thread diagram"))
    assert file.read_bytes() == (tmp_path / "own.svg").read_bytes()
    file, _ = user.download(user.button("Inkscape template"))
    assert lacesat.read_one(file).ground == ROSE.lace.ground
    expect(user["#notes"]).to_contain_text("The template lacks the stitches")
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


@pytest.mark.long
def test_by_keyboard(start):
    user = start("stitches", first := with_strip(TORCHON, length=16))

    def keys(target, *presses):
        user.waits()
        for _ in range(60):
            if target.evaluate("element => element === document.activeElement"):
                return [user.page.keyboard.press(key) for key in presses]
            user.page.keyboard.press("Tab")
        pytest.fail("Tab does not reach it")

    user.set("Show", "Close up")
    keys(user["#pairs"], *["ArrowDown"] * 9)
    frame = user["#pairs"].bounding_box()
    scrolled = user["#pairs"].evaluate("frame => frame.scrollTop")
    user.until("(top) => document.querySelector('#threads').scrollTop === top", scrolled)
    ring = user["#threads .chosen"].bounding_box()
    assert scrolled > 100 and frame["y"] < ring["y"] < frame["y"] + frame["height"] - ring["height"]
    name = user["#target select"].input_value()
    keys(user["#threads"], "ArrowRight", "ArrowRight", "Enter")
    keys(user.button("Torchon"), "Tab", "Enter")
    user.sees(work := first.with_stitch("CT", name).changed(threads={"2": "#0072b2"}))
    user.page.keyboard.press("Control+z")
    user.sees(work.changed(lace=first["lace"]))
    user.press("2 Or draw one")
    keys(user["#paper"], "Enter", "ArrowRight", "ArrowDown", "Enter")
    user.press("4 A piece")
    keys(user.button("Star"), "Enter")
    keys(user[".region"], "ArrowDown")
    expect(user[".region"]).to_have_accessible_name("star 1, at column 8, row 8")
    user.page.keyboard.press("Delete")
    work = user.work()
    assert (work["sketch"]["drawn"], work["design"]["region"]) == ([[0, 0, 1, 1]], [])


CUT_OFF = """() => {
    const shown = (kinds) => [...document.querySelectorAll(kinds)].filter((e) => e.offsetWidth);
    const cut = shown("select").filter((menu) => {
        const free = menu.cloneNode(true);  // which is as wide as its longest option needs
        Object.assign(free.style, { position: "fixed", width: "max-content" });
        menu.after(free);
        const needed = free.offsetWidth;
        free.remove();
        return menu.offsetWidth < needed;
    });
    const isOutside = (element) => element.getBoundingClientRect().right > innerWidth;
    const outside = shown("button, select, input").filter(isOutside);
    return [...cut, ...outside].map((element) => element.name || element.textContent);
}"""


@pytest.mark.long
def test_by_touch_on_a_tablet_and_a_phone(start, browser):
    with browser.new_context(viewport=TABLET, has_touch=True) as touched:
        user = start("stitches", ROSE, context=touched)
        finger = touched.new_cdp_session(user.page)

        def swipe(start, end):
            for kind, points in (("Start", [start]), ("Move", [end]), ("End", [])):
                touches = [{"x": x, "y": y} for x, y in points]
                event = {"type": f"touch{kind}", "touchPoints": touches}
                finger.send("Input.dispatchTouchEvent", event)

        places = lacesat.diagrams(ROSE, to_scale=True).stitches
        x, y, name = next(place for place in places if place[2] == "b2")
        user.page.touchscreen.tap(*user.at("#pairs svg", x, y))
        user.button("Dieppe").tap()
        user.sees(ROSE.with_stitch("CTpCTT", name))
        user.button("2 Or draw one").tap()
        user.waits()
        swipe(user.at("#paper", 0, 0), user.at("#paper", 0, 2))
        expect(user["#paper .own .drawn.line"]).to_have_count(1)
        user.button("4 A piece").click()
        user.waits()
        box = user.button("Fan").bounding_box()
        swipe((box["x"] + 9, box["y"] + 9), user.at("#plan", 12, 10))
        expect(user[".region"]).to_have_accessible_name("fan 1, at column 15, row 11")

        user.press("1 Choose a ground")
        user.field("Symmetric grounds").check()
        for view in user["nav button"].all():
            view.click()
            for size in (PHONE, TABLET):
                user.page.set_viewport_size(size)
                assert user.page.evaluate("document.documentElement.scrollWidth") <= size["width"]
                assert user.page.evaluate(CUT_OFF) == [], (view.inner_text(), size)
            heights = user["button"].evaluate_all("all => all.map((b) => b.offsetHeight)")
            assert min(height for height in heights if height) >= 44
        user.waits()


def joined(**keys):
    design = {"width": 4, "length": 4} | keys
    return TORCHON.changed(design=design).with_piece(composed(design))


@pytest.mark.long
def test_quick_undos_and_visits_leave_the_picture_of_the_piece_that_is_held(start):
    corner, mat = joined(form="corner", repeats=2), joined(form="ring", length=8)
    user = start("away", corner, mat.changed(piece=None), mat)
    user.press("Undo", "Undo")
    user.sees(corner.piece, "#away-piece .picture")
    release = user.holds_back("preview")
    user.press("Redo", "Redo")
    expect(user["#away-piece .picture"]).to_have_class("picture is-stale is-faded")
    user.press("Undo", "Undo")
    expect(user["#redo"]).to_be_enabled()
    release()
    user.sees(corner.piece, "#away-piece .picture")

    release = user.holds_back("preview")
    user.press("4 A piece", "Redo", "Redo", "5 Take it away", "4 A piece")
    release()
    user.sees(mat.piece, "#joined")


@pytest.mark.long
def test_the_fields_and_the_heading_say_what_is_drawn(start):
    user = start("stitches", TORCHON)
    user.set("Width", 150)
    expect(user["#error"]).to_contain_text("takes a whole number from 1 to 100")
    expect(user.field("Width")).to_have_value("4")

    user.field("leave the grid").check()
    expect(user.field("Left edge")).to_have_value("plain")
    expect(user.field("Right passives")).to_have_value("0")
    user.field("leave the grid").uncheck()
    expect(user.field("Left edge")).to_have_value("straight")

    user.waits()
    user.page.route("**/api/show", lambda route: None, times=1)
    user.set("Width", 6)
    user.press("Cancel")
    expect(user["#remarks"]).to_have_text("Drawing was cancelled.")
    expect(user["#facts"]).to_have_text("")
    expect(user["#threads img"]).to_be_hidden()
    user.press("Try again")
    user.sees(with_strip(TORCHON, width=6))


@pytest.mark.long
def test_two_tabs_keep_each_others_changes(start):
    first, second = start("stitches", TORCHON), start("stitches")
    first.press("Cloth stitch")
    first.set("Width", 6)
    second.sees(work := with_strip(TORCHON.with_stitch("CTC"), width=6))
    expect(second.field("Width")).to_have_value("6")

    save(first.server, work := work.changed(threads={"2": "#ff0000"}))  # of which no tab is told
    second.set("Length", 6)
    for user in (second, first):
        user.sees(with_strip(work, length=6))
    first.press("Undo")
    expect(second["#redo"]).to_be_enabled()
    save(first.server, ROSE)
    second.page.evaluate("dispatchEvent(new Event('focus'))")
    second.sees(ROSE)


@pytest.mark.long
def test_what_goes_out_of_sight_is_named_and_a_paste_by_mistake_changes_nothing(start):
    region = [{"motif": "spider", "centre": [7, 6]}, {"motif": "star", "centre": [7, 16]}]
    one, two = (TORCHON.changed(design=FIRST_DESIGN | {"region": region[:n]}) for n in (1, 2))
    user = start("stitches", one, two)
    user.press("Undo")
    expect(user["#notes"]).to_have_text("Undo took away star 2.")
    user.press("Redo")
    expect(user["#notes"]).to_have_text("Redo brought back star 2.")
    for step, label, value in (("3 Stitches", "Width", 5), ("5 Take it away", "Title", "Collar")):
        user.press(step)
        for text in (value, value * 2):
            user.set(label, text)
            user.waits()
            expect(user["#notes"]).to_be_hidden()
    before = user.work()

    user.drop({"size.txt": "Width: 4 cm\nLength: 18 cm", "kat.txt": "kat"})
    expect(user["#notes"]).to_contain_text(
        "Opened size.txt. Opened kat.txt. "
        "That took away the title “CollarCollar”, spider 1 and star 2."
    )
    assert user.work().name == "Kat ground"
    user.press("Undo that")
    assert user.work() == before
    user.drop({"same.lace.json": str(before.with_stitch("CT", "a1"))})
    expect(user["#notes"]).to_contain_text("Opened same.lace.json.")
    user.waits()
    expect(user["#take-back"]).to_be_hidden()
    user.press("Undo")

    user.page.context.grant_permissions(["clipboard-write", "clipboard-read"])
    user.page.evaluate("navigator.clipboard.writeText('12345')")
    user.page.keyboard.press("Control+v")
    expect(user["#error"]).to_contain_text("'12345' is no")
    assert user.work() == before


@pytest.mark.slow
def test_a_long_join_shows_progress_and_can_be_cancelled(start):
    user = start("piece", ROSE.changed(design=SLOW["design"]))
    user.press("Join it up")
    joining = user["#jobs div"].filter(has_text="Joining")
    expect(joining.get_by_role("progressbar")).to_be_visible()
    user.press("3 Stitches", "Cloth stitch")
    expect(user["#legend"]).not_to_contain_text("CTpCT")
    joining.get_by_role("button", name="Cancel").click()
    expect(user["#notes"]).to_contain_text("Cancelled.")
    assert user.work().piece is None


@pytest.mark.long
def test_a_locked_or_stopped_studio_says_what_is_saved_and_resumes_there(start, context, tmp_path):
    impatient = "import lacesat.studio.history as h; h.SECONDS_TO_WAIT = 0.2"
    with studio(tmp_path, before=impatient) as own:
        context.add_cookies([{"name": "lacesat-mm", "value": "4.5", "url": own.address}])
        user = start("away", TORCHON, server=own)
        context.clear_cookies()  # where earlier releases kept the calibration
        assert history(own, "present")["settings"]["millimetre"] == 4.5
        user.set("Paper", "Letter")
        user.waits()
        with closing(sqlite3.connect(tmp_path / "studio.sqlite")) as other:
            other.execute("BEGIN EXCLUSIVE")
            user.set("Title", "Saved")
            expect(user["#stopped"]).to_contain_text("another program is using it")
        user["#retry"].click()
        assert user.work()["title"] == "Saved"

        own.process.kill()
        user.set("Title", "Unsaved")
        expect(user["#stopped"]).to_contain_text("Start it again")
        expect(user["#stopped"]).to_contain_text("Your last change is not saved")
        assert (
            json.loads(user.download(user["#stopped .save"])[0].read_text())["title"] == "Unsaved"
        )
        user.page.close()
    start.trouble.clear()  # the refused calls
    with studio(tmp_path) as own:
        user = start("", server=own)
        expect(user["[aria-current]"]).to_have_text("5 Take it away")
        expect(user.field("Paper")).to_have_value("letter")
        expect(user.field("Title")).to_have_value("Saved")
        user.page.close()


@pytest.mark.parametrize(("seed", "rounds"), [long(1, 1), slow(2, 8), slow(3, 8)])
def test_after_quick_random_moves_each_tab_equals_a_fresh_one(start, server, seed, rounds):
    chance, piece = random.Random(seed), joined(width=9, length=12)
    tabs = [start("stitches", TORCHON, piece), start("piece")]
    visited, first_step = set(), history(server, "present")["step"]
    for _ in range(rounds):
        for _ in range(40):
            visited.add(Hasty(chance.choice(tabs), chance).move())
        for user in tabs * 2:  # twice, as one that comes to rest may yet wake the other
            user.waits()
        # Each tab as it came to rest, and then in the other steps, which it drew earlier.
        seen = [user.page.evaluate(SNAPSHOT, False) for user in tabs]
        user = chance.choice(tabs)
        seen += [snapshot(user, view) for view in chance.sample(WORKING_VIEWS, 4)]
        fresh = start(seen[0]["view"])
        for shown in seen:
            assert shown == snapshot(fresh, shown["view"], shown["isBlamed"])
        fresh.page.close()
    assert len(visited) >= min(rounds + 1, 5) and history(server, "present")["step"] != first_step

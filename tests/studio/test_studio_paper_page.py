"""In Chromium: the page's stitches, titles and thread numbers, and what it prints of them."""

import pytest
from conftest import studio
from playwright.sync_api import expect
from pypdf import PdfReader
from studio_user import TORCHON, User, save, with_strip
from test_studio_paper import differences
from test_studio_tasks import ask

import lacesat

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with studio(tmp_path_factory.mktemp("studio")) as server:
        yield server


@pytest.fixture
def start(browser, server):
    """Gives a function that saves a project, and opens a tab at a view."""
    trouble = []

    def started(view, project):
        save(server, project)
        return User(context, server, view, trouble)

    with browser.new_context(viewport={"width": 1280, "height": 800}) as context:
        context.set_default_timeout(90_000)
        yield started
        assert trouble == []


def test_the_stitch_that_is_tapped_is_printed(start):
    user = start("stitches", TORCHON)
    user["#palette button[value=CT]"].click()
    user.sees(half := TORCHON.with_stitch("CT"))
    shown = ask("show", half)
    expect(user["#facts"]).to_contain_text(shown["facts"])
    user.press("5 ")
    pdf, _ = user.download(user["#away-ground button.main"])
    assert differences(pdf, shown) == []


def test_a_name_from_the_legend_can_be_typed(start):
    honeycomb = TORCHON.with_stitch("CTTpCTTTTpCT")
    user = start("stitches", honeycomb)
    word, name = user["#legend li"].filter(has_text="CTTpC").inner_text().strip().split(" ", 1)
    user["#palette button[value=CT]"].click()
    user.sees(TORCHON.with_stitch("CT"))
    user.set("Type a stitch", name)
    user.press("Apply")
    user.sees(honeycomb)
    assert user.work()["lace"]["stitch"] == word


def test_thread_numbers_keep_their_size_and_lie_on_their_thread(start):
    heights = []
    for length in (4, 100):
        project = with_strip(TORCHON, length=length).changed(threads={"3": "red"})
        user = start("stitches", project)
        first = lacesat.diagrams(project, to_scale=True).threads[2][0]
        for zoom in ("whole", "close"):
            user["#zoom"].select_option(zoom)
            user.waits()
            box = user["#threads .tag"].first.bounding_box()
            middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
            assert middle == pytest.approx(user.at("#threads svg[viewBox]", *first), abs=2)
            heights.append(box["height"])
    assert 12 < min(heights) <= max(heights) < min(heights) + 1 < 30


def test_a_deleted_title_is_not_printed(start):
    design = {"width": 5, "length": 9, "edge": "twisted", "title": "Own"}
    joined = TORCHON.changed(design=design, title="Old")
    user = start("away", joined.with_piece(lacesat.compose(joined)))

    def heading():
        user.waits()
        pdf, name = user.download(user["#away-piece"].get_by_role("button", name="Pricking"))
        return PdfReader(pdf).pages[0].extract_text().splitlines()[0], name

    expect(user["#own-title"]).to_be_hidden()
    user.set("Title", "")
    expect(user["#own-title"]).to_contain_text("The piece is titled “Own”.")
    assert heading() == ("Pricking for Own", "Own piece pricking.pdf")
    user.press("Remove that title")
    expect(user["#own-title"]).to_be_hidden()
    assert heading() == ("Pricking for A piece of lace", "lace piece pricking.pdf")

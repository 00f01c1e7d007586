"""The plan of step 4 in Chromium: things land where they work, by tap, drag and arrow key."""

import pytest
from playwright.sync_api import expect
from studio_user import TORCHON
from test_studio import context, server, start  # noqa: F401 (fixtures)


@pytest.mark.long
def test_two_spiders_on_a_narrower_piece_are_dragged_nudged_and_joined(start):  # noqa: F811
    user = start("piece", TORCHON)
    user.press("Spider", "Spider")
    user.waits()
    user.set("Width", 11)
    second = user[".region"].nth(1)
    expect(second).to_have_accessible_name("spider 2, at column 6, row 17")
    user.waits()
    user.drag(user.at("#plan", 5, 16), user.at("#plan", 6, 17))
    expect(second).to_have_accessible_name("spider 2, at column 7, row 18")
    user.waits()

    second.focus()
    for key in ("ArrowLeft", "ArrowLeft"):
        user.page.keyboard.press(key)
    expect(second).to_have_accessible_name("spider 2, at column 5, row 18")
    for key in ("ArrowRight", "ArrowRight"):
        user.page.keyboard.press(key)
    expect(second).to_have_accessible_name("spider 2, at column 7, row 18")

    user.set("Width", 7)
    expect(user["#error"]).to_contain_text("it works if you make the width 9")
    expect(user.field("Width")).to_have_value("11")
    user.set("Width", 9)
    expect(user["#notes"]).to_contain_text("Moved 'spider 2' 1 row up and 1 column left")
    user.press("Join it up")
    expect(user["#joined-facts"]).to_contain_text("pairs")
    assert len(user.work().piece.motifs) == 2


@pytest.mark.long
def test_a_slow_search_for_a_place_is_shown_and_can_be_cancelled(start):  # noqa: F811
    user = start("piece", TORCHON)
    user.holds_back("add")
    user.press("Spider")
    expect(user.page.get_by_text("Finding a place")).to_be_visible()
    user.press("Cancel")
    user.waits()
    expect(user[".region"]).to_have_count(0)
    expect(user["#error"]).to_be_hidden()

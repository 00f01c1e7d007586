"""The gallery in Chromium."""

import pytest
from conftest import grounds, in_process

import lacesat

pytestmark = pytest.mark.long


@pytest.fixture
def visit(browser):
    """Opens a page offline. Any script error or request to a server fails the test."""
    context, trouble = browser.new_context(offline=True), []

    def open_page(path):
        page = context.new_page()
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("request", lambda r: r.url.startswith("http") and trouble.append(r.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert trouble == []


@pytest.fixture(scope="module")
def gallery_of_3x3(tmp_path_factory):
    path = tmp_path_factory.mktemp("gallery") / "g.html"
    assert lacesat.gallery(grounds("3x3"), path) == (274, 274)
    return path


@pytest.fixture
def page(visit, gallery_of_3x3):
    return visit(gallery_of_3x3)


def all_tiles(page):
    while page.is_visible("#more"):
        page.click("#more")
    return page.locator(".tile").all_text_contents()


def test_filters(page):
    facts = [lacesat.describe(ground) for ground in grounds("3x3")]
    for name, value, test in [
        ("symmetry", "p2 (2222)", lambda d: d.symmetry == "p2"),
        ("holes", "3, 4, 5", lambda d: set(d.holes) == {3, 4, 5}),
        ("vertices", "7", lambda d: d.vertices == 7),
        ("pairs", "4", lambda d: d.pairs == 4),
    ]:
        page.select_option(f"#{name}", value)
        assert all_tiles(page) == [d.ground for d in facts if test(d)] != []
        page.click("#clear")
    page.select_option("#vertices", "7")
    page.select_option("#pairs", "4")
    assert all_tiles(page) == [d.ground for d in facts if (d.vertices, d.pairs) == (7, 4)]


def test_grouping_by_family_from_the_keyboard(page):
    for _ in range(5):
        page.keyboard.press("Tab")
    page.keyboard.press("Space")
    page.focus("#more")
    page.keyboard.press("Enter")
    assert page.evaluate("document.activeElement.className") == "card"
    families = [lacesat.describe(tile).family for tile in all_tiles(page)]
    assert families == sorted(families, key=families.index)
    assert page.locator("h2").count() == len(set(families))


def test_a_cards_link_and_download_are_its_ground(page):
    card = page.locator(".card").nth(7)
    with page.expect_download() as download:
        card.locator(".template").press("Enter")
    assert download.value.suggested_filename.endswith(".txt")
    forms = [download.value.path(), card.locator(".link").get_attribute("href")]
    assert [lacesat.read_one(form).ground for form in forms] == [grounds("3x3")[7]] * 2


def test_it_fits_a_phone(page):
    page.set_viewport_size({"width": 320, "height": 640})
    assert page.evaluate("document.documentElement.scrollWidth") <= 320


@in_process
def test_a_run_past_the_limit_is_sampled_and_paged(visit, tmp_path, cli):
    cli("enumerate", "3x3", "--out", tmp_path / "run")
    outcome = cli("gallery", tmp_path / "run", "--limit", 60, "-o", tmp_path / "g.html")
    assert "sample of 60" in outcome.err
    page = visit(tmp_path / "g.html")
    assert page.text_content("#summary") == "A random sample of 60 of 274 grounds."
    assert page.locator(".card").count() == 48


@pytest.mark.parametrize("title", [None, "</title></script><script>x=1</script> $data"])
def test_names_and_titles_stay_text(visit, tmp_path, cli, title):
    source = tmp_path / "<script>x=1<img src=a onerror=x=1>.txt"
    source.write_text("\n".join(map(str, grounds("2x2", "knight"))))
    cli("gallery", source, "-o", tmp_path / "g.html", *(["--title", title] if title else []))
    page = visit(tmp_path / "g.html")
    assert page.text_content("h1") == page.title() == (title or f"Lace grounds: {source.name}")
    assert page.evaluate("typeof x") == "undefined"
    assert "GroundForge lacks these steps" in page.text_content("#cards")


@in_process
def test_names_drift_and_skipped_grounds_are_shown_as_text(visit, tmp_path):
    name = "</script><img src=a onerror=x=1>"
    table = f"name;tile\n{name};7-,12,88\n<b>bad</b>;5-,--\n;8,1"
    with pytest.raises(lacesat.InputError, match="is written, but lacks 1 "):
        lacesat.gallery(table, tmp_path / "g.html")
    page = visit(tmp_path / "g.html")
    assert page.locator(".name").all_text_contents() == [name]
    assert "on the slant" in page.locator(".facts").first.text_content()
    assert "1 skipped" in page.text_content("#skipped summary")
    assert "<b>bad</b>: line 3" in page.text_content("#skipped li")
    assert page.evaluate("typeof x") == "undefined"

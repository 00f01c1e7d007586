"""What the studio prints is what it shows: the PDF is read back, and held against the screen."""

import io
import re
from base64 import b64decode
from itertools import chain
from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import in_process, long
from lace_checks import pdf_pins
from pypdf import PdfReader, PdfWriter
from studio_user import TORCHON, small, with_strip
from test_studio_tasks import ask

import lacesat
from lacesat import Project
from lacesat.studio.words import STITCHES

pytestmark = in_process

HALF = TORCHON.with_stitch("CT")
STEP = re.compile(r" *\d+ +(?:-?\d+,-?\d+|no\.\d+)? *[\d*+]+ +([CTLRp]+) ?[<>]? *")
REPEAT = re.compile(r"\d+ Work (\d+) to (\d+) again(?:,\s+(\d+)\stimes)?")


def printed(project, kind="pattern", **request):
    answer = ask("export", project, kind=kind, ending="pdf", **request)
    return io.BytesIO(b64decode(answer["file"]))


def pages_headed(pdf, heading):
    """The text of each page with this heading, by the page's index."""
    texts = enumerate(page.extract_text() for page in PdfReader(pdf).pages)
    return {index: text for index, text in texts if text.startswith(heading)}


def stitches_on_paper(pdf):
    """The word of each stitch of the working order, with its repeats spelt out."""
    text = "\n".join(pages_headed(pdf, "Working order").values())
    steps = []
    for found in re.finditer(f"(?m)^{STEP.pattern}$|{REPEAT.pattern}", text):
        word, first, last, times = found.groups()
        if word:
            steps.append([word])
        else:
            steps.append([*chain(*steps[int(first) - 1 : int(last)])] * int(times or 1))
    return [*chain(*steps)]


def pins_on_paper(pdf):
    (index,) = pages_headed(pdf, "Pricking")
    return np.array([complex(x, -y) for x, y in pdf_pins(pdf, index)[1]])


def pins_on_screen(shown):
    """The number of pins in the thread diagram."""
    svg = ElementTree.fromstring(shown["thread_svg"])
    (link,) = svg.find(".//*[@id='pins']/{*}use").attrib.values()
    paths = svg.findall(f".//*[@id='{link[1:]}']/{{*}}path")
    return sum(path.get("d").count("M") for path in paths)


def has_a_hole_under_each(places, holes):
    """Whether each place has a hole within 0.1 mm, when the last place lies on the last hole."""
    gaps = abs((places - places[-1])[:, None] - (holes - holes[-1]))
    return gaps.min(1).max() < 0.1


def differences(pdf, shown):
    """The names of those parts in which a pattern differs from an answer of the task `show`."""
    words, holes, pins = stitches_on_paper(pdf), pins_on_paper(pdf), pins_on_screen(shown)
    # The screen names the word of each stitch of the ground, and has a symbol for each other one.
    names = [name for _, _, name in shown["places"]]
    in_ground = [(word, shown["words"][name]) for word, name in zip(words, names) if name]
    places = [complex(x, y) * shown["scale"] for x, y, _ in shown["places"]]
    pinned = [
        place
        for place, name, word in zip(places, names, words)
        if "p" in shown["words"].get(name, word)
    ]
    how = " ".join(pages_headed(pdf, "How to work").values())
    legend = re.findall(r"(?m)^ *([CTLRp]+): +(.+?) *$", how)
    pairs, size = shown["facts"].split(", ")
    cover = PdfReader(pdf).pages[0].extract_text()
    agrees = {
        "stitches": len(words) == len(names) and all(a == b for a, b in in_ground),
        "pins": len(holes) == pins and has_a_hole_under_each(np.array(pinned), holes),
        "legend": legend == [(word, text) for word, text, _ in shown["legend"]],
        "cover": f"{size}, on {pairs}" in cover
        and f"{len(names)} stitches and {pins} pins" in cover,
    }
    return [part for part, is_same in agrees.items() if not is_same]


@pytest.mark.parametrize("word", [word if word == "CT" else long(word) for word in STITCHES])
def test_each_stitch_of_the_palette_is_printed_as_it_is_shown(word):
    project = with_strip(TORCHON.with_stitch(word), length=8)
    pdf, shown = printed(project), ask("show", project)
    assert differences(pdf, shown) == []
    assert set(shown["words"].values()) == {word} and stitches_on_paper(pdf).count(word) >= 16


@pytest.mark.long
@pytest.mark.parametrize(
    "project",
    [with_strip(HALF, edge=["plain", "plain"]), small("spider"), small("7-,12,88")],
    ids=["plain edges", "graph", "slanting"],
)
def test_a_strip_with_no_footside_is_shown_and_printed_with_finished_ends(project):
    pdf = printed(project)
    assert differences(pdf, ask("show", project)) == []
    order = "".join(pages_headed(pdf, "Working order").values())
    assert re.search("the start:.*the ground:.*the end:", order, re.DOTALL)
    assert "take out" not in order


def with_page_of(pdf, other, heading):
    """A false pattern, one of whose pages is that of another."""
    (index,), (others,) = pages_headed(pdf, heading), pages_headed(other, heading)
    writer, false = PdfWriter(), io.BytesIO()
    for number, page in enumerate(PdfReader(pdf).pages):
        writer.add_page(PdfReader(other).pages[others] if number == index else page)
    writer.write(false)
    return false


@pytest.mark.long
def test_a_false_pattern_is_found_out():
    pdf, shown = printed(HALF), ask("show", HALF)
    pinned = printed(TORCHON.with_stitch("CTp"))
    assert differences(pinned, shown) == ["stitches", "pins", "legend", "cover"]
    assert differences(with_page_of(pdf, pinned, "Working order"), shown) == ["stitches"]
    assert differences(with_page_of(pdf, pinned, "Pricking"), shown) == ["pins"]
    stretched = printed(with_strip(HALF, angle=47), "pricking")  # as many pins, a little off
    assert differences(with_page_of(pdf, stretched, "Pricking"), shown) == ["pins"]


@pytest.mark.long
def test_draw_prints_the_stitch_that_it_is_given(cli, tmp_path):
    options = "--stitch", "half stitch", "--width", 4, "--length", 4, "--kind", "pattern"
    done = cli(
        "draw", "torchon", *options, "--edge", "straight", "--passives", 1, "-o", tmp_path / "a.pdf"
    )
    assert done.code == 0 and differences(tmp_path / "a.pdf", ask("show", HALF)) == []


@pytest.mark.long
def test_a_slanting_strip_is_as_wide_at_any_length():
    short, tall = (with_strip(Project.of("7-,12,88"), length=rows) for rows in (16, 100))
    assert ask("show", short)["facts"] == "12 pairs, 3.6 by 6.5 cm"
    assert ask("show", tall)["facts"].startswith("12 pairs, 3.6 by 33.")


@pytest.mark.long
def test_a_piece_is_printed_under_the_title_that_it_has_now():
    design = {"width": 5, "length": 9, "edge": "twisted"}
    piece = lacesat.compose(design | {"title": "Old"})
    joined = TORCHON.changed(design=design, title="Old").with_piece(piece)

    def heading(**keys):
        pdf = printed(joined.changed(**keys), "pricking", piece=True)
        return PdfReader(pdf).pages[0].extract_text().splitlines()[0]

    assert heading(title="New") == "Pricking for New"
    assert heading(title="") == heading(title="", design=None) == "Pricking for A piece of lace"
    assert heading(title="", design=design | {"title": "Own"}) == "Pricking for Own"


@pytest.mark.long
def test_the_winding_list_names_the_colours():
    pdf = printed(TORCHON.changed(threads={"1": "#0072b2", "4": "#d55e00", "5": "teal"}))
    how = " ".join(pages_headed(pdf, "How to work").values())
    assert re.findall(r"\((blue|orange|teal|#\w+)\)", how) == ["blue", "orange", "teal"]

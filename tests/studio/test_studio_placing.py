"""Step 4 of the studio: whatever is added, moved or resized lands where it joins with no flaw."""

import random
import re

import pytest
from conftest import in_process, long, slow
from piece_flaws import flaws_of
from test_studio_tasks import THREEFOLD, TORCHON, _log_level, ask, edit  # noqa: F401 (a fixture)

from lacesat import Project
from lacesat.api.designs import loose_design
from lacesat.studio import shelf

pytestmark = in_process

ROSE = Project.of("rose")
SIXFOLD = Project.of("5---,-H-E,--5-,-L-O@triangular")
LEFT, RIGHT, UP, DOWN = [-1, 0], [1, 0], [0, -1], [0, 1]


def tapped(project, *things):
    for thing in things:
        project, _ = edit("add", project, thing=thing)
    return project


def with_fields(project, **values):
    for field, value in values.items():
        project, _ = edit("design", project, field=field, value=value)
    return project


def centres(project):
    return [region["centre"] for region in project["design"]["region"]]


def assert_joins(project):
    joined, notes = edit("join", project)
    assert not notes and not flaws_of(joined.piece, project["design"])


def after_advice(project, error):
    """Do what a refusal advises, by the studio's own actions."""
    advice = error.partition("; it works if you ")[2]
    assert advice, error
    if advice.startswith("take out"):
        for number in re.findall(r" (\d+)'", advice)[::-1]:
            project, _ = edit("remove", project, region=int(number) - 1)
    if advice.startswith("give"):
        number, *sizes = map(int, re.findall(r"\d+", advice))
        for field, size in zip(re.findall("radius|legs|across|down", advice), sizes):
            project, _ = edit("region", project, region=number - 1, field=field, value=size)
    return with_fields(project, **dict(fields_advised(advice)))


def fields_advised(advice):
    for field, value in re.findall(r"the (length|width|background) (\w+)", advice):
        yield field, int(value) if value.isdigit() else value


def test_a_narrower_piece_keeps_its_motifs_inside_and_they_can_be_dragged():
    project = with_fields(tapped(TORCHON, "Spider", "Spider"), width=11)
    assert centres(project) == [[5, 6], [5, 16]]
    assert centres(edit("move", project, region=1, by=[-1, 3])[0]) == [[5, 6], [4, 19]]


def test_a_drag_mends_a_plan_that_came_with_two_motifs_outside():
    spiders = [{"motif": "spider", "legs": 12, "centre": [7, y]} for y in (6, 14)]
    project = TORCHON.with_design(width=11, length=20, region=spiders)
    moved, notes = edit("move", project, region=0, by=[-2, 0])
    assert centres(moved)[0] == [5, 6] and "Moved 'spider 2' 1 row" in notes
    assert_joins(moved)


@pytest.mark.long
def test_steps_to_and_fro_bring_a_motif_back():
    project = tapped(with_fields(TORCHON, length=24), "Star", "Star")
    seen = [centres(project)[1]]
    for step in (LEFT, LEFT, RIGHT, RIGHT, DOWN, UP):
        project, _ = edit("move", project, region=1, by=step, nudge=True)
        seen.append(centres(project)[1])
    assert seen == [[7, 14], [6, 15], [5, 14], [6, 15], [7, 14], [7, 16], [7, 14]]


def test_a_step_that_leads_nowhere_says_so():
    project = tapped(with_fields(TORCHON, width=9, length=16), "Spider")
    moved, notes = edit("move", project, region=0, by=LEFT, nudge=True)
    assert moved == project and notes == "No place further that way works."


def test_a_motif_that_grows_moves_its_neighbour_if_that_is_nearer():
    diamonds = [{"motif": "diamond", "radius": 2, "centre": [5, y]} for y in (2, 8, 14)]
    project = TORCHON.with_design(width=11, length=30, region=diamonds)
    grown, notes = edit("region", project, region=1, field="radius", value=3)
    assert centres(grown) == [[5, 2], [5, 9], [5, 16]]
    assert notes == "Moved 'diamond 3' 2 rows down, where it joins neatly."


def test_a_full_piece_names_the_length_that_holds_one_more():
    project = tapped(with_fields(TORCHON, width=9, length=14), "Spider")
    error = ask("add", project, thing="Spider")["error"]
    assert error.endswith("it works if you make the length 22.")
    assert len(centres(tapped(after_advice(project, error), "Spider"))) == 2


def test_a_fan_stays_on_its_edge_when_the_width_changes():
    project, _ = edit("add", with_fields(TORCHON, length=20), thing="Fan", at=[13, 6])
    assert centres(with_fields(project, width=11)) == [[10, 6]]


@pytest.mark.long
def test_four_things_on_rose_ground_join():
    project = with_fields(ROSE, background="mine", length=48)
    assert_joins(tapped(project, "Spider", "Diamond", "Heart", "Diamond of my ground"))


@pytest.mark.long
def test_a_diamond_keeps_clear_of_a_gimp():
    project, _ = edit("region", tapped(TORCHON, "Spider"), region=0, field="gimp", value=True)
    assert_joins(tapped(project, "Diamond"))
    dropped, _ = edit("add", project, thing="Diamond", at=[7, 13])
    assert centres(dropped) == [[7, 6], [7, 15]]
    assert_joins(dropped)


@pytest.mark.parametrize("ground", [Project.of("5-,-5@triangular"), long(THREEFOLD)])
def test_a_tap_adds_to_a_triangular_background(ground):
    project = tapped(with_fields(ground, background="mine"), "Spider", "Diamond")
    assert len(centres(project)) == 2
    assert_joins(project)


@pytest.mark.slow
def test_a_background_with_too_few_pairs_for_a_motif_is_named():
    project = with_fields(SIXFOLD, background="mine")
    error = ask("add", project, thing="Spider")["error"]
    assert error.endswith("fewer pairs than torchon; it works if you make the background torchon.")
    assert_joins(tapped(after_advice(project, error), "Spider"))


@pytest.mark.long
def test_a_ground_with_more_pairs_than_the_background_is_added_smaller(monkeypatch):
    monkeypatch.setattr("lacesat.lace.pieces.advice._MORE_COLUMNS_AND_ROWS", [])  # none helps
    project = Project.of("848,-78,A41")
    project, notes = edit("add", project, thing="Diamond of my ground")
    assert project["design"]["region"][0]["radius"] < 4 and "was made smaller" in notes
    assert_joins(project)


@pytest.mark.long
def test_what_is_in_the_way_is_named_if_no_larger_piece_would_do(monkeypatch):
    monkeypatch.setattr("lacesat.lace.pieces.advice._MORE_COLUMNS_AND_ROWS", [])
    project = tapped(with_fields(TORCHON, width=9, length=14), "Spider")
    error = ask("add", project, thing="Spider")["error"]
    assert error.endswith("it works if you take out 'spider 1'.")


def test_a_tap_leaves_ground_between_two_solid_areas():
    project = tapped(with_fields(TORCHON, length=28), "Diamond", "Heart")
    diamond, heart = (region.shape for region in loose_design(project["design"]).regions)
    assert min(diamond.depth(*point) for point in heart.points()) >= 2


SIZES = {
    "legs": [8, 12, 16, 20],
    "radius": [2, 3, 4, 5],
    "across": [3, 4, 5, 7],
    "down": [3, 4, 5, 7],
    "pins": [2, 3],
    "gimp": [True],
}


def test_a_fan_that_is_dropped_inside_a_round_mat_joins_the_others_on_the_outside():
    project = with_fields(TORCHON, length=16, width=11, form="ring")
    for at in ([10, 4], [0, 12]):
        project, _ = edit("add", project, thing="Fan", at=at)
    assert [x for x, _ in centres(project)] == [10, 10]


def random_action(chance, project):
    """Return a task and its request, as the page would send them."""
    laid_out = ask("plan", project)
    width, length = (laid_out["values"][key] for key in ("width", "length"))
    count = len(laid_out["fields"])
    kinds = ["tap", "drop", "drag", "nudge", "resize", "resize", "piece"] + ["remove"] * (count > 3)
    kind = chance.choice(kinds if count else kinds[:2])
    if kind in ("tap", "drop"):
        at = [chance.randrange(width), chance.randrange(length)] if kind == "drop" else None
        return "add", {"thing": chance.choice(list(shelf.THINGS)), "at": at}
    if kind == "piece":
        field, size = chance.choice([("width", width), ("length", length)])
        change = chance.choice([-4, -2, -1, 2] if field == "width" else [-8, -4, 4])
        return "design", {"field": field, "value": max(size + change, 8 + size % 4)}
    region = chance.randrange(count)
    if kind == "remove":
        return "remove", {"region": region}
    if kind == "nudge":
        return "move", {"region": region, "by": chance.choice([LEFT, RIGHT, UP, DOWN]), "nudge": 1}
    if kind == "drag":
        return "move", {"region": region, "by": [chance.randint(-4, 4), chance.randint(-9, 9)]}
    field = chance.choice(sorted(laid_out["fields"][region].keys() & SIZES.keys()))
    return "region", {"region": region, "field": field, "value": chance.choice(SIZES[field])}


PLANS = [
    {"length": 24, "width": 13},
    {"length": 16, "width": 13, "form": "corner"},
    {"length": 24, "width": 13, "background": "mine"},
    {"length": 16, "width": 13, "form": "straight"},
    {"length": 16, "width": 11, "form": "ring"},
]


@pytest.mark.parametrize(
    ("seed", "actions"),
    [long(0, 10), long(1, 5), long(2, 5), *(slow(seed, 12) for seed in range(3, 40))],
)
def test_every_plan_joins_with_no_flaw_or_is_refused_with_advice_that_works(seed, actions):
    chance = random.Random(seed)
    project = with_fields(ROSE, **PLANS[seed % len(PLANS)])
    for _ in range(actions):
        task, request = random_action(chance, project)
        answer = ask(task, project, **request)
        if "error" not in answer:
            project = project.changed(**answer["changed"])
        else:
            project = after_advice(project, answer["error"])
            # The advice may name another value for the very field that was set.
            if request.get("field") not in dict(fields_advised(answer["error"])):
                project, _ = edit(task, project, **request)
        assert_joins(project)

"""What a pupil needs to follow a pattern alone: named pins, whole rows and roses, and thread.

Pages that are named are those of Jo Edkins's lace school, under https://www.theedkins.co.uk/jo/lace/.
"""

import re
import tomllib
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np
import pytest
from conftest import composed, long, worked
from lace_checks import checked_plan

import lacesat
from lacesat import RunError
from lacesat.lace.actions.kinds import Repeat, Stitch, TieOff
from lacesat.lace.actions.order import printed_order
from lacesat.lace.actions.planning import plan_of
from lacesat.lace.actions.winding import needs
from lacesat.lace.drawing.canvas.canvas import Grid
from lacesat.lace.drawing.canvas.marks import Text
from lacesat.lace.drawing.diagrams.pricking import pricking
from lacesat.lace.drawing.diagrams.threads import points_at, weave
from lacesat.lace.drawing.printing.instructions import paragraphs
from lacesat.lace.drawing.printing.winding_table import TAKE_UP, winding
from lacesat.lace.pieces.working import working
from lacesat.lace.strips.ends import END

GRID = Grid(45, 6)
TRAIL = {"name": "trail", "motif": "trail", "centre": [5, 0], "swing": 2, "stitch": "half stitch"}
TRAILING = {"width": 11, "length": 4, "repeats": 5, "region": [TRAIL]}


def example(name):
    return tomllib.loads(lacesat.example(name).text)


def with_repeats(design, repeats):
    """The design's lace with other repeats, which needs no new solving."""
    piece = composed(design)
    return lacesat.strip(replace(piece, form=piece.form._replace(repeats=repeats)))


def test_the_pins_of_a_join_are_named_alike_in_the_text_the_order_and_the_pricking():
    """pat412.htm: the first pins stay in, and come out one at a time. eqfinish.htm: the ends."""
    strip = worked(example("roundel"))
    plan = checked_plan(strip)
    tied_at = [action.hole for action in plan.order if isinstance(action, TieOff)]
    assert [plan.kept_pins[hole] for hole in tied_at] == list("ABCDEFGHIJ")
    text = paragraphs(strip.piece, strip, plan, GRID)
    assert "The 10 pins A to J " in text["Pins for the join"] and "rows" not in text["To start"]
    assert re.search("reef knot.*cut off the bobbins.*take them all out.*Trim", text["To finish"])
    (page,) = pricking(strip, plan, "", Grid(45, strip.piece.pin_distance), 210 + 297j, False)
    letters = {item.text: item.at for item in page._items if isinstance(item, Text)}
    marks = (item for item in page._items if not isinstance(item, Text))
    (squares,) = (item.shapes.points for item in marks if item.style.get("gid") == "kept")
    centres = squares.reshape(-1, 5)[:, :4].mean(1)
    names = list(plan.kept_pins.values())
    assert [names[np.abs(centres - letters[name]).argmin()] for name in names] == names
    holes = Grid(45, strip.piece.pin_distance).of(np.array(list(plan.kept_pins)))
    assert centres - centres[0] == pytest.approx(holes - holes[0])


@pytest.mark.parametrize("design", [TRAILING, long(example("hearts")), long(example("fans"))])
def test_a_solid_area_is_left_only_at_a_pin(design):
    """sozigzag.htm and soheart.htm: the area waits after a whole row."""
    strip = worked(design)
    stitches = [action for action in checked_plan(strip).actions if isinstance(action, Stitch)]
    stops = [a for a, b in pairwise(stitches) if a.is_solid and not b.is_solid and b.part != END]
    assert len(stops) > 5 and all(stop.holes for stop in stops)


def test_an_order_that_leaves_a_worker_hanging_is_not_printed(monkeypatch):
    monkeypatch.setattr(working, "keep_rows_whole", lambda *_: None)
    strip = working._worked.__wrapped__(composed(TRAILING), None)
    with pytest.raises(RunError, match="was left in mid-row with no pin"):
        plan_of(strip)


@pytest.mark.long
def test_a_last_repeat_that_stops_short_is_not_spelt_out():
    strip = worked(example("hearts"))
    plan = checked_plan(strip)
    whole, part = (action for action in plan.order if isinstance(action, Repeat))
    assert whole.first == part.first and part.last < whole.last and part.times == 1
    advice = f"At step {whole.last + 1}, work {whole.first} to {whole.last} once more for each."
    assert advice in paragraphs(strip.piece, strip, plan, GRID)["To go on"]
    longer = checked_plan(with_repeats(example("hearts"), (5, 5)))
    assert [a.times for a in longer.order if isinstance(a, Repeat)] == [whole.times + 2, 1]


@pytest.mark.parametrize(
    "lace",
    [
        {},
        {"stitch": "CTpCT"},
        long({"width": 15, "length": 17, "background": "rose"}),
    ],
)
def test_a_rose_is_finished_before_the_next(lace):
    """grrose.htm: the middle pairs, the left, the right, the middle, and the two crossings."""
    strip = worked(lace) if "width" in lace else lacesat.strip("rose", width=16, length=16, **lace)
    when = {w.point: i for i, (w, s) in enumerate(zip(strip.work, strip.sites)) if not s.part}
    rose = [(0, 0), (-1, 1), (1, 1), (0, 2), (-1, 2), (1, 2)]
    bends = {three for path in strip.paths for three in zip(path, path[1:], path[2:])}
    tops = [
        (x, y)
        for x, y in when
        if all(((x + i, y), (x, y), (x + i, y + 1)) in bends for i in (-1, 1))
        if all((x + i, y + j) in when for i, j in rose)
        if all(strip.work[when[x + i, y + j]].pairs[1:] for i, j in rose)
    ]
    assert len(tops) > 12
    for x, y in tops:
        assert [when[x + i, y + j] - when[x, y] for i, j in rose] == list(range(6))
    checked_plan(strip)


def rows_worked(strip):
    """The threads that go round each pin at the end of a row, as they were hung."""
    threads = list(range(2 * strip.pairs))
    for work, site in zip(strip.work, strip.sites):
        for i, _ in (each for letter in work.stitch for each in work.crossings(letter)):
            threads[i : i + 2] = threads[i + 1], threads[i]
        if site.part in strip.piece.solid_areas and not work.pairs[1:]:
            yield frozenset(threads[2 * work.pairs[0] :][:2])


@pytest.mark.parametrize("form", ["corner", long("square")])
def test_fans_keep_their_worker_round_a_corner(form):
    strip = worked(example("fans") | {"form": form})
    assert len(set(rows_worked(strip))) == 1
    (worker,) = (pair for pair, need in enumerate(needs(strip, plan_of(strip), GRID)) if need.works)
    assert set(rows_worked(strip)) == {frozenset((2 * worker, 2 * worker + 1))}


def test_a_fan_is_worked_to_its_last_pin_before_the_ground_goes_on():
    """hefan.htm: its first stitch was the last of the fan before."""
    strip = worked(example("fans"))
    runs = groupby(zip(strip.work, strip.sites), key=lambda both: both[1].part)
    fans = [[work.stitch for work, _ in run] for part, run in runs if part == "fan 1"]
    assert all(fan[-1].startswith("CTCRRp") for fan in fans) and len(fans) == 8


def test_each_motif_has_a_paragraph_before_its_steps():
    strip = worked(example("fans"))
    lines = list(printed_order(checked_plan(strip).order))
    for name, words in (("fan 1", "A fan in cloth stitch."), ("star 2", "A star, on 2 pairs")):
        assert f"{name}: {words}" in " ".join(line.removeprefix("| ") for line in lines)
    assert sum(line.startswith("| A ") for line in lines) == 2
    assert all(len(line) <= 30 for line in lines if line.startswith("|"))


def used(strip, slip=None):
    """The millimetres of each thread. A `slip` is a stitch, and a pair twisted just before it."""
    threads, lengths = list(range(2 * strip.pairs)), np.zeros(2 * strip.pairs)
    last = [start for start, _ in strip.ends]
    for i, (work, site) in enumerate(zip(strip.work, strip.sites)):
        for pair in work.pairs:
            own = slice(2 * pair, 2 * pair + 2)
            if slip == (i, pair):
                threads[own] = threads[own][::-1]
            lengths[threads[own]] += abs(GRID(site.position - last[pair]))
            last[pair] = site.position
        for k, _ in (each for letter in work.stitch for each in work.crossings(letter)):
            threads[k : k + 2] = threads[k + 1], threads[k]
    return lengths.reshape(-1, 2).max(1)


def test_the_thread_is_enough_after_any_one_slip_and_no_more():
    strip = with_repeats(TRAILING, (2, 2))
    slips = [(i, pair) for i, work in enumerate(strip.work) for pair in work.pairs]
    worst = np.max([used(strip, slip) for slip in slips], axis=0)
    assert [need.length for need in needs(strip, plan_of(strip), GRID)] == pytest.approx(worst)
    assert max(worst / used(strip)) > 2


@pytest.mark.parametrize(
    ("design", "longer"), [(TRAILING, (14, 14)), long(example("fans"), (4, 13))]
)
def test_the_thread_for_each_further_repeat_is_enough(design, longer):
    strip, more = worked(design), with_repeats(design, longer)
    found = needs(strip, plan_of(strip), GRID)
    wound = np.array([need.length + 9 * need.per_repeat for need in found])
    slips = [(i, more.work[i].pairs[0]) for i in range(0, len(more.work), 40)]
    worst = np.max([used(more, slip) for slip in slips], axis=0)
    assert all(worst <= wound + 1) and max(wound) < 1.1 * max(worst)
    assert design is TRAILING or sorted(wound)[-2] < max(wound) / 2  # cloth has one worker


def test_the_table_singles_out_the_workers_and_covers_the_thread_diagram():
    strip = worked(TRAILING)
    plan = plan_of(strip)
    first, *others = winding(strip, plan, GRID, {})
    table = r"Pair \d+ \(worker: trail\):  \d+ cm a bobbin, plus \d+ cm for each further repeat"
    assert re.fullmatch(table, first) and not any("worker" in line for line in others)
    woven = weave(strip)
    curves = GRID.of(woven.curves)
    middles = points_at(curves, 0.5)
    drawn = np.abs(middles - curves[:, 0]) + np.abs(curves[:, 3] - middles)
    longest = np.array([drawn[thread].sum() for thread in woven.threads]).reshape(-1, 2).max(1)
    assert all(1.3 * longest <= [TAKE_UP * need.length for need in needs(strip, plan, GRID)])
    wound = {}
    for line in (first, *others):
        pairs, length = re.match(r"Pairs? ([\d–, ]+).*:  (\d+)", line).groups()
        for a, b in re.findall(r"(\d+)(?:–(\d+))?", pairs):
            wound |= dict.fromkeys(range(int(a) - 1, int(b or a)), 10 * int(length))
    assert all(wound[pair] >= 1.3 * length + 300 for pair, length in enumerate(longest))


@pytest.mark.parametrize(
    ("ground", "edge", "workers"), [("cloth", "straight", 3), ("torchon", "winkie", 0)]
)
def test_the_workers_of_a_strip(ground, edge, workers):
    """fonone.htm: at a sewn footside the worker and the edge pair change places."""
    strip = lacesat.strip(ground, edge=edge, width=8, length=16)
    assert sum(need.works == ("",) for need in needs(strip, plan_of(strip), GRID)) == workers

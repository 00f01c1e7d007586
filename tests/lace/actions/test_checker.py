"""The checker of patterns: it passes true ones, and fails a planted case of each fault."""

import re
from dataclasses import replace
from functools import cache

import pytest
from conftest import ROOT
from lace_checks import checked_plan, misprint_in

import lacesat
from lacesat import RunError
from lacesat.lace.actions import planning
from lacesat.lace.actions.checker import first_fault
from lacesat.lace.actions.kinds import (
    CrossGimp,
    EndGimp,
    Hang,
    HangGimp,
    Keep,
    Link,
    PassGimp,
    Pin,
    Repeat,
    Stitch,
    TakeOut,
    TieOff,
    Turn,
    Twist,
)
from lacesat.lace.actions.order import printed_order

STORED = ROOT / "tests" / "stored"


@cache
def plan(name):
    """A piece with a gimp and temporary pins, or a ring with a repeat and a join."""
    file = {"open": "piece-v1.json", "ring": "4729e51/ring.json"}[name]
    return planning.plan_of(lacesat.strip(STORED / file))


def index(actions, kind, nth=0):
    return [i for i, action in enumerate(actions) if isinstance(action, kind)][nth]


def without(kind, nth=0):
    return lambda actions: actions.pop(index(actions, kind, nth))


def changed(kind, nth=0, **fields):
    def change(actions):
        i = index(actions, kind, nth)
        actions[i] = replace(actions[i], **fields)

    return change


def moved_earlier(kind, nth=0):
    def move(actions):
        i = index(actions, kind, nth)
        stitch = max(k for k in range(i) if isinstance(actions[k], Stitch))
        actions.insert(stitch, actions.pop(i))

    return move


def no_overlap(actions):
    del actions[index(actions, CrossGimp) : index(actions, EndGimp)]


def no_twist_before_the_gimp(actions):
    first = index(actions, PassGimp)
    pair = actions[first].pair
    i = max(k for k in range(first) if isinstance(actions[k], Stitch) and pair in actions[k].pairs)
    actions[i] = replace(actions[i], word=actions[i].word + "C")


def a_working_pin_comes_out(actions):
    i = next(i for i in range(100, 200) if getattr(actions[i], "holes", ()))
    actions.insert(i + 1, TakeOut(actions[i].holes[0]))


def a_later_pin_is_kept(actions):
    i = max(i for i, action in enumerate(actions) if getattr(action, "holes", ()))
    actions.insert(i + 1, Keep(actions[i].holes[0], "Z"))


@pytest.mark.parametrize(
    ("name", "plant", "fault"),
    [
        ("open", without(Hang, -1), "hangs from nothing"),
        ("open", without(Pin), "pair 1 hangs from nothing"),
        ("open", moved_earlier(TakeOut), "a pin comes out too soon"),
        ("open", a_working_pin_comes_out, "a pin comes out too soon"),
        ("open", without(Link), "share a pin, but are not linked"),
        ("open", changed(Stitch, 30, word="CTpCT", holes=(0.3j,)), "has no hole"),
        ("open", changed(Stitch, 30, word="CTCT", holes=()), "has no pin"),
        ("open", changed(Stitch, 3, finishes=tuple(range(40))), "after its last stitch"),
        ("open", changed(TieOff, pairs=(0, 1)), "pair 3 is left untied"),
        ("open", without(HangGimp), "gimp 1 is loose: it hangs from nothing"),
        ("open", without(Twist), "is not twisted after it"),
        ("open", no_twist_before_the_gimp, "is not twisted before it"),
        ("open", no_overlap, "its ends do not overlap"),
        ("open", without(CrossGimp), "its ends do not overlap"),
        ("open", without(EndGimp), "gimp 1 l"),
        ("open", changed(PassGimp, pair=0), "does not lie next to pair 1"),
        ("ring", without(TakeOut), "is used while it is taken"),
        ("ring", changed(Repeat, times=10), "has no pin"),
        ("ring", changed(Repeat, times=12), "is used while it is taken"),
        ("ring", changed(Repeat, rotation=1j**0.3), "has no hole"),
        ("ring", changed(Repeat, last=999), "steps that have not been worked"),
        ("ring", changed(TieOff, -1, pairs=(0,)), "hangs from nothing"),
        ("ring", changed(TieOff, pairs=(7,)), "tied where its starting loop is not"),
        ("ring", without(Keep, 3), "is tied at a pin that was not kept in"),
        ("ring", changed(Keep, 3, name="A"), "pin A is named twice"),
        ("ring", moved_earlier(Keep, 3), "pin D is kept for the join, but holds no starting loop"),
        ("ring", a_later_pin_is_kept, "pin Z is kept for the join, but holds no starting loop"),
    ],
)
def test_a_planted_fault_is_found(name, plant, fault):
    actions = list(plan(name).order)
    assert first_fault(actions, plan(name).holes) is None
    plant(actions)
    assert fault in first_fault(actions, plan(name).holes)


def test_a_stitch_with_no_pin_does_not_hold_a_pair():
    """A footside's worker goes through the passive first, and only then comes to a pin."""
    start = [Pin(-1j, True), Hang((0,), -1j), Pin(1 - 1j, True), Hang((1,), 1 - 1j)]
    through, round_a_pin = Stitch((0, 1), "CTC"), Stitch((0,), "TTp", (0j,), side=1)
    out, end, holes = TakeOut(-1j), TieOff((0, 1), "knot"), [-1j, 1 - 1j, 0j]
    assert first_fault([*start, through, round_a_pin, out, end], holes) is None
    assert "too soon" in first_fault([*start, through, out, round_a_pin, end], holes)
    assert "too soon" in first_fault([*start, round_a_pin, out, through, end], holes)


def fault_of(*steps, how="knot"):
    """Work steps on five pairs that hang from pins which stay in."""
    hooks = [pair - 1j for pair in range(5)]
    start = [action for i, at in enumerate(hooks) for action in (Pin(at, False), Hang((i,), at))]
    holes = hooks + [hole for step in steps for hole in getattr(step, "holes", ())]
    return first_fault([*start, *steps, TieOff((0, 1, 2, 3, 4), how)], holes)


def solid(pairs, word, *holes):
    return Stitch(pairs, word, holes, is_solid=True)


GROUND = Stitch((3, 4), "CTpCT", (4 + 0j,))


@pytest.mark.parametrize("other_work", [GROUND, Turn(30)])
def test_a_worker_waits_only_at_a_pin(other_work):
    row = [
        solid((0,), "TTp", 0j),
        solid((0, 1), "CTC"),
        solid((1, 2), "CTC"),
        solid((2,), "TTp", 2),
    ]
    faults = [fault_of(*row[:i], other_work, *row[i:]) for i in range(5)]
    assert faults == [
        None,
        None,
        "at step 4, the worker, pair 2, was left in mid-row with no pin",
        "at step 5, the worker, pair 3, was left in mid-row with no pin",
        None,
    ]


def test_a_worker_may_wait_for_another_but_not_for_a_passive():
    left = [solid((0,), "TTp", 0j), solid((0, 1), "CTC")]
    right, meeting = [solid((3,), "TTp", 3), solid((2, 3), "CTC")], solid((1, 2), "CTCpCTC", 1j)
    assert fault_of(*left, *right, meeting) is None
    assert "mid-row" in fault_of(*left, right[0], meeting)


def test_a_pin_of_a_solid_area_must_be_closed():
    pin, closing = solid((0, 1), "CTCLLp", 0j), solid((0, 1), "CTC")
    assert fault_of(pin, GROUND, closing) is None
    assert "pin of pair 1 is open" in fault_of(pin, solid((0, 1), "CTCLLp", 2j), closing)
    assert "pin of pair 2 is open" in fault_of(pin, Stitch((1, 2), "CTCT"))


def test_a_point_with_a_slit_is_found():
    def cloth(*lefts):
        return [Stitch((left, left + 1), "CTC") for left in lefts]

    assert fault_of(*cloth(0, 3, 1, 2), how="tassel") is None
    assert "open between pairs 3 and 4" in fault_of(*cloth(0, 2, 1, 3), how="tassel")


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("open", "CTpCT", "CTpC"),
        ("open", r"3\+4 ", "4+5 "),
        ("ring", "p >", "p <"),
        ("open", r"\*", ""),
        ("open", ", and link them", ""),
        ("open", "pin of 1", "pin of 21"),
        ("open", "left through", "right through"),
        ("open", "left of ", "left of 1"),
        ("open", r" 4,(\d+ +\d+\+\d+ +CTpCT)", r" 6,\1"),
        ("open", "  12 ", "  13 "),
        ("open", "knot each of", "cut"),
        ("open", "\n *knot each.*", ""),
        ("ring", "11 times", "10 times"),
        ("ring", "Work 1 to", "Work 2 to"),
        ("ring", "anticlockwise", "clockwise"),
        ("ring", "leave pin B", "leave pin C"),
        ("ring", "\n *leave pin B in", ""),
        ("ring", "pin at B", "pin at C"),
        ("ring", "\n *put pin B back", ""),
    ],
)
def test_a_planted_misprint_is_found(name, right, wrong):
    text = "\n".join(printed_order(plan(name).order))
    assert misprint_in(text.splitlines(), plan(name)) is None
    assert misprint_in(re.sub(right, wrong, text, count=1).splitlines(), plan(name))


def test_a_repeat_that_loses_a_stitch_with_no_pin_is_found(monkeypatch):
    """The pillow cannot tell, since all its pins and pairs are in order."""

    def with_one_lost(actions, _):
        lost = next(a for a in actions[::-1] if isinstance(a, Stitch) and not a.holes + a.finishes)
        return [action for action in actions if action is not lost]

    monkeypatch.setattr(planning, "with_repeats", with_one_lost)
    with pytest.raises(AssertionError, match="is not what is to be done there"):
        checked_plan(lacesat.strip("rose", width=4, length=8))


@pytest.mark.parametrize("kind", ["pattern", "pricking"])
def test_a_faulty_pattern_is_not_printed(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(planning, "_finish", lambda *_: [])
    with pytest.raises(RunError, match="not printed: pair 1 is left untied"):
        lacesat.draw("torchon", tmp_path / "p.pdf", kind=kind, width=4, length=4)
    assert not list(tmp_path.iterdir())

"""The checker of patterns: it passes true ones, and fails a planted case of each fault."""

import re
from dataclasses import replace
from functools import cache

import pytest
from conftest import ROOT
from lace_checks import checked_plan
from proofreading import first_misprint

import lacesat
from lacesat import RunError
from lacesat.lace.actions import planning
from lacesat.lace.actions.checker import first_fault
from lacesat.lace.actions.kinds import (
    CrossGimp,
    EndGimp,
    Hang,
    HangGimp,
    Link,
    PassGimp,
    Pin,
    Repeat,
    Stitch,
    TakeOut,
    TieOff,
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
    ],
)
def test_a_planted_misprint_is_found(name, right, wrong):
    text = "\n".join(printed_order(plan(name).order))
    assert first_misprint(text.splitlines(), plan(name).actions) is None
    assert first_misprint(re.sub(right, wrong, text, count=1).splitlines(), plan(name).actions)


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

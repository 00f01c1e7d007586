"""The working order as text, a line for each action. Pairs, rows and columns count from 1."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from textwrap import wrap

from lacesat.lace.actions.kinds import (
    Action,
    CrossGimp,
    EndGimp,
    Explain,
    Hang,
    HangGimp,
    Keep,
    Link,
    PassGimp,
    Repeat,
    Step,
    Stitch,
    TakeOut,
    TieOff,
    Turn,
    Twist,
)
from lacesat.support.printable import printable

_GROUND, _JOIN = "the ground", "the join"
_PARAGRAPH_WIDTH = 28
"""The letters in a line of a motif's paragraph, which must fit in a column of the order."""


def span_of(pairs: Sequence[int]) -> str:
    """Write pairs, given from 0, as they are printed.

    >>> span_of([2]), span_of([2, 3, 4]), span_of([0, 2, 3])
    ('3', '3–5', '1, 3–4')
    """
    spans = []
    for _, run in groupby(enumerate(pairs), key=lambda both: both[1] - both[0]):
        first, *more = (pair + 1 for _, pair in run)
        spans.append(f"{first}–{more[-1]}" if more else str(first))
    return ", ".join(spans)


def _step_in_words(step: Step, pair: str = "pair ") -> str:
    """Describe a step that is no stitch. `pair` goes before the number of a gimp's pair."""
    match step:
        case Twist():
            return f"twist pair {step.pair + 1}"
        case HangGimp():
            return f"hang gimp {step.gimp + 1} left of {pair}{step.gap + 1}"
        case PassGimp():
            way = "right" if step.rightwards else "left"
            return f"gimp {step.gimp + 1} {way} through {pair}{step.pair + 1}"
        case CrossGimp():
            return f"cross the ends of gimp {step.gimp + 1}"
        case EndGimp():
            return f"lay gimp {step.gimp + 1} back"
        case Turn():
            way = "clockwise" if step.degrees > 0 else "anticlockwise"
            return f"turn the pillow {abs(step.degrees):.0f}° {way}"
    assert isinstance(step, Repeat)
    return f"Work {step.first} to {step.last} again" + f", {step.times} times" * (step.times > 1)


def _section(stitch: Stitch) -> str:
    """Return what a stitch is listed under: its motif or its end, or else the ground."""
    return _GROUND if not stitch.part or stitch.part.endswith(" footside") else stitch.part


def _heading(section: str) -> str:
    return f"{printable(' '.join(section.split()))[:28]}:"


def _stitch_in_full(stitch: Stitch) -> str:
    """Describe a stitch in a long line: where it is, its pairs, the side of its pin, its word."""
    pairs, point, side = stitch.pairs, stitch.point, [None, "right", "left"][stitch.side]
    where = f"row {point[1] + 1:<3} column {point[0] + 1:<4}" if point else ""
    where = f"stitch {stitch.number:<4}" if stitch.number else f"{where:19}"
    who = f"pairs {pairs[0] + 1} and {pairs[1] + 1}" if pairs[1:] else f"pair {pairs[0] + 1}"
    if side and not stitch.part:
        who += ", edge pin"
    elif side and len(pairs) > 1:
        who += ", pin inside"
    elif side:
        who += f", pin on its {side}"
    return f"{where} {who:27} {stitch.word}"


def listing(steps: Iterable[Step]) -> Iterator[str]:
    """Yield the lines that `lacesat strip` prints, in which only the stitches are numbered."""
    done, part = 0, ""
    for step in steps:
        if isinstance(step, Stitch):
            if _section(step) not in (_GROUND, part):
                yield f"      {_heading(step.part)}"
            done, part = done + 1, step.part
            yield f"{done:4}  {_stitch_in_full(step)}"
        else:
            yield f"      {_step_in_words(step)}"


def _place(stitch: Stitch) -> str:
    """Return a stitch's row and column, or its number in a lace graph, or "" if it has neither."""
    if stitch.number:
        return f"no.{stitch.number}"
    return f"{stitch.point[1] + 1:3},{stitch.point[0] + 1}" if stitch.point else ""


def _stitch_in_short(stitch: Stitch) -> str:
    """Describe a stitch in a short line. A star marks a pair that makes its last stitch."""
    who = "+".join(f"{pair + 1}{'*' * (pair in stitch.finishes)}" for pair in stitch.pairs)
    return f"{_place(stitch):6} {who:5} {stitch.word}{['', ' >', ' <'][stitch.side]}"


def _barred(text: str) -> list[str]:
    return [f"| {line}" for line in wrap(text, _PARAGRAPH_WIDTH)]


def printed_order(actions: Sequence[Action]) -> Iterator[str]:
    """Yield the lines of a printed pattern's working order, in which each step is numbered.

    A heading stands wherever the work goes into a motif or an end, or back to the ground. Lines
    that only explain, such as a motif's paragraph, begin with a bar.
    """
    number, section = 0, _GROUND
    hung: dict[complex, tuple[int, ...]] = {}  # the pairs on each starting pin that is still in
    kept: dict[complex | None, str] = {}  # the name of each pin that stays in for the join
    links = {action.left for action in actions if isinstance(action, Link)}
    for action in actions:
        match action:
            case Hang(pairs, hole):
                hung[hole] = hung.get(hole, ()) + pairs
                yield f"     hang {span_of(pairs)}" + ", and link them" * (pairs[0] in links)
            case TakeOut(hole) if hole in hung:
                yield f"     take out the pin of {span_of(hung.pop(hole))}"
            case Keep(hole, name):
                kept[hole] = name
                yield f"     leave pin {name} in"
            case TakeOut(hole):
                if section != _JOIN:
                    section = _JOIN
                    yield _heading(section)
                yield f"     take out the pin at {kept[hole]}"
            case TieOff(pairs, "loop", hole):
                yield f"     tie {span_of(pairs)} into its loop"
                yield f"     put pin {kept[hole]} back"
            case Explain(section, text):
                yield _heading(section)
                yield from _barred(text)
            case TieOff(pairs, "tassel"):
                yield f"     bind {span_of(pairs)} into a tassel"
            case TieOff(pairs):
                yield f"     knot each of {span_of(pairs)}"
            case Stitch():
                if section != _section(action):
                    yield _heading(section := _section(action))
                number += 1
                yield f"{number:4} {_stitch_in_short(action)}"
            case _ if isinstance(action, Step):
                number += 1
                if isinstance(action, Repeat | Turn) and section != _GROUND:
                    section = ""  # what follows is another motif, even if it has the same name
                yield f"{number:4} {_step_in_words(action, pair='')}"
                if isinstance(action, Repeat) and action.rows:
                    each_time = " each time" if action.times > 1 else ""
                    yield from _barred(f"add {action.rows} to the rows{each_time}")

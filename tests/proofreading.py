"""Checking the text of a working order, by reading it back as a lacemaker would.

The checker of patterns sees actions, and not the lines that are printed for them. So here the
lines are parsed, each "Work again" is spelt out, and the result must be the pattern's whole list of
actions. This shares no code with `order`, which writes the lines, or with `repeats`.

Both sides are brought to one form, a *deed*: a tuple of a name and numbers that count from 1. The
line "12  3,1  1+2*  CTp >" is the deed ("stitch", (1, 2), (2,), "CTp", ">").
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from lacesat.lace.actions.kinds import (
    Action,
    CrossGimp,
    EndGimp,
    Hang,
    HangGimp,
    Link,
    PassGimp,
    Stitch,
    TakeOut,
    TieOff,
    Turn,
    Twist,
)

Deed = tuple[object, ...]

_STITCH = re.compile(r"(?:(-?\d+),(-?\d+)|no\.\d+)? *([\d*+]+) +([CTLRp]+) ?([<>]?)")
_REPEAT = re.compile(r"Work (\d+) to (\d+) again(?:, (\d+) times)?")
_SENTENCES = {
    "hang": r"hang ([\d–, ]+?)(?:, and link them)?",
    "take out": r"take out the pin of ([\d–, ]+)",
    "take out at": r"take out the pin at .+",
    "loop": r"tie ([\d–, ]+) into (?:its loop|their loops)",
    "tassel": r"bind ([\d–, ]+) into a tassel",
    "knot": r"knot each of ([\d–, ]+)",
    "twist": r"twist pair (\d+)",
    "hang gimp": r"hang gimp \d+ left of (\d+)",
    "gimp left": r"gimp \d+ left through (\d+)",
    "gimp right": r"gimp \d+ right through (\d+)",
    "cross gimp": r"cross the ends of gimp \d+",
    "end gimp": r"lay gimp \d+ back",
    "clockwise": r"turn the pillow (\d+)° clockwise",
    "anticlockwise": r"turn the pillow (\d+)° anticlockwise",
}
"""The lines that are no stitch, by the name of their deed. A gimp's own number is not compared,
since a repeat stands for the next gimps.
"""


class _Reading(NamedTuple):
    """A deed, the line that it was read from, and the place that the line gives for it, if any."""

    deed: Deed
    line: str
    place: complex | None = None


def _numbers(text: str) -> tuple[int, ...]:
    """Read a list of numbers and ranges.

    >>> _numbers("1, 3–5")
    (1, 3, 4, 5)
    """
    spans = re.findall(r"(\d+)(?:–(\d+))?", text)
    return tuple(n for first, last in spans for n in range(int(first), int(last or first) + 1))


def _read_line(text: str, line: str) -> Iterator[_Reading]:
    """Yield the deeds of a `line` that is no repeat. `text` is the line without its number."""
    if match := _STITCH.fullmatch(text):
        row, column, pairs, word, side = match.groups()
        starred = tuple(map(int, re.findall(r"(\d+)\*", pairs)))
        place = complex(int(column) - 1, int(row) - 1) if row else None
        yield _Reading(("stitch", _numbers(pairs), starred, word, side), line, place)
        return
    for name, sentence in _SENTENCES.items():
        if match := re.fullmatch(sentence, text):
            numbers = _numbers(" ".join(match.groups()))
            yield _Reading((name, *numbers), line)
            if text.endswith("link them"):
                yield from (_Reading(("link", left), line) for left in numbers[:-1])
            return
    yield _Reading(("unreadable",), line)


def _read(lines: Iterable[str]) -> Iterator[_Reading]:
    """Yield the deeds of all the lines, with the repeats spelt out and the headings left out."""
    steps: list[list[_Reading]] = []  # what each numbered step stands for
    for line in (line.strip() for line in lines if not line.endswith(":")):
        number, _, text = line.partition(" ")
        if not number.isdigit():
            yield from _read_line(line, line)
            continue
        if int(number) != len(steps) + 1:
            step = [_Reading(("misnumbered",), line)]
        elif again := _REPEAT.fullmatch(text.strip()):
            first, last, times = map(int, again.groups("1"))
            step = [_Reading(r.deed, line) for s in steps[first - 1 : last] for r in s] * times
        else:
            step = list(_read_line(text.strip(), line))
        steps.append(step)
        yield from step


def _from_one(pairs: Iterable[int]) -> tuple[int, ...]:
    return tuple(pair + 1 for pair in pairs)


def _deeds(actions: Iterable[Action]) -> Iterator[tuple[Deed, Action]]:
    """Yield each action that is printed, with its deed. The actions have no repeats."""
    on_pin: dict[complex, tuple[int, ...]] = {}
    for action in actions:
        deed: Deed
        match action:
            case Stitch(pairs, word, _, side, finishes):
                sign = {-1: "<", 0: "", 1: ">"}[side]
                deed = "stitch", _from_one(pairs), _from_one(sorted(finishes)), word, sign
            case Hang(pairs, hole):
                on_pin[hole] = on_pin.get(hole, ()) + _from_one(pairs)
                deed = "hang", *_from_one(pairs)
            case Link(left):
                deed = "link", left + 1
            case TakeOut(hole):
                deed = ("take out", *on_pin.pop(hole)) if hole in on_pin else ("take out at",)
            case TieOff(pairs, how):
                deed = how, *_from_one(pairs)
            case Twist(pair):
                deed = "twist", pair + 1
            case HangGimp(gap=gap):
                deed = "hang gimp", gap + 1
            case PassGimp(_, pair, rightwards):
                deed = "gimp right" if rightwards else "gimp left", pair + 1
            case CrossGimp():
                deed = ("cross gimp",)
            case EndGimp():
                deed = ("end gimp",)
            case Turn(degrees):
                deed = "clockwise" if degrees > 0 else "anticlockwise", round(abs(degrees))
            case _:  # a starting pin, which the pricking shows
                continue
        yield deed, action


def first_misprint(lines: Iterable[str], actions: Sequence[Action]) -> str | None:
    """Return the first way in which the printed lines differ from the actions, or None.

    If the pillow is never turned, the rows and columns of the ground's pins must also be those of
    their holes, counted from one origin.

    >>> actions = [Stitch((0, 1), "CT")] * 3
    >>> first_misprint(["1  1+2 CT", "2 Work 1 to 1 again, 2 times"], actions)
    >>> first_misprint(["1  1+2 CT", "2 Work 1 to 1 again"], actions)
    'the working order stops too soon'
    """
    is_straight, origin = not any(isinstance(action, Turn) for action in actions), None
    for reading, wanted in zip_longest(_read(lines), _deeds(actions)):
        if reading is None:
            return "the working order stops too soon"
        line, (deed, action) = " ".join(reading.line.split()), wanted or (None, None)
        if reading.deed != deed:
            return f'the line "{line}" is not what is to be done there'
        if not isinstance(action, Stitch) or action.part or reading.place is None:
            continue
        if is_straight and action.holes:
            offset = sum(action.holes) / len(action.holes) - reading.place
            origin = offset if origin is None else origin
            if abs(offset - origin) > 0.5:
                return f'the line "{line}" does not name the hole of its pin'
    return None

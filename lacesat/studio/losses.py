"""Telling the user what a change, an undo or a redo takes away.

A project is listed as *items*, such as its title, a drawn pair or a motif. What is lost is the
items of the project before, less those of the project after. Each step of the history is compared
so, whichever task or control made it. Three items, for example:

    item              part     group    key     kind
    a drawn pair      sketch   sketch   drawn   drawn
    a dashed pair     sketch   sketch   added   added
    the plan's width  design   design   width   design

The *part* is the entry of the project that holds the item. Within a *group*, equal values are one
item, so a dashed pair that is drawn over is not lost. By the *key*, a change says what it is meant
to replace, which is then not reported. Many lost items of one *kind* are counted, as in "2 dashed
pairs" or "5 settings of the plan". The kind is the key if `_COUNTED_AS` has it, or else the group.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, NamedTuple

from lacesat import Project
from lacesat.studio import shelf, words
from lacesat.studio.requests import named

USUAL = "usual"
"""A change may list this among the keys that it is meant to replace. It covers each item that the
old ground has when freshly chosen, since the user never set those. So going from rose ground to
Kat does not report the loss of rose ground's own stitches, but does report one that was typed.
"""
_MAX_LETTERS = 80
"""Items of one kind are counted, and not named, if their names would be longer than this."""


class Item(NamedTuple):
    """One thing that a project holds. Two items are one if their `group` and `value` are equal.

    `key` is the name by which a change says that it is meant to replace the item. `phrase` is what
    the user calls it, or empty if it is only ever counted.
    """

    group: str
    key: str
    value: Any
    phrase: str = ""


_COUNTED_AS = {
    "stitches": ("single stitch", ""),
    "threads": ("coloured thread", ""),
    "drawn": ("pair", " of your drawing"),
    "added": ("dashed pair", ""),
    "region": ("thing", " on the plan"),
    "strip": ("setting", " of the strip"),
    "design": ("setting", " of the plan"),
}
"""For each kind that may have many items, their noun and what follows it."""
_SETTINGS = {
    "width": "width of {}",
    "length": "length of {}",
    "angle": "grid angle of {}°",
    "wraps": "thread of {} wraps",
    "relax": "stitches off the grid",
    "start": "{} start",
    "end": "{} end",
    "repeats": "number of repeats",
    "motif": "own motifs",
}
"""The phrase for a setting of a strip or a design. Any other setting is called by its key."""


def _origin(project: Project) -> Project | None:
    """Return the traditional ground that has the project's tile and, if possible, its stitch."""
    lace = project["lace"]
    alike = [one for one in map(named, words.GROUNDS) if one["lace"]["ground"] == lace["ground"]]
    return min(alike, key=lambda one: one["lace"]["stitch"] != lace["stitch"], default=None)


def _of_the_title(project: Project) -> Iterator[Item]:
    if project["title"]:
        yield Item("title", "title", project["title"], f"the title “{project['title']}”")


def _of_the_piece(project: Project) -> Iterator[Item]:
    if project["piece"]:
        yield Item("piece", "piece", json.dumps(project["piece"]), "the joined piece")


def _of_the_lace(project: Project) -> Iterator[Item]:
    lace = project["lace"]
    origin = _origin(project)
    name = origin.name if origin else "your ground"
    yield Item("lace", "ground", (lace["ground"], lace["lattice"]), name)
    if lace["stitch"]:
        yield Item("lace", "stitch", lace["stitch"], f"the stitch {lace['stitch']}")
    for at, word in lace["stitches"].items():
        yield Item("lace", "stitches", (at, word), f"the single stitch at {at}")


def _of_the_threads(project: Project) -> Iterator[Item]:
    for number, colour in project["threads"].items():
        yield Item("threads", "threads", (number, colour), f"the colour of thread {number}")


def _of_the_sketch(project: Project) -> Iterator[Item]:
    sketch = project["sketch"]
    for key in ("drawn", "added"):
        yield from (Item("sketch", key, tuple(arc)) for arc in sketch[key])
    paper = f"{sketch['lattice']} grid of {sketch['period']}"
    yield Item("sketch", "paper", paper, f"the drawing's {paper}")
    if sketch["symmetry"]:
        yield Item("sketch", "symmetry", sketch["symmetry"], "the symmetry to finish with")


def _of_the_sides(group: str, owner: str, key: str, values: list[Any]) -> Iterator[Item]:
    """Yield the left and right `edge`, or the left and right `passives`."""
    for side, value in zip(("left", "right"), values):
        if key == "edge":
            phrase = f"“{words.EDGES.get(str(value), value)}” as the {owner}'s {side} edge"
        else:
            phrase = f"{words.counted(value, 'passive')} on the {owner}'s {side}"
        if value:
            yield Item(group, key, (key, side, str(value)), phrase)


def _of_settings(group: str, owner: str, settings: Mapping[str, Any]) -> Iterator[Item]:
    """Yield the settings of a strip or a design. `owner` is what the user calls that."""
    for key, value in settings.items():
        if key in ("edge", "passives") and isinstance(value, list):
            yield from _of_the_sides(group, owner, key, value)
        elif value not in (None, False, "flat"):
            shown = f"{value:g}" if isinstance(value, float) else str(value)
            phrase = _SETTINGS[key].format(shown) if key in _SETTINGS else key.replace("_", " ")
            yield Item(group, key, (key, shown), f"the {owner}'s {phrase}")


def _of_the_strip(project: Project) -> Iterator[Item]:
    strip = dict(project["strip"])
    if strip.pop("ground_angle") == strip["angle"]:
        del strip["angle"]
    yield from _of_settings("strip", "strip", strip)


def _of_the_design(project: Project) -> Iterator[Item]:
    design = dict(project["design"] or shelf.FIRST_DESIGN)
    regions = design.pop("region", [])
    for number, region in enumerate(regions if isinstance(regions, list) else [], 1):
        table = region if isinstance(region, dict) else {}  # a studio file's design is unchecked
        name = table.get("name") or f"{table.get('motif', 'region')} {number}"
        yield Item("design", "region", json.dumps(region, sort_keys=True), str(name))
    title = design.pop("title", None)
    if title:  # in the group of the project's title, which may move here
        yield Item("title", "title", str(title), f"the plan's title “{title}”")
    design.pop("version", None)
    design.pop("lattice", None)  # which comes and goes with the background
    if design.get("background") in ("torchon", {"ground": "torchon"}):
        del design["background"]
    yield from _of_settings("design", "plan", design)


_PARTS: dict[str, tuple[str, Callable[[Project], Iterator[Item]]]] = {
    "title": ("the title", _of_the_title),
    "design": ("the plan", _of_the_design),
    "piece": ("the piece", _of_the_piece),
    "lace": ("the ground", _of_the_lace),
    "threads": ("the threads", _of_the_threads),
    "sketch": ("the drawing", _of_the_sketch),
    "strip": ("the strip", _of_the_strip),
}
"""For each part of a project, what the user calls it, and the function that lists its items."""


def _not_held_by(items: list[Item], project: Project, parts: list[str]) -> list[Item]:
    """Return those of the items that these parts of the project do not hold."""
    held = {(item.group, item.value) for item in _items(project, parts)}
    return [item for item in items if (item.group, item.value) not in held]


def _items(project: Project, parts: list[str]) -> list[Item]:
    return [item for part in parts for item in _PARTS[part][1](project)]


def _changed_parts(old: Project, new: Project) -> list[str]:
    return [part for part in _PARTS if old[part] != new[part]]


def _lost(old: Project, new: Project, meant: Collection[str] = ()) -> list[str]:
    """Return phrases for the items that `old` has and `new` lacks, but for the keys `meant`."""
    parts = _changed_parts(old, new)
    items = _not_held_by(_items(old, parts), new, parts)
    if USUAL in meant:
        items = _not_held_by(items, _origin(old) or named("torchon"), parts)
    by_kind = defaultdict[str, list[str]](list)
    for item in items:
        if item.key not in meant:
            by_kind[item.key if item.key in _COUNTED_AS else item.group].append(item.phrase)
    phrases = []
    for kind, names in by_kind.items():
        is_long = len(names) > 1 and len(", ".join(names)) > _MAX_LETTERS
        if kind in _COUNTED_AS and (is_long or not all(names)):
            noun, rest = _COUNTED_AS[kind]
            phrases.append(words.counted(len(names), noun) + rest)
        else:
            phrases += names
    return phrases


def notes_on_change(old: Project, new: Project, meant: Collection[str] = ()) -> list[str]:
    """Return a note on what a change takes away besides the keys `meant`, if it takes anything.

    >>> mine = Project.of("torchon").with_stitch("CTCLL").changed(title="Collar")
    >>> notes_on_change(mine, Project.of("kat"), ["ground"])
    ['That took away the title “Collar” and the stitch CTCLL.']
    """
    phrases = _lost(old, new, meant)
    return [f"That took away {words.listed(phrases)}."] if phrases else []


def notes_on_travel(way: str, old: Project, new: Project) -> list[str]:
    """Return a note on all that an "undo" or a "redo" does, which may be out of the user's sight.

    >>> notes_on_travel("undo", Project.of("kat"), Project.of("torchon"))
    ['Undo took away Kat ground. It brought back Torchon ground.']
    """
    gone = _lost(old, new)
    back = _lost(new, old)
    deeds = {
        "took away": [phrase for phrase in gone if phrase not in back],
        "brought back": [phrase for phrase in back if phrase not in gone],
        "changed": [phrase for phrase in gone if phrase in back],
    }
    if not gone and not back:
        deeds["changed"] = [_PARTS[part][0] for part in _changed_parts(old, new)] or ["nothing"]
    sentences = [f"{verb} {words.listed(phrases)}." for verb, phrases in deeds.items() if phrases]
    return [f"{way.capitalize()} {' It '.join(sentences)}"]

"""A ground with a stitch at each vertex."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from lacesat.errors import InputError, excerpt
from lacesat.model.ground import Ground
from lacesat.model.period import Point

DEFAULT_STITCH = "CTpCT"
DROPPED = "-"
MAX_STITCH = 100
_NAMED = {
    "half": "CT",
    "cloth": "CTC",
    "linen": "CTC",
    "clothandtwist": "CTCT",
    "double": "CTCT",
    "torchon": DEFAULT_STITCH,
}
"""Whole stitch is not among them: it is CTC in some books and CTCT in others."""


def stitch_word(text: str) -> str:
    """A stitch in its one spelling: C cross, T twist both, L and R twist one pair, p pin.

    >>> stitch_word("ctpcl"), stitch_word("Half stitch")
    ('CTpCL', 'CT')
    """
    name = re.sub(r"stitch|[\s_-]", "", text[:MAX_STITCH].lower())
    word = "".join(_NAMED.get(name, text).split()).upper().replace("P", "p")
    if not re.fullmatch(r"[CTLRp]+", word):
        raise InputError(
            f"{excerpt(text)} is no stitch; write a word over C, T, L, R and p, "
            "or half stitch, cloth stitch, or cloth stitch and twist"
        )
    if len(word) > MAX_STITCH:
        raise InputError(f"the stitch {excerpt(text)} is past the limit of {MAX_STITCH} actions")
    return word


def stitch_settings(settings: Iterable[str]) -> tuple[str | None, dict[str, str]]:
    """The word for all stitches, if one is given, and those for named ones.

    >>> stitch_settings(["CT,b2=CTC", "a1 = C"])
    ('CT', {'b2': 'CTC', 'a1': ' C'})
    """
    default, named = None, {}
    for setting in (item for text in settings for item in text.split(",")):
        name, equals, word = setting.rpartition("=")
        if equals:
            named[name.strip()] = word
        else:
            default = word
    return default, named


def point_name(point: Point) -> str:
    """As in a spreadsheet and in GroundForge: a1 is (0, 0), and b1 is to its right."""
    letters, column = "", point[0] + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("a") + letter) + letters
    return f"{letters}{point[1] + 1}"


def named_point(name: str) -> Point | None:
    """The inverse of `point_name`, or None for text of another form."""
    match = re.fullmatch(r"([a-z]{1,2})([1-9][0-9]{0,3})", name.strip().lower())
    if not match:
        return None
    column = 0
    for letter in match[1]:
        column = 26 * column + ord(letter) - ord("a") + 1
    return column - 1, int(match[2]) - 1


@dataclass(frozen=True)
class Pattern:
    """A ground, its default `stitch` if one was given, and `stitches` for single vertices.

    `source` says where it was read, and `notes` what was set aside in reading it. It has a `name`
    if a table gave it one, and a `link` if it came from GroundForge.
    """

    ground: Ground
    stitch: str | None = None
    stitches: Mapping[Point, str] = field(default_factory=dict, hash=False)
    source: str = field(default="", compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)
    name: str = field(default="", compare=False)
    link: str = field(default="", compare=False, repr=False)

    def __post_init__(self) -> None:
        if self.stitch is not None:
            object.__setattr__(self, "stitch", stitch_word(self.stitch))
        if self.stitches:
            self._check_stitches()

    def _check_stitches(self) -> None:
        vertices = self.ground.vertices
        for point in self.stitches.keys() - set(vertices):
            names = ", ".join(map(point_name, vertices[:20])) + (", ..." if vertices[20:] else "")
            raise InputError(f"{point_name(point)} is no vertex; the vertices are {names}")
        words = {
            point: stitch_word(self.stitches[point]) for point in vertices if point in self.stitches
        }
        object.__setattr__(self, "stitches", words)

    def stitch_at(self, point: Point) -> str:
        """The stitch at a vertex, in any repeat."""
        return self.stitches.get(self.ground.period.wrap(*point), self.stitch or DEFAULT_STITCH)

    @property
    def words(self) -> list[str]:
        """Each stitch's word, in the order of the ground's `vertices`."""
        return list(map(self.stitch_at, self.ground.vertices))

    def with_stitches(self, *settings: str) -> "Pattern":
        """Apply settings such as "b2=CTC" for one vertex, "b2=-" to drop it, and "CTp" for all.

        A new default replaces the stitches that the pattern came with.
        """
        default, named = stitch_settings(settings)
        single = {}
        for name, word in named.items():
            if not (point := named_point(name)):
                raise InputError(f"{excerpt(name)} names no point; write a1 for the top left one")
            single[point] = word
        dropped = {point for point, word in single.items() if word.strip() == DROPPED}
        single |= dict.fromkeys(dropped, DEFAULT_STITCH)  # so that their names are checked
        if default is None:
            pattern = replace(self, stitches={**self.stitches, **single})
        else:
            pattern = replace(self, stitch=default, stitches=single)
        return _without(pattern, dropped) if dropped else pattern


def _without(pattern: Pattern, dropped: set[Point]) -> Pattern:
    from lacesat.model.dropping import without  # which makes patterns

    ground = pattern.ground
    left = without(ground.period, sorted(ground.arcs), dropped, pattern.stitch, pattern.stitches)
    notes, ground = (*pattern.notes, *left.notes), left.ground.on(ground.lattice)
    return replace(pattern, ground=ground, stitches=left.stitches, notes=notes)


def moved(pattern: Pattern, dx: int, dy: int, mirrored: bool = False) -> Pattern:
    """The pattern, mirrored about column 0 if asked, and then shifted."""
    period, sign = pattern.ground.period, -1 if mirrored else 1
    arcs = [(sign * x + dx, y + dy, sign * i, j) for x, y, i, j in pattern.ground.arcs]
    sides = str.maketrans("LR", "RL" if mirrored else "LR")
    stitches = {
        period.wrap(sign * x + dx, y + dy): word.translate(sides)
        for (x, y), word in pattern.stitches.items()
    }
    stitch = pattern.stitch and pattern.stitch.translate(sides)
    ground = Ground.from_arcs(period, arcs).on(pattern.ground.lattice)
    return replace(pattern, ground=ground, stitch=stitch, stitches=stitches)

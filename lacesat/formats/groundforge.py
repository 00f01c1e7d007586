"""Reading and writing links to GroundForge, the lacemakers' web tool.

The ground is in the link's query string, in one of two forms:

    ?tile=5-,-5&shiftColsSE=2&shiftRowsSE=0&shiftColsSW=0&shiftRowsSW=2&tileStitch=ct&b2=ctc
    ?patch=5831 -4-7;bricks

In the first, copies of the tile lie at all sums of two shift vectors, and fields such as `b2` set
single stitches. In the second, a *patch* repeats in a plain grid (`checker`) or like bricks in a
wall. `m` and `matrix` are older spellings of `patch`. The field `lattice` is lacesat's own.
"""

import re
from dataclasses import replace
from functools import partial
from itertools import product
from math import gcd
from urllib.parse import unquote, unquote_plus

from lacesat.errors import InputError, Message, excerpt, located, unknown
from lacesat.formats.grid import EXTRA_CHARACTERS, pattern_of_grid
from lacesat.formats.lines import Entry, unreadable
from lacesat.model.ground import Ground
from lacesat.model.lattice import SQUARE
from lacesat.model.notation import ARRIVALS, PASSING, tile_rows
from lacesat.model.pattern import DROPPED, Pattern
from lacesat.model.period import Period, Point
from lacesat.model.point_names import named_point, point_name
from lacesat.model.stitch_words import DEFAULT_STITCH, stitch_word

PAGE = "https://d-bl.github.io/GroundForge/stitches.html"
THEIR_STITCH = "ctc"
"""GroundForge's default stitch, which differs from lacesat's."""
MAX_PATCHES = 100

_GROUND_KEY = r"(?:tile|patch|matrix|(?<![a-z])m)"
_HAS_GROUND = re.compile(rf"(?i)tile(=|%3D)|(^|[?&;]|%3F|%26){_GROUND_KEY}(=|%3D)")
_LINK = re.compile(
    r"(?i)(?:(?:https?://|(?!//))[-\w./:~%]*+\?|https?(?=://|%3A)|(?=\w++(?:=|%3D)))"
    rf"(?:{_GROUND_KEY}=[-\w, ]++(?=&\w+=|;(?:bricks|checker))|[^\s?|<>\"])*+"
)
"""A whole link: an address or a bare query. Only the rows of its ground may have spaces."""
_BARE_PATCH = re.compile(r"(?i)[-0-9A-Z]++(?:[, ]++[-0-9A-Z]++)*+; *(bricks|checker)(;[0-9;]*)?")
_SHIFTS = ("shiftColsSE", "shiftRowsSE", "shiftColsSW", "shiftRowsSW")
_IGNORED_KEYS = ("droste2", "droste3", "s2", "s3")

ONLY_GROUND = "only the ground is read"

Fields = dict[str, str]


def holds_a_ground(text: str) -> bool:
    """Return whether the text has a link field that gives a ground, such as `tile=`."""
    return ("=" in text or "%" in text) and bool(_HAS_GROUND.search(text))


def is_link(text: str) -> bool:
    """Return whether the whole text is a link, or is a `patch` value such as `5831 -4-7;bricks`."""
    is_wanted = holds_a_ground(text) or "://" in text
    return bool((is_wanted and _LINK.fullmatch(text)) or _BARE_PATCH.fullmatch(text))


def _query(link: str) -> list[tuple[str, str]]:
    """Return the link's non-empty fields as (key in lower case, unescaped value), in order."""
    link = re.sub(r"&(amp;|#0*38;|#x0*26;)+", "&", link, flags=re.IGNORECASE)
    if not re.search(rf"(?i)(^|[?&]){_GROUND_KEY}=", link):
        link = unquote(link)  # escaped as a whole
    query = link.partition("#")[0].rpartition("?")[2]
    pairs = (item.partition("=") for item in query.split("&"))
    return [(key.strip().lower(), unquote_plus(v).strip()) for key, _, v in pairs if v.strip()]


def fields_of(link: str) -> Fields:
    """Return the link's fields by lower-case key. As in GroundForge, a key's last value wins."""
    return dict(_query(link))


def rows_of(text: str, notes: list[str]) -> list[str]:
    """Return the checked rows of a tile, footside or headside. Short rows are padded with "-"."""
    rows = [row for row in re.split(r"[,;\s]+", text) if row]
    width = max(map(len, rows), default=0)
    Period(len(rows) or 1, width or 1)  # raises if the tile is too large to pad
    if any(len(row) < width for row in rows):
        notes.append("short rows of the tile were padded with -")
    return tile_rows(",".join(row.ljust(width, "-") for row in rows), also=EXTRA_CHARACTERS)


def number_in(fields: Fields, key: str, default: int) -> int:
    """Return the integer in a link's field, or `default` if the field is absent."""
    text = fields.get(key.lower(), str(default))
    if not re.fullmatch(r"[-+]?[0-9]{1,6}", text):
        raise InputError(f"{key} must be a whole number, not {excerpt(text)}")
    return int(text)


def _period_and_copies(fields: Fields, rows: list[str]) -> tuple[Period, set[Point]]:
    """Return the smallest rectangular period, and where copies of the tile start in it.

    The link's two shifts span a parallelogram, which need not be upright. The shifts (2, 2) and
    (-2, 2), say, give a 4x4 period with copies at (0, 0) and (2, 2).
    """
    for_shifts = [key for key in fields if key.startswith("shift")]
    misspelt = [excerpt(key) for key in for_shifts if key not in map(str.lower, _SHIFTS)]
    if misspelt and len(for_shifts) - len(misspelt) < len(_SHIFTS):
        raise InputError(
            f"the link has the unknown fields {', '.join(misspelt[:4])}; "
            f"its shifts are called {', '.join(_SHIFTS)}"
        )
    a = number_in(fields, "shiftColsSE", len(rows[0])), number_in(fields, "shiftRowsSE", len(rows))
    b = number_in(fields, "shiftColsSW", 0), number_in(fields, "shiftRowsSW", len(rows))
    area = abs(a[0] * b[1] - a[1] * b[0])
    if not area:
        raise InputError(f"the shifts {a} and {b} are parallel, so the tile does not fill a plane")
    period = Period(area // gcd(a[0], b[0]), area // gcd(a[1], b[1]))
    starts, pending = set(), [(0, 0)]
    while pending:
        x, y = start = pending.pop()
        if start not in starts:
            starts.add(start)
            pending += [period.wrap(x + dx, y + dy) for dx, dy in (a, b)]
    return period, starts


def margin_of(fields: Fields) -> int:
    """Return the footside's width in columns, by which the link's stitch names are offset."""
    return len(re.split(r"[^-0-9a-zA-Z]+", fields.get("footside", ""))[0])


def period_and_cells(
    fields: Fields, notes: list[str]
) -> tuple[Period, dict[Point, str], str | None, dict[Point, str]]:
    """Lay the link's tile out on a rectangle, and return the arguments of `pattern_of_grid`.

    They are the period, each point's character, the default stitch and the single stitches. Where
    copies overlap, "-" gives way, and two different characters or stitches are an error.
    """
    rows, margin = rows_of(fields["tile"], notes), margin_of(fields)
    period, starts = _period_and_copies(fields, rows)
    named = {(p[0] - margin, p[1]): word for key, word in fields.items() if (p := named_point(key))}

    cells: dict[Point, Point] = {}  # a point of the period -> the cell of the tile that covers it
    stitches: dict[Point, str] = {}
    for y, x in product(range(len(rows)), range(len(rows[0]))):
        if rows[y][x] == "-":
            continue
        name, here = point_name((x + margin, y)), period.wrap(x, y)
        is_needed = here not in cells or (x, y) in named
        copies = [period.wrap(x + dx, y + dy) for dx, dy in starts] if is_needed else []
        cells.update({point: (x, y) for point in copies if point not in cells})
        x0, y0 = cells[here]
        other = point_name((x0 + margin, y0))
        if rows[y0][x0] != rows[y][x]:
            raise InputError(
                f"the repeats overlap, and put {name} ({rows[y][x]}) on {other} ({rows[y0][x0]})"
            )
        if (x, y) in named and rows[y][x] not in PASSING:
            word = DROPPED if named[x, y] == DROPPED else _checked_stitch(name, named[x, y])
            if stitches.get(here, word) != word:
                raise InputError(
                    f"the repeats overlap, and put the stitch {word} of {name} on a point that has "
                    f"{stitches[here]}; give {name} and {other} the same stitch"
                )
            stitches.update(dict.fromkeys(copies, word))

    default = fields.get("tilestitch", THEIR_STITCH if stitches else None)
    if default == DROPPED:
        stitches, default = dict.fromkeys(cells, DROPPED) | stitches, None
    characters = {point: rows[y][x] for point, (x, y) in cells.items()}
    return period, characters, default and _checked_stitch("tileStitch", default), stitches


def _both_names(fields: Fields, point: Point) -> str:
    """Return a point's name and, if it differs, GroundForge's: that counts the footside too."""
    rows = rows_of(fields["tile"], [])
    period, starts = _period_and_copies(fields, rows)
    cells = ((x, y) for y, row in enumerate(rows) for x, c in enumerate(row) if c != "-")
    copied = (c for c in cells if period.wrap(point[0] - c[0], point[1] - c[1]) in starts)
    x, y = next(copied, point)
    ours, theirs = point_name(point), point_name((x + margin_of(fields), y))
    return ours if ours == theirs else f"{ours} ({theirs} in GroundForge)"


def read_tile(link: str) -> Pattern:
    """Return the pattern of a link that has a `tile` field."""
    fields, notes = fields_of(link), list[str]()
    if sides := [side for side in ("footside", "headside") if fields.get(side, "").strip(",")]:
        notes.append(f"set aside the {' and '.join(sides)}; {ONLY_GROUND}")
    pattern = pattern_of_grid(*period_and_cells(fields, notes), partial(_both_names, fields))
    notes += _notes_on_ignored(fields, "droste2", "droste3", "patch")
    return replace(pattern, notes=(*notes, *pattern.notes), link=link)


def _notes_on_ignored(fields: Fields, *keys: str) -> list[str]:
    """Return a note for each of these keys that the link has and the reader ignores."""
    return [f"set aside the link's {key}" for key in keys if key in fields]


def _old_stitches(text: str) -> tuple[str | None, dict[Point, str]]:
    """Return the default and the single stitches that an older link's `s1` field sets.

    >>> _old_stitches("ct A1=B3=ctc=purple")
    ('ct', {(0, 0): 'ctc', (1, 2): 'ctc'})
    """
    default, stitches = None, dict[Point, str]()
    for item in re.split(r"[^a-z0-9=]+", text.lower()):
        parts = item.split("=")
        word = next((part for part in parts if re.fullmatch("[ctlrp]+", part)), None)
        if not parts[1:]:
            default = default or word
        stitches |= dict.fromkeys(filter(None, map(named_point, parts)), word or THEIR_STITCH)
    return default or (THEIR_STITCH if stitches else None), stitches


def _read_patch(found: tuple[str, str]) -> Pattern:
    """Return the pattern of a (link, patch), where the patch is `ROWS;checker` or `ROWS;bricks`.

    A checker repeats as it is. With bricks, every other row of copies is moved by half its width.
    """
    link, patch = found
    fields, notes = fields_of(link), list[str]()
    text, tiling = (*map(str.strip, patch.split(";")), "")[:2]
    if tiling.lower() not in ("checker", "bricks"):
        if tiling:
            raise unknown("tiling", tiling, ["checker", "bricks"])
        notes.append("the link names no tiling, so the tile repeats as a checker")
    if "," in text and re.search("[^, ] +[^, ]", text):
        raise InputError(f"the rows of {excerpt(text)} are parted by both commas and spaces")
    rows = rows_of(text, notes) if link else tile_rows(text, EXTRA_CHARACTERS)
    default, named = _old_stitches(fields.get("s1", ""))
    height, width = len(rows), len(rows[0])
    shifts = [0, width // 2] if tiling.lower() == "bricks" else [0]
    period = Period(height * len(shifts), width)
    cells = {(x, y): ((x + shifts[y // height]) % width, y % height) for x, y in period.points()}
    characters = {point: rows[y][x] for point, (x, y) in cells.items()}
    stitches = {point: named[cell] for point, cell in cells.items() if cell in named}
    pattern = pattern_of_grid(period, characters, default, stitches)
    notes += _notes_on_ignored(fields, *_IGNORED_KEYS)
    return replace(pattern, notes=(*notes, *pattern.notes), link=link)


def link_entries(place: str, link: str) -> list[Entry]:
    """Return an entry for the link's `tile`, or else one for each of its patches."""
    if _BARE_PATCH.fullmatch(link):
        return [Entry(place, _read_patch, ("", link))]
    fields = fields_of(link)
    if "tile" in fields:
        return [Entry(place, read_tile, link).on(fields.get("lattice"))]
    if "matrix" in fields and "m" not in fields:
        fields["m"] = f"{fields['matrix']};{fields.get('tiles', '')}"
    patches = [value for key, value in _query(link) if key == "patch"]
    if len(patches) > MAX_PATCHES:
        return [unreadable(place, f"the link is past the limit of {MAX_PATCHES} patches")]
    if patches := patches or ([fields["m"]] if "m" in fields else []):
        return [
            Entry(place, _read_patch, (link, patch)).on(fields.get("lattice")) for patch in patches
        ]
    return [unreadable(place, "the link has no tile= or patch= field, so it holds no ground")]


def _checked_stitch(name: str, text: str) -> str:
    """Return a stitch in its standard spelling. An error names the field that it came from."""
    try:
        return stitch_word(text)
    except InputError as error:
        raise located(error, name) from None


def lattice_field(ground: Ground) -> str:
    """Return the field that keeps a ground's lattice in a link. GroundForge passes over it."""
    return "" if ground.lattice == SQUARE.name else f"&lattice={ground.lattice}"


def write(pattern: Pattern) -> str:
    """Return a link that opens the pattern in GroundForge.

    Nothing is percent-escaped: GroundForge would not undo it, and no character here needs it.
    """
    if not pattern.ground.tile:
        foreign = sorted({arc.step for arc in pattern.ground.arcs}.difference(*ARRIVALS.values()))
        cause = f"the step {foreign[0]}" if foreign else "a point without two arcs in"
        raise InputError(
            Message(
                "no_tile_character",
                "GroundForge has no character for {cause}; use inkscape or json",
                cause=cause,
            )
        )
    rows, columns = pattern.ground.period.rows, pattern.ground.period.columns
    link = (
        f"{PAGE}?patchWidth={max(12, min(3 * columns, columns + 16))}"
        f"&patchHeight={max(12, min(3 * rows, rows + 16))}&tile={pattern.ground.tile}"
        f"&shiftColsSW=0&shiftRowsSW={rows}&shiftColsSE={columns}&shiftRowsSE=0"
    )
    if pattern.stitch or pattern.stitches:
        link += f"&tileStitch={(pattern.stitch or DEFAULT_STITCH).lower()}"
        link += "".join(f"&{point_name(p)}={word.lower()}" for p, word in pattern.stitches.items())
    return link + lattice_field(pattern.ground)

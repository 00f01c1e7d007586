"""Reading and writing links to GroundForge, the lacemakers' web tool.

The ground is in the link's query string, in one of two forms:

    ?tile=5-,-5&shiftColsSE=2&shiftRowsSE=0&shiftColsSW=0&shiftRowsSW=2&tileStitch=ct&b2=ctc
    ?patch=5831 -4-7;bricks

In the first, copies of the tile lie at all sums of two shift vectors, and fields such as `b2` set
single stitches. In the second, a *patch* repeats in a plain grid (`checker`) or like bricks in a
wall. `m` and `matrix` are older spellings of `patch`.
"""

import re
from dataclasses import replace
from itertools import product
from math import gcd
from urllib.parse import unquote, unquote_plus

from lacesat.errors import InputError, Message, excerpt, located, unknown
from lacesat.formats import tile
from lacesat.formats.grid import EXTRA_CHARACTERS, pattern_of_grid
from lacesat.formats.lines import Entry, Lines, plain, unreadable
from lacesat.model.notation import ARRIVALS, PASSING, tile_rows
from lacesat.model.pattern import DROPPED, Pattern
from lacesat.model.period import Period, Point
from lacesat.model.point_names import named_point, point_name
from lacesat.model.stitch_words import DEFAULT_STITCH, stitch_word

PAGE = "https://d-bl.github.io/GroundForge/stitches.html"
THEIR_STITCH = "ctc"
"""GroundForge's default stitch, which differs from lacesat's."""


_GROUND_KEY = r"(?:tile|patch|matrix|(?<![a-z])m)"
_HAS_GROUND = re.compile(rf"(?i)tile(=|%3D)|(^|[?&;]|%3F|%26){_GROUND_KEY}(=|%3D)")
_IS_ADDRESS = re.compile(r"(?i)https?(://|%3A)|/GroundForge/.*\?")
_BARE_PATCH = re.compile(r"(?i)[-0-9A-Z,\s]+;\s*(bricks|checker)(;[0-9;]*)?")
_IGNORED_KEYS = ("droste2", "droste3", "s2", "s3")

ONLY_GROUND = "only the ground is read"

Fields = dict[str, str]


def is_bare_patch(text: str) -> bool:
    """Return whether the text is a `patch` value with no link, such as `5831 -4-7;bricks`."""
    return ";" in text and bool(_BARE_PATCH.fullmatch(tile.bare(text)))


def holds_a_ground(text: str) -> bool:
    """Return whether the text has a link field that gives a ground, such as `tile=`."""
    return bool(_HAS_GROUND.search(text))


def is_link(text: str) -> bool:
    """Return whether the text should be read as a link: any web address, ground field or patch."""
    return holds_a_ground(text) or bool(_IS_ADDRESS.search(text)) or is_bare_patch(text)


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
    copies overlap, "-" gives way, and two different characters are an error.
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
        copies = [] if here in cells and (x, y) not in named else _copies(period, starts, x, y)
        cells.update({point: (x, y) for point in copies if point not in cells})
        x0, y0 = cells[here]
        other = point_name((x0 + margin, y0))
        if rows[y0][x0] != rows[y][x]:
            raise InputError(
                f"the repeats overlap, and put {name} ({rows[y][x]}) on {other} ({rows[y0][x0]})"
            )
        if (x, y) in named and rows[y][x] not in PASSING:
            word = DROPPED if named[x, y] == DROPPED else _checked_stitch(name, named[x, y])
            if stitches.get(here, word) == word:
                stitches.update(dict.fromkeys(copies, word))
            else:
                notes.append(
                    f"{name} and {other} are one point of the repeat; {other}'s stitch is kept"
                )

    default = fields.get("tilestitch", THEIR_STITCH if stitches else None)
    if default == DROPPED:
        stitches, default = dict.fromkeys(cells, DROPPED) | stitches, None
    characters = {point: rows[y][x] for point, (x, y) in cells.items()}
    return period, characters, default and _checked_stitch("tileStitch", default), stitches


def read_tile(link: str) -> Pattern:
    """Return the pattern of a link that has a `tile` field."""
    fields, notes = fields_of(link), list[str]()
    if sides := [side for side in ("footside", "headside") if fields.get(side, "").strip(",")]:
        notes.append(f"set aside the {' and '.join(sides)}; {ONLY_GROUND}")
    pattern = pattern_of_grid(*period_and_cells(fields, notes))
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
    rows = rows_of(text, notes)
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


def _entries_of_link(place: str, link: str) -> list[Entry]:
    """Return an entry for the link's `tile`, or else one for each of its patches."""
    fields = fields_of(link)
    if "tile" in fields:
        return [Entry(place, read_tile, link)]
    if "matrix" in fields and "m" not in fields:
        fields["m"] = f"{fields['matrix']};{fields.get('tiles', '')}"
    patches = [value for key, value in _query(link) if key == "patch"]
    if patches := patches or ([fields["m"]] if "m" in fields else []):
        return [Entry(place, _read_patch, (link, patch)) for patch in patches]
    return [unreadable(place, "the link has no tile= or patch= field, so it holds no ground")]


def _without_trailing_prose(link: str) -> str:
    """Return the link without any words that follow it on its line.

    A space normally ends a link. But it may separate the rows of a tile or patch, or the items of
    `matrix` and `s1`, so the last field decides how many words still belong to the link.
    """
    head, key, value = re.match(r"(?s)(.*[?&]|)([^=]*=?)(.*)", link).groups()  # type: ignore[union-attr]
    words = value.split()
    if key.lower() == "tile=":
        width = len(re.split("[,;]|%2[Cc]", value)[0].split()[0]) if value.strip(",; ") else 0
        is_row = [
            len(re.split("[,;]", word)[0]) in (0, width) and not ("," in value and word.isalpha())
            for word in words[1:]
        ]
        size = 1 + [*is_row, False].index(False)
    elif key.lower() in ("patch=", "m="):
        size = next((i for i, word in enumerate(words, 1) if ";" in word), len(words))
    else:
        size = len(words) if key.lower() in ("matrix=", "s1=") or "=" not in key else 1
    return head + key + " ".join(words[:size]).rstrip(".;,")


def link_entries(place: str, line: str) -> list[Entry]:
    """Return the entries of all links in a line, which may be a table's row, Markdown or HTML."""
    if is_bare_patch(line):
        return [Entry(place, _read_patch, ("", tile.bare(line)))]
    fragments = re.split(r"""[\t"'<>()\[\]|│`]|\s+(?=https?://)""", plain(line))
    for fragment in fragments:
        if not is_link(fragment) and re.search(r"&(amp;)?\w+=", fragment):
            return [unreadable(place, f"the link is broken apart before {excerpt(fragment)}")]
    links = [fragment.strip() for fragment in fragments if is_link(fragment)]
    links = list(filter(holds_a_ground, links)) or links
    return [
        entry for link in links for entry in _entries_of_link(place, _without_trailing_prose(link))
    ]


def entries(lines: Lines) -> list[Entry] | None:
    """Consume the next line and return its entries if it has a link, or else return None."""
    line = lines.next
    text = line.text if holds_a_ground(line.text) else re.sub(r"\s(#|//).*", "", line.text)
    return link_entries(lines.at(lines.take().number), text) if is_link(text) else None


def _copies(period: Period, starts: set[Point], x: int, y: int) -> list[Point]:
    """Return the points of the period on which the tile's copies put its cell (x, y)."""
    return [period.wrap(x + dx, y + dy) for dx, dy in starts]


def _checked_stitch(name: str, text: str) -> str:
    """Return a stitch in its standard spelling. An error names the field that it came from."""
    try:
        return stitch_word(text)
    except InputError as error:
        raise located(error, name) from None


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
    return link

"""Links to GroundForge, the lacemakers' web tool."""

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


_GROUND_KEY = r"(?:tile|patch|matrix|(?<![a-z])m)"
_HAS_GROUND = re.compile(rf"(?i)tile(=|%3D)|(^|[?&;]|%3F|%26){_GROUND_KEY}(=|%3D)")
_IS_ADDRESS = re.compile(r"(?i)https?(://|%3A)|/GroundForge/.*\?")
_BARE_PATCH = re.compile(r"(?i)[-0-9A-Z,\s]+;\s*(bricks|checker)(;[0-9;]*)?")
_SET_ASIDE = ("droste2", "droste3", "s2", "s3")

ONLY_GROUND = "only the ground is read"

Fields = dict[str, str]


def is_bare_patch(text: str) -> bool:
    """Whether the text is the value of a sheet link's field, such as `5831 -4-7;bricks`."""
    return ";" in text and bool(_BARE_PATCH.fullmatch(tile.bare(text)))


def holds_a_ground(text: str) -> bool:
    """Whether there is a link in the text that has a field for a ground."""
    return bool(_HAS_GROUND.search(text))


def is_link(text: str) -> bool:
    return holds_a_ground(text) or bool(_IS_ADDRESS.search(text)) or is_bare_patch(text)


def _query(link: str) -> list[tuple[str, str]]:
    """The keys in lower case, and their values if they have any."""
    link = re.sub(r"&(amp;|#0*38;|#x0*26;)+", "&", link, flags=re.IGNORECASE)
    if not re.search(rf"(?i)(^|[?&]){_GROUND_KEY}=", link):
        link = unquote(link)  # escaped as a whole
    query = link.partition("#")[0].rpartition("?")[2]
    pairs = (item.partition("=") for item in query.split("&"))
    return [(key.strip().lower(), unquote_plus(v).strip()) for key, _, v in pairs if v.strip()]


def fields_of(link: str) -> Fields:
    """As in GroundForge, the last of a key counts."""
    return dict(_query(link))


def rows_of(text: str, notes: list[str]) -> list[str]:
    """The rows of a tile, a footside or a headside."""
    rows = [row for row in re.split(r"[,;\s]+", text) if row]
    width = max(map(len, rows), default=0)
    if any(len(row) < width for row in rows):
        notes.append("short rows of the tile were filled up with -")
    return tile_rows(",".join(row.ljust(width, "-") for row in rows), also=EXTRA_CHARACTERS)


def number_in(fields: Fields, key: str, default: int) -> int:
    text = fields.get(key.lower(), str(default))
    if not re.fullmatch(r"[-+]?[0-9]{1,6}", text):
        raise InputError(f"{key} must be a whole number, not {excerpt(text)}")
    return int(text)


def _repeats(fields: Fields, rows: list[str]) -> tuple[Period, set[Point]]:
    """The least rectangle of the link's two shifts, and where copies of the tile start in it."""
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
    """A stitch's name counts the footside's columns too."""
    return len(re.split(r"[^-0-9a-zA-Z]+", fields.get("footside", ""))[0])


def period_and_cells(
    fields: Fields, notes: list[str]
) -> tuple[Period, dict[Point, str], str | None, dict[Point, str]]:
    """The link's tile on a rectangle: its characters, its default stitch and its other stitches."""
    rows, margin = rows_of(fields["tile"], notes), margin_of(fields)
    period, starts = _repeats(fields, rows)
    named = {(p[0] - margin, p[1]): word for key, word in fields.items() if (p := named_point(key))}

    cells: dict[Point, Point] = {}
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
            word = DROPPED if named[x, y] == DROPPED else _word(name, named[x, y])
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
    return period, characters, default and _word("tileStitch", default), stitches


def read_tile(link: str) -> Pattern:
    fields, notes = fields_of(link), list[str]()
    if sides := [side for side in ("footside", "headside") if fields.get(side, "").strip(",")]:
        notes.append(f"set aside the {' and '.join(sides)}; {ONLY_GROUND}")
    pattern = pattern_of_grid(*period_and_cells(fields, notes))
    notes += _set_aside(fields, "droste2", "droste3", "patch")
    return replace(pattern, notes=(*notes, *pattern.notes), link=link)


def _set_aside(fields: Fields, *keys: str) -> list[str]:
    return [f"set aside the link's {key}" for key in keys if key in fields]


def _old_stitches(text: str) -> tuple[str | None, dict[Point, str]]:
    """The default, and the stitches of single points.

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
    """`ROWS;checker` repeats as it is. `ROWS;bricks` moves every other course by half its width."""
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
    notes += _set_aside(fields, *_SET_ASIDE)
    return replace(pattern, notes=(*notes, *pattern.notes), link=link)


def _grounds(place: str, link: str) -> list[Entry]:
    """A sheet link may hold several. `m` and `matrix` are older spellings."""
    fields = fields_of(link)
    if "tile" in fields:
        return [Entry(place, read_tile, link)]
    if "matrix" in fields and "m" not in fields:
        fields["m"] = f"{fields['matrix']};{fields.get('tiles', '')}"
    patches = [value for key, value in _query(link) if key == "patch"]
    if patches := patches or ([fields["m"]] if "m" in fields else []):
        return [Entry(place, _read_patch, (link, patch)) for patch in patches]
    return [unreadable(place, "the link has no tile= or patch= field, so it holds no ground")]


def _without_words_after(link: str) -> str:
    """A space may stand between the rows of a tile. After any other field it ends the link."""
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
    """The links in a line, which may be a row of a table, Markdown or HTML."""
    if is_bare_patch(line):
        return [Entry(place, _read_patch, ("", tile.bare(line)))]
    pieces = re.split(r"""[\t"'<>()\[\]|│`]|\s+(?=https?://)""", plain(line))
    for piece in pieces:
        if not is_link(piece) and re.search(r"&(amp;)?\w+=", piece):
            return [unreadable(place, f"the link is broken apart before {excerpt(piece)}")]
    links = [piece.strip() for piece in pieces if is_link(piece)]
    links = list(filter(holds_a_ground, links)) or links
    return [entry for link in links for entry in _grounds(place, _without_words_after(link))]


def entries(lines: Lines) -> list[Entry] | None:
    line = lines.next
    text = line.text if holds_a_ground(line.text) else re.sub(r"\s(#|//).*", "", line.text)
    return link_entries(lines.at(lines.take().number), text) if is_link(text) else None


def _copies(period: Period, starts: set[Point], x: int, y: int) -> list[Point]:
    return [period.wrap(x + dx, y + dy) for dx, dy in starts]


def _word(name: str, text: str) -> str:
    try:
        return stitch_word(text)
    except InputError as error:
        raise located(error, name) from None


def write(pattern: Pattern) -> str:
    """GroundForge does not undo percent escapes, and nothing here needs one."""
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

"""Links to GroundForge, the lacemakers' web tool."""

import re
from dataclasses import replace
from itertools import product
from math import gcd
from urllib.parse import unquote, unquote_plus

from lacesat.errors import InputError, excerpt
from lacesat.formats.grid import DROPPED, pattern_of_grid
from lacesat.model.notation import PASSING, tile_rows
from lacesat.model.pattern import DEFAULT_STITCH, Pattern, named_point, point_name, stitch_word
from lacesat.model.period import Period, Point

PAGE = "https://d-bl.github.io/GroundForge/stitches.html"
_THEIR_DEFAULT_STITCH = "ctc"


def is_link(text: str) -> bool:
    return bool(re.search(r"https?(://|%3A)|tile(=|%3D)", text, re.IGNORECASE))


def _fields(link: str) -> dict[str, str]:
    """The query, with its keys in lower case. As in GroundForge, the last of a key counts."""
    link = re.sub(r"&(amp;|#0*38;|#x0*26;)+", "&", link, flags=re.IGNORECASE)
    if not re.search(r"(^|[?&])tile=", link, re.IGNORECASE):
        link = unquote(link)  # escaped as a whole
    query = link.partition("#")[0].rpartition("?")[2]
    pairs = (item.partition("=") for item in query.split("&"))
    return {key.strip().lower(): unquote_plus(v).strip() for key, _, v in pairs if v.strip()}


def _number(fields: dict[str, str], key: str, default: int) -> int:
    text = fields.get(key.lower(), str(default))
    if not re.fullmatch(r"[-+]?[0-9]{1,6}", text):
        raise InputError(f"{key} must be a whole number, not {excerpt(text)}")
    return int(text)


def _repeats(fields: dict[str, str], rows: list[str]) -> tuple[Period, set[Point]]:
    """The least rectangle of the link's two shifts, and where copies of the tile start in it."""
    a = _number(fields, "shiftColsSE", len(rows[0])), _number(fields, "shiftRowsSE", len(rows))
    b = _number(fields, "shiftColsSW", 0), _number(fields, "shiftRowsSW", len(rows))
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


def read_link(link: str) -> Pattern:
    fields = _fields(link)
    if "tile" not in fields:
        raise InputError("the link has no tile= field, so it holds no ground")
    rows = tile_rows(fields["tile"], also=PASSING)
    period, starts = _repeats(fields, rows)
    sides = [side for side in ("footside", "headside") if fields.get(side, "").strip(",")]
    notes = [f"set aside the {' and '.join(sides)}; only the ground is read"] if sides else []
    # A stitch's name counts the footside's columns too.
    margin = len(re.split(r"[^-0-9a-zA-Z]+", fields.get("footside", ""))[0])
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

    default = fields.get("tilestitch", _THEIR_DEFAULT_STITCH if stitches else None)
    if default == DROPPED:
        stitches, default = dict.fromkeys(cells, DROPPED) | stitches, None
    characters = {point: rows[y][x] for point, (x, y) in cells.items()}
    pattern = pattern_of_grid(
        period, characters, default and _word("tileStitch", default), stitches
    )
    return replace(pattern, notes=(*notes, *pattern.notes))


def _copies(period: Period, starts: set[Point], x: int, y: int) -> list[Point]:
    return [period.wrap(x + dx, y + dy) for dx, dy in starts]


def _word(name: str, text: str) -> str:
    try:
        return stitch_word(text)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def write_link(pattern: Pattern, tile: str) -> str:
    """GroundForge does not undo percent escapes, and nothing here needs one."""
    rows, columns = pattern.ground.period.rows, pattern.ground.period.columns
    fields: dict[str, object] = {
        "patchWidth": max(12, min(3 * columns, columns + 16)),
        "patchHeight": max(12, min(3 * rows, rows + 16)),
        "tile": tile,
        "shiftColsSW": 0,
        "shiftRowsSW": rows,
        "shiftColsSE": columns,
        "shiftRowsSE": 0,
    }
    if pattern.stitch or pattern.stitches:
        fields["tileStitch"] = (pattern.stitch or DEFAULT_STITCH).lower()
    fields |= {point_name(point): word.lower() for point, word in pattern.stitches.items()}
    return f"{PAGE}?" + "&".join(f"{key}={value}" for key, value in fields.items())

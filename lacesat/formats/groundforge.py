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
from functools import partial
from itertools import dropwhile, product
from math import gcd
from urllib.parse import unquote, unquote_plus

from lacesat.errors import InputError, Message, excerpt, located, unknown
from lacesat.formats import tile
from lacesat.formats.grid import EXTRA_CHARACTERS, pattern_of_grid
from lacesat.formats.lines import Entry, Span, unreadable
from lacesat.model.notation import ARRIVALS, PASSING, tile_rows
from lacesat.model.pattern import DROPPED, Pattern
from lacesat.model.period import MAX_SIDE, Period, Point
from lacesat.model.point_names import named_point, point_name
from lacesat.model.stitch_words import DEFAULT_STITCH, stitch_word

PAGE = "https://d-bl.github.io/GroundForge/stitches.html"
THEIR_STITCH = "ctc"
"""GroundForge's default stitch, which differs from lacesat's."""
MAX_PATCHES = 100

_GROUND_KEY = r"(?:tile|patch|matrix|(?<![a-z])m)"
_HAS_GROUND = re.compile(rf"(?i)tile(=|%3D)|(^|[?&;]|%3F|%26){_GROUND_KEY}(=|%3D)")
_IS_ADDRESS = re.compile(r"(?i)https?(://|%3A)|/GroundForge/[^\s?]{0,200}\?")
_BARE_PATCH = re.compile(r"(?i)[-0-9A-Z,\s]+;\s*(bricks|checker)(;[0-9;]*)?")
_STRETCH = re.compile(
    r"""(?:[^ ,;\t"'<>()[\]|│`*]++|[ ,;](?!https?://|(?<= )[^\s?&=]*+\?\w++=))++"""
)
"""Text that one link could fill. It ends where a table, Markdown, HTML or another link ends it."""
_LINK_WORD = re.compile(r"(?i)[?&]\w+=|;(bricks|checker)")
_TILING = re.compile(r"(?i);\s*+(bricks|checker)\b(;[0-9;]*)?")
_ROWS_FIELD = re.compile(r"(?i)(?<![a-z])(?:tile|patch|matrix|m)=([^&=]*)\Z")
_WORD = re.compile(r"\S+")
_LABEL_IN_WORD = re.compile(r"(?i)[^?=]*?(?=https?(://|%3A))|[^?=/]*[,;:](?![0-9/])")
"""A label that no space parts from its link, as in `Mine,https://...` or `Mine:?tile=...`."""
_REVERSED_ROWS = re.compile(r"\s*+[-0-9A-Za-z,]+(?!\w)(?:\s++(?!- \S\S)[-0-9A-Za-z,]+(?!\w))*+")
_IGNORED_KEYS = ("droste2", "droste3", "s2", "s3")

ONLY_GROUND = "only the ground is read"

Fields = dict[str, str]


def is_bare_patch(text: str) -> bool:
    """Return whether the text is a `patch` value with no link, such as `5831 -4-7;bricks`."""
    return ";" in text and bool(_BARE_PATCH.fullmatch(tile.bare(text)))


def holds_a_ground(text: str) -> bool:
    """Return whether the text has a link field that gives a ground, such as `tile=`."""
    return ("=" in text or "%" in text) and bool(_HAS_GROUND.search(text))


def gives_a_ground(text: str) -> bool:
    """Return whether the text is a link with a ground in it, or a patch."""
    return holds_a_ground(text) or is_bare_patch(text)


def is_link(text: str) -> bool:
    """Return whether the text should be read as a link: any web address, ground field or patch."""
    return gives_a_ground(text) or (("/" in text or "%" in text) and bool(_IS_ADDRESS.search(text)))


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
    if is_bare_patch(link):
        return [Entry(place, _read_patch, ("", tile.bare(link)))]
    fields = fields_of(link)
    if "tile" in fields:
        return [Entry(place, read_tile, link)]
    if "matrix" in fields and "m" not in fields:
        fields["m"] = f"{fields['matrix']};{fields.get('tiles', '')}"
    patches = [value for key, value in _query(link) if key == "patch"]
    if len(patches) > MAX_PATCHES:
        return [unreadable(place, f"the link is past the limit of {MAX_PATCHES} patches")]
    if patches := patches or ([fields["m"]] if "m" in fields else []):
        return [Entry(place, _read_patch, (link, patch)) for patch in patches]
    return [unreadable(place, "the link has no tile= or patch= field, so it holds no ground")]


def _is_prose(word: re.Match[str]) -> bool:
    return not (is_link(word[0]) or _LINK_WORD.search(word[0]))


def _goes_on(link: str, word: str) -> bool:
    """Return whether a word after a space is more of a link's last field: a row, or of `s1`."""
    if not (field := _ROWS_FIELD.search(link)):
        is_s1 = link.rpartition("&")[2].startswith("s1=")
        return is_s1 and bool(re.fullmatch(r"\w+=\S+|[ctlrp]+,?", word))
    width = len(re.split("[,; ]|%2[Cc0]", field[1], maxsplit=1)[0])
    row = re.split("[,;.]", word.lstrip(",;"), maxsplit=1)[0]
    is_prose = len(row) > 1 and word.rstrip(",;.").isalpha()
    is_row = bool(re.fullmatch("[-0-9A-Za-z]*", row)) and (len(row) in (0, width) or not width)
    return is_row and not is_prose and not _TILING.search(field[1])


def _link_end(line: str, words: list[Span]) -> int:
    """Return where the link ends that begins with the first of some words of a line.

    A space ends a link, unless another field follows, or more of its last field.
    """
    last = max(i for i, word in enumerate(words) if not i or _LINK_WORD.search(line, *word))
    start, end = words[0][0], words[last][1]
    link = line[start:end]
    for span in words[last + 1 : last + 1 + MAX_SIDE]:
        if not _goes_on(link, word := line[slice(*span)]):
            break
        if word != "-" or span == words[-1]:  # unless a row follows, that dash opens a remark
            end = span[1]
    return start + len(line[start:end].rstrip(".,;:!"))


def link_spans(line: str) -> list[Span]:
    """Return where each link or patch stands in a line, which may be prose, Markdown or HTML.

    >>> link_spans("see [this](?tile=5- -5) or ?tile=8,1 too"), link_spans("Mine: 8,1;checker")
    ([(11, 22), (27, 36)], [(6, 17)])
    """
    spans = []
    for stretch in _STRETCH.finditer(line) if re.search("[=;%/]", line) else ():
        if not (holds_a_ground(stretch[0]) or _IS_ADDRESS.search(stretch[0])):
            continue
        words = list(dropwhile(_is_prose, _WORD.finditer(line, *stretch.span())))
        label = _LABEL_IN_WORD.match(words[0][0])
        start = words[0].start() + (label.end() if label else 0)
        spans.append((start, _link_end(line, [word.span() for word in words])))
    if not spans and (tiling := _TILING.search(line)):
        cell = (before := line[: tiling.start()]).rpartition("\t")[2]
        rows = _REVERSED_ROWS.match((cell if "," in cell else before)[::-1])  # a tab ends a cell
        spans = [(tiling.start() - rows.end(), tiling.end())] if rows else []
    return spans


def broken_link(line: str, spans: list[Span]) -> str | None:
    """Return a message if a link's field stands outside the `spans` of the links in a line."""
    ends = [0, *(end for span in spans for end in span), len(line)]
    for start, end in zip(ends[::2], ends[1::2]) if spans else ():
        if re.search(r"&(amp;)?\w+=", outside := line[start:end]):
            return f"the link is broken apart before {excerpt(outside.strip())}"
    return None


def other_extent(before: str, link: str, after: str) -> str | None:
    """Return the other link that may be meant, if a space makes it unclear where its rows end.

    `before` and `after` are the text on each side of it, as far as any colon, bracket or dash.
    """
    if is_bare_patch(link):
        first, _, rest = link.partition(" ")
        may_be_number = first.isdigit() and "," in rest and before.strip()  # No. 12 5-,-5;bricks
        return rest if first.isalpha() or may_be_number else None
    if not (field := _ROWS_FIELD.search(link)) or _TILING.search(link):
        return None
    space = re.search("(?<![, ]) ++(?!,)", field[1])
    if space and ("," in field[1] or after.strip(" .\"'")):
        return link[: field.start(1) + space.start()]
    return None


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

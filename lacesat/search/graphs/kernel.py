"""The compiled search for the graphs whose gaps have given sizes.

The stitches of a gap stand in a column, with a hole below each. A hole's letter says which of its
two pairs meets other stitches on the way down: RIGHT, LEFT or BOTH. With neither it would have two
sides. So a gap is a cyclic word over three letters.

    gap 0    pair    gap 1
      o-------.                 The pair leaves gap 0 at a hole with RIGHT in its letter, meets a
      | RIGHT  `-------o        run of the stitches of gap 1, and comes back at a hole with LEFT
      |          RIGHT |        in its letter. It crosses over as often as back. So each gap has as
      |        .-------o        many LEFTs as the gap before it has RIGHTs.
      o-------'   LEFT |

A gap's word starts at the hole whose LEFT faces the first RIGHT of the gap before it. Gap 0 starts
at the root instead, and the `twist` says which of its LEFTs faces the last gap's first RIGHT. Cloth
is the one word RIGHT LEFT, and torchon is BOTH.

Words and a twist are a rooted graph. Of all the roots and flips of one graph, the one is kept that
has the least sizes, then the least word in gap 0, and then the least breadth-first code. Most have
no rival after the second test, and are counted without their links being made.
"""

from typing import NamedTuple

import numpy as np

from lacesat.support.compiled import compiled, inlined

RIGHT, LEFT, BOTH = 1, 2, 3
MIRRORED, REVERSED = 1, 2
"""A view is a sum of these."""
GRAPHS, ORIENTED, ROOTED = range(3)
"""The totals: graphs kept, the same with flips counted apart, and all rooted ones gone through."""
ENDED = -1
MAX_STITCHES = 30
"""A word takes two bits a letter."""

_COMMA, _NEWLINE, _ZERO = b",\n0"


class Search(NamedTuple):
    """One task's arrays. Stitches are numbered gap by gap."""

    starts: np.ndarray
    """The first stitch of each gap, and then the number of stitches."""
    gap: np.ndarray
    """Of each stitch."""
    anchors: np.ndarray
    """Rows (gap, mirrored), from which the sizes read as they do from gap 0."""
    fixed: np.ndarray
    """The letters that the task's words begin with."""
    allowed: np.ndarray
    """Whether a hole may have so many sides. It is empty if any may."""
    mark: np.ndarray
    """The bytes that begin a line. It is empty if no text is wanted."""
    letters: np.ndarray
    counts: np.ndarray
    """After each letter: the RIGHTs and the LEFTs of its gap so far, and the period of gap 0."""
    rivals: np.ndarray
    """Rows (view, root)."""
    views: np.ndarray
    """The links in each view."""
    scratch: np.ndarray
    code: np.ndarray
    totals: np.ndarray


def new_search(
    sizes: tuple[int, ...],
    anchors: list[tuple[int, int]],
    fixed: tuple[int, ...],
    holes: tuple[int, ...],
    mark: bytes,
) -> Search:
    size = sum(sizes)

    def zeros(*shape: int) -> np.ndarray:
        return np.zeros(shape, np.int64)

    return Search(
        np.cumsum([0, *sizes], dtype=np.int64),
        np.repeat(np.arange(len(sizes), dtype=np.int64), sizes),
        np.array(anchors, np.int64),
        np.array(fixed, np.int64),
        np.array([sides in holes for sides in range(2 * size + 3) if holes], np.bool_),
        np.array(list(mark), np.uint8),
        zeros(size),
        zeros(size, 3),
        zeros(4 * size, 2),
        zeros(4, 2 * size),
        zeros(2, size),
        zeros(2 * size),
        zeros(3),
    )


@inlined
def _fits(s: Search, at: int) -> bool:
    """Count the letter just set, and say whether the words can still be finished."""
    letter, gap, last = s.letters[at], s.gap[at], len(s.starts) - 2
    is_first, spare = at == s.starts[gap], s.starts[gap + 1] - at - 1
    rights = (0 if is_first else s.counts[at - 1, 0]) + (letter & RIGHT)
    lefts = (0 if is_first else s.counts[at - 1, 1]) + (letter >> 1)
    s.counts[at, 0], s.counts[at, 1] = rights, lefts
    if at < len(s.fixed) and letter != s.fixed[at]:
        return False
    if gap == 0:  # its word must be the least of its rotations
        period = 1 if is_first else s.counts[at - 1, 2]
        earlier = letter if is_first else s.letters[at - period]
        if letter < earlier:
            return False
        s.counts[at, 2] = period if letter == earlier else at + 1
        return bool(abs(rights - lefts) <= spare if last == 0 else min(rights, lefts) + spare > 0)
    owed_left = s.counts[s.starts[gap] - 1, 0] - lefts
    if (is_first and not lefts) or not 0 <= owed_left <= spare:
        return False
    if gap < last:
        return bool(rights + spare > 0 and rights <= s.starts[gap + 2] - s.starts[gap + 1])
    owed_right = s.counts[s.starts[1] - 1, 1] - rights
    return bool(0 <= owed_right <= spare <= owed_left + owed_right)


@inlined
def _word(s: Search, gap: int, view: int) -> int:
    """As the view sees it: down from the gap's first stitch, or up from it."""
    first, size, word = s.starts[gap], s.starts[gap + 1] - s.starts[gap], 0
    for i in range(size):
        letter = s.letters[first + (size - 1 - i if view & REVERSED else i)]
        word = word << 2 | (BOTH - letter if view & MIRRORED and letter != BOTH else letter)
    return word


@inlined
def _rivals(s: Search) -> int:
    """How many roots have the word of gap 0, this one included, or 0 if one has a lesser word."""
    own, size, found = _word(s, 0, 0), s.starts[1], 0
    mask = (1 << 2 * size) - 1
    for anchor in range(len(s.anchors)):
        gap = s.anchors[anchor, 0]
        for view in range(s.anchors[anchor, 1], 4, REVERSED):
            word = _word(s, gap, view)
            for i in range(size):
                if word < own:
                    return 0
                if word == own:
                    s.rivals[found, 0] = view
                    s.rivals[found, 1] = s.starts[gap] + (size - i if i and view & REVERSED else i)
                    found += 1
                word = (word << 2 | word >> 2 * size - 2) & mask
    return found


@inlined
def _below(s: Search, stitch: int) -> int:
    gap = s.gap[stitch]
    return int(stitch + 1 if stitch + 1 < s.starts[gap + 1] else s.starts[gap])


@inlined
def _holes_with(s: Search, gap: int, bit: int, row: int) -> int:
    found = 0
    for stitch in range(s.starts[gap], s.starts[gap + 1]):
        s.scratch[row, found] = stitch
        found += (s.letters[stitch] & bit) != 0
    return found


@inlined
def _link(s: Search, twist: int) -> None:
    """Fill in the links, in all four views."""
    links, gaps = s.views[0], len(s.starts) - 1
    for stitch in range(len(s.letters)):
        links[2 * stitch] = 2 * _below(s, stitch)
        links[2 * stitch + 1] = links[2 * stitch] + 1
    for gap in range(gaps):
        after, turn = (gap + 1, 0) if gap + 1 < gaps else (0, twist)
        runs = _holes_with(s, gap, RIGHT, 0)
        _holes_with(s, after, LEFT, 1)
        for i in range(runs):
            here, there = s.scratch[0, i], s.scratch[1, turn]
            turn = turn + 1 if turn + 1 < runs else 0
            links[2 * here + 1] = 2 * _below(s, there)
            links[2 * s.scratch[1, turn]] = 2 * _below(s, here) + 1
    for side in range(len(links)):
        s.views[MIRRORED, side ^ 1] = links[side] ^ 1
        s.views[REVERSED, links[side]] = side
        s.views[MIRRORED + REVERSED, links[side] ^ 1] = side ^ 1


@inlined
def _compare(s: Search, view: int, root: int) -> int:
    """The sign of the breadth-first code from this root against `code`. A lesser replaces it."""
    names, order, named, sign = s.scratch[0], s.scratch[1], 1, 0
    for stitch in range(len(names)):
        names[stitch] = -1
    names[root], order[0] = 0, root
    for i in range(len(s.code)):
        side = s.views[view, 2 * order[i >> 1] + (i & 1)]
        if names[side >> 1] < 0:
            names[side >> 1], order[named] = named, side >> 1
            named += 1
        link = 2 * names[side >> 1] + (side & 1)
        if sign == 0 and link > s.code[i]:
            return 1
        if link < s.code[i]:
            sign = -1
        s.code[i] = link
    return sign


@inlined
def _has_allowed_holes(s: Search) -> bool:
    links = s.views[0]
    for stitch in range(len(s.letters)):
        sides, left, right = 2, links[2 * stitch], links[2 * stitch + 1]
        while left & 1:
            left, sides = links[left], sides + 1
        while not right & 1:
            right, sides = links[right], sides + 1
        if not s.allowed[sides]:
            return False
    return True


@inlined
def _write(s: Search, text: np.ndarray, used: int) -> int:
    """A line has the least code of all roots and views, so that it is easy to state and check."""
    s.code[0] = len(s.code)
    for view in range(4):
        for root in range(len(s.letters)):
            _compare(s, view, root)
    for i in range(len(s.mark)):
        text[used + i] = s.mark[i]
    used += len(s.mark)
    for i in range(len(s.code)):
        text[used] = _ZERO + s.code[i] // 10
        used += s.code[i] > 9
        text[used], text[used + 1] = _ZERO + s.code[i] % 10, _COMMA
        used += 2
    text[used - 1] = _NEWLINE
    return used


@inlined
def _keep(s: Search, twist: int, rivals: int, text: np.ndarray, used: int) -> int:
    """Count and write the graph of these words and this twist, unless a rival goes before it."""
    if rivals > 1 or len(s.allowed) or len(s.mark):
        _link(s, twist)
    ties, is_cover = 1, False
    if rivals > 1:
        s.code[0] = len(s.code)
        _compare(s, 0, 0)
        for i in range(1, rivals):
            sign = _compare(s, s.rivals[i, 0], s.rivals[i, 1])
            if sign < 0:
                return used
            ties += sign == 0
            is_cover |= sign == 0 and s.rivals[i, 0] == 0
    s.totals[ROOTED] += 4 * len(s.letters) // ties
    if is_cover or (len(s.allowed) and not _has_allowed_holes(s)):
        return used
    s.totals[GRAPHS] += 1
    s.totals[ORIENTED] += 4 // ties
    return _write(s, text, used) if len(s.mark) else used


@compiled
def advance(s: Search, at: int, steps: int, text: np.ndarray) -> tuple[int, int]:
    """Go on from the letter `at`, for so many steps or until `text` is nearly full.

    Returns where to go on from, or ENDED, and the number of bytes written.
    """
    size, used = len(s.letters), 0
    room = len(text) - size * (len(s.mark) + 6 * size)
    while at != ENDED and steps > 0 and used < room:
        steps -= 1
        s.letters[at] += 1
        if s.letters[at] > BOTH:
            s.letters[at] = 0
            at -= 1
        elif not _fits(s, at):
            continue
        elif at + 1 < size:
            at += 1
        else:
            rivals = _rivals(s)
            for twist in range(s.counts[at, 0] if rivals else 0):
                used = _keep(s, twist, rivals, text, used)
    return at, used

"""Orderly generation of the lace graphs whose gaps have given sizes, as a compiled search.

**The encoding.** A graph's pairs of threads run down a torus side by side. Between two neighbours
lies a *gap*: a column of the stitches that join those two, with a hole below each stitch. A hole's
letter says which of its two pairs meets other stitches on the way down: RIGHT, LEFT or BOTH. With
neither, the hole would have only two sides. So a gap is a cyclic word over three letters.

    gap 0    pair    gap 1
      o-------.                 The pair leaves gap 0 at a hole with RIGHT in its letter, meets a
      | RIGHT  `-------o        run of the stitches of gap 1, and comes back at a hole with LEFT
      |          RIGHT |        in its letter. It crosses over as often as back. So each gap has as
      |        .-------o        many LEFTs as the gap before it has RIGHTs. BOTH counts as one of
      o-------'   LEFT |        each.

Gap 0's word starts at a chosen stitch, the *root*. Each later word starts at the hole whose LEFT
faces the first RIGHT of the gap before it. The *shift* closes the torus: it says which of gap 0's
LEFTs faces the last gap's first RIGHT. Words and a shift encode exactly one rooted graph.

**The canonical form.** A graph has an encoding for each root in each of its four *flips*: as it is,
mirrored, reversed, or both. The search keeps the encoding with the least gap sizes (listing.py sees
to that), then the least word in gap 0, and then the least breadth-first code. So it needs no record
of the graphs found so far. Most graphs have one candidate left after the second test, and are
counted without their links being built.

**An example.** For one gap of two stitches, the search tries these words:

    RIGHT RIGHT, RIGHT BOTH     the RIGHTs and LEFTs do not balance
    RIGHT LEFT                  kept: this is cloth, with the links 1,3,0,2
    LEFT RIGHT                  a rotation of it is less
    LEFT LEFT, LEFT BOTH        they do not balance
    BOTH RIGHT, BOTH LEFT       a rotation of each is less
    BOTH BOTH                   with either shift both roots tie: torchon, on too large a torus

**Links.** Stitch v has the sides 2v (left) and 2v + 1 (right). The pair that leaves by side i
arrives at side links[i]. The *breadth-first code* from a root is the list of links, with the
stitches renumbered in the order in which a breadth-first search from that root meets them.
"""

from typing import NamedTuple

import numpy as np

from lacesat.support.compiled import compiled, inlined

RIGHT, LEFT, BOTH = 1, 2, 3
"""The letters, in their order. BOTH is RIGHT | LEFT."""
MIRRORED, REVERSED = 1, 2
"""The bits of a flip, which is a number from 0 to 3. Reversing turns the graph upside down."""
GRAPHS, ORIENTED, ROOTED = range(3)
"""The indices in `totals`, which are as the fields of `Chunk` in listing.py."""
FINISHED = -1
"""The position of a search that has backtracked past its first letter."""
MAX_STITCHES = 30
"""The most stitches for which a gap's word, at two bits a letter, can be rotated in 63 bits."""

_RIGHTS, _LEFTS, _PERIOD = range(3)
"""The columns of `tallies`."""
_COMMA, _NEWLINE, _ZERO = b",\n0"


class GraphSearchState(NamedTuple):
    """The input and working arrays of one search. Stitches are numbered gap by gap, downwards."""

    gap_start: np.ndarray
    """The first stitch of each gap, and then the number of stitches."""
    gap_of: np.ndarray
    """The gap of each stitch."""
    automorphisms: np.ndarray
    """Rows (gap, mirrored): where, and which way, the gap sizes read as they do from gap 0."""
    prefix: np.ndarray
    """The letters with which every encoding of this search begins."""
    allowed_holes: np.ndarray
    """Whether a hole may have n sides, at index n. It is empty if any number will do."""
    line_start: np.ndarray
    """The bytes that begin each line of output. It is empty if no text is wanted."""
    letters: np.ndarray
    """The letter of the hole below each stitch, or 0 where none is chosen yet."""
    tallies: np.ndarray
    """For each letter: its gap's RIGHTs and LEFTs up to there, and in gap 0 the word's period."""
    candidates: np.ndarray
    """Rows (flip, root): the encodings that tie with this one on gap sizes and on gap 0's word."""
    links: np.ndarray
    """The graph's links in each of the four flips."""
    scratch: np.ndarray
    least_code: np.ndarray
    """The least breadth-first code that has been found for the current graph."""
    totals: np.ndarray
    """The counts GRAPHS, ORIENTED and ROOTED."""


def new_search(
    sizes: tuple[int, ...],
    automorphisms: list[tuple[int, int]],
    prefix: tuple[int, ...],
    holes: tuple[int, ...],
    line_start: bytes,
) -> GraphSearchState:
    """Allocate a search for gaps of these sizes. `holes` lists the allowed numbers of sides."""
    stitches = sum(sizes)
    allowed_holes = [sides in holes for sides in range(2 * stitches + 3)] if holes else []

    def zeros(*shape: int) -> np.ndarray:
        return np.zeros(shape, np.int64)

    return GraphSearchState(
        gap_start=np.cumsum([0, *sizes], dtype=np.int64),
        gap_of=np.repeat(np.arange(len(sizes), dtype=np.int64), sizes),
        automorphisms=np.array(automorphisms, np.int64),
        prefix=np.array(prefix, np.int64),
        allowed_holes=np.array(allowed_holes, np.bool_),
        line_start=np.array(list(line_start), np.uint8),
        letters=zeros(stitches),
        tallies=zeros(stitches, 3),
        candidates=zeros(4 * stitches, 2),
        links=zeros(4, 2 * stitches),
        scratch=zeros(2, stitches),
        least_code=zeros(2 * stitches),
        totals=zeros(3),
    )


@inlined
def _accept_letter(s: GraphSearchState, at: int) -> bool:
    """Tally the letter just set at a position, and return False if it cannot lead to a graph."""
    letter, gap, last_gap = s.letters[at], s.gap_of[at], len(s.gap_start) - 2
    is_first, remaining = at == s.gap_start[gap], s.gap_start[gap + 1] - at - 1
    rights = (0 if is_first else s.tallies[at - 1, _RIGHTS]) + (letter & RIGHT)
    lefts = (0 if is_first else s.tallies[at - 1, _LEFTS]) + (letter >> 1)
    s.tallies[at, _RIGHTS], s.tallies[at, _LEFTS] = rights, lefts
    if at < len(s.prefix) and letter != s.prefix[at]:
        return False
    if gap == 0:
        # The word must be the least of its rotations. This is the test of Fredricksen, Kessler and
        # Maiorana for the prefix of a necklace: no letter is less than the one a period before.
        period = 1 if is_first else s.tallies[at - 1, _PERIOD]
        earlier = letter if is_first else s.letters[at - period]
        if letter < earlier:
            return False
        s.tallies[at, _PERIOD] = period if letter == earlier else at + 1
        if last_gap == 0:  # a lone gap is its own neighbour, so it must balance
            return bool(abs(rights - lefts) <= remaining)
        return bool(min(rights, lefts) + remaining > 0)  # it needs a RIGHT and a LEFT
    # A later word begins with a LEFT, and has one for each RIGHT of the gap before.
    missing_lefts = s.tallies[s.gap_start[gap] - 1, _RIGHTS] - lefts
    if (is_first and not lefts) or not 0 <= missing_lefts <= remaining:
        return False
    if gap < last_gap:  # it needs a RIGHT, and no more than the next gap can match
        next_size = s.gap_start[gap + 2] - s.gap_start[gap + 1]
        return bool(rights + remaining > 0 and rights <= next_size)
    # The last word also has a RIGHT for each LEFT of gap 0. Each letter supplies at least one.
    missing_rights = s.tallies[s.gap_start[1] - 1, _LEFTS] - rights
    return bool(0 <= missing_rights <= remaining <= missing_lefts + missing_rights)


@inlined
def _packed_word(s: GraphSearchState, gap: int, flip: int) -> int:
    """Return a gap's word in a flip, with two bits a letter and the first letter highest.

    It is read downwards from the gap's first stitch, or upwards if reversed. Mirroring swaps RIGHT
    and LEFT.
    """
    first, size, word = s.gap_start[gap], s.gap_start[gap + 1] - s.gap_start[gap], 0
    for i in range(size):
        letter = s.letters[first + (size - 1 - i if flip & REVERSED else i)]
        word = word << 2 | (BOTH - letter if flip & MIRRORED and letter != BOTH else letter)
    return word


@inlined
def _find_candidates(s: GraphSearchState) -> int:
    """Fill `candidates` with the flips and roots that give gap 0's word, and return their number.

    The current encoding is the first of them. If another has a lesser word, return 0.
    """
    own, size, found = _packed_word(s, 0, 0), s.gap_start[1], 0
    mask = (1 << 2 * size) - 1
    for row in range(len(s.automorphisms)):
        gap = s.automorphisms[row, 0]
        for flip in range(s.automorphisms[row, 1], 4, REVERSED):  # not reversed, and reversed
            word = _packed_word(s, gap, flip)
            for i in range(size):
                if word < own:
                    return 0
                if word == own:
                    root = s.gap_start[gap] + (size - i if i and flip & REVERSED else i)
                    s.candidates[found, 0], s.candidates[found, 1] = flip, root
                    found += 1
                word = (word << 2 | word >> (2 * size - 2)) & mask  # rotated by one letter
    return found


@inlined
def _below(s: GraphSearchState, stitch: int) -> int:
    """Return the next stitch down in the same gap, which wraps round."""
    gap = s.gap_of[stitch]
    return int(stitch + 1 if stitch + 1 < s.gap_start[gap + 1] else s.gap_start[gap])


@inlined
def _collect_holes(s: GraphSearchState, gap: int, side: int, row: int) -> int:
    """Put a gap's stitches whose letter includes `side` in a row of `scratch`, and count them."""
    found = 0
    for stitch in range(s.gap_start[gap], s.gap_start[gap + 1]):
        s.scratch[row, found] = stitch
        found += (s.letters[stitch] & side) != 0
    return found


@inlined
def _build_links(s: GraphSearchState, shift: int) -> None:
    """Decode the words and a shift into `links`, in all four flips.

    By default both pairs of a stitch go on to the stitch below. Each RIGHT then diverts one:

        this gap           next gap
                              o  facing, a stitch above a LEFT
        here  o-------.
                       `------o  below(facing)
                              :
                       .------o  the stitch above the next LEFT
        below(here) o-'
    """
    links, gaps = s.links[0], len(s.gap_start) - 1
    for stitch in range(len(s.letters)):
        links[2 * stitch] = 2 * _below(s, stitch)
        links[2 * stitch + 1] = links[2 * stitch] + 1
    for gap in range(gaps):
        next_gap, left_index = (gap + 1, 0) if gap + 1 < gaps else (0, shift)
        rights = _collect_holes(s, gap, RIGHT, 0)
        _collect_holes(s, next_gap, LEFT, 1)
        for i in range(rights):
            here, facing = s.scratch[0, i], s.scratch[1, left_index]
            left_index = left_index + 1 if left_index + 1 < rights else 0
            links[2 * here + 1] = 2 * _below(s, facing)
            links[2 * s.scratch[1, left_index]] = 2 * _below(s, here) + 1
    # Mirroring swaps the two sides of each stitch, and reversing inverts the links.
    for side in range(len(links)):
        s.links[MIRRORED, side ^ 1] = links[side] ^ 1
        s.links[REVERSED, links[side]] = side
        s.links[MIRRORED + REVERSED, links[side] ^ 1] = side ^ 1


@inlined
def _compare_code(s: GraphSearchState, flip: int, root: int) -> int:
    """Compare a root's breadth-first code with `least_code`, and return -1, 0 or 1.

    A lesser code replaces `least_code`. Cloth's links 2,0,3,1 have the code 2,0,3,1 from stitch 0,
    and 1,3,0,2 from stitch 1.
    """
    new_number, queue, numbered, sign = s.scratch[0], s.scratch[1], 1, 0
    for stitch in range(len(new_number)):
        new_number[stitch] = -1
    new_number[root], queue[0] = 0, root
    for i in range(len(s.least_code)):
        side = s.links[flip, 2 * queue[i >> 1] + (i & 1)]
        if new_number[side >> 1] < 0:
            new_number[side >> 1], queue[numbered] = numbered, side >> 1
            numbered += 1
        link = 2 * new_number[side >> 1] + (side & 1)
        if sign == 0 and link > s.least_code[i]:
            return 1
        if link < s.least_code[i]:
            sign = -1
        s.least_code[i] = link
    return sign


@inlined
def _has_allowed_holes(s: GraphSearchState) -> bool:
    """Say whether the hole below each stitch has an allowed number of sides."""
    links = s.links[0]
    for stitch in range(len(s.letters)):
        sides, left, right = 2, links[2 * stitch], links[2 * stitch + 1]
        # The hole's left edge goes on while it arrives at right sides, and the other way about.
        while left & 1:
            left, sides = links[left], sides + 1
        while not right & 1:
            right, sides = links[right], sides + 1
        if not s.allowed_holes[sides]:
            return False
    return True


@inlined
def _write_line(s: GraphSearchState, text: np.ndarray, used: int) -> int:
    """Append the graph's line to the `used` bytes of `text`, and return the new length.

    The line has the least code of all roots and flips, a form that is easy to state and to check.
    """
    s.least_code[0] = len(s.least_code)  # greater than any code
    for flip in range(4):
        for root in range(len(s.letters)):
            _compare_code(s, flip, root)
    for i in range(len(s.line_start)):
        text[used + i] = s.line_start[i]
    used += len(s.line_start)
    for i in range(len(s.least_code)):
        text[used] = _ZERO + s.least_code[i] // 10
        used += s.least_code[i] > 9  # a leading zero is overwritten
        text[used], text[used + 1] = _ZERO + s.least_code[i] % 10, _COMMA
        used += 2
    text[used - 1] = _NEWLINE
    return used


@inlined
def _record_if_canonical(
    s: GraphSearchState, shift: int, candidates: int, text: np.ndarray, used: int
) -> int:
    """Count and write the graph of the words and a shift, unless a candidate has a lesser code.

    Return the new number of bytes used in `text`.
    """
    if candidates > 1 or len(s.allowed_holes) or len(s.line_start):
        _build_links(s, shift)
    # Each tie is an automorphism of the graph. One with no flip is a translation, and shows that
    # the graph covers a smaller one.
    ties, is_cover = 1, False
    if candidates > 1:
        s.least_code[0] = len(s.least_code)  # greater than any code
        _compare_code(s, 0, 0)
        for i in range(1, candidates):
            sign = _compare_code(s, s.candidates[i, 0], s.candidates[i, 1])
            if sign < 0:
                return used
            ties += sign == 0
            is_cover |= sign == 0 and s.candidates[i, 0] == 0
    s.totals[ROOTED] += 4 * len(s.letters) // ties
    if is_cover or (len(s.allowed_holes) and not _has_allowed_holes(s)):
        return used
    s.totals[GRAPHS] += 1
    s.totals[ORIENTED] += 4 // ties
    return _write_line(s, text, used) if len(s.line_start) else used


@compiled
def resume_search(s: GraphSearchState, at: int, steps: int, text: np.ndarray) -> tuple[int, int]:
    """Backtrack over the letters from position `at`, for some steps or until `text` is nearly full.

    A new search begins at position 0. Return the position at which to resume, or FINISHED, and the
    number of bytes written.
    """
    stitches, used = len(s.letters), 0
    # One step writes a line for each shift, so at most `stitches`. A link takes at most 3 bytes.
    room = len(text) - stitches * (len(s.line_start) + 6 * stitches)
    while at != FINISHED and steps > 0 and used < room:
        steps -= 1
        s.letters[at] += 1
        if s.letters[at] > BOTH:
            s.letters[at] = 0
            at -= 1
        elif not _accept_letter(s, at):
            continue
        elif at + 1 < stitches:
            at += 1
        else:
            candidates = _find_candidates(s)
            for shift in range(s.tallies[at, _RIGHTS] if candidates else 0):
                used = _record_if_canonical(s, shift, candidates, text, used)
    return at, used

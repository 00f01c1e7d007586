"""A strip's working order as text, a line for each stitch. Pairs, rows and columns count from 1."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from lacesat.lace.strips.strip import Site, Strip, Work


def _gimp_lines(strip: Strip) -> dict[int, list[str]]:
    """Return the instructions for the gimps, keyed by how many stitches are done before them."""
    lines = defaultdict[int, list[str]](list)
    total = Counter(item.gimp for item in strip.passes)
    remaining = total.copy()
    for done, gimp, pair, rightwards, _ in strip.passes:
        if remaining[gimp] == total[gimp]:
            lines[done].append(f"hang gimp {gimp + 1}")
        way = "right" if rightwards else "left"
        lines[done].append(f"gimp {gimp + 1} {way} through pair {pair + 1}")
        remaining[gimp] -= 1
        if not remaining[gimp]:
            lines[done].append(f"cross gimp {gimp + 1}, lay it back")
    return lines


def _stitch_line(work: Work, site: Site, terse: bool) -> str:
    """Describe one stitch: where it is, its pairs, its word, and the side of its pin.

    A stitch of a footside or a motif that has no pin is off the grid, and gets no row and column.
    """
    (x, y), pairs, stitch = work
    is_on_grid, side = not site.part or "p" in stitch, [None, "right", "left"][site.pin]
    if terse:
        where = f"{y + 1:3},{x + 1:<2}" if is_on_grid else ""
        who = "+".join(str(pair + 1) for pair in pairs)
        return f"{where:6} {who:5} {stitch}{['', ' >', ' <'][site.pin]}"
    where = f"row {y + 1:<3} column {x + 1:<4}" if is_on_grid else ""
    where = f"stitch {site.number:<4}" if site.number else f"{where:19}"
    who = f"pairs {pairs[0] + 1} and {pairs[1] + 1}" if pairs[1:] else f"pair {pairs[0] + 1}"
    if side and not site.part:
        who += ", edge pin"
    elif side and len(pairs) > 1:
        who += ", pin inside"
    elif side:
        who += f", pin on its {side}"
    return f"{where} {who:27} {stitch}"


def _repeated_run(strip: Strip, done: int) -> tuple[int, int]:
    """Return (n, k) if the last n of the stitches `done` come k more times next, or (0, 0).

    Stitches match if their pairs and words do. The lengths tried are a half and a quarter of a
    closed piece, and then the strip's own repeat.
    """
    steps, size = strip.work, len(strip.work)
    lengths = (size // 2, size // 4, strip.repeat) if strip.is_closed else (strip.repeat,)
    for length in lengths:
        same = 0
        while 0 < length <= done and done + same < size:
            if steps[done + same][1:] != steps[done + same - length][1:]:
                break
            same += 1
        if 0 < length <= same and (length == strip.repeat or done % length == 0):
            return length, same // length
    return 0, 0


def working_order(strip: Strip, terse: bool = False) -> Iterator[str]:
    """Yield a line for each stitch, and for each pair that a gimp passes through.

    A motif has its name above it. The `terse` order has shorter lines, and replaces stitches that
    repeat by a line such as "Work 1 to 40 again".
    """
    gimps, done, part = _gimp_lines(strip), 0, ""
    while done < len(strip.work):
        work, site = strip.work[done], strip.sites[done]
        length, times = (
            _repeated_run(strip, done) if terse and not (part and part == site.part) else (0, 0)
        )
        if times:
            yield f"Work {done - length + 1} to {done} again" + f", {times} times" * (times > 1)
            done += length * times
            continue
        yield from (f"{'':{2 if terse else 6}}{line}" for line in gimps[done])
        if site.part != part and site.part and not site.part.endswith(" footside"):
            yield f"{'':{0 if terse else 6}}{' '.join(site.part.split())[:28]}:"
        part, done = site.part, done + 1
        yield f"{done:4}{' ' if terse else '  '}{_stitch_line(work, site, terse)}"
    yield from (f"      {line}" for line in gimps[len(strip.work)])

"""The working order in words. Pairs, rows and columns count from 1."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from lacesat.lace.strips.strip import Site, Strip, Work


def _gimp_lines(strip: Strip) -> dict[int, list[str]]:
    """By the number of stitches that are done before them."""
    lines, left = defaultdict[int, list[str]](list), Counter(item.gimp for item in strip.passes)
    whole = left.copy()
    for done, gimp, pair, rightwards, _ in strip.passes:
        lines[done] += [f"hang gimp {gimp + 1}"] * (left[gimp] == whole[gimp])
        way = "right" if rightwards else "left"
        lines[done].append(f"gimp {gimp + 1} {way} through pair {pair + 1}")
        left[gimp] -= 1
        lines[done] += [f"cross gimp {gimp + 1}, lay it back"] * (not left[gimp])
    return lines


def _line(work: Work, site: Site, terse: bool) -> str:
    """A crossing that has no place on the grid has no row and column."""
    (x, y), pairs, stitch = work
    is_on_grid, side = not site.part or "p" in stitch, [None, "right", "left"][site.pin]
    if terse:
        where = f"{y + 1:3},{x + 1:<2}" if is_on_grid else ""
        who = "+".join(str(pair + 1) for pair in pairs)
        return f"{where:6} {who:5} {stitch}{['', ' >', ' <'][site.pin]}"
    where = f"row {y + 1:<3} column {x + 1:<4}" if is_on_grid else ""
    where = f"stitch {site.number:<4}" if site.number else f"{where:19}"
    who = f"pairs {pairs[0] + 1} and {pairs[1] + 1}" if pairs[1:] else f"pair {pairs[0] + 1}"
    if side:
        who += (
            ", edge pin"
            if not site.part
            else ", pin inside"
            if pairs[1:]
            else f", pin on its {side}"
        )
    return f"{where} {who:27} {stitch}"


def _repeats(strip: Strip, done: int) -> tuple[int, int]:
    """How long a run of stitches just done comes again at once, and how often."""
    steps, size = strip.work, len(strip.work)
    for length in (size // 2, size // 4) * strip.is_closed + (strip.repeat,):
        same = 0
        while 0 < length <= done and done + same < size:
            if steps[done + same][1:] != steps[done + same - length][1:]:
                break
            same += 1
        if 0 < length <= same and (length == strip.repeat or done % length == 0):
            return length, same // length
    return 0, 0


def working_order(strip: Strip, terse: bool = False) -> Iterator[str]:
    """One line for each stitch, and for each pair that a gimp passes.

    A motif has its name above it. The `terse` order says where it repeats, and does not go on.
    """
    gimps, done, part = _gimp_lines(strip), 0, ""
    while done < len(strip.work):
        work, site = strip.work[done], strip.sites[done]
        length, times = (
            _repeats(strip, done) if terse and not (part and part == site.part) else (0, 0)
        )
        if times:
            yield f"Work {done - length + 1} to {done} again" + f", {times} times" * (times > 1)
            done += length * times
            continue
        yield from (f"{'':{2 if terse else 6}}{line}" for line in gimps[done])
        if site.part != part and site.part and not site.part.endswith(" footside"):
            yield f"{'':{0 if terse else 6}}{' '.join(site.part.split())[:28]}:"
        part, done = site.part, done + 1
        yield f"{done:4}{' ' if terse else '  '}{_line(work, site, terse)}"
    yield from (f"      {line}" for line in gimps[len(strip.work)])

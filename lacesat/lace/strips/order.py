"""The working order in words. Pairs, rows and columns count from 1."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from lacesat.lace.strips.strip import Strip


def working_order(strip: Strip, terse: bool = False) -> Iterator[str]:
    """One line for each stitch, and for each pair that a gimp passes."""
    before = defaultdict(list)
    for item in strip.passes:
        before[item.done].append(item)
    left = Counter(item.gimp for item in strip.passes)
    hung: set[int] = set()
    for i, work in enumerate([*strip.work, None]):
        for _, gimp, pair, rightwards, _ in before[i]:
            if gimp not in hung:
                hung.add(gimp)
                yield f"      hang gimp {gimp + 1}"
            way = "right" if rightwards else "left"
            yield f"      gimp {gimp + 1} {way} through {'' if terse else 'pair '}{pair + 1}"
            left[gimp] -= 1
            if not left[gimp]:
                yield f"      cross gimp {gimp + 1}, lay it back"
        if work is None:
            break
        (x, y), pairs, stitch = work
        if terse:
            yield f"{i + 1:4}  {y + 1:3},{x + 1:<3} {pairs[0] + 1:2}+{pairs[-1] + 1:<2} {stitch}"
            continue
        who = f"pair {pairs[0] + 1}, edge pin"
        if pairs[1:]:
            who = f"pairs {pairs[0] + 1} and {pairs[1] + 1}"
        where = f"row {y + 1:<3} column {x + 1:<4}"
        if strip.numbers:
            where = f"stitch {strip.numbers[x, y]:<4}"
        yield f"{i + 1:4}  {where} {who:22} {stitch}"

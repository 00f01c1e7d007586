"""How much thread each pair needs: enough even after a slip, and for each further repeat.

A thread's length is measured in straight lines from stitch to stitch. The two bobbins of a pair may
use very different amounts: in half stitch, one thread goes to and fro, and the others hang. One
twist too few or too many between two stitches exchanges the pair's threads, and each then has the
rest of the other's way to go:

    thread   so far   to go                          needs
      a        20      180     after a slip here:    20 + 180
      b        10       30                           10 + 180

So a thread's *need* is the most that it would use with one such slip, anywhere.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

import networkx as nx

from lacesat.lace.actions.kinds import Stitch, Twist
from lacesat.lace.actions.planning import Plan
from lacesat.lace.strips.ends import END, START
from lacesat.lace.strips.strip import Strip, Work


class Need(NamedTuple):
    """What each bobbin of a pair needs, in the straight-line millimetres of the lace.

    `per_repeat` is for each further repeat, or 0 if the pattern gives none. `works` names the parts
    of which the pair is a worker, with "" for the ground.
    """

    length: float
    per_repeat: float
    works: tuple[str, ...]


class _Visit(NamedTuple):
    """A pair's way to a stitch: its position and its two threads, and how far they have come."""

    stitch: int
    pair: int
    threads: tuple[int, int]
    distance: float


def _followed(strip: Strip, plan: Plan) -> Iterator[tuple[Stitch, list[int]]]:
    """Yield each stitch, with the thread at each position before it. That list is reused."""
    threads = list(range(2 * strip.pairs))
    for action in plan.actions:
        if isinstance(action, Stitch):
            yield action, threads
        elif isinstance(action, Twist):
            action = Stitch((action.pair,), "T")
        else:
            continue
        work = Work((0, 0), action.pairs, action.word)
        for letter in action.word:
            for left, _ in work.crossings(letter):
                threads[left : left + 2] = threads[left + 1], threads[left]


def _visits(strip: Strip, plan: Plan, in_mm: Callable[[complex], complex]) -> Iterator[_Visit]:
    """Yield each pair's way to each of its stitches, in the order of work."""
    last = [in_mm(start) for start, _ in strip.ends]
    for i, (stitch, threads) in enumerate(_followed(strip, plan)):
        here = in_mm(strip.sites[i].position)
        for pair in stitch.pairs:
            yield _Visit(
                i, pair, (threads[2 * pair], threads[2 * pair + 1]), abs(here - last[pair])
            )
            last[pair] = here


def _lengths(visits: list[_Visit], count: int) -> list[float]:
    """Return the length that each of `count` threads uses in these visits."""
    used = [0.0] * count
    for visit in visits:
        for thread in visit.threads:
            used[thread] += visit.distance
    return used


def _with_a_slip(visits: list[_Visit], count: int) -> list[float]:
    """Return the most that each thread uses, if one pair's threads are exchanged at any visit."""
    total = _lengths(visits, count)
    needs, so_far = list(total), [0.0] * count
    for _, _, (left, right), distance in visits:
        for thread, other in ((left, right), (right, left)):
            needs[thread] = max(needs[thread], so_far[thread] + total[other] - so_far[other])
        so_far[left] += distance
        so_far[right] += distance
    return needs


def _per_repeat(visits: list[_Visit], stitches: range, count: int) -> list[float]:
    """Return the most that each thread can use in one more repeat of these stitches, with a slip.

    `stitches` are the indices of one round of the repeat. A round permutes the threads, so in time
    a thread goes the way of each other one in its cycle. A slip puts it into the cycle of any
    thread with which it forms a pair.
    """
    within = [visit for visit in visits if visit.stitch in stitches]
    later = [visit for visit in visits if visit.stitch >= stitches.stop]
    # The threads at each position as the round begins, and once it is over: those of the
    # position's first visit. A dict keeps the last value for a key, so the visits go in backwards.
    at_start = {visit.pair: visit.threads for visit in reversed(within)}
    at_end = {visit.pair: visit.threads for visit in reversed(later)}
    moves = nx.empty_graph(count)  # joins each thread to the one that takes over its place
    for pair in at_start.keys() & at_end.keys():
        moves.add_edges_from(zip(at_start[pair], at_end[pair]))
    cycles = list(nx.connected_components(moves))
    cycle_of = {thread: i for i, cycle in enumerate(cycles) for thread in cycle}
    used = _lengths(within, count)
    longest = [max(used[thread] for thread in cycle) for cycle in cycles]
    needs = list(longest)
    for visit in within:
        left, right = (cycle_of[thread] for thread in visit.threads)
        needs[left] = max(needs[left], longest[right])
        needs[right] = max(needs[right], longest[left])
    return [needs[cycle_of[thread]] for thread in range(count)]


def _workers(strip: Strip, plan: Plan) -> dict[int, list[str]]:
    """Return, by the pair that they were hung as, the parts in which threads work a whole row.

    Such a thread goes round a pin on one side, through stitches with no pin, and round one on the
    other side. The two rows of a flat end do not count. A part is listed once for each row.
    """
    found = defaultdict[int, list[str]](list)
    last_side = 0  # of the last pin that stood beside its pairs: -1 for left, 1 for right
    travellers = set[int]()  # the threads that went round that pin, and were in each stitch since
    for stitch, threads in _followed(strip, plan):
        own = set(threads[2 * stitch.pairs[0] : 2 * stitch.pairs[-1] + 2])
        travellers &= own
        if stitch.side:
            is_across = stitch.side == -last_side
            if is_across and stitch.part not in (START, END):
                for thread in travellers:
                    found[thread // 2].append("" if "footside" in stitch.part else stitch.part)
            travellers = own
            last_side = stitch.side
        elif stitch.holes:  # a pin between two pairs, which no worker's row has
            travellers.clear()
    return found


def needs(strip: Strip, plan: Plan, in_mm: Callable[[complex], complex]) -> list[Need]:
    """Return what each pair needs, from left to right at the start. `in_mm` scales a position."""
    visits, count = list(_visits(strip, plan, in_mm)), 2 * strip.pairs
    lengths, workers = _with_a_slip(visits, count), _workers(strip, plan)
    # `plan.further` is the repeat that is worked more often for a longer piece, if there is one.
    more = _per_repeat(visits, plan.further.stitches, count) if plan.further else [0.0] * count
    return [
        Need(
            max(lengths[2 * pair : 2 * pair + 2]),
            max(more[2 * pair : 2 * pair + 2]),
            tuple(dict.fromkeys(workers.get(pair, ()))),  # each part once, in the order of work
        )
        for pair in range(strip.pairs)
    ]

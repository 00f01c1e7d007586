"""The verifier of lace graphs. It shares no code with the search that lists them.

A graph is given by its links: stitch v has the sides 2v (left) and 2v + 1 (right), and the pair
that leaves by side i arrives at side `links[i]`. Messages count the stitches from 1.
"""

from collections import Counter

from lacesat.model.faces import Links, bank


def _degree_fault(links: Links) -> str | None:
    """Describe why the links are not a permutation of the sides, or return None."""
    arriving = Counter(links)
    if beyond := [side for side in links if not 0 <= side < len(links)]:
        return f"there is no side {beyond[0]}, as {len(links)} links have 0 to {len(links) - 1}"
    for side in (side for side in links if arriving[side] > 1):
        unreached = min(set(range(len(links))) - arriving.keys())
        return f"{arriving[side]} pairs arrive at side {side}, and none at side {unreached}"
    return None


def _connectivity_fault(links: Links) -> str | None:
    """Name a stitch that breadth-first search from the first does not reach, or return None."""
    reached, waiting = {0}, [0]
    for stitch in waiting:
        new = {side // 2 for side in links[2 * stitch : 2 * stitch + 2]} - reached
        reached |= new
        waiting += new
    unreached = set(range(len(links) // 2)) - reached
    return f"no path joins the stitches 1 and {min(unreached) + 1}" if unreached else None


def _cycle_fault(links: Links) -> str | None:
    """Describe a pair that circles a hole, or return None.

    The pairs are the cycles of the permutation `links`. One that is on the same side of every
    stitch that it meets has the same hole always beside it.
    """
    passed: set[int] = set()
    for side in range(len(links)):
        if side in passed:
            continue
        cycle = [side]
        while links[cycle[-1]] != side:
            cycle.append(links[cycle[-1]])
        passed.update(cycle)
        if any(other % 2 != side % 2 for other in cycle):
            continue
        way = "right" if side % 2 else "left"
        return (
            f"the pair on the {way} of stitch {side // 2 + 1} circles a hole, "
            f"as it never meets a pair on its {way}"
        )
    return None


def graph_faults(links: Links) -> dict[str, str | None]:
    """Map properties of a graph to the place where each fails. One that holds is None or absent.

    "Non-crossing" asks that both sides of each hole end at the same stitch. There are then as many
    holes as stitches, so by Euler's formula the surface is a torus. "Reduced" asks that no hole has
    only two arcs.
    """
    for name, test in (("2-regular", _degree_fault), ("connected", _connectivity_fault)):
        if place := test(links):
            return {name: place}
    places = {"monotonic": _cycle_fault(links)}
    if places["monotonic"]:
        return places
    for stitch in range(len(links) // 2):
        left, right = bank(links, 2 * stitch), bank(links, 2 * stitch + 1)
        ends = links[left[-1]] // 2 + 1, links[right[-1]] // 2 + 1
        if ends[0] != ends[1]:
            return {
                "non-crossing": f"the two pairs that leave stitch {stitch + 1} should close a hole "
                f"together, but its sides end at the stitches {ends[0]} and {ends[1]}"
            }
        if len(left) == len(right) == 1:
            places["reduced"] = places.get("reduced") or (
                f"the stitches {stitch + 1} and {ends[0]} follow each other on the same two "
                "pairs, so they are one stitch"
            )
    return places

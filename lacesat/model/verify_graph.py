"""The verifier of graphs. It shares no code with their listing."""

from collections import Counter

from lacesat.model.faces import Links, bank


def _irregular(links: Links) -> str | None:
    arriving = Counter(links)
    if beyond := [side for side in links if not 0 <= side < len(links)]:
        return f"there is no side {beyond[0]}, as {len(links)} links have 0 to {len(links) - 1}"
    for side in (side for side in links if arriving[side] > 1):
        unreached = min(set(range(len(links))) - arriving.keys())
        return f"{arriving[side]} pairs arrive at side {side}, and none at side {unreached}"
    return None


def _falls_apart(links: Links) -> str | None:
    reached, waiting = {0}, [0]
    for stitch in waiting:
        new = {side // 2 for side in links[2 * stitch : 2 * stitch + 2]} - reached
        reached |= new
        waiting += new
    apart = set(range(len(links) // 2)) - reached
    return f"no path joins the stitches 1 and {min(apart) + 1}" if apart else None


def _circling(links: Links) -> str | None:
    """A pair that keeps to one side of every stitch it meets has the same hole always beside it."""
    passed: set[int] = set()
    for side in range(len(links)):
        if side in passed:
            continue
        lap = [side]
        while links[lap[-1]] != side:
            lap.append(links[lap[-1]])
        passed.update(lap)
        if any(other % 2 != side % 2 for other in lap):
            continue
        way = "right" if side % 2 else "left"
        return (
            f"the pair on the {way} of stitch {side // 2 + 1} circles a hole, "
            f"as it never meets a pair on its {way}"
        )
    return None


def graph_faults(links: Links) -> dict[str, str | None]:
    """For each property, where it fails. With one top and one bottom to a hole, it is a torus."""
    for name, test in (("2-regular", _irregular), ("connected", _falls_apart)):
        if place := test(links):
            return {name: place}
    places = {"monotonic": _circling(links)}
    for stitch in () if places["monotonic"] else range(len(links) // 2):
        left, right = bank(links, 2 * stitch), bank(links, 2 * stitch + 1)
        ends = links[left[-1]] // 2 + 1, links[right[-1]] // 2 + 1
        if ends[0] != ends[1]:
            return {
                "non-crossing": f"the two pairs that leave stitch {stitch + 1} should close a hole "
                f"together, but one turns in at stitch {ends[0]} and the other at {ends[1]}"
            }
        if len(left) == len(right) == 1:
            places["reduced"] = places.get("reduced") or (
                f"the stitches {stitch + 1} and {ends[0]} follow each other on the same two "
                "pairs, so they are one stitch"
            )
    return places

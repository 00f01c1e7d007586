"""Adding footsides to a strip, as lacemakers work them. Only their pins stand on the grid.

    edge  passive
      |     |   /       The solver gives each side an edge pair, which a worker from the ground
      |     o--'        meets at each pin. The passives are put in afterwards, between the edge
      o*---'|           pair and the rest. At a sewn footside the two change places, and the pin
      |`----o           (*) goes inside both. A winkie pin footside has no edge pair: the worker
      |     |`-.        goes round the pin alone.

The lace is a `Web`: for each pair, the list of nodes (stitches) that it passes. A stitch's word,
such as "CTC", is written here for the left side, and mirrored for the right.
"""

from dataclasses import replace

from lacesat.lace.strips.footsides import MIRRORED, SEWN_STITCH, WINKIE_STITCH, Footside, Footsides
from lacesat.lace.strips.web import Node, Web, as_unit
from lacesat.structure.stitch_layout import point_at

AT_A_CORNER = "corner"
"""The `part` of a worker's end node when it is the next footside pin, with no ground stitch
between.
"""
_PASSIVE_GAP = 0.5
"""The distance between passives, in columns. One passive fits beside pins that stay on the grid,
and more move the pins outwards.
"""


def _with_footside(web: Web, side: Footside, inwards: int, gap: float) -> Web:
    """Return the web with its first two pairs, edge pair and worker, made into a footside.

    `inwards` is 1 for the left side. For the right side it is -1, and the web is given from right
    to left. The passives hang `gap` columns apart.
    """
    edge, worker, *rest = web
    count, name = side.passives, f"{'left' if inwards > 0 else 'right'} footside"
    shift = inwards * (1 - (count + 1) * gap) if count else 0
    pins = {node: node for node in edge[1:-1] if not node.part}

    def for_this_side(word: str) -> str:
        return word if inwards > 0 else word.translate(MIRRORED)

    def crossings(pin: Node, beyond: Node, way: str, point: tuple[int, int]) -> list[Node]:
        """Return the worker's stitches with the passives, the outermost first.

        They lie between the `pin` and the worker's neighbouring node `beyond`. `way` is "L" on the
        way out to the pin, and "R" on the way back.
        """
        reach = 0j if beyond.part == AT_A_CORNER else beyond.position - pin.position
        rise = reach.imag / max(abs(reach.real), 1) / (count + 1)
        words = side.through_passives(way)[:: -1 if way == "L" else 1]
        places = (complex(inwards * i * gap, i * rise) for i in range(1, count + 1))
        return [
            Node(pin.position + shift + place, part=name, word=for_this_side(word), point=point)
            for place, word in zip(places, words)
        ]

    by_position: Web = [[] for _ in range(count + 2)]  # edge pair, passives, worker
    for before, node, after in zip(worker, worker[1:-1], worker[2:]):
        if node not in pins:
            by_position[-1].append(node)
            continue
        point = node.point or point_at(node.position)
        out, back = (crossings(node, *way, point) for way in ((before, "L"), (after, "R")))
        pin = replace(node, position=node.position + shift, pin=inwards, part=name, point=point)
        pins[node], pin.word = pin, for_this_side(SEWN_STITCH if side.is_sewn else WINKIE_STITCH)
        unit = [*out[::-1], pin, *back]
        as_unit(unit)
        # The left pair of each stitch: out through the passives, at the pin (0), and back in.
        left_pairs = [*range(count, 0, -1), *range(count + 1)]
        for left, step in zip(left_pairs, unit):
            by_position[left].append(step)
            by_position[left + 1].append(step)
            step.rank = node.rank or (node.position.imag, node.position.real)
    by_position[0] = [pins.get(node, node) for node in edge[1:-1]]
    first, last = (replace(end, position=end.position + shift) for end in (edge[0], edge[-1]))
    chains = [[first, *nodes, last] for nodes in by_position[:-1]] + [
        [worker[0], *by_position[-1], worker[-1]]
    ]
    for i, chain in enumerate(chains[1:-1], 1):
        chain[-1] = replace(last, position=last.position + inwards * i * gap)
    return [*chains[0 if side.is_sewn else 1 :], *rest]


def with_footsides(web: Web, sides: Footsides, spacing: int, tight: int = 0) -> Web:
    """Return the web with footsides added. Its two outermost pairs must be edge pairs.

    The lattice points of a row are `spacing` columns apart. On the side that is `tight`, -1 for the
    left or 1 for the right, the passives close up so that the pins stay on the grid.
    """
    for side, inwards in zip(sides, (1, -1)):
        gap = 1 / (side.passives + 1) if tight == -inwards else _PASSIVE_GAP * spacing
        web = _with_footside(web, side, inwards, gap)[::-1]
    return web

"""Matching stitches: those of a ground with their images, and those of a graph with a tile's."""

from collections.abc import Iterator, Sequence
from itertools import product

from lacesat.model.equivalence import Equivalence, Flip
from lacesat.model.faces import Links
from lacesat.model.ground import Ground, image
from lacesat.model.pattern import Pattern
from lacesat.model.period import Point
from lacesat.model.stitch_words import DEFAULT_STITCH
from lacesat.model.stitched import StitchedGround

_UPRIGHT_FIRST: list[Flip] = [(1, 1), (-1, 1), (1, -1), (-1, -1)]
"""A translation, the left-right mirror, the top-bottom mirror and the half turn."""
_MAX_REPEATS = 4
"""To hold a graph's single stitches, a tile is repeated at most so often, across and down."""


def images_on_lattice(ground: Ground, point: Point) -> dict[Point, bool]:
    """Return the vertices to which a symmetry of the ground's drawing takes the vertex `point`.

    Only symmetries that keep the vertical count. A vertex maps to whether left and right are
    swapped there. If several symmetries lead to it, the first of `_UPRIGHT_FIRST` decides, since
    only an upright one takes a stitch's actions to the same actions in the same order.

    >>> images_on_lattice(Ground.parse("5831,-4-7,3158,-7-4"), (1, 0))
    {(1, 0): False, (3, 2): False, (3, 0): True, (1, 2): True}
    """
    found: dict[Point, bool] = {}
    for flip in _UPRIGHT_FIRST:
        flipped = image(ground, Equivalence(*point, flip)).arcs
        for other in ground.vertices:
            to_origin = Equivalence(*other, (1, 1))
            if all(to_origin(arc).wrapped(ground.period) in flipped for arc in ground.arcs):
                found.setdefault(other, flip[0] < 0)
    return found


def _words_along(links: Links, theirs: Links, words: Sequence[str], root: int) -> list[str] | None:
    """Walk two graphs in step, and return for each vertex of the first the second's word there.

    The walks start at vertex 0 of `links` and at `root` of `theirs`. The result is None if they
    arrive on different sides of a vertex, or if a vertex would need two words.
    """
    found: dict[int, str] = {}
    waiting, seen = [(0, root)], {(0, root)}
    while waiting:
        own, their = waiting.pop()
        if found.setdefault(own, words[their]) != words[their]:
            return None
        for side in (0, 1):
            first, second = links[2 * own + side], theirs[2 * their + side]
            if first % 2 != second % 2:
                return None
            if (both := (first // 2, second // 2)) not in seen:
                seen.add(both)
                waiting.append(both)
    return [found[vertex] for vertex in range(len(links) // 2)]


def _forms(ground: Ground) -> Iterator[Ground]:
    """Yield the ground in each flip, first as it is and then on multiples of its period."""
    rows, columns = ground.period.rows, ground.period.columns
    times = range(1, _MAX_REPEATS + 1)
    for down, across in sorted(product(times, times), key=lambda both: both[0] * both[1]):
        copies = product(ground.arcs, range(across), range(down))
        arcs = [(x + i * columns, y + j * rows, dx, dy) for (x, y, dx, dy), i, j in copies]
        repeated = Ground.from_arcs((down * rows, across * columns), arcs).on(ground.lattice)
        yield from (image(repeated, Equivalence(0, 0, flip)) for flip in _UPRIGHT_FIRST)


def laid_on(graph: StitchedGround, ground: Ground) -> Pattern | None:
    """Return a graph with all its stitches, on the lattice of a `ground` of its family.

    The ground is flipped or repeated if the stitches need it. The result is None if that fails.

    >>> from lacesat.model.graph import Graph
    >>> laid_on(Graph.parse("links1:3,2,1,0").with_stitches("2=CT"), Ground.parse("5-,-5")).words
    ['CTpCT', 'CT']
    """
    theirs, words, usual = graph.ground.to_links(), graph.words, graph.stitch or DEFAULT_STITCH
    for form in _forms(ground):
        links = form.to_links()
        for root in range(len(words)):
            if found := _words_along(links, theirs, words, root):
                single = {at: word for at, word in zip(form.vertices, found) if word != usual}
                return Pattern(form, graph.stitch, single)
    return None

"""Motifs, such as spiders: a list of stitches and pins on the pairs that enter a small area.

The solver sees a motif as a *patch* of torchon. The patch is later cut out of the `Web`, which
lists the nodes (stitches and pins) that each pair passes, and the motif's steps are put in its
place. A step is a line of text:

    2+3 CTC                  the pairs 2 and 3, counted from the left, make a stitch
    2+3 CTCpCTC at 0,0       a stitch that stands so many columns and rows from the centre
    1 TTp right at -3,0      pair 1 goes round a pin, which is on its right
    4 TTT                    pair 4 is twisted
    4 out                    pair 4 goes out into the ground, and comes back at its next step
    pause                    the ground may be worked before the motif goes on
    repeat                   the last step of a trail that runs on into the next repeat

A stitch with no `at` lies where its neighbours pull it.
"""

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lacesat.errors import InputError, excerpt
from lacesat.lace.strips.footsides import MIRRORED
from lacesat.lace.strips.stitches import stiffness, tidy
from lacesat.lace.strips.web import Node, Web, as_unit
from lacesat.model.period import Point
from lacesat.model.stitch_words import stitch_word

MAX_PAIRS, MAX_STEPS = 64, 25_000
"""The limits of any motif. They allow a solid area as large as the largest piece."""
OUT, PAUSE, REPEAT = "out", "pause", "repeat"
"""The words of the steps that work nothing."""
_MAX_FREE = 1000
"""The most stitches with no `at`. Their places take time that is cubic in their number."""
_STIFFNESS_AT_PIN = 2.5
"""The stiffness of a pair next to a pin that it goes round. It is drawn tight, however twisted."""
_MIN_STIFFNESS = 0.55
"""The least stiffness of a pair. With less, a spider's body would be too small for its threads."""
_NUMBER = r"([-+]?[0-9]{1,3}(?:\.[0-9]{1,9})?)"
_STEP = re.compile(
    r"([0-9]{1,2})(?:\s*(?:[-+,&]|and)\s*([0-9]{1,2}))?[\s:]+(.+?)(?:\s+(left|right))?"
    rf"(?:\s+at\s+[(\[]?{_NUMBER}\s*,\s*{_NUMBER}[)\]]?)?",
    re.IGNORECASE,
)


class MotifStep(NamedTuple):
    """One step of a motif: a stitch of two neighbouring pairs, or twists and a pin for one.

    `pairs` count from 0 here, and from 1 in text. `at` is the offset from the motif's centre, as
    columns + rows * 1j, if the step gives one. `pin` is -1 or 1 for a pin to the left or the right
    of the pairs, and 0 for a pin between them or for none.
    """

    pairs: tuple[int, ...]
    word: str
    at: complex | None = None
    pin: int = 0

    @classmethod
    def parse(cls, text: str) -> "MotifStep":
        """Read a step from its line of text, or raise InputError.

        >>> print(MotifStep.parse("1 ttp RIGHT at (-3, 0.5)"))
        1 TTp right at -3,0.5
        """
        if (alone := text.strip().lower()) in (PAUSE, REPEAT):
            return cls((), alone)
        if len(text) > 200 or not (match := _STEP.fullmatch(text.strip())):
            raise InputError(f"{excerpt(text)} is no step; write, say, '2+3 CTCpCTC at 0,0'")
        first, second, word, side, x, y = match.groups()
        pairs = tuple(sorted(int(number) - 1 for number in (first, second) if number))
        at = None if x is None else complex(float(x), float(y))
        if word.lower() == OUT and not (second or side or x):
            return cls(pairs, OUT)
        step = cls(pairs, stitch_word(word), at, {"left": -1, "right": 1}.get(str(side).lower(), 0))
        if pairs[1:] and pairs[1] != pairs[0] + 1:
            raise InputError(f"in {excerpt(text)}, the two pairs must be neighbours")
        if not pairs[1:] and set(step.word) - {"T", "p"}:
            raise InputError(f"in {excerpt(text)}, one pair can only be twisted (T) and pinned (p)")
        if step.pin and "p" not in step.word:
            raise InputError(f"in {excerpt(text)}, there is no pin to go on the {side}")
        if not pairs[1:] and "p" in step.word and not (step.pin and at is not None):
            raise InputError(f"in {excerpt(text)}, say where the pin is, as in 'right at -3,0'")
        return step

    def __str__(self) -> str:
        words = ["+".join(str(pair + 1) for pair in self.pairs), self.word]
        if self.pin:
            words.append("right" if self.pin > 0 else "left")
        # Adding 0 turns -0.0 into 0.0.
        place = [] if self.at is None else [f"at {self.at.real + 0:g},{self.at.imag + 0:g}"]
        return " ".join(words + place).lstrip()


class Motif(NamedTuple):
    """A motif's number of pairs and its steps. `kind` describes it, as in "spider with 8 legs"."""

    kind: str
    pairs: int
    steps: tuple[MotifStep, ...]

    @classmethod
    def of(cls, kind: str, pairs: int, lines: Iterable[str]) -> "Motif":
        """Build a motif from its steps as text, and check that they use exactly its pairs."""
        if len(lines := list(lines)) > MAX_STEPS or pairs > MAX_PAIRS:
            raise InputError(f"a motif has at most {MAX_PAIRS} pairs and {MAX_STEPS:,} steps")
        steps = tuple(map(MotifStep.parse, lines))
        if sum(step.at is None and len(step.pairs) == 2 for step in steps) > _MAX_FREE:
            raise InputError(f"a motif has at most {_MAX_FREE:,} stitches with no place given")
        for step in steps:
            if not all(0 <= pair < pairs for pair in step.pairs):
                raise InputError(f"in '{step}', the pairs are 1 to {pairs}")
        worked_pairs = {pair for step in steps if step.pairs[1:] or step.pin for pair in step.pairs}
        if idle := set(range(pairs)) - worked_pairs:
            raise InputError(f"pair {min(idle) + 1} meets no stitch and no pin")
        return cls(kind, pairs, steps)

    def mirrored(self) -> "Motif":
        """Return the motif with left and right exchanged."""
        steps = (
            MotifStep(
                tuple(self.pairs - 1 - pair for pair in reversed(pairs)),
                word.translate(MIRRORED),
                None if at is None else -at.conjugate(),
                -pin,
            )
            for pairs, word, at, pin in self.steps
        )
        return self._replace(steps=tuple(steps))


class PlacedMotif(NamedTuple):
    """A motif in its place in a piece, where it replaces the stitches at `points`.

    `rim` has the two points at which a fan meets the edge, and is empty for other motifs. Their
    stitches stay, but belong to the fan and not to the footside.
    """

    name: str
    motif: Motif
    centre: Point
    points: tuple[Point, ...]
    rim: tuple[Point, ...] = ()

    @property
    def trail(self) -> str:
        """The stitch of a trail that runs on into the next repeat, or "" for any other motif."""
        steps = self.motif.steps
        if not steps or steps[-1].word != REPEAT:
            return ""
        return next((step.word for step in steps if step.pairs[1:] and "p" not in step.word), "")

    def lowered(self, rows: int) -> "PlacedMotif":
        """Return the motif moved down by this many rows."""
        centre, *points = ((x, y + rows) for x, y in (self.centre, *self.points))
        rim = tuple((x, y + rows) for x, y in self.rim)
        return self._replace(centre=centre, points=tuple(points), rim=rim)


class _Nodes(NamedTuple):
    """A motif's steps as nodes.

    `sections` has the nodes between two pauses, in their order of work. `visits` has, for each
    pair, the nodes that it passes each time that it is in the motif. The `free` nodes have no
    position yet. `left_pairs` gives the left pair of each node, or its only one.
    """

    sections: list[list[Node]]
    visits: list[Web]
    free: list[Node]
    left_pairs: dict[Node, int]


def _nodes(placed: PlacedMotif) -> _Nodes:
    """Turn the motif's steps into nodes.

    A step that only twists gets no node: it is added to the pair's previous stitch, or to its first
    if there is none before.
    """
    count, centre = placed.motif.pairs, complex(*placed.centre)
    sections, visits, free, left_pairs = found = _Nodes([[]], [[[]] for _ in range(count)], [], {})
    # For each pair: the letter that twists it alone at its latest node, and the number of twists
    # that it gets before its first node.
    letters, early_twists = ["T"] * count, [0] * count
    for pairs, word, at, pin in placed.motif.steps:
        if not pairs:
            sections.append([])
        elif word == OUT:
            visits[pairs[0]].append([])
        elif pairs[1:] or pin:
            node = Node(centre + (at or 0), pin, placed.name, word=word)
            sections[-1].append(node)
            left_pairs[node] = pairs[0]
            if at is None:
                free.append(node)
            for pair, letter in zip(pairs, "LR" if pairs[1:] else "T"):
                node.word = letter * early_twists[pair] + node.word
                letters[pair], early_twists[pair] = letter, 0
                visits[pair][-1].append(node)
        elif chain := visits[pairs[0]][-1]:
            chain[-1].word += letters[pairs[0]] * len(word)
        else:
            early_twists[pairs[0]] += len(word)
    for node in left_pairs:
        node.word = tidy(node.word)
    return found


def _relax(chains: list[tuple[int, list[Node]]], nodes: _Nodes) -> None:
    """Move each free node to the weighted mean of its neighbours, as in a Tutte embedding.

    Each pair acts as a spring between its nodes, and twists make it weaker. The equilibrium is the
    solution of one linear system. `chains` has each visit of a pair, after that pair's number.
    """
    number = {node: i for i, node in enumerate(nodes.free)}
    laplacian, fixed_terms = np.zeros((len(number), len(number))), np.zeros(len(number), complex)
    for pair, chain in chains:
        for a, b in pairwise(chain):
            sides = (int(nodes.left_pairs.get(node) != pair) for node in (a, b))
            weight = (
                _STIFFNESS_AT_PIN
                if a.pin or b.pin
                else max(_MIN_STIFFNESS, stiffness(a.word, b.word, *sides))
            )
            for node, other in ((a, b), (b, a)):
                if node in number:
                    laplacian[number[node], number[node]] += weight
                    if other in number:
                        laplacian[number[node], number[other]] -= weight
                    else:
                        fixed_terms[number[node]] += weight * other.position
    for node, position in zip(nodes.free, np.linalg.solve(laplacian, fixed_terms).tolist()):
        node.position = position


def _spans(chain: list[Node], patch: set[Node]) -> list[slice]:
    """Return the parts of a pair's chain that lie in the patch."""
    inside = {i for i, node in enumerate(chain) if node in patch}
    starts, lasts = (sorted(i for i in inside if i + way not in inside) for way in (-1, 1))
    return [slice(start, last + 1) for start, last in zip(starts, lasts)]


def splice(web: Web, placed: PlacedMotif, nodes_at: dict[Point, Node]) -> None:
    """Replace the motif's patch of torchon by its own steps, changing `web` in place.

    `nodes_at` gives the web's node at each lattice point. Raise InputError unless the patch is
    crossed by as many neighbouring pairs as the motif has, each as often as it enters the motif,
    with nothing else in their way.
    """
    patch, nodes = {nodes_at[point] for point in placed.points}, _nodes(placed)
    spans = {pair: found for pair, chain in enumerate(web) if (found := _spans(chain, patch))}
    if (
        list(map(len, spans.values())) != list(map(len, nodes.visits))
        or not all(map(all, nodes.visits))
        or max(spans) - min(spans) + 1 != len(spans)
    ):
        raise InputError(
            f"{placed.name!r} needs {placed.motif.pairs} neighbouring pairs to itself, with no gimp"
        )
    framed = []  # each visit's new nodes, between the fixed ones just before and after it
    for own, (pair, visits) in enumerate(zip(spans, nodes.visits)):
        for span, visit in zip(spans[pair][::-1], visits[::-1]):
            framed.append((own, [web[pair][span.start - 1], *visit, web[pair][span.stop]]))
            web[pair][span] = visit
    _relax(framed, nodes)
    rank = min(node.rank for node in patch)
    for section in filter(None, nodes.sections):
        as_unit(section)
        section[0].rank = rank
    for point in placed.rim:
        nodes_at[point].part = placed.name

"""Lace graphs: grounds that have no lattice, and are given only by how their stitches link."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

from lacesat.errors import InputError, excerpt
from lacesat.model.base_ground import BaseGround
from lacesat.model.faces import Links
from lacesat.model.lattice import SQUARE, Lattice
from lacesat.model.stitched import StitchedGround

LINKS = "links1"
MAX_STITCHES = 4096


@dataclass(frozen=True, repr=False)
class _LinkedGround(BaseGround):
    """The links of a `Graph`, without the choice of which stitch is worked where.

    As the last base of `Graph`, it also makes `links` the first field.
    """

    links: tuple[int, ...]
    period = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "links", tuple(self.links))
        if not self.links or len(self.links) % 2:
            raise InputError(f"a graph has two links for each stitch, not {len(self.links)} in all")
        if len(self) > MAX_STITCHES:
            raise InputError(f"{len(self):,} stitches are past a graph's limit of {MAX_STITCHES:,}")

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read a graph such as "links1:1,3,0,2", which is the form that `str(graph)` gives.

        The links may also be spaced, or in brackets.
        """
        version, _, rest = text.strip().lower().partition(":")
        if version.strip() != LINKS:
            raise InputError(f"this lacesat reads graphs that begin {LINKS}:, not {excerpt(text)}")
        items = re.split(r"[\s,;]+", rest.strip(" \t\n,;[]()"), maxsplit=2 * MAX_STITCHES)
        if items[2 * MAX_STITCHES :]:
            raise InputError(f"the graph is past the limit of {MAX_STITCHES:,} stitches")
        for item in items:
            if not re.fullmatch(r"[0-9]{1,9}", item):
                raise InputError(f"{excerpt(item)} is no link; write, say, {LINKS}:1,3,0,2")
        return cls(tuple(map(int, items)))

    @property
    def drawing_lattice(self) -> Lattice:
        """The square lattice, in whose units every graph's drawing is measured."""
        return SQUARE

    def to_links(self) -> Links:
        """Return `links` as a new list."""
        return list(self.links)

    def __len__(self) -> int:
        """Return the number of stitches in one repeat."""
        return len(self.links) // 2

    def __str__(self) -> str:
        return text_of(self.links)


@dataclass(frozen=True, repr=False)
class Graph(StitchedGround, _LinkedGround):
    """A ground with no lattice: a directed plane graph on a torus, with its stitches.

    It need not be lace: `verify` says whether it is. It is frozen and hashable. `len(graph)` is its
    number of stitches, at most 4,096, and `str(graph)` is the text that `Graph.parse` reads.

    `links` says how the stitches are joined. The first stitch has the sides 0 (left) and 1 (right),
    the second 2 and 3, and so on. The pair that leaves by side i arrives at side `links[i]`.

    `stitch` is the default stitch, or None if none was given. `stitches` holds the exceptions, by
    the stitch's number from 1. `source` says where the graph was read, `name` what it is called,
    and `notes` what the reader set aside or assumed. `period` is always None.

    >>> cloth = Graph.parse("links1:1,3,0,2").with_stitches("CTC", "2=CTpC")
    >>> len(cloth), cloth.words
    (2, ['CTC', 'CTpC'])
    """

    stitches: Mapping[int, str] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        _LinkedGround.__post_init__(self)
        StitchedGround.__post_init__(self)

    @property
    def ground(self) -> "Graph":
        """A copy of this graph with only its links: no chosen stitches, name, source or notes."""
        return Graph(self.links)

    def _keys(self) -> range:
        return range(1, len(self) + 1)

    def _name_of(self, key: int) -> str:
        return str(key)

    def _key_of(self, name: str) -> int:
        if not re.fullmatch(r"[0-9]{1,9}", name):
            raise InputError(
                f"{excerpt(name)} names no stitch; those of a graph are 1 to {len(self)}"
            )
        return int(name)

    def _no_such_stitch(self, key: int) -> InputError:
        return InputError(f"there is no stitch {key}; they are 1 to {len(self)}")

    def __repr__(self) -> str:
        settings = [self.stitch] if self.stitch else []
        settings += [f"{number}={word}" for number, word in self.stitches.items()]
        worked = f".with_stitches({','.join(settings)!r})" if settings else ""
        return f"Graph.parse({str(self)!r}){worked}"


def text_of(links: Sequence[int]) -> str:
    """Return the one-line text form of a graph, such as "links1:1,0"."""
    return f"{LINKS}:{','.join(map(str, links))}"


def is_links(text: str) -> bool:
    """Return whether the text begins like a graph's text form, of any format version."""
    return ":" in text and bool(re.match(r"\s*links[0-9]*\s*:\s*($|[-0-9\[(])", text, re.I))

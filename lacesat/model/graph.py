"""A ground with no lattice: its stitches, and which side of which leads to which."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from lacesat import notebook
from lacesat.errors import InputError, excerpt
from lacesat.model.pattern import DEFAULT_STITCH, Pattern, stitch_settings, stitch_word

LINKS = "links1"
MAX_STITCHES = 4096


@dataclass(frozen=True, repr=False)
class Graph:
    """A plane graph on a torus. It need not be lace: `verify` says whether it is.

    The first stitch has the sides 0 (left) and 1 (right), the second 2 and 3, and so on. The pair
    that leaves by side i arrives at side `links[i]`. The other fields are those of a `Pattern`,
    but `stitches` names a stitch by its number, from 1.

    >>> cloth = Graph.parse("links1:1,3,0,2").with_stitches("CTC", "2=CTpC")
    >>> len(cloth), cloth.words
    (2, ['CTC', 'CTpC'])
    """

    links: tuple[int, ...]
    stitch: str | None = None
    stitches: Mapping[int, str] = field(default_factory=dict, hash=False)
    source: str = field(default="", compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)
    name: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "links", tuple(self.links))
        if not self.links or len(self.links) % 2:
            raise InputError(f"a graph has two links for each stitch, not {len(self.links)} in all")
        if len(self) > MAX_STITCHES:
            raise InputError(f"{len(self):,} stitches are past a graph's limit of {MAX_STITCHES:,}")
        if self.stitch is not None:
            object.__setattr__(self, "stitch", stitch_word(self.stitch))
        for number in self.stitches:
            if not 1 <= number <= len(self):
                raise InputError(f"there is no stitch {number}; they are 1 to {len(self)}")
        words = {number: stitch_word(word) for number, word in sorted(self.stitches.items())}
        object.__setattr__(self, "stitches", words)

    @classmethod
    def parse(cls, text: str) -> "Graph":
        """The inverse of `str(graph)`. The links may also be spaced, or in brackets."""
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
    def ground(self) -> "Graph":
        """The links alone, as a pattern's `ground` is its arcs alone."""
        return Graph(self.links)

    @property
    def words(self) -> list[str]:
        """Each stitch's word, in the order of their numbers."""
        return [self.stitches.get(i + 1, self.stitch or DEFAULT_STITCH) for i in range(len(self))]

    def with_stitches(self, *settings: str) -> "Graph":
        """As for a pattern, with settings such as "2=CTC"."""
        default, named = stitch_settings(settings)
        for name in named:
            if not re.fullmatch(r"[0-9]{1,9}", name):
                raise InputError(
                    f"{excerpt(name)} names no stitch; those of a graph are 1 to {len(self)}"
                )
        single = {int(name): word for name, word in named.items()}
        if default is None:
            return replace(self, stitches={**self.stitches, **single})
        return replace(self, stitch=default, stitches=single)

    def __len__(self) -> int:
        return len(self.links) // 2

    def __str__(self) -> str:
        return text_of(self.links)

    def __repr__(self) -> str:
        settings = [self.stitch] if self.stitch else []
        settings += [f"{number}={word}" for number, word in self.stitches.items()]
        worked = f".with_stitches({','.join(settings)!r})" if settings else ""
        return f"Graph.parse({str(self)!r}){worked}"

    def _repr_svg_(self) -> str | None:
        return notebook.svg_of(self)


def on_lattice(pattern: Pattern | Graph, need: str) -> Pattern:
    """Refuse a graph where only a pattern will do."""
    if isinstance(pattern, Graph):
        raise InputError(
            f"{need} needs a lattice, and {excerpt(str(pattern))} is a graph with none; "
            "`find --like` looks for a tile of it"
        )
    return pattern


def text_of(links: Sequence[int]) -> str:
    return f"{LINKS}:{','.join(map(str, links))}"


def is_links(text: str) -> bool:
    """Whether the text means to be a graph, of whatever version."""
    return ":" in text and bool(re.match(r"\s*links[0-9]*\s*:\s*($|[-0-9\[(])", text, re.I))

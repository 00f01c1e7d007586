"""A ground with a stitch at each vertex, on a lattice (`Pattern`) or off it (`Graph`).

                  the ground alone    with its stitches    a stitch's key    and name
either            BaseGround          StitchedGround
on a lattice      Ground              Pattern              (1, 0)            "b1"
with no lattice   Graph.ground        Graph                2                 "2"
"""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Self

from lacesat.model.base_ground import BaseGround
from lacesat.model.display import DrawnInNotebooks
from lacesat.model.stitch_words import DEFAULT_STITCH, stitch_settings, stitch_word


@dataclass(frozen=True)
class StitchedGround(DrawnInNotebooks):
    """The base class of `Pattern` and `Graph`: a ground with a stitch at each vertex.

    A stitch is written as a *word* of actions: C (cross), T (twist both pairs), L and R (twist the
    left or right pair) and p (pin).

    `ground` is the ground without its stitches. `stitch` is the default word, or None if none was
    given, which means "CTpCT". `stitches` holds the words of single vertices, which override it.

    `source` says where the lace was read, `notes` what the reader set aside or assumed, and `name`
    what it is called, if anything. These three have no part in equality.
    """

    stitch: str | None = None
    stitches: Mapping[Any, str] = field(default_factory=dict, hash=False)
    source: str = field(default="", compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)
    name: str = field(default="", compare=False)

    if TYPE_CHECKING:  # at run time, a property here would hide the field of `Pattern`

        @property
        def ground(self) -> BaseGround:
            """The ground without its stitches."""

    @abstractmethod
    def _keys(self) -> Sequence[Any]:
        """Return each stitch's key in `stitches`: points row by row, or a graph's numbers."""

    @abstractmethod
    def _name_of(self, key: Any) -> str:
        """Return what a user calls the stitch with this key."""

    @abstractmethod
    def _key_of(self, name: str) -> Any:
        """Return the key for a stitch's name, or raise InputError if it has the wrong form."""

    @abstractmethod
    def _no_such_stitch(self, key: Any) -> Exception:
        """Return the error for a key that no stitch has."""

    def __post_init__(self) -> None:
        """Check and sort the keys of `stitches`, and give each word its one spelling."""
        if self.stitch is not None:
            object.__setattr__(self, "stitch", stitch_word(self.stitch))
        words = {}
        if self.stitches:
            keys = dict.fromkeys(self._keys())
            for key in self.stitches:
                if key not in keys:
                    raise self._no_such_stitch(key)
            words = {key: stitch_word(self.stitches[key]) for key in keys if key in self.stitches}
        object.__setattr__(self, "stitches", words)

    @property
    def words(self) -> list[str]:
        """Each stitch's word: row by row on a lattice, and by number in a graph."""
        default = self.stitch or DEFAULT_STITCH
        return [self.stitches.get(key, default) for key in self._keys()]

    @property
    def stitch_names(self) -> list[str]:
        """Each stitch's name as `with_stitches` takes it, in the order of `words`."""
        return [self._name_of(key) for key in self._keys()]

    @property
    def stitches_by_name(self) -> dict[str, str]:
        """The mapping `stitches`, keyed by names such as "b2", or "2" in a graph."""
        return {self._name_of(key): word for key, word in self.stitches.items()}

    def with_stitches(self, *settings: str) -> Self:
        """Return a copy with other stitches: "CTp" sets all of them, and "b2=CTC" sets one.

        In a graph, one stitch is named by its number, as in "2=CTC". A new default discards the
        single stitches that were set before. On a lattice, "b2=-" drops the stitch from the ground.
        """
        default, named = stitch_settings(settings)
        return self._with_words(default, {self._key_of(name): named[name] for name in named})

    def _with_words(self, default: str | None, single: dict[Any, str]) -> Self:
        """Return a copy with the `single` words added, or with only them and a new `default`."""
        if default is None:
            return replace(self, stitches={**self.stitches, **single})
        return replace(self, stitch=default, stitches=single)

    def with_origin(self, source: str, notes: tuple[str, ...], name: str) -> Self:
        """Return a copy with another `source`, `notes` and `name`."""
        copy = object.__new__(type(self))  # every ground that is read comes here: skip the checks
        vars(copy).update(vars(self), source=source, notes=notes, name=name)
        return copy

    def on(self, lattice: str) -> Self:
        """Return the same lace on the named lattice. A graph has none, and stays as it is."""
        return self

    def downwards(self) -> Self:
        """Return the lace, rotated by 180° if it runs upwards. A graph stays as it is."""
        return self

"""The actions of which a pattern consists. They are plain data.

Pairs are numbered by position, from 0 at the left. A *hole* is a place on the pricking, as column +
row * 1j. The actions of the type `Step` are numbered from 1 in the printed order, and a `Repeat`
refers to those numbers. The others are done only once, and are never repeated.
"""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class Pin:
    """Put up a starting pin. A temporary one comes out once the lace holds its pairs."""

    hole: complex
    is_temporary: bool


@dataclass(frozen=True, slots=True)
class Hang:
    """Hang neighbouring pairs on the pin in a hole."""

    pairs: tuple[int, ...]
    hole: complex


@dataclass(frozen=True, slots=True)
class Link:
    """Link the loops of the pairs `left` and `left + 1`: twist their middle two bobbins twice."""

    left: int


@dataclass(frozen=True, slots=True)
class Stitch:
    """Work a stitch of two neighbouring pairs, or take one pair round a pin.

    `word` is over C (cross), T (twist both pairs), L and R (twist one) and p (pin), and `holes` has
    a hole for each p. `side` says where the pin goes: between the pairs (0), or to the left (-1) or
    the right (1) of them. `finishes` has the pairs that make their last stitch here.

    The rest says where the stitch is: its lattice `point` unless it is off the grid, the `part`
    such as a footside or a motif that it belongs to, and its `number` in a lace graph. It
    `is_solid` if that part is a solid area, which a worker makes row by row.
    """

    pairs: tuple[int, ...]
    word: str
    holes: tuple[complex, ...] = ()
    side: int = 0
    finishes: tuple[int, ...] = ()
    point: tuple[int, int] | None = None
    part: str = ""
    number: int = 0
    is_solid: bool = False


@dataclass(frozen=True, slots=True)
class Twist:
    """Twist a pair once, to hold a gimp where no stitch does so."""

    pair: int


@dataclass(frozen=True, slots=True)
class HangGimp:
    """Put a pin in a hole, and hang a gimp's two threads on it, with `gap` pairs to their left."""

    gimp: int
    hole: complex
    gap: int


@dataclass(frozen=True, slots=True)
class PassGimp:
    """Pass the gimp's thread that lies next to a pair between the two threads of that pair."""

    gimp: int
    pair: int
    rightwards: bool


@dataclass(frozen=True, slots=True)
class CrossGimp:
    """Cross a gimp's two threads where they meet, so that each can go on beside the other."""

    gimp: int


@dataclass(frozen=True, slots=True)
class EndGimp:
    """Lay a gimp's two threads back over the work, to be cut off."""

    gimp: int


@dataclass(frozen=True, slots=True)
class Turn:
    """Turn the pillow clockwise by these degrees, or anticlockwise if they are negative."""

    degrees: float


@dataclass(frozen=True, slots=True)
class Repeat:
    """Work the steps `first` to `last` again, so many `times`.

    Each time, the hole z of the time before becomes the hole `rotation * z + shift`. The first
    time, each row number is greater by `rows` than in those steps, and so it goes on.
    """

    first: int
    last: int
    times: int
    rotation: complex
    shift: complex
    rows: int = 0


@dataclass(frozen=True, slots=True)
class Keep:
    """Leave a pin in to the end, for the join. Any other may be moved on as the lace grows.

    Its `name` is a letter, which the pricking and the text both use.
    """

    hole: complex
    name: str


@dataclass(frozen=True, slots=True)
class Explain:
    """Read a paragraph on how a `part` of the lace is worked. Its steps follow."""

    part: str
    text: str


@dataclass(frozen=True, slots=True)
class TakeOut:
    """Take the pin out of a hole."""

    hole: complex


@dataclass(frozen=True, slots=True)
class TieOff:
    """Tie off pairs: each in a "knot", all in one "tassel", or each into its starting "loop".

    The loops lie at the pin of the `hole`.
    """

    pairs: tuple[int, ...]
    how: Literal["knot", "tassel", "loop"]
    hole: complex | None = None


Step = Stitch | Twist | HangGimp | PassGimp | CrossGimp | EndGimp | Turn | Repeat
Action = Step | Pin | Hang | Link | Keep | Explain | TakeOut | TieOff

"""The public functions for a sketch: a ground that is being drawn, and may still lack arcs."""

from collections.abc import Generator

from lacesat.api.sources import Source, read_one
from lacesat.errors import InputError, require_whole
from lacesat.lace.troubles import Trouble, troubles_of
from lacesat.model.ground import Ground
from lacesat.model.lattice import LATTICES
from lacesat.model.pattern import require_lattice
from lacesat.model.steps import STEP_SETS

MAX_SIDE = 16


def require_sketch_size(sketch: Ground) -> None:
    """Raise InputError if the sketch has more than MAX_SIDE rows or columns."""
    if max(sketch.period.rows, sketch.period.columns) > MAX_SIDE:
        raise InputError(f"a drawing has at most {MAX_SIDE} rows and {MAX_SIDE} columns")


def troubles(source: Source) -> list[Trouble]:
    """List what keeps the one ground in a source from being lace, in a lacemaker's words.

    Each trouble is a named tuple `(kind, text, arcs, points)`. Its `kind` is "wrong", or "open" if
    more arcs may mend it, or "note" if the ground can be worked all the same. `arcs` and `points`
    say where it is. The list is empty for a valid ground.

    >>> print(troubles("5-,--")[0].text)
    Still open: a1, b2. Each stitch needs two pairs coming in and two going out.
    """
    return troubles_of(read_one(source).ground)


def finish(
    source: Source, *, symmetry: str | None = None, seed: int = 0
) -> Generator[Ground, None, None]:
    """Yield every `Ground` that has all the arcs of a sketch, where they stand.

    `source` holds the sketch, of at most 16 rows and columns. With `symmetry`, a wallpaper group,
    each ground has at least that symmetry. `seed` fixes the random order. If there is no such
    ground, reading the stream raises NoFinish, whose `arcs` are a minimal set at fault.

    >>> "5-,-5" in map(str, finish("5-,--", symmetry="p4m"))
    True
    """
    from lacesat.search.engines.sat.finishing import finishes
    from lacesat.search.problem.problem import Problem

    sketch = require_lattice(read_one(source), "a sketch").ground
    require_whole("the seed", seed, 0)
    require_sketch_size(sketch)
    steps = {*STEP_SETS[LATTICES[sketch.lattice].steps], *(arc.step for arc in sketch.arcs)}
    problem = Problem.of(sketch.period, steps=steps, lattice=sketch.lattice, symmetry=symmetry)
    return finishes(problem, sketch, seed)

"""The public functions that verify, describe and convert one ground."""

from dataclasses import replace
from typing import TYPE_CHECKING

from lacesat.api.sources import Source, read_one, read_workable
from lacesat.errors import InputError
from lacesat.formats.groundforge import lattice_field
from lacesat.formats.writer import written
from lacesat.model.pattern import Pattern, require_lattice
from lacesat.model.stitch_words import DEFAULT_STITCH
from lacesat.model.verify import Verdict, check
from lacesat.structure import embedding
from lacesat.structure.describe import Description, description_of

if TYPE_CHECKING:
    from lacesat.lace.strips.strip import Strip


def verify(source: Source) -> Verdict:
    """Check that the one ground in a source is lace, and return a `Verdict`.

    The verdict is true if the ground is valid. Otherwise each of its `faults` has the `property`
    that fails and the `place` where it does.

    >>> bool(verify("rose"))
    True
    >>> print(verify("8"))
    not conserved: at each vertical cut, 1 more arc(s) cross rightwards than leftwards
    """
    return check(read_one(source).ground)


def describe(source: Source, *, lattice: str | None = None) -> Description:
    """Return the structure and symmetry of the one ground in a source, as a `Description`.

    The description has the fields of `describe --json`. `lattice` is as for `read`. A ground that
    cannot be worked raises InputError.

    >>> rose = describe("rose")
    >>> rose.vertices, rose.pairs, rose.symmetry
    (12, 4, 'p4m')
    """
    return description_of(read_workable(source, lattice).ground)


def circuits(source: Source) -> list[embedding.Circuit]:
    """Partition the one ground in a source into non-crossing circuits: a list of `(arcs, winding)`.

    A graph, or a ground that cannot be worked, raises InputError.

    >>> [circuit.winding for circuit in circuits("torchon")]
    [(0, 1), (0, 1)]
    """
    return embedding.circuits(require_lattice(read_workable(source), "a list of circuits").ground)


def convert(source: "Source | Strip", to: str) -> str:
    """Return the one ground in a source as text in the format `to`, with no final newline.

    The formats are "tile", "groundforge", "inkscape", "json" and "links". Only "groundforge" and
    "json" keep the stitches, and all but "links" keep the lattice. A ground that has no tile is
    written as an arc list. A ground that cannot be worked raises InputError. A `Strip` with edges
    becomes a GroundForge link with a footside and a headside.

    >>> convert("cloth", "json")
    '{"format": "lacesat-ground", "version": 2, "period": "2x1", "arcs": [[0, 0, 0, 1], ...}'
    """
    if hasattr(source, "band"):
        from lacesat.lace.strips.link_sides import link_of_band

        if to != "groundforge" or source.band is None:
            raise InputError("only a strip with edges can be converted, and only to groundforge")
        return link_of_band(source.band) + lattice_field(source.band.inner.ground)
    pattern = read_workable(source)
    if (
        to == "groundforge"
        and isinstance(pattern, Pattern)
        and not (pattern.stitch or pattern.link)
    ):
        pattern = replace(pattern, stitch=DEFAULT_STITCH)  # GroundForge's default is another
    return written(pattern, to)

"""The public function for composing a piece."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from lacesat.api.sources import log, read_workable
from lacesat.api.stitching import unjoined
from lacesat.errors import InputError, located, require_positive
from lacesat.files import require_place, write_atomically
from lacesat.formats.piecefile import write_piece
from lacesat.lace.pieces.compose import composed
from lacesat.lace.pieces.design import Design
from lacesat.lace.pieces.design_file import VERSION, design_of
from lacesat.lace.pieces.piece import Piece
from lacesat.model.graph import Graph, on_lattice
from lacesat.model.ground import Ground
from lacesat.model.pattern import Pattern
from lacesat.pictures.booklet import booklet
from lacesat.pictures.canvas import Grid, pdf_of
from lacesat.pictures.pages import paper_size
from lacesat.settings import read_toml


def _design(source: str | Path | Mapping[str, Any]) -> Design:
    data = source if isinstance(source, Mapping) else read_toml(source, "design", VERSION)
    name = "" if isinstance(source, Mapping) else str(source)
    notes: dict[str, None] = {}

    def read(value: Any) -> Pattern:
        """A file is looked for beside the design."""
        if not isinstance(value, str | Path | Ground | Pattern | Graph):
            raise InputError(
                f"ground takes a tile, a link, a name or a file in quotes, not {value!r}"
            )
        if isinstance(value, str):
            beside = Path(name).parent / value.replace("\\", "/")
            value = beside if os.path.isfile(beside) else value
        pattern = on_lattice(read_workable(value), "a design")
        notes.update(dict.fromkeys(pattern.notes))
        return pattern

    try:
        design = design_of(data, read)
        Grid(design.angle, design.pin_distance)
    except InputError as error:
        raise located(error, name) from None
    for note in notes:
        log.info("note: %s", located(note, name))
    fillings = (design.background, *(region.filling for region in design.regions))
    for warning in dict.fromkeys(w for filling in fillings for w in unjoined(filling.pattern)):
        log.warning("warning: %s", located(warning, name))
    return design


def compose(
    design: str | Path | Mapping[str, Any],
    out: str | Path | Iterable[str | Path] = (),
    *,
    timeout: float | None = None,
    paper: str = "a4",
) -> Piece:
    """Join the grounds of a design, which is a TOML file or its keys, into one verified piece.

    Each file of `out` gets the whole pattern if it ends in .pdf, or the piece if in .json.
    It raises NoJoin if there can be none, and SearchTimeout after `timeout` seconds. A wide seam or
    a lost symmetry is a warning in the log.
    """
    files, page = list(map(Path, [out] if isinstance(out, str | Path) else out)), paper_size(paper)
    for file in files:
        require_place(file)
        if file.suffix.lower() not in (".pdf", ".json"):
            raise InputError(f"the name {file} must end in .pdf or .json; `draw` makes pictures")
    if timeout is not None:
        require_positive("the timeout", timeout)
    piece, flaws = composed(_design(design), timeout)
    for flaw in flaws:
        log.warning("warning: %s", flaw)
    for file in sorted(files, key=lambda file: file.suffix.lower()):
        is_pdf = file.suffix.lower() == ".pdf"
        write_atomically(file, pdf_of(booklet(piece, page)) if is_pdf else write_piece(piece))
    return piece

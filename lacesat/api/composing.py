"""The public function for composing a piece."""

from collections.abc import Iterable
from pathlib import Path

from lacesat.api.designs import DesignSource, read_design
from lacesat.api.sources import log
from lacesat.errors import InputError, as_warning, require_positive
from lacesat.lace.drawing.booklet import booklet
from lacesat.lace.drawing.canvas import pdf_of
from lacesat.lace.drawing.pages import paper_size
from lacesat.lace.pieces.compose import composed
from lacesat.lace.pieces.piece import Piece
from lacesat.lace.pieces.piece_file import write_piece
from lacesat.support.files import require_place, write_atomically
from lacesat.support.workers.progress import Reporter


def compose(
    design: DesignSource,
    out: str | Path | Iterable[str | Path] = (),
    *,
    timeout: float | None = None,
    paper: str = "a4",
    progress: Reporter | None = None,
) -> Piece:
    """Join the grounds of a design, which is a TOML file or its keys, into one verified piece.

    A studio's file or a `Project` will do too.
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
    piece, flaws = composed(read_design(design), timeout, progress)
    for flaw in flaws:
        log.warning(as_warning(flaw))
    for file in sorted(files, key=lambda file: file.suffix.lower()):
        is_pdf = file.suffix.lower() == ".pdf"
        write_atomically(file, pdf_of(booklet(piece, page)) if is_pdf else write_piece(piece))
    return piece

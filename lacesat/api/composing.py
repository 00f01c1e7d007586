"""The public function for composing a piece."""

from collections.abc import Iterable
from pathlib import Path

from lacesat.api.designs import DesignSource, design_reader, keys_and_folder, noted_design
from lacesat.errors import InputError, LacesatError, require_positive
from lacesat.lace.drawing.canvas.canvas import pdf_of
from lacesat.lace.drawing.canvas.pages import paper_size
from lacesat.lace.drawing.printing.booklet import booklet
from lacesat.lace.pieces.advice import advised
from lacesat.lace.pieces.compose import composed
from lacesat.lace.pieces.design.design_keys import DesignKeys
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
    """Join the grounds and motifs of a design into one verified `Piece`, which `strip` and `draw`
    take.

    `design` is the path of a design's TOML file, a mapping of its keys, a studio's file or a
    `Project`. `out` names one or more files to write: a .pdf gets the whole pattern, on sheets of
    `paper` ("a4", "letter" or "a3"), and a .json gets the piece. `progress` is called with a
    `Progress` as the solver goes.

    A piece with a flaw, such as a ring of holes round a motif, is never made. NoJoin is raised, and
    names the nearest change that works. SearchTimeout is raised after `timeout` seconds.

        piece = compose({"width": 12, "length": 16}, "bookmark.pdf")
        piece.title, piece.pairs, piece.arcs, piece.stitches
    """
    files, page = list(map(Path, [out] if isinstance(out, str | Path) else out)), paper_size(paper)
    for file in files:
        require_place(file)
        if file.suffix.lower() not in (".pdf", ".json"):
            raise InputError(f"the name {file} must end in .pdf or .json; `draw` makes pictures")
    if timeout is not None:
        require_positive("the timeout", timeout)
    keys, folder = keys_and_folder(design)

    def with_advice(error: LacesatError) -> LacesatError:
        return advised(DesignKeys.checked(keys), design_reader(folder), error)

    piece = composed(noted_design(design, keys, folder), with_advice, timeout, progress)
    for file in sorted(files, key=lambda file: file.suffix.lower()):
        is_pdf = file.suffix.lower() == ".pdf"
        write_atomically(file, pdf_of(booklet(piece, page)) if is_pdf else write_piece(piece))
    return piece

"""Reading a design, from its own file or from a studio's."""

import io
import os
from collections.abc import Callable, Mapping
from functools import cache, partial
from pathlib import Path
from typing import Any, BinaryIO

from lacesat.api.sources import log, only_entry, read_workable
from lacesat.api.stitching import no_cross_warnings
from lacesat.errors import InputError, Message, as_note, as_warning, message_of
from lacesat.formats import jsonform, projectfile, tile
from lacesat.lace.drawing.canvas.canvas import Grid
from lacesat.lace.pieces.design.design import Design
from lacesat.lace.pieces.design.design_file import VERSION, design_of, with_heart_keys
from lacesat.lace.pieces.design.design_keys import SCHEMAS, DesignKeys, GroundKeys, RegionKeys
from lacesat.lace.pieces.design.placing import Reader
from lacesat.model.ground import Ground
from lacesat.model.pattern import Pattern, require_lattice
from lacesat.model.stitched import StitchedGround
from lacesat.support import text
from lacesat.support.file_kinds import kind_in
from lacesat.support.keys import shown, within
from lacesat.support.schema import Table
from lacesat.support.settings import read_toml

DesignSource = str | Path | Mapping[str, Any]


def _as_text(content: str) -> io.BytesIO:
    """Wrap text in a stream, so that it is never taken for the name of a file."""
    stream = io.BytesIO(content.encode(errors="replace"))
    stream.name = "ground"
    return stream


def ground_in(value: Any, folder: Path | None) -> Pattern:
    """Read the value of a design's `ground` key. It may name a file only if `folder` is given."""
    if not isinstance(value, str | Path | Ground | StitchedGround):
        raise InputError(
            f"ground takes a tile, a link, a name or a file in quotes, not {shown(value)}"
        )
    if folder is None and isinstance(value, str | Path):
        try:
            pattern = read_workable(_as_text(str(value)))
        except InputError as error:
            raise InputError(
                Message(
                    "ground_is_no_file",
                    "{cause} (here, a ground cannot be a file)",
                    cause=message_of(error),
                )
            ) from None
        return require_lattice(pattern, "a design")
    if folder and isinstance(value, str):
        beside = folder / value.replace("\\", "/")
        value = beside if os.path.isfile(beside) else value
    return require_lattice(read_workable(value), "a design")


def loose_design(data: Mapping[str, Any], read: Callable[[Any], Pattern] | None = None) -> Design:
    """Build a design from its keys, without checking that its regions fit in the piece.

    `read` turns the value of a `ground` key into a pattern. By default it reads no file.
    """
    design = design_of(data, read or partial(ground_in, folder=None))
    Grid(design.angle, design.pin_distance)  # raises if either is out of range
    return design


def design_reader(folder: Path | None) -> Reader:
    """Return a `loose_design` that reads each ground's text once, for trying many like designs."""
    read_text = cache(partial(ground_in, folder=folder))

    def read(value: Any) -> Pattern:
        return read_text(value) if isinstance(value, str) else ground_in(value, folder)

    return partial(loose_design, read=read)


def design_keys_in(file: str | Path | BinaryIO) -> dict[str, Any]:
    """Return the keys of a design's TOML file, not yet checked."""
    return read_toml(file, "design", VERSION, SCHEMAS)


def keys_and_folder(source: DesignSource) -> tuple[Mapping[str, Any], Path | None]:
    """Return a design's keys, and the folder of the files that they name (None if they may name
    none).
    """
    if not isinstance(source, Mapping):
        if kind_in(text.head_of(source)) != "studio":
            return design_keys_in(source), Path(source).parent
        source = only_entry(Path(source), None, None).data
    elif source.get("format") != projectfile.FORMAT:
        return source, Path()
    if not (saved := projectfile.checked(source))["design"]:
        raise InputError(
            Message(
                "no_design",
                "this studio file has no piece; `draw --kind pattern` prints its ground",
            )
        )
    return saved["design"] | ({"title": saved["title"]} if saved["title"] else {}), None


def noted_design(source: DesignSource, data: Mapping[str, Any], folder: Path | None) -> Design:
    """Build a design from a source's `keys_and_folder`, and log the notes on its grounds."""
    name = "" if isinstance(source, Mapping) else str(source)
    notes: dict[str, None] = {}

    def read(value: Any) -> Pattern:
        notes.update(dict.fromkeys((pattern := ground_in(value, folder)).notes))
        return pattern

    with within(name):
        design = loose_design(data, read)
    for note in notes:
        log.info(as_note(note, name))
    fillings = (design.background, *(region.filling for region in design.regions))
    for warning in dict.fromkeys(
        w for filling in fillings for w in no_cross_warnings(filling.pattern)
    ):
        log.warning(as_warning(warning, name))
    return design


def _with_lists(value: Any) -> Any:
    """Return a key's value as JSON would give it back, with lists for tuples."""
    return list(map(_with_lists, value)) if isinstance(value, tuple | list) else value


def self_contained(data: Mapping[str, Any], folder: Path | None) -> dict[str, Any]:
    """Return a design's keys, normalised: sizes are numbers, and no ground refers to a file."""
    design = loose_design(data, partial(ground_in, folder=folder))

    def checked(schema: type[Table], table: Mapping[str, Any]) -> dict[str, Any]:
        return {key: _with_lists(value) for key, value in schema.checked(table).items()}

    def written(schema: type[Table], table: Mapping[str, Any]) -> dict[str, Any]:
        table = checked(schema, table)
        if folder and "ground" in table and not tile.name_in(str(table["ground"])):
            table["ground"] = jsonform.write(ground_in(table["ground"], folder))
        return table | ({"motif": table["motif"].lower()} if "motif" in table else {})

    data = checked(DesignKeys, data)
    background = data.get("background", "torchon")
    regions = [written(RegionKeys, region) for region in data.get("region", [])]
    whole = DesignKeys.of(data)
    data.pop("version", None)  # what depends on it is written out below
    data |= {"form": design.form.name} if design.form else {}
    return data | {
        "width": design.width,
        "length": design.length,
        "start": design.start,
        "end": design.end,
        "edge": [side.kind for side in design.sides],
        "passives": [side.passives for side in design.sides],
        "background": written(
            GroundKeys, background if isinstance(background, Mapping) else {"ground": background}
        ),
        "region": [with_heart_keys(region, whole) for region in regions],
    }

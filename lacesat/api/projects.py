"""A lacemaker's work as one value, and the changes to it that take a rule of lace."""

import json
import re
from collections.abc import Generator, Iterator, Mapping
from functools import cached_property
from itertools import islice
from math import radians, tan
from pathlib import Path
from typing import Any

from lacesat.api.designs import loose_design, self_contained
from lacesat.api.sketching import MAX_SIDE, finish, require_sketch_size, troubles
from lacesat.api.sources import Source, entries, log
from lacesat.errors import InputError, as_note, require_whole, unknown
from lacesat.formats import jsonform, projectfile, tile
from lacesat.formats.reader import parsed
from lacesat.lace.pieces.design_file import VERSION
from lacesat.lace.pieces.piece import Piece
from lacesat.lace.pieces.piece_file import read_piece, write_piece
from lacesat.lace.pieces.placing import plan_of, with_region_placed
from lacesat.lace.strips.footsides import MIRRORED
from lacesat.model.arc import Arc
from lacesat.model.base_ground import BaseGround
from lacesat.model.ground import Ground
from lacesat.model.lattice import LATTICES
from lacesat.model.period import Point
from lacesat.model.point_names import point_name
from lacesat.model.steps import STEP_SETS
from lacesat.model.stitch_words import stitch_word
from lacesat.model.stitched import StitchedGround
from lacesat.model.verify import faults_in_working
from lacesat.structure.family import images_of
from lacesat.support import text
from lacesat.support.settings import read_toml


class Project(Mapping[str, Any]):
    """The keys of a studio's file. It is a source of its ground, and `compose` takes its design.

    It never changes: each method gives another.

    >>> rose = Project.of("rose").with_stitch("half stitch", "a1", images=True)
    >>> rose.name, rose["lace"]["stitches"]
    ('Rose ground', {'a1': 'CT', 'c1': 'CT', 'a3': 'CT', 'c3': 'CT'})
    """

    def __init__(self, keys: Mapping[str, Any]) -> None:
        self._data = projectfile.checked(keys)

    def __getitem__(self, key: str) -> Any:
        return self._data[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._data)

    def __len__(self) -> int:
        return len(self._data)

    def __str__(self) -> str:
        return json.dumps(self._data)

    @classmethod
    def of(cls, source: Source) -> "Project":
        """With the first thing that a source holds."""
        blank = {"format": projectfile.FORMAT, "version": projectfile.VERSION}
        return next(cls(blank | {"lace": {"ground": "torchon"}}).opened(source))[1]

    def changed(self, **keys: Any) -> "Project":
        return Project(self._data | keys)

    def opened(self, source: Source) -> Generator[tuple[str, "Project"], None, None]:
        """This with each thing in a source, and which key that has changed, or "all".

        A ground that is no lace yet becomes the sketch. Only a design on disk may name files.
        """
        file: Any = source
        if _is_design(file):
            folder = None if hasattr(file, "read") else Path(file).parent
            design = self_contained(read_toml(file, "design", VERSION), folder)
            title = design.pop("title", "")[: projectfile.MAX_TITLE]
            yield "design", self.changed(design=design, piece=None, title=title)
            return
        for entry in entries(source):
            if entry.parse is projectfile.lace_of:
                yield "all", Project(entry.data)
            elif entry.parse is jsonform.no_ground:
                title = (piece := read_piece(entry.data)).title[: projectfile.MAX_TITLE]
                yield "piece", self.changed(design=None, title=title).with_piece(piece)
            else:
                yield self._with_read(parsed(entry))

    def _with_read(self, lace: StitchedGround) -> tuple[str, "Project"]:
        for note in lace.notes:
            log.info(as_note(note))
        if not faults_in_working(ground := lace.ground):
            return "lace", self.with_lace(lace)
        if (period := ground.period) is None or max(period.rows, period.columns) > MAX_SIDE:
            raise InputError(f"This is no lace. {troubles(lace)[0].text}")
        return "sketch", self.with_sketch(ground)

    @cached_property
    def lace(self) -> StitchedGround:
        return projectfile.lace_of(self._data)

    @property
    def name(self) -> str:
        """The title, or else what the ground is called."""
        name = tile.name_of(self.lace.ground)
        return self["title"] or (f"{name.capitalize()} ground" if name else "Lace ground")

    def with_lace(self, lace: StitchedGround) -> "Project":
        """The strip stays as it is, but grows to hold a whole repeat."""
        strip, lace = dict(self["strip"]), lace.downwards()
        if period := lace.ground.period:
            strip["width"] = max(strip["width"], period.columns)
            strip["length"] = max(strip["length"], period.rows)
        data = projectfile.lace_data(lace)
        strip["angle"] = strip["angle"] if data["lattice"] == self["lace"]["lattice"] else None
        return self.changed(lace=data, strip=strip)

    @property
    def stitches(self) -> dict[str, str]:
        """The word of each stitch of a repeat, by its name."""
        return dict(zip(self.lace.stitch_names, self.lace.words))

    def images(self, name: str) -> dict[str, bool]:
        """The stitches that are this one in a mirror or a turn, and if their left is its right."""
        if name not in (names := list(self.stitches)):
            raise unknown("stitch", name, names[:20])
        links = self.lace.ground.to_links()
        return {
            names[i]: flipped for i, flipped in sorted(images_of(links, names.index(name)).items())
        }

    def with_stitch(self, word: str, name: str | None = None, images: bool = False) -> "Project":
        """For every stitch, or for the named one, and perhaps its `images`."""
        settings = [word := stitch_word(word)]
        if name is not None:
            chosen = self.images(name) if images else {name: False}
            settings = [f"{n}={word.translate(MIRRORED if m else {})}" for n, m in chosen.items()]
        return self.changed(lace=projectfile.lace_data(self.lace.with_stitches(*settings)))

    @property
    def sketch(self) -> Ground:
        """What is drawn, and what the solver has added."""
        return projectfile.sketch_of(self._data, "drawn", "added")

    def with_sketch(self, ground: BaseGround) -> "Project":
        if not isinstance(ground, Ground):
            raise InputError("This ground has no grid to draw on. Put it on one first.")
        keys = {"period": str(ground.period), "lattice": ground.lattice}
        return self.changed(sketch=keys | {"drawn": list(map(list, sorted(ground.arcs)))})

    def paper(self) -> dict[str, Any]:
        """What the sketch is drawn on: its `dots` with their names, and the `steps` of a pair."""
        require_sketch_size(sketch := self.sketch)
        size = sketch.period.columns, sketch.period.rows
        lattice = LATTICES[sketch.lattice]
        dots = [(*point, point_name(point)) for point in lattice.points(sketch.period)]
        column = tan(radians(lattice.angle))
        return {"size": size, "dots": dots, "steps": STEP_SETS[lattice.steps], "column": column}

    def with_stroke(self, start: Point, end: Point) -> "Project":
        """Draw a pair between two points, from the upper one, or rub out the one that is there."""
        sketch, ((x, y), (i, j)) = self.sketch, sorted([start, end], key=lambda point: point[1])
        arc, back = (
            Arc(*a).wrapped(sketch.period) for a in ((x, y, i - x, j - y), (i, j, x - i, y - j))
        )
        lattice = LATTICES[sketch.lattice]
        if not (there := sketch.arcs & {arc, back}) and (
            arc.step not in STEP_SETS[lattice.steps] or not lattice.holds(x, y)
        ):
            raise InputError("A pair cannot go so far. Take one of the dots with a ring round it.")
        arcs = sketch.arcs - there if there else sketch.arcs | {arc}
        keys = {"drawn": list(map(list, sorted(arcs))), "added": [], "way": 0}
        return self.changed(sketch=self["sketch"] | keys)

    def finished(self) -> "Project":
        """With the next way to finish the sketch, and after the last way the first again."""
        drawn, keys = projectfile.sketch_of(self._data, "drawn"), self["sketch"]
        ways = finish(drawn, symmetry=keys["symmetry"] or None)
        found = list(islice(ways, keys["way"] + 1))
        way = keys["way"] + 1 if len(found) > keys["way"] else 1
        if way <= keys["way"]:
            log.info("There is no other way." if way == keys["way"] else "That was the last way.")
        added = list(map(list, sorted(found[way - 1].arcs - drawn.arcs)))
        return self.changed(sketch=keys | {"added": added, "way": way})

    @property
    def piece(self) -> Piece | None:
        return self["piece"] and read_piece(self["piece"])

    def with_piece(self, piece: Piece) -> "Project":
        return self.changed(piece=json.loads(write_piece(piece)))

    def plan(self) -> dict[str, Any]:
        """The design's `rim` and its `regions`, as outlines, and its `fault` if one lacks room.

        A `column` is so many rows wide.
        """
        return plan_of(loose_design(self["design"] or {}))

    def placed(
        self, region: int, dx: int = 0, dy: int = 0, keeps_column: bool = False
    ) -> "Project":
        """With a region moved so far, and then to the nearest place where it fits."""
        require_whole("the region", region, 0)
        design = with_region_placed(
            self["design"] or {}, region, (dx, dy), keeps_column, loose_design
        )
        return self.changed(design=design, piece=None)


def _is_design(source: Any) -> bool:
    """However loosely it is typed."""
    is_file = isinstance(source, str | Path) or hasattr(source, "read")
    return is_file and bool(
        re.search(r"(?i)(^|[\r\n])[ \t]*(width|length)\s*[=:]", text.head_of(source))
    )

"""`Project`: the contents of a studio's file, and the edits to it that need a rule of lace."""

import json
from collections.abc import Generator, Iterator, Mapping
from functools import cached_property
from itertools import islice
from math import radians, tan
from pathlib import Path
from typing import Any

from lacesat.api.designs import design_keys_in, loose_design, self_contained
from lacesat.api.project_edits import is_made_from, listed, placed, redesigned, repapered, stroked
from lacesat.api.project_opening import cut_title, is_a_tile_by_chance, is_design
from lacesat.api.sketching import MAX_SIDE, finish, require_sketch_size, troubles
from lacesat.api.sources import Source, entries, log
from lacesat.errors import InputError, Message, as_note, excerpt, unknown
from lacesat.formats import jsonform, projectfile
from lacesat.formats.lines import Entry
from lacesat.formats.reader import parsed
from lacesat.formats.traditional import NAMED_GROUNDS, angle_named_by, name_of
from lacesat.lace.pieces.design.placing import plan_of
from lacesat.lace.pieces.piece import Piece
from lacesat.lace.pieces.piece_file import read_piece, write_piece
from lacesat.lace.strips.footsides import MIRRORED
from lacesat.model.base_ground import BaseGround
from lacesat.model.ground import Ground
from lacesat.model.lattice import LATTICES
from lacesat.model.pattern import Pattern
from lacesat.model.period import Period, Point
from lacesat.model.point_names import point_name
from lacesat.model.steps import STEP_SETS
from lacesat.model.stitch_words import stitch_word
from lacesat.model.stitched import StitchedGround
from lacesat.model.verify import faults_in_working
from lacesat.structure.family import images_of
from lacesat.structure.matching import images_on_lattice, laid_on

_MAX_GRID = 8
"""The longest side of the periods on which a graph is sought."""


class Project(Mapping[str, Any]):
    """A lacemaker's work: a ground with its stitches, its strip, a sketch, a design and a piece.

    A project is a read-only mapping of the keys of a studio's file, and `str(project)` is that
    file's text. `Project(keys)` checks the keys and fills in those that are left out. Every edit
    returns a new project. A project can be given wherever a source of one ground is taken, and to
    `compose` as a design.

    >>> rose = Project.of("rose").with_stitch("half stitch", "a1", images=True)
    >>> rose.name, [name for name, word in rose.stitches.items() if word == "CT"]
    ('Rose ground', ['a1', 'c1', 'a3', 'c3'])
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
        """Return a new project that holds the first ground, design, piece or project in a source.

        >>> Project.of("torchon")["lace"]["ground"]
        '5-,-5'
        """
        blank = {"format": projectfile.FORMAT, "version": projectfile.VERSION}
        for _, project in cls(blank | {"lace": {"ground": "torchon"}}).opened(source):
            return project
        raise InputError("the input holds no ground")

    def changed(self, **keys: Any) -> "Project":
        """Return a copy in which the given top-level keys are replaced.

        >>> Project.of("rose").changed(title="Collar").name
        'Collar'
        """
        return Project(self._data | keys)

    def opened(self, source: Source) -> Generator[tuple[str, "Project"], None, None]:
        """Yield `(part, project)` for each thing in a source: this project with that thing put in.

        `part` says what was replaced: "lace", "sketch", "design", "piece", or "all" for a studio's
        file. A ground that is not valid lace becomes the sketch. It raises InputError if it is a
        graph, is too large for a sketch, or is a tile only by chance, as "12345" is. A design may
        name files only if it is read from a path.

        >>> [part for part, _ in Project.of("rose").opened(["torchon", "5-,--"])]
        ['lace', 'sketch']
        """
        file: Any = source
        if is_design(file):
            folder = None if hasattr(file, "read") else Path(file).parent
            design = self_contained(design_keys_in(file), folder)
            title = cut_title(design.pop("title", ""))
            yield "design", self.changed(design=design, piece=None, title=title)
            return
        for entry in entries(source):
            if entry.parse is projectfile.lace_of:
                yield "all", Project(entry.data)
            elif entry.parse is jsonform.no_ground:
                title = cut_title((piece := read_piece(entry.data)).title)
                yield "piece", self.changed(design=None, title=title).with_piece(piece)
            else:
                yield self._with_read(entry)

    def _with_read(self, entry: Entry) -> tuple[str, "Project"]:
        """Put in a ground as the lace if it can be worked, or else as the sketch."""
        lace = parsed(entry)
        for note in lace.notes:
            log.info(as_note(note))
        if not faults_in_working(ground := lace.ground):
            return "lace", self.with_lace(lace)
        if (period := ground.period) is None or max(period.rows, period.columns) > MAX_SIDE:
            raise InputError(f"This is no lace. {troubles(lace)[0].text}")
        if is_a_tile_by_chance(entry, lace):
            raise InputError(
                f"{excerpt(entry.data)} is no ground; give a link, a tile, a template or a name "
                f"({', '.join(NAMED_GROUNDS)})"
            )
        return "sketch", self.with_sketch(ground)

    @cached_property
    def lace(self) -> StitchedGround:
        """The ground with its stitches: a `Pattern`, or a `Graph` if it has no lattice."""
        return projectfile.lace_of(self._data)

    @property
    def name(self) -> str:
        """The title or, if there is none, the ground's traditional name, or else "Lace ground"."""
        name = name_of(self.lace.ground, self.lace.stitch) or "lace ground"
        return self["title"] or name[0].upper() + name[1:]

    def with_lace(self, lace: StitchedGround) -> "Project":
        """Return a copy with another `Pattern` or `Graph` as its lace.

        The strip keeps its settings, but grows to hold a whole repeat. An angle that was chosen
        stays if the lattice does. Else it takes the new lace's own, which goes with that lace.

        >>> point = Project.of("point")
        >>> point["strip"]["angle"], point.with_lace(Project.of("rose").lace)["strip"]["angle"]
        (60, None)
        """
        strip, lace = dict(self["strip"]), lace.downwards()
        if period := lace.ground.period:
            strip["width"] = max(strip["width"], period.columns)
            strip["length"] = max(strip["length"], period.rows)
        data = projectfile.lace_data(lace)
        is_chosen = strip["angle"] not in (None, strip["ground_angle"])
        if is_chosen and data["lattice"] == self["lace"]["lattice"]:
            strip["ground_angle"] = None
        else:
            own_angle = angle_named_by(name_of(lace.ground, lace.stitch))
            strip |= {"angle": own_angle, "ground_angle": own_angle}
        return self.changed(lace=data, strip=strip)

    def on_a_grid(self) -> "Project":
        """Return a copy whose graph lies on the smallest lattice period that holds it.

        Its stitches go with it. Raises InputError if no period of up to 8 by 8 holds it, or if its
        single stitches do not repeat with a small multiple of that period.
        """
        from lacesat.api.finding import find  # late: the search is slow to import

        if not (ground := next(find(like=self, up_to=_MAX_GRID), None)):
            raise InputError(
                f"No grid of up to {_MAX_GRID} by {_MAX_GRID} holds this ground. "
                "It can be worked as it is."
            )
        if not (pattern := laid_on(self.lace, ground)):
            raise InputError(
                "The single stitches do not repeat with the grid that holds this ground. "
                "Give it one stitch throughout first, or work it as it is."
            )
        return self.with_lace(pattern)

    @property
    def takes_edges(self) -> bool:
        """Whether the strip has the edges that are chosen for it. If not, it has plain ones.

        >>> Project.of("rose").takes_edges, Project.of("spider").takes_edges
        (True, False)
        """
        return projectfile.takes_edges(self._data, self.lace)

    @property
    def stitches(self) -> dict[str, str]:
        """The word of each stitch in one repeat, by the stitch's name.

        >>> Project.of("torchon").stitches
        {'a1': 'CTpCT', 'b2': 'CTpCT'}
        """
        return dict(zip(self.lace.stitch_names, self.lace.words))

    def images(self, name: str) -> dict[str, bool]:
        """Return the stitches onto which the ground's symmetries map the stitch `name`.

        The result includes that stitch. It maps each name to whether left and right are swapped
        there. The symmetries are those of the lace as it is drawn: on its lattice, or relaxed.

        >>> list(Project.of("rose").images("a1"))
        ['a1', 'c1', 'a3', 'c3']
        """
        if name not in (names := list(self.stitches)):
            raise unknown("stitch", name, names[:20])
        ground, index = self.lace.ground, names.index(name)
        if isinstance(ground, Ground) and not self["strip"]["relax"]:
            points = ground.vertices
            found = images_on_lattice(ground, points[index])
            return {other: found[point] for other, point in zip(names, points) if point in found}
        images = images_of(ground.to_links(), index)
        return {names[i]: is_swapped for i, is_swapped in sorted(images.items())}

    def with_stitch(self, word: str, name: str | None = None, images: bool = False) -> "Project":
        """Return a copy in which every stitch, or only the one called `name`, is worked as `word`.

        `word` is a word such as "CTpCT" or a name such as "half stitch". With `images`, the named
        stitch's `images` change too, and the word is mirrored where they are.

        >>> Project.of("torchon").with_stitch("CTC", "b2").stitches
        {'a1': 'CTpCT', 'b2': 'CTC'}
        """
        settings = [word := stitch_word(word)]
        if name is not None:
            chosen = self.images(name) if images else {name: False}
            settings = [f"{n}={word.translate(MIRRORED if m else {})}" for n, m in chosen.items()]
        return self.changed(lace=projectfile.lace_data(self.lace.with_stitches(*settings)))

    @property
    def sketch(self) -> Ground:
        """The sketch as a `Ground`, valid or not: the arcs drawn, and those `finished` added."""
        return projectfile.sketch_of(self._data, "drawn", "added")

    def with_sketch(self, ground: BaseGround) -> "Project":
        """Return a copy whose sketch is the given `Ground`. A graph raises InputError.

        The sketch keeps its `symmetry` if the lattice stays the same.
        """
        if not isinstance(ground, Ground):
            raise InputError(Message("needs_lattice", "a graph has no lattice to draw on"))
        keys = {"period": str(ground.period), "lattice": ground.lattice}
        if ground.lattice == self["sketch"]["lattice"]:
            keys["symmetry"] = self["sketch"]["symmetry"]
        return self.changed(sketch=keys | {"drawn": listed(ground.arcs)})

    def with_sketch_as_lace(self) -> "Project":
        """Return a copy whose lace is the sketch.

        If the sketch has most of the arcs of the present lace, each stitch that is still there
        keeps its word.

        >>> torchon = Project.of("torchon").with_stitch("CTC", "b2")
        >>> torchon.with_sketch(torchon.lace.ground).with_sketch_as_lace().stitches
        {'a1': 'CTpCT', 'b2': 'CTC'}
        """
        sketch, lace = self.sketch, self.lace
        if not is_made_from(sketch, lace):
            return self.with_lace(Pattern(sketch))
        kept = {point: lace.stitches[point] for point in sketch.vertices if point in lace.stitches}
        return self.with_lace(Pattern(sketch, lace.stitch, kept))

    def with_paper(self, period: str | tuple[int, int], lattice: str) -> "Project":
        """Return a copy whose sketch has this period and lattice, and the drawn arcs that fit.

        On the triangular lattice an odd side is made even. Another lattice has other symmetries,
        so the sketch's is then given up.

        >>> Project.of("rose").with_paper("5x4", "triangular")["sketch"]["period"]
        '6x4'
        """
        drawn = projectfile.sketch_of(self._data, "drawn")
        keys = self["sketch"] | repapered(drawn, Period.parse(period), lattice) | {"way": 0}
        if keys["lattice"] != drawn.lattice:
            keys["symmetry"] = ""
        require_sketch_size((project := self.changed(sketch=keys)).sketch)
        return project

    def paper(self) -> dict[str, Any]:
        """Describe the dotted paper that the sketch is drawn on.

        `size` is (columns, rows), `dots` lists each point as (x, y, name), `steps` lists the (dx,
        dy) that a pair may take, and `column` is the width of a column, in rows. A sketch of more
        than 16 rows or columns raises InputError.

        >>> Project.of("rose").paper()["dots"][0]
        (0, 0, 'a1')
        """
        require_sketch_size(sketch := self.sketch)
        size = sketch.period.columns, sketch.period.rows
        lattice = LATTICES[sketch.lattice]
        dots = [(*point, point_name(point)) for point in lattice.points(sketch.period)]
        column = tan(radians(lattice.angle))
        return {"size": size, "dots": dots, "steps": STEP_SETS[lattice.steps], "column": column}

    def with_stroke(self, start: Point, end: Point) -> "Project":
        """Return a copy with an arc drawn between two points (x, y), or rubbed out if it is there.

        The arc runs from the upper point, or from `start` if they are level. Arcs that `finished`
        added stay apart from the drawn ones, so the next completion need not have them. A step that
        the lattice does not offer raises InputError.

        >>> [tuple(arc) for arc in Project.of("rose").with_stroke((1, 1), (0, 0)).sketch.arcs]
        [(0, 0, 1, 1)]
        """
        drawn, added = (projectfile.sketch_of(self._data, key) for key in ("drawn", "added"))
        return self.changed(sketch=self["sketch"] | stroked(drawn, added, start, end))

    def finished(self) -> "Project":
        """Return a copy in which the solver has completed the sketch to a ground.

        Calling it on the result gives the next completion, and after the last one the first again.
        It keeps to the sketch's `symmetry`, and raises NoFinish if there is no completion.
        """
        drawn, keys = projectfile.sketch_of(self._data, "drawn"), self["sketch"]
        ways = finish(drawn, symmetry=keys["symmetry"] or None)
        found = list(islice(ways, keys["way"] + 1))
        way = keys["way"] + 1 if len(found) > keys["way"] else 1
        added = listed(found[way - 1].arcs - drawn.arcs)
        if not added:
            log.info("The drawing is complete, so nothing was added.")
            way = 0
        elif way <= keys["way"]:
            log.info("There is no other way." if way == keys["way"] else "That was the last way.")
        return self.changed(sketch=keys | {"added": added, "way": way})

    @property
    def piece(self) -> Piece | None:
        """The `Piece` that was composed or opened, or None if there is none."""
        return self["piece"] and read_piece(self["piece"])

    def with_piece(self, piece: Piece) -> "Project":
        """Return a copy that holds a `Piece`, such as the result of `compose(project)`."""
        return self.changed(piece=json.loads(write_piece(piece)))

    def with_design(self, **keys: Any) -> "Project":
        """Return a copy with these keys of its design replaced, or removed if they are None.

        What they rule out goes too: a `form` has no pointed end, one that turns no `angle`, and a
        plain `edge` no passives. The copy has no `piece`, as that would be out of date.

        >>> Project.of("rose").with_design(width=9, length=12)["design"]
        {'width': 9, 'length': 12}
        """
        return self.changed(design=redesigned(self["design"] or {}, keys), piece=None)

    def plan(self) -> dict[str, Any]:
        """Describe the layout of the design, without joining it.

        `rim` is the piece's outline, as points (x, y). Each of the `regions` has a `name`, a
        `centre` and an `outline`. `fault` says why some region does not fit, or is empty. `column`
        is the width of a column, in rows. `width` and `length` are in columns and rows, and `edge`
        and `passives` have the left side's and the right side's.

        >>> Project.of("rose").changed(design={"width": 12, "length": 16}).plan()["regions"]
        []
        """
        design = loose_design(self["design"] or {})
        return plan_of(design) | {
            "width": design.width,
            "length": design.length,
            "edge": [side.kind for side in design.sides],
            "passives": [side.passives for side in design.sides],
        }

    def placed(
        self,
        region: int | None = None,
        dx: int = 0,
        dy: int = 0,
        keeps_column: bool = False,
        is_step: bool = False,
    ) -> "Project":
        """Return a copy whose design joins with no flaw, its regions moved as little as may be.

        `region`, an index from 0, is first moved by (dx, dy), and gives way before its neighbours
        do. With `keeps_column` it leaves its column only if it must. With `is_step` it goes on in
        that direction until a place works, or else stays. The copy has no `piece`. If no place
        works, InputError names a change that does.
        """
        design = placed(self["design"] or {}, region, (dx, dy), keeps_column, is_step)
        return self.changed(design=design, piece=None)

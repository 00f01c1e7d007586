"""The constraints that name particular arcs: `matching` a sketch, and a user's `clauses`."""

from collections.abc import Iterable, Iterator

from lacesat.errors import InputError
from lacesat.model import notation
from lacesat.model.arc import Absent, Arc, ArcClause
from lacesat.search.problem.constraints.constraint import Constraint, Space


def _parse_tile(text: str, space: Space) -> str:
    rows, period = notation.tile_rows(text, also="?"), space.period
    if len(rows) > period.rows or len(rows[0]) > period.columns:
        raise InputError(f"the {len(rows)}x{len(rows[0])} tile to match does not fit in {period}")
    for character in "".join(rows).replace("?", ""):
        if not set(notation.ARRIVALS[character]) <= set(space.steps):
            raise InputError(f"{character!r} in the tile to match needs a step outside the set")
    return ",".join(rows)


def _tile_clauses(tile: str, space: Space) -> Iterator[ArcClause]:
    """Yield a unit clause for each arc that could arrive at a point which the tile fixes."""
    for y, row in enumerate(tile.split(",")):
        for x, character in enumerate(row):
            for dx, dy in space.steps if character != "?" else ():
                arc = Arc(x - dx, y - dy, dx, dy).wrapped(space.period)
                yield (arc if (dx, dy) in notation.ARRIVALS[character] else ~arc,)


def _parse_arc_list(text: str, space: Space) -> str:
    drawn_on, arcs = notation.parse_arc_list(text)
    if drawn_on.rows > space.period.rows or drawn_on.columns > space.period.columns:
        raise InputError(f"the {drawn_on} arc list to match does not fit in {space.period}")
    for arc in arcs:
        if arc.step not in space.steps:
            raise InputError(f"the arc {arc} to match needs a step outside the set; see --steps")
    return notation.arc_list_of(drawn_on, {arc.wrapped(drawn_on) for arc in arcs})


def _parse_sketch(text: str, space: Space) -> str:
    """Check a tile with free points, or a list of some of a ground's arcs."""
    return (_parse_arc_list if notation.is_arc_list(text) else _parse_tile)(text, space)


def _sketch_clauses(sketch: str, space: Space) -> Iterable[ArcClause]:
    """Return a sketch's unit clauses. An arc list requires its arcs, and leaves all others free."""
    if notation.is_arc_list(sketch):
        return [(arc,) for arc in notation.parse_arc_list(sketch)[1]]
    return _tile_clauses(sketch, space)


MATCHING = Constraint(
    help="complete this tile, in which ? is a free point, or this arc list",
    metavar="SKETCH",
    parse=_parse_sketch,
    arc_clauses=_sketch_clauses,
)


def _parse_clause(literals: Iterable[Arc | Absent], space: Space) -> ArcClause:
    clause: list[Arc | Absent] = []
    for literal in literals:
        arc = literal.arc if isinstance(literal, Absent) else literal
        if not isinstance(arc, Arc):
            raise InputError(f"a clause is a list of Arc(...) and ~Arc(...), but one holds {arc!r}")
        if arc.step not in space.steps:
            raise InputError(f"a clause names the arc {arc}, whose step is not in the step set")
        arc = arc.wrapped(space.period)
        clause.append(~arc if isinstance(literal, Absent) else arc)
    return tuple(clause)


def _to_json(clauses: Iterable[ArcClause]) -> list[list[list[int]]]:
    """Write each literal as [x, y, dx, dy, 1] for an arc that is present, or with 0 if absent."""
    return [
        [[*literal, 1] if isinstance(literal, Arc) else [*literal.arc, 0] for literal in clause]
        for clause in clauses
    ]


def _from_json(clauses: list[list[list[int]]]) -> list[list[Arc | Absent]]:
    return [
        [Arc(*numbers[:4]) if numbers[4] else ~Arc(*numbers[:4]) for numbers in clause]
        for clause in clauses
    ]


CLAUSES = Constraint(
    help=None,
    parse=lambda given, space: tuple(_parse_clause(clause, space) for clause in given) or None,
    arc_clauses=lambda clauses, space: clauses,
    to_json=_to_json,
    from_json=_from_json,
    show=lambda clauses: str(len(clauses)),
)

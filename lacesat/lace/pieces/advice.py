"""Placing a design's regions where they work, or refusing it with a change that does work.

Every change that is advised has been solved. The first choice is to move regions. After that come
a smaller region, a larger piece, taking regions out, and a background of torchon.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from json import dumps
from typing import NamedTuple

from lacesat.errors import InputError, LacesatError, Message, message_of
from lacesat.lace.pieces.design.placing import Keys, Reader, recentred, with_table
from lacesat.lace.pieces.nearest_place import Search, Shifts, Wish
from lacesat.structure.embedding import pairs

_TRIALS = 2
"""The solver tries this many places for a region, in each design that might be advised."""
_MORE_COLUMNS_AND_ROWS = [(0, 8), (2, 0), (0, 16), (4, 0), (1, 0), (8, 0), (4, 16), (16, 32)]
_PLACE_KEYS = ("centre", "radius", "legs", "columns", "rows", "outline", "shift")

Change = tuple[str, Keys]
"""A change to a design: the words that advise it, and the changed keys."""


class _Remedy(NamedTuple):
    """A design that works: the `words` for its first change, if any, and then how regions move."""

    words: list[str]
    search: Search
    shifts: Shifts


def _way(dx: int, dy: int) -> str:
    """Put a shift into words.

    >>> _way(-2, 1)
    '1 row down and 2 columns left'
    """
    parts = [(dy, "row", "down" if dy > 0 else "up"), (dx, "column", "right" if dx > 0 else "left")]
    return " and ".join(f"{abs(n)} {unit}{'s' * (abs(n) > 1)} {way}" for n, unit, way in parts if n)


def _moves(search: Search, shifts: Shifts) -> dict[int, str]:
    """Return words such as "'heart 2' 1 row down" for each region that moves, by its index."""
    regions = search.design.regions
    return {i: f"{regions[i].name!r} {_way(*shifts[i])}" for i in sorted(shifts) if any(shifts[i])}


def _smaller(search: Search, index: int) -> Iterator[Change]:
    """Yield the design with one region a size smaller, and two sizes."""
    table = search.keys["region"][index]
    region = search.design.regions[index]
    left, top, right, bottom, *_ = region.shape
    for less in (1, 2):
        if "radius" in table:
            keys = {"radius": table["radius"] - less}
            size = f"a radius of {keys['radius']}"
        elif "legs" in table:
            keys = {"legs": table["legs"] - 4 * less}
            size = f"{keys['legs']} legs"
        elif "columns" in table:
            keys = {"columns": [left + less, right - less], "rows": [top + less, bottom - less]}
            size = f"{right - left + 1 - 2 * less} across and {bottom - top + 1 - 2 * less} down"
        else:
            return
        yield f"give {region.name!r} {size}", with_table(search.keys, index, table | keys)


def _larger(search: Search) -> Iterator[Change]:
    """Yield the design on several larger pieces."""
    design = search.design
    for columns, rows in _MORE_COLUMNS_AND_ROWS:
        keys, words = search.keys, []
        if columns:
            width = (design.width + columns - 1) // 2 * 2 + 1  # an odd width can be symmetric
            keys = recentred(keys, design.width, width if columns > 1 else design.width + 1)
            words.append(f"the width {keys['width']}")
        if rows:
            keys = keys | {"length": design.length + rows}
            words.insert(0, f"the length {keys['length']}")
        yield f"make {' and '.join(words)}", keys


def _first_that_works(changes: Iterable[Change], read: Reader, wish: Wish) -> _Remedy | None:
    for words, keys in changes:
        with suppress(InputError):  # the change is past some limit
            search = Search(keys, read, wish, _TRIALS)
            shifts = search.nearest()
            if search.is_whole(shifts):
                return _Remedy([words], search, shifts)
    return None


def _left_out(search: Search, shifts: Shifts | None) -> list[int]:
    """Return the regions for which a search found no place, though the rest works."""
    return [] if shifts is None else sorted(search.unmoved.keys() - shifts.keys())


def _names(search: Search, regions: list[int]) -> str:
    return " and ".join(repr(search.design.regions[i].name) for i in regions)


def _remedy(search: Search, shifts: Shifts | None, read: Reader, wish: Wish) -> _Remedy | None:
    """Return the least change that works, for a design whose `shifts` leave regions out."""
    left_out = _left_out(search, shifts)
    smaller = _smaller(search, left_out[0]) if left_out and wish.region is None else ()
    remedy = _first_that_works([*smaller, *_larger(search)], read, wish)
    if remedy:
        return remedy
    if wish.region is not None and wish.region in left_out and len(search.unmoved) > 1:
        search = Search(search.keys, read, wish, _TRIALS)
        shifts = search.at_the_expense_of_others(wish.region)
        left_out = _left_out(search, shifts)
    if shifts is not None and left_out and wish.region not in left_out:
        return _Remedy([f"take out {_names(search, left_out)}"], search, shifts)
    in_torchon = {key: search.keys[key] for key in search.keys.keys() - {"background", "lattice"}}
    return _first_that_works([("make the background torchon", in_torchon)], read, wish)


def _changed_keys(search: Search, remedy: _Remedy) -> str:
    """Return the keys of regions that a remedy changes, as in " ('heart 2': centre = [7, 16])"."""
    old = search.keys.get("region", [])
    new = remedy.search.keys_with(remedy.shifts).get("region", [])
    parts = []
    for region, before, after in zip(search.design.regions, old, new):
        changed = (key for key in _PLACE_KEYS if dumps(before.get(key)) != dumps(after.get(key)))
        keys = ", ".join(f"{key} = {dumps(after[key])}" for key in changed)
        if keys:
            parts.append(f"{region.name!r}: {keys}")
    return f" ({'; '.join(parts)})" if parts else ""


def _refusal(fault: str, advice: str, keys: str = "") -> Message:
    """Return the message of a fault with advice that is verified, in place of any of its own."""
    if isinstance(fault, Message) and fault.kind == "unworkable_piece":
        fault = fault.fields["fault"]
    if not isinstance(fault, Message):
        fault = fault.partition("; ")[0]
    return Message("no_join", "{fault}; {advice}{keys}", fault=fault, advice=advice, keys=keys)


def advised(keys: Keys, read: Reader, error: LacesatError) -> LacesatError:
    """Return the error of a design that does not work, with the nearest change that does."""
    search = Search(keys, read, Wish())
    shifts = search.nearest()
    if search.is_whole(shifts):
        remedy: _Remedy | None = _Remedy([], search, shifts)
    else:
        remedy = _remedy(search, shifts, read, Wish())
    if not remedy:
        return error
    moves = [f"move {move}" for move in _moves(remedy.search, remedy.shifts).values()]
    if remedy.search.design.width // 2 != search.design.width // 2 and search.unmoved:
        moves.insert(0, "keep the regions as far from the middle as now")
    advice = f"it works if you {', and '.join(remedy.words + moves)}"
    return type(error)(_refusal(message_of(error), advice, _changed_keys(search, remedy)))


def placed(keys: Keys, read: Reader, wish: Wish) -> tuple[Keys, list[str]]:
    """Return a design's keys with its regions at the nearest places that work, and notes on that.

    If there are no such places, raise InputError, which names the change after which there are. If
    no change to the piece would do, the wish's region is made smaller.
    """
    search = Search(keys, read, wish)
    shifts = search.nearest()
    if search.is_whole(shifts):
        moves = _moves(search, shifts)
        notes = [f"moved {moves[i]}, where it joins neatly" for i in moves if i != wish.region]
        return search.keys_with(shifts), notes
    if wish.step:
        keys, notes = placed(keys, read, Wish(wish.region))
        return keys, ["no place further that way works", *notes]
    left_out = _left_out(search, shifts)
    fault = None if left_out else search.fault(search.unmoved)
    cause = f"no place was found where {_names(search, left_out) or 'it'} would join neatly"
    cause = message_of(fault.error) if fault else cause
    remedy = _remedy(search, shifts, read, wish)
    if remedy:
        background = search.design.background.pattern.ground
        is_sparse = pairs(background) < background.period.columns  # torchon has one to a column
        if is_sparse and "background" not in remedy.search.keys:
            cause += ", as the background has fewer pairs than torchon"
        raise InputError(_refusal(cause, f"it works if you {remedy.words[0]}"))
    if wish.region is None or left_out != [wish.region]:
        raise InputError(cause)
    remedy = _first_that_works(_smaller(search, wish.region), read, wish)
    if not remedy:
        raise InputError(
            _refusal(cause, "no larger piece mends it, so leave it out, or try another")
        )
    note = f"{_names(search, [wish.region])} was made smaller, as only then does it join neatly"
    return remedy.search.keys_with(remedy.shifts), [note]

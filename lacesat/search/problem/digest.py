"""An order-independent 64-bit digest of a set of grounds.

docs/reference/folders.md defines it.

With `mix` for one step of SplitMix64, and all sums modulo 2**64:

    key(arc)     = mix(x, y, dx and dy packed into one integer)
    hash(ground) = mix(sum of its arcs' keys)
    digest       = sum of the grounds' hashes

The digests of disjoint sets therefore add up to the digest of their union.
"""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.notation import ARRIVALS
from lacesat.model.period import Period
from lacesat.search.problem.torus import Rows, Torus

_BLOCK = 1024
"""How many grounds to hash at a time, so that the arrays stay in the CPU's cache."""


def mix(values: np.ndarray) -> np.ndarray:
    """Apply one step of SplitMix64 to each value."""
    z = values + np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ z >> 30) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ z >> 27) * np.uint64(0x94D049BB133111EB)
    return z ^ z >> 31


def keys(arcs: Iterable[Arc]) -> np.ndarray:
    """Return each arc's key. A ground's hash is the `mix` of the sum of its keys."""
    codes = [y << 24 | x << 16 | dx % 256 << 8 | dy % 256 for x, y, dx, dy in arcs]
    return mix(np.array(codes, np.uint64))


def _digest_by_table(table: np.ndarray, rows: np.ndarray) -> int:
    """Digest rows of symbols, where table[point, symbol] is the sum of that symbol's keys."""
    starts, sums = np.arange(0, table.size, table.shape[1]), np.empty(len(rows), np.uint64)
    for first in range(0, len(rows), _BLOCK):
        found = table.take(rows[first : first + _BLOCK] + starts, mode="wrap")
        np.einsum("ij->i", found, out=sums[first : first + _BLOCK])
    return int(mix(sums).sum())


@lru_cache(maxsize=4)
def _label_keys(torus: Torus) -> np.ndarray:
    """Tabulate, by point and label, the sum of the keys of the arcs that leave the point."""
    alphabet = torus.alphabet
    leaves = [slot.leaves for slot in alphabet.slots]
    holds = (alphabet.masks[:, None] >> np.arange(len(leaves)) & 1) * leaves
    return keys(torus.arcs)[torus.slot_arcs] @ holds.T.astype(np.uint64)


@lru_cache(maxsize=4)
def _character_keys(period: Period) -> np.ndarray:
    """Tabulate, by point and tile character, the sum of the keys of the arcs that arrive."""
    table = np.zeros((period.area, 256), np.uint64)
    for character, steps in ARRIVALS.items():
        for dx, dy in steps:
            arcs = (Arc(x - dx, y - dy, dx, dy).wrapped(period) for x, y in period.points())
            table[:, ord(character)] += keys(arcs)
    return table


def of_rows(torus: Torus, rows: Rows) -> int:
    """Return the digest of grounds that are given as rows of labels."""
    return _digest_by_table(_label_keys(torus), rows)


def of_grounds(grounds: Iterable[Ground]) -> int:
    """Return the digest of some grounds, each taken in the position in which it is given."""
    sums = [keys(ground.arcs).sum() for ground in grounds]
    return int(mix(np.array(sums, np.uint64)).sum())


def of_text(period: Period, text: bytes) -> tuple[int, int]:
    """Return the number and the digest of the grounds in a text, which has one on each line.

    It does not use the label tables. A line that is not exactly as lacesat writes it raises
    ValueError, since a parser might read a different ground from the one that was hashed.
    """
    if b":" in text:
        grounds = [Ground.parse(line) for line in text.decode().splitlines()]
        written = "".join(f"{each.bare_text}\n" for each in grounds if each.period == period)
        if written.encode() != text:
            raise ValueError(f"a line is no ground of {period} in its plain form")
        return len(grounds), of_grounds(grounds)
    page = np.frombuffer(text, np.uint8)
    if len(page) % (period.rows * (period.columns + 1)) == 0:
        page = page.reshape(-1, period.rows, period.columns + 1)
        characters = page[:, :, :-1].reshape(len(page), period.area)
        marks = b"," * (period.rows - 1) + b"\n"
        rest = text.translate(None, "".join(ARRIVALS).encode())
        if rest == page[:, :, -1].tobytes() == marks * len(page):
            return len(page), _digest_by_table(_character_keys(period), characters)
    raise ValueError(f"a line is no tile of {period} in its plain form")


def combined(digests: Iterable[int]) -> int:
    """Return the digest of the union of disjoint sets, given the digest of each."""
    return sum(digests) % 2**64


def hexadecimal(digest: int) -> str:
    return f"{digest:016x}"

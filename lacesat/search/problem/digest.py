"""A digest of a set of grounds that does not depend on their order. docs/runs.md defines it."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.notation import ARRIVALS
from lacesat.model.period import Period
from lacesat.search.problem.torus import Rows, Torus

_BLOCK = 1024
"""So many grounds at a time stay in the cache."""


def mix(values: np.ndarray) -> np.ndarray:
    """One step of SplitMix64 on each value."""
    z = values + np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ z >> 30) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ z >> 27) * np.uint64(0x94D049BB133111EB)
    return z ^ z >> 31


def keys(arcs: Iterable[Arc]) -> np.ndarray:
    """A ground's hash is the `mix` of the sum of these."""
    codes = [y << 24 | x << 16 | dx % 256 << 8 | dy % 256 for x, y, dx, dy in arcs]
    return mix(np.array(codes, np.uint64))


def _total(table: np.ndarray, rows: np.ndarray) -> int:
    starts, sums = np.arange(0, table.size, table.shape[1]), np.empty(len(rows), np.uint64)
    for first in range(0, len(rows), _BLOCK):
        found = table.take(rows[first : first + _BLOCK] + starts, mode="wrap")
        np.einsum("ij->i", found, out=sums[first : first + _BLOCK])
    return int(mix(sums).sum())


@lru_cache(maxsize=4)
def _by_label(torus: Torus) -> np.ndarray:
    alphabet = torus.alphabet
    leaves = [slot.leaves for slot in alphabet.slots]
    holds = (alphabet.masks[:, None] >> np.arange(len(leaves)) & 1) * leaves
    return keys(torus.arcs)[torus.slot_arcs] @ holds.T.astype(np.uint64)


@lru_cache(maxsize=4)
def _by_character(period: Period) -> np.ndarray:
    table = np.zeros((period.area, 256), np.uint64)
    for character, steps in ARRIVALS.items():
        for dx, dy in steps:
            arcs = (Arc(x - dx, y - dy, dx, dy).wrapped(period) for x, y in period.points())
            table[:, ord(character)] += keys(arcs)
    return table


def of_rows(torus: Torus, rows: Rows) -> int:
    return _total(_by_label(torus), rows)


def of_grounds(grounds: Iterable[Ground]) -> int:
    sums = [keys(ground.arcs).sum() for ground in grounds]
    return int(mix(np.array(sums, np.uint64)).sum())


def of_text(period: Period, text: bytes) -> tuple[int, int]:
    """The number and the digest of some lines of grounds, worked out without any label.

    A line that is not just as lacesat writes it is a ValueError, since a reader might take it for
    another ground than the digest does.
    """
    if b":" in text:
        grounds = [Ground.parse(line) for line in text.decode().splitlines()]
        written = "".join(f"{ground}\n" for ground in grounds if ground.period == period)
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
            return len(page), _total(_by_character(period), characters)
    raise ValueError(f"a line is no tile of {period} in its plain form")


def combined(digests: Iterable[int]) -> int:
    return sum(digests) % 2**64


def hexadecimal(digest: int) -> str:
    return f"{digest:016x}"

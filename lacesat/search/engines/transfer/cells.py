"""SIMD operations on a *cell*: sixteen counts that lie side by side, in 32 or in 64 bits each.

Numba would turn a loop over so few counts into slow code, so these are written as LLVM vectors.
Each function takes a flat array of counts, and the number of a cell in it.
"""

from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic

LANES = 16
HALF = LANES // 2
DIGIT_BITS = 32

_INDEX = ir.IntType(32)
_WORD = ir.IntType(64)


def _pointer(
    context: Any, builder: Any, kind: Any, array: Any, cell: Any, lanes: int = LANES
) -> Any:
    """Return a pointer to the vector array[cell * lanes : (cell + 1) * lanes]."""
    data = context.make_array(kind)(context, builder, array).data
    vector = ir.VectorType(ir.IntType(kind.dtype.bitwidth), lanes)
    return builder.gep(builder.bitcast(data, vector.as_pointer()), [cell])


def _add_to(builder: Any, pointer: Any, vector: Any) -> None:
    builder.store(builder.add(builder.load(pointer, align=4), vector), pointer, align=4)


def _lanes(builder: Any, vector: Any, order: Any) -> Any:
    """Return a vector of these lanes of another."""
    indices = ir.Constant(ir.VectorType(_INDEX, len(order)), list(order))
    return builder.shuffle_vector(vector, vector, indices)


def _low_and_high(builder: Any, words: Any) -> list[Any]:
    """Split a vector of 64-bit words into two of 32-bit digits, which are still 64 bits wide."""
    mask = ir.Constant(words.type, [(1 << DIGIT_BITS) - 1] * words.type.count)
    bits = ir.Constant(words.type, [DIGIT_BITS] * words.type.count)
    return [builder.and_(words, mask), builder.lshr(words, bits)]


@intrinsic
def add_cell(_: Any, target: Any, to: Any, source: Any, cell: Any) -> Any:
    """Add a cell of `source` to a cell of `target`."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        counts = builder.load(_pointer(context, builder, source, *arguments[2:]), align=4)
        _add_to(builder, _pointer(context, builder, target, *arguments[:2]), counts)
        return context.get_dummy_value()

    return numba.void(target, numba.int64, source, numba.int64), build


@intrinsic
def add_first_half_to_second(_: Any, counts: Any, cell: Any) -> Any:
    """Add each lane i of a cell's first half to its lane i + HALF."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        half = builder.add(arguments[1], arguments[1])
        first = _pointer(context, builder, counts, arguments[0], half, HALF)
        _add_to(builder, builder.gep(first, [_INDEX(1)]), builder.load(first, align=4))
        return context.get_dummy_value()

    return numba.void(counts, numba.int64), build


@intrinsic
def add_products(_: Any, totals: Any, digit: Any, upper: Any, i: Any, lower: Any, j: Any) -> Any:
    """Multiply each half of one cell by the other half of another, and add both to `totals`.

    `totals` holds HALF numbers in base 2 ** DIGIT_BITS, a digit of each at a time, with a 64-bit
    word for each digit. The products are added from `digit` upwards, and nothing is carried.
    """

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def digits(side: int, half: int) -> list[Any]:
            """Load half of the upper or the lower cell, as a vector for each digit."""
            kind = (upper, lower)[side]
            array, cell = arguments[2 + 2 * side : 4 + 2 * side]
            counts = builder.load(_pointer(context, builder, kind, array, cell), align=4)
            counts = _lanes(builder, counts, range(half * HALF, (half + 1) * HALF))
            if kind.dtype.bitwidth == DIGIT_BITS:
                return [builder.zext(counts, ir.VectorType(_WORD, HALF))]
            return _low_and_high(builder, counts)

        sums: dict[int, Any] = {}
        for half in (0, 1):
            for m, a in enumerate(digits(0, half)):
                for n, b in enumerate(digits(1, 1 - half)):
                    for place, part in enumerate(_low_and_high(builder, builder.mul(a, b)), m + n):
                        sums[place] = builder.add(sums[place], part) if place in sums else part
        lowest = _pointer(context, builder, totals, arguments[0], arguments[1], HALF)
        for place, total in sums.items():
            _add_to(builder, builder.gep(lowest, [_INDEX(place)]), total)
        return context.get_dummy_value()

    return numba.void(totals, numba.int64, upper, numba.int64, lower, numba.int64), build

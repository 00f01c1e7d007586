"""Two moves of memory that kernels need, and that Numba has no way to write."""

from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic

LANES = 8
_WORD = ir.IntType(64)


def _place(context: Any, builder: Any, kind: Any, array: Any, at: Any, pointee: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [at]), pointee.as_pointer())


@intrinsic
def store_word(_: Any, text: Any, at: Any, word: Any) -> Any:
    """Write the eight bytes of a word at any place in an array of bytes, the lowest first."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        builder.store(given[2], _place(context, builder, text, given[0], given[1], _WORD), align=1)
        return context.get_dummy_value()

    return numba.void(text, numba.int64, numba.int64), build


@intrinsic
def add_lanes(_: Any, target: Any, at: Any, source: Any, start: Any, word: Any) -> Any:
    """`target[at : at + LANES] = source[start : start + LANES] + word`, as one vector."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        vector = ir.VectorType(_WORD, LANES)
        spread = ir.Constant(vector, None)
        for lane in range(LANES):
            spread = builder.insert_element(spread, given[4], ir.IntType(32)(lane))
        words = builder.load(_place(context, builder, source, given[2], given[3], vector), align=8)
        place = _place(context, builder, target, given[0], given[1], vector)
        builder.store(builder.add(words, spread), place, align=8)
        return context.get_dummy_value()

    return numba.void(target, numba.int64, source, numba.int64, target.dtype), build

"""Two Numba intrinsics, written in LLVM IR: an unaligned store and a SIMD addition.

The kernels of `rows` need both for speed, and Numba's Python cannot express them. Neither checks
bounds, and both may write more than the caller wants, so their arrays need spare room at the end.
"""

from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic

VECTOR_WORDS = 8
"""The number of 64-bit words that `add_vector` handles at once."""
_WORD = ir.IntType(64)


def _pointer(context: Any, builder: Any, array_type: Any, array: Any, at: Any, pointee: Any) -> Any:
    """Emit the address of `array[at]`, as a pointer to the type `pointee`."""
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [at]), pointee.as_pointer())


@intrinsic
def store_word(_: Any, text: Any, at: Any, word: Any) -> Any:
    """Write the eight bytes of `word` to `text[at : at + 8]`, in the machine's byte order.

    The callers count on that order being little-endian. They write short strings by overlapping
    stores:

        store_word(text, 0, "5-,")      5 - , . . . . .
        store_word(text, 3, "-5,")      5 - , - 5 , . . . . .
    """

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(
            arguments[2],
            _pointer(context, builder, text, arguments[0], arguments[1], _WORD),
            align=1,
        )
        return context.get_dummy_value()

    return numba.void(text, numba.int64, numba.int64), build


@intrinsic
def add_vector(_: Any, target: Any, at: Any, source: Any, start: Any, word: Any) -> Any:
    """Set `target[at : at + n] = source[start : start + n] + word`, where n is `VECTOR_WORDS`."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(_WORD, VECTOR_WORDS)
        broadcast = ir.Constant(vector, None)
        for i in range(VECTOR_WORDS):
            broadcast = builder.insert_element(broadcast, arguments[4], ir.IntType(32)(i))
        words = builder.load(
            _pointer(context, builder, source, arguments[2], arguments[3], vector), align=8
        )
        pointer = _pointer(context, builder, target, arguments[0], arguments[1], vector)
        builder.store(builder.add(words, broadcast), pointer, align=8)
        return context.get_dummy_value()

    return numba.void(target, numba.int64, source, numba.int64, target.dtype), build

"""A Numba intrinsic in LLVM IR: an unaligned store, which Numba's Python cannot express."""

from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic


@intrinsic
def store_word(_: Any, text: Any, at: Any, word: Any) -> Any:
    """Write the eight bytes of `word` to `text[at : at + 8]`, in the machine's byte order.

    It checks no bounds. The callers count on the order being little-endian, and write short strings
    by overlapping stores:

        store_word(text, 0, "5-,")      5 - , . . . . .
        store_word(text, 3, "-5,")      5 - , - 5 , . . . . .
    """

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(text)(context, builder, arguments[0]).data
        address = builder.gep(data, [arguments[1]])
        builder.store(arguments[2], builder.bitcast(address, ir.IntType(64).as_pointer()), align=1)
        return context.get_dummy_value()

    return numba.void(text, numba.int64, numba.int64), build

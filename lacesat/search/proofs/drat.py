"""Reading a DRAT proof, in text or in the binary format that kissat and CaDiCaL write by default.

In the binary format a step is the byte `a` (add) or `d` (delete), its literals, and a zero byte.
The literal v is stored as 2v, and -v as 2v + 1, in groups of seven bits with the lowest first.
The top bit of a byte says that another group follows.
"""

import io
import re
from collections.abc import Iterator
from pathlib import Path

from lacesat.errors import InputError
from lacesat.support import text

_LITERAL = re.compile(rb"[\x80-\xff]{0,4}[\x01-\x7f]")
"""At most five bytes, which hold any variable below 2^31."""
_STEP = re.compile(rb"([ad])((?:%b)*+)\0" % _LITERAL.pattern)


def _literal(groups: bytes) -> int:
    stored = sum((byte & 0x7F) << (7 * place) for place, byte in enumerate(groups))
    return -(stored >> 1) if stored & 1 else stored >> 1


def binary_steps(data: bytes) -> Iterator[str]:
    r"""Yield each step of a binary proof as a line of a text proof.

    >>> list(binary_steps(b"d\x7f\x83\x80\x01\0a\x02\0a\0"))
    ['d -63 -8193 0', '1 0', '0']
    """
    place = 0
    while place < len(data):
        step = _STEP.match(data, place)
        literals = list(map(_literal, _LITERAL.findall(step[2]))) if step else []
        if not step or 0 in literals:
            raise InputError(f"it is binary DRAT that is damaged or cut short at byte {place}")
        yield "d " * (step[1] == b"d") + " ".join(map(str, [*literals, 0]))
        place = step.end()


def proof_text(path: Path) -> str:
    """Return a proof as text DRAT. The file may be text or binary, and may be compressed."""
    with text.unpacked(path) as stream:
        data = stream.read()
    if data.startswith((b"a", b"d")) and b"\0" in data:
        return "\n".join(binary_steps(data))
    return "\n".join(text.lines_of(io.BufferedReader(io.BytesIO(data)), path.name))
